"""Notes on names, and on the data of pure substances and pairs."""

from fpjax.core.notes.note import Code
from fpjax.core.status import Status

_MISSING = Status.MISSING_DATA
_DEFINE = "define it in a data file ({keyword:data})"


class Naming(Code):
    """How a name was interpreted, or why it could not be."""

    ISOMER_CHOSEN = "{subject!r} leaves the isomer open: {name} ({cas}) is used"
    NAME_INTERPRETED = "{subject!r} was read as {name} ({cas})"
    SYNONYM_PASSED_OVER = "{subject!r} was read as {name} ({cas}), ignoring the unknown {unknown!r}"
    NAME_COMPLETED = "{subject!r} seems cut short, and was read as {name} ({cas})"
    READ_BY_NEIGHBORS = "{subject!r} was read as {name} ({cas}), since it stands beside {neighbor!r}"
    CAS_INTERPRETED = "CAS {subject} was read as {name} ({cas})"
    CAS_RECOVERED = "the {kind} {subject!r} was read as CAS {cas}, {name}"
    CAS_NOT_FOUND = "CAS {cas} was not found, so {subject!r} was identified by its name alone"
    CAS_DECIDED = "{subject!r} was taken as {name}, by its CAS number {cas}"

    NO_NAME = "an amount has no name: give the ingredient, or clear the amount", Status.INVALID
    CAS_CLASH = "{subject!r} has CAS {cas}, which is {name}: correct one", Status.INVALID
    SEVERAL_CAS = (
        "{subject!r} is given as {numbers}, which are not known to be one substance: list each with its own amount",
        Status.INVALID,
    )
    EMPTY_NAME = "the name is empty", _MISSING
    NAME_TOO_LONG = "the name is far too long", _MISSING
    UNKNOWN_NAME = "unknown name {subject!r}: give its CAS number or smiles:..., or " + _DEFINE, _MISSING
    MISSPELLED_NAME = "unknown name {subject!r}: did you mean {choices:or}?", _MISSING
    UNKNOWN_CAS = (
        "no single compound is known by the CAS number {subject}, which may be a mixture: " + _DEFINE,
        _MISSING,
    )
    AMBIGUOUS_NAME = "{subject!r} is ambiguous: write {choices:or}", _MISSING
    AMBIGUOUS_SYNONYM = "{subject!r} is ambiguous: write the full name or CAS number of what you mean", _MISSING
    AMBIGUOUS_ISOMER = "{subject!r} is ambiguous: name the isomer, such as {choices:or}", _MISSING
    FORMULA_AS_NAME = "{subject!r} is a formula, which is ambiguous: give a name or CAS number", _MISSING
    FORMULA_OF_ISOMERS = (
        "{subject!r} is a formula, which is ambiguous: give a name or CAS number, such as {choices:or}",
        _MISSING,
    )
    TWO_NAMES = "{subject!r} names two substances, {names}", _MISSING
    NOT_ONE_COMPOUND = (
        "{subject!r} is a mixture, not one compound: list its ingredients, or " + _DEFINE + " with flash_point_C, "
        'boiling_point_C and a stand_in such as "decane", or with volatile = false',
        _MISSING,
    )
    SEVERAL_MOLECULES = (  # also holds formula, smiles, molar_mass and density
        "{subject!r} ({cas}) is a salt, a resin or a blend, not one liquid: "
        + _DEFINE
        + ", with volatile = false if it does not evaporate",
        _MISSING,
    )
    DILUTION_AS_NAME = (
        "{subject!r} is a mixture, not one compound: list its ingredients, water too, with amounts",
        _MISSING,
    )
    BAD_CHECK_DIGIT = "{subject!r} is not a valid CAS number: its check digit does not agree", _MISSING
    EC_NUMBER = (
        "{subject!r} looks like an EC number, but of no solvent in the library: give the name or the CAS number",
        _MISSING,
    )
    CAS_MANGLED = (
        "{subject!r} looks like a CAS number that a spreadsheet (Excel) turned into a {kind}, and its check digit "
        "does not tell which: format the column as text and type it again",
        _MISSING,
    )


INTERPRETATIONS = frozenset(
    {
        Naming.ISOMER_CHOSEN,
        Naming.NAME_INTERPRETED,
        Naming.SYNONYM_PASSED_OVER,
        Naming.NAME_COMPLETED,
        Naming.READ_BY_NEIGHBORS,
        Naming.CAS_INTERPRETED,
        Naming.CAS_RECOVERED,
    }
)
"""A name with one of these notes was not certain, and gives way to a CAS number or a structure."""


class Datum(Code):
    """What is estimated, doubtful or lacking in the data."""

    STAND_IN_GROUPS = "UNIFAC has no group for part of {subject}, so the nearest groups stand in"
    ESTIMATED_VAPOR_PRESSURE = "the boiling point and vapor pressure of {subject} are estimated from its structure"
    GAS = "{subject} is a gas at 20 °C (it boils at {celsius:z.0f} °C)"
    SOLID = "{subject} is a solid at 20 °C (it melts at {celsius:.0f} °C), and is taken as dissolved or molten"
    BOILING_POINT_CLASH = (
        "check the {given} given for {subject}, units too: it then boils at {celsius:.0f} °C, "
        "not at the known {known:.0f} °C"
    )
    BOILING_POINT_UNEXPECTED = (
        "check the boiling point of {subject}: it is {celsius:.0f} °C by the {given} given, "
        "but its structure suggests about {estimate:.0f} °C"
    )
    IMPLAUSIBLE_LFL = (
        "check the units of the flash point and vapor pressure of {subject}: "
        "they imply a lower flammability limit of {percent:.2g}%"
    )
    FLASH_POINT_CLASH = (
        "check the flash point given for {subject}: {celsius:.0f} °C is far above the known {known:.0f} °C, "
        "so it may be open-cup or in another unit"
    )
    FLASH_POINT_UNREAD = (
        "the flash point given for {subject}, {text!r}, cannot be read and may be lower than the one used: "
        "write the closed-cup value, as in 23 °C"
    )
    FLASH_POINT_NOT_USED = (
        "the flash point given for {subject} ({text}) is not used, and may be lower than what follows from its "
        "usual contents: compare with {subject} alone, or list what it holds"
    )
    FLASH_COLUMN_UNREAD = (
        "column {subject!r} is not read, and may hold a lower flash point than the one used: "
        "give closed-cup values under the header supplier flash point"
    )
    FLASH_POINT_STATED = "{subject} is taken to flash at {celsius:z.4g} °C, as its row states"
    FLASH_POINT_RAISED = (
        "{subject} is taken to flash at {celsius:z.4g} °C, as its row states, which is above the usual {known:z.1f} °C"
    )
    CHEMSEP_PAIR = "ChemSep parameters for {subject:+}"
    STORED_REMARK = "{text}"  # from a file of format 1, which kept sentences alone

    NO_VAPOR_PRESSURE = "no vapor pressure for {subject}: give `antoine` in a data file", _MISSING
    NO_PURE_FLASH_POINT = (
        "no flash point for {subject}: give `flash_point_C`, or `flammable = false`, in a data file",
        _MISSING,
    )
    NO_CONVERSION = "amounts by {basis} need the {quantity} of {subject}: give `{key}` in a data file", _MISSING
    NO_GROUPS = "no {model} groups for {subject}: give `groups.{scheme}` in a data file", _MISSING
    UNKNOWN_SUBGROUP = "{subject} has subgroup {subgroup}, which {model} does not know", _MISSING
    NO_GROUP_PARAMETERS = "{model} has no parameters for {subject:+} (main groups {groups})", _MISSING
    NO_PAIR_PARAMETERS = (
        "no {model} parameters for {subject:,}: give [[pairs]] in {keyword:data}, or fit them",
        _MISSING,
    )
    NO_MOLAR_VOLUME = "no molar volume for {subject}: give molar_volume_cm3_mol in {keyword:data}", _MISSING
    NO_UNIQUAC_SIZE = (
        "no UNIQUAC r and q for {subject}: give uniquac = {{ r = ..., q = ... }} in {keyword:data}",
        _MISSING,
    )
    UNUSABLE_DATA = "{problem}", _MISSING  # an error in a structure, a route or the user's own data

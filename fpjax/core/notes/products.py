"""Notes on what products hold besides pure liquids and cuts."""

from fpjax.core.notes.note import Code
from fpjax.core.status import Status

_MISSING = Status.MISSING_DATA


class Product(Code):
    """What was assumed of an ingredient, or why no safe assumption is possible."""

    SOLID_LEFT_OUT = "{subject} is taken as an undissolved solid, and left out of the liquid"
    NOT_VOLATILE = "{subject} is taken as not volatile and free of solvent, and left out of the liquid"
    SALT_LEFT_OUT = "{subject} is taken as a salt, acid or alkali, and left out of the liquid"
    GAS_LEFT_OUT = "{subject} is a dissolved gas or a propellant that gives no flash, and is left out of the liquid"
    UNDISCLOSED = "{subject!r} is not disclosed, and is taken to hold no flammable liquid"
    WATERBORNE = "{subject!r} is taken as solids in water, in any proportion, with no flammable liquid"
    BURNS_AS_SOLID = "{subject} burns fiercely when dry, and is often damped with an alcohol, which must be listed"
    ORGANIC_PEROXIDE = "{subject} is an organic peroxide, which can decompose and ignite below any flash point"
    OXIDIZER = "{subject} is an oxidizer, and can make a solvent explosive: the model counts it as water"
    BOUND_FORMALDEHYDE = (
        "list any methanol, which most formaldehyde solutions hold: "
        "the formaldehyde itself is taken as bound in water or an alcohol"
    )
    DISSOLVED_POLYMER = "{subject} is taken as a liquid of {molar_mass:.0f} g/mol that does not evaporate"
    STOCK_SOLUTION = "{subject!r} is taken as {percent:.4g}% {solute} {basis} in {solvent}"
    STOCK_ADDITIVE = "{subject!r} is taken to hold {percent:.2g}% {additive} by mass"
    STRENGTH_UNSTATED = "{subject!r} is taken as half {solvent} by mass: write its strength, as in '60% in {solvent}'"
    MOST_FLAMMABLE_PART = "{subject!r} is taken as its most flammable part, {name} (typical_C takes equal parts)"
    TAKEN_AS_PURE = "{subject!r} is taken as pure {name}"
    STAND_IN = "{subject!r} is taken as {name}, {reason}"

    NO_FLASH_ASSUMED = (
        "{subject} may still burn when hot, or hold a liquid that does: "
        "list that liquid, or give its flash point and boiling point in {keyword:data}"
    )
    SALTING_OUT = "dissolved salts or sugars may lower the flash point by up to {kelvin} K: the interval includes that"
    SURFACTANT_MAY_DISSOLVE = "a surfactant may dissolve {subject} and so raise the flash point, which is not credited"
    AQUEOUS_ALCOHOL = (
        "US transport rules may exempt it: up to 24 vol% alcohol in water, with no other hazardous material, may be "
        "classed as a combustible liquid, and is exempt if it is at least half water (49 CFR 173.150(e))"
    )
    US_COMBUSTIBLE = (
        "a combustible liquid for US transport, if in no other class, as it flashes above 60 and below 93 °C "
        "(49 CFR 173.120(b)): mostly exempt in non-bulk packaging (173.150(f))"
    )

    AEROSOL = (
        "aerosol: outside the model, as {subject} would be a flammable propellant: for the flash point of the liquid "
        "alone, leave the propellant out and scale the rest to 100%",
        _MISSING,
    )
    FREE_FORMALDEHYDE = "formaldehyde is a flammable gas unless water or an alcohol binds it: list that too", _MISSING
    MAY_HOLD_SOLVENT = (
        "{subject!r} may hold a flammable solvent: name it, as in 'resin 60% in xylene', or write 'resin' or "
        "'solids' if it holds none",
        _MISSING,
    )
    SOLVENT_UNSTATED = (
        "{subject!r} does not state its strength or its solvent: write both, as in '{solute} 50% in water'",
        _MISSING,
    )
    BAD_STRENGTH = "{subject!r} must have a strength above 0 and up to 100%", Status.INVALID
    MAY_BE_VOLATILE = (
        "{kind} {subject!r}, which could evaporate and burn: write the name, CAS number or smiles:... of the "
        "most flammable liquid that it may be, or 'solids' if it does not evaporate, or give its flash_point_C, "
        'boiling_point_C and a stand_in such as "decane" in a data file ({keyword:data})',
        _MISSING,
    )


_PIN = "give the supplier's flash point or boiling range, in a column or in {keyword:data}"


class Assumed(Code):
    """Notes on what was assumed of a petroleum cut or an oil."""

    CUT_GRADE = "{subject} is taken with a flash point of {celsius:z.0f} °C, as is usual for it: " + _PIN
    CUT_GRADE_OPEN = (
        "the grade of {subject} is open, with a flash point from {lowest_C:z.0f} to {highest_C:z.0f} °C "
        "and typically {typical_C:z.0f} °C ({typical}): " + _PIN
    )
    CUT_CLASH = "{subject!r} points to different cuts, {cuts}, so the most flammable counts"
    CUT_PINNED = "{subject} is matched to the flash point given, {celsius:z.1f} °C"
    CUT_PINNED_TO_LIMIT = "{subject} flashes above {celsius:z.1f} °C by the data given, and is taken at that limit"
    CUT_FROM_BOILING_RANGE = (
        "the flash point of {subject}, {celsius:z.0f} °C, is estimated from its boiling range, "
        "{low:.0f} to {high:.0f} °C"
    )
    CUT_OF_UNKNOWN_KIND = "{subject!r} is not a known cut, and is taken to mix like a petroleum distillate"
    CUT_FLASH_POINT_HIGH = (
        "check the flash point given for {subject}: {celsius:z.0f} °C is far above the {expected:z.0f} °C that {basis} "
        "suggests, so it may be open-cup or in another unit"
    )
    CUT_BOILS_EARLY = (
        "may belong in category 1 if it is rich in {subject}, which starts to distil at {celsius:.0f} °C, "
        "below its calculated boiling point"
    )

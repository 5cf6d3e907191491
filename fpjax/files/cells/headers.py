"""What a column's header says that it holds."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from fpjax.files.cells.ranges import LOWER, UPPER, split_limit
from fpjax.files.cells.temperatures import split_scale
from fpjax.files.cells.units import BARE, Unit, unit_of, unit_of_words, words_of


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


class Role(Enum):
    """The part that a column plays in a composition."""

    NAME = auto()
    CAS = auto()
    AMOUNT = auto()
    LOWEST = auto()
    HIGHEST = auto()
    UNIT = auto()
    OTHER = auto()


class Heading(NamedTuple):
    """A header as it was understood."""

    role: Role
    slot: str | None = None  # the 2 of "component_2", the b of "Solvent B"
    unit: Unit = BARE


_INGREDIENT = _set(
    "component comp solvent ingredient substance chemical compound constituent species material liquid "
    "komponente bestandteil inhaltsstoff stoff lösungsmittel lösemittel composant solvant componente"
)
_NAME = _INGREDIENT | _set("name identity bezeichnung nom nombre")
_QUALIFIERS = _set("hazardous raw common iupac")
_NUMBERING = _set("no nr number num rn registry id")
_UNIT_FILLERS = _set("of measure measurement u o m")
UNIT_WORDS = _UNIT_FILLERS | _set("unit units uom basis einheit mengeneinheit unité unidad unità")

# What tells the mixtures of a long table apart, the most telling first.
MIXTURE_WORDS = ("mixture", "mix", "blend", "formulation", "recipe", "product", "sample", "sds", "run")
IDENTIFIERS = _set(
    "id identifier formula batch lot code experiment trial test case name label no nr number version ref sku"
)
IDENTIFIERS |= _set("flask beaker tube probe versuch charge essai échantillon muestra")
IDENTIFIERS |= frozenset(MIXTURE_WORDS)
# A header with one of these words holds no amount, whatever chemical goes by the same trade name.
_OTHER_QUANTITIES = _set(
    "index idx row column unnamed order rank replicate rep repeat block point group class category series step count "
    "date time day days week month year hours age expiry duration operator source method note notes comment comments "
    "status warnings phases input price cost usd eur gbp temperature temp pressure humidity ph density viscosity "
    "conductivity tension solubility purity yield score rating rate speed rpm color colour hardness gloss voc "
    "total sum size tare weigh flash flashpoint fp boiling bp melting measured expected predicted calculated observed "
    "mean average stdev error deviation uncertainty result response value kpa position well plate vial"
    " bottle drum tank shelf lab site preis prix precio temperatur température temperatura datum dichte limit"
)
# But these also describe an ingredient, and are never given in g or wt%: "low boiling naphtha (g)".
_DESCRIPTIONS = _set(
    "flash flashpoint fp boiling bp melting point viscosity density purity color colour gloss temperature temp "
    "class group series source step day week month year lab site bottle drum tank"
)
_MEASURED = {"measured", "measurement", "meas", "observed", "obs", "experimental", "exp", "gemessen"}
_FLASH = {"flash", "flashpoint", "flashpt", "fp", "tfp", "flammpunkt"}
_BESIDE = {"point", "pt", "t", "temperature", "temp", "closed", "cup", "cc", "value"}
_TEMPERATURE_OR_SYMBOL = re.compile(r".*(?:[_(\[/]|°|deg) ?[CFK][)\]]?|[A-Za-z](?: ?[(\[/].*)?")


@lru_cache(maxsize=4096)
def heading(header: str) -> Heading:
    """The role, ingredient number and unit in a header such as `wt% 2` or `CAS no.`."""
    bare, sign = split_limit(header, loosely=True)
    if not sign:
        return _heading(header)
    found = _heading(f"{bare} amount")
    # Beside an ingredient, a mere "upper limit (vol%)" may be that of its explosive range.
    is_amount = found.role is Role.AMOUNT and "limit" not in words_of(header)
    return found._replace(role=role_of_sign(sign)) if is_amount else Heading(Role.OTHER)


def role_of_sign(sign: str) -> Role:
    """The role of amounts that a header gives with `<`, `>` or no sign."""
    return {LOWER: Role.LOWEST, UPPER: Role.HIGHEST, "": Role.AMOUNT}[sign]


def _heading(header: str) -> Heading:
    words = [part for word in words_of(header) for part in re.findall(r"cm3|\d+|\D+", word) if part not in _QUALIFIERS]
    slots = [word for word in words if re.fullmatch(r"\d+|[a-f]", word)]
    words = [_singular(word) for word in words if word not in slots]
    if len(slots) > 1 or not words:
        return Heading(Role.OTHER)
    slot = (slots[0].lstrip("0") or "0") if slots else None
    rest = [word for word in words if word not in _NAME]
    if not rest:
        return Heading(Role.NAME, slot)
    if {"cas", "casrn", "casno"} & set(rest) and len(set(rest) - _NUMBERING) == 1:
        return Heading(Role.CAS, slot)
    if set(rest) <= UNIT_WORDS and (set(rest) - _UNIT_FILLERS or rest == ["u", "o", "m"]):
        return Heading(Role.UNIT, slot)
    unit = unit_of_words([word for word in rest if word != "value"])
    return Heading(Role.OTHER) if unit is None else Heading(Role.AMOUNT, slot, unit)


def names_an_ingredient(header: str) -> bool:
    """True for "ingredient name", and false for a mere "name", which may be the mixture's."""
    return any(_singular(word) in _INGREDIENT for word in words_of(header))


def names_flash_point(header: str) -> bool:
    """Whether a header stands over closed-cup flash points, as `Tfp`, `flash pt (°F)` and `measured_C` do."""
    name, scale = split_scale(header)
    words = set(words_of(name)) - _BESIDE
    # Without a scale, "exp" or "measurement" alone is likelier to number the experiments.
    return bool(words) and words <= _MEASURED | _FLASH and bool(scale or words & (_FLASH | {"measured"}))


def says_measured(header: str) -> bool:
    """Whether a header calls its values measurements, which are then those of the whole mixture."""
    return not _MEASURED.isdisjoint(words_of(header))


def holds_no_amount(name: str, unit: Unit) -> bool:
    """True for "run", "price per kg" or "sample (g)". But "product B (wt%)" may well be an ingredient."""
    words = words_of(name)
    quantities = _OTHER_QUANTITIES - _DESCRIPTIONS if unit.basis else _OTHER_QUANTITIES
    if not quantities.isdisjoint(words) or set(words) <= IDENTIFIERS | _OTHER_QUANTITIES or unit_of(name):
        return True
    is_label = not IDENTIFIERS.isdisjoint((words[0], words[-1])) or _TEMPERATURE_OR_SYMBOL.fullmatch(name)
    return bool(is_label) and unit == BARE


def score_as_list_header(row: list[str]) -> int:
    """How much a row looks like the header of a table of solvents."""
    named = [cell for cell in row if heading(cell)[:2] in ((Role.NAME, None), (Role.CAS, None)) and "," not in cell]
    return len(named) + sum("name" in words_of(cell) for cell in named) + sum(cell.lower() == "smiles" for cell in row)


def _singular(word: str) -> str:
    return word[:-1] if word.endswith("s") and word[:-1] in _NAME else word

"""The columns that may stand beside an ingredient's name: in a solvent list, a table of bounds or one of mixtures."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum, auto

from fpjax.files.cells.headers import Role, heading, names_flash_point
from fpjax.files.cells.temperatures import split_scale
from fpjax.files.cells.units import words_of


class Field(Enum):
    """What a column says of the ingredient in its row."""

    NAME = auto()
    CAS = auto()
    AMOUNT = auto()  # a value or a range
    LOWEST = auto()
    HIGHEST = auto()
    UNIT = auto()
    SMILES = auto()
    FLASH_POINT = auto()
    FLAMMABLE = auto()
    BOILING_POINT = auto()
    BOILING_RANGE = auto()
    BOILING_END = auto()
    VAPOR_PRESSURE = auto()
    ANTOINE_A = auto()
    ANTOINE_B = auto()
    ANTOINE_C = auto()
    ANTOINE_UNITS = auto()
    MOLAR_MASS = auto()
    DENSITY = auto()
    PRICE = auto()
    HANSEN_D = auto()
    HANSEN_P = auto()
    HANSEN_H = auto()


Schema = dict[str, Field]
"""By column, what it holds."""

BOUNDS = (Field.AMOUNT, Field.LOWEST, Field.HIGHEST)
BOILING = (Field.BOILING_POINT, Field.BOILING_RANGE, Field.BOILING_END)
ANTOINE = (Field.ANTOINE_A, Field.ANTOINE_B, Field.ANTOINE_C)
VAPOR = (Field.VAPOR_PRESSURE, *ANTOINE, Field.ANTOINE_UNITS)
HANSEN = (Field.HANSEN_D, Field.HANSEN_P, Field.HANSEN_H)
PURE_DATA = (Field.SMILES, Field.FLASH_POINT, Field.FLAMMABLE, *BOILING, *VAPOR, Field.MOLAR_MASS, Field.DENSITY)

_OWNER = re.compile(
    r"(?i)(?<![^\W_])(?:supplier|vendor|manufacturer|ingredient|component|solvent|cut|own)(?:['’]?s)?(?![^\W_])"
)
_ASIDES = re.compile(r"(?i)(?<![^\W_])(?:m?sds|tds|literature|typical|closed[ _-]cup|(?<!/)(?:pm|t)?cc|abel)(?![^\W_])")
_SLOT = re.compile(r"(?<![\d.])(?<!m)0*(\d{1,3})(?![\d.])")
_TEMPERATURES = {
    Field.BOILING_POINT: r"(?:normal |initial )?(?:boiling|distillation) ?(?:point|pt|temperature)?|i?b ?p|tb"
    r"|siedepunkt|siedebeginn",
    Field.BOILING_RANGE: r"(?:initial )?(?:boiling|distillation) ?(?:point )?(?:and )?(?:boiling )?range|siedebereich",
    Field.BOILING_END: r"(?:final|end) boiling point|fbp|dry point|siedeende",
}
_OTHERS = {
    Field.SMILES: r"(?:canonical |isomeric )?smiles",
    Field.MOLAR_MASS: r"(?:molar mass|molecular (?:weight|mass)|mol wt|mw|molmasse)(?: g[ /]mol)?",
    Field.DENSITY: r"(?:density|dichte)(?: (?:g|kg)[ /](?:cm3|ml|l|m3))?(?: at)?(?: 2[05] ?c)?",
    Field.FLAMMABLE: r"flammable",
    Field.VAPOR_PRESSURE: r"(?:vapou?r pressure|vp|psat|dampfdruck)\b.*",
    Field.PRICE: r"(?:.*[^a-z])?(?:prices?|costs?|preis|prix)(?:[^a-z].*)?",
    **{
        field: rf"(?:antoine ?)?{letter}(?: (?:log|ln).*)?|antoine {letter} .*"
        for field, letter in zip(ANTOINE, "abc", strict=True)
    },
    Field.ANTOINE_UNITS: r"antoine .*|(?:log|pressure|temperature|p|t)(?: units?| base)?",
}
_HANSEN = {
    Field.HANSEN_D: "d?d|disp(?:ers[a-z]*)?",
    Field.HANSEN_P: "d?p|pol(?:ar[a-z]*)?",
    Field.HANSEN_H: "d?hb?|h(?:ydrogen)?(?:bond(?:ing|s)?)?",
}
_HANSEN_UNIT = re.compile(r"[(\[].*|(?:\bin\b|√|sqrt|(?<![a-z])(?:[mk]?pa|cal|j ?/)).*")
_HANSEN_FILLERS = re.compile(r"hansen|hsp|solubility|param(?:eters?)?|component|forces?|delta|[δ∂]|[^a-z]")


def schema_of(headers: Iterable[str], slot: str | None = None) -> Schema:
    """The columns that are understood. With a `slot`, those of that numbered ingredient, such as `flash_point_2`.

    A lone letter means something only in company: A, B and C are Antoine's, and two of D, P and H are Hansen's.
    """
    plain = {header: bare for header in headers if (bare := _without_slot(header, slot))}
    found = {header: field for header, bare in plain.items() if (field := _field_of(bare))}
    has_curve = set(ANTOINE) <= set(found.values()) or any("antoine" in header.lower() for header in found)
    if not has_curve:
        found = {header: field for header, field in found.items() if field not in (*ANTOINE, Field.ANTOINE_UNITS)}
    hansen = {header: field for header, bare in plain.items() if (field := _hansen_part(bare))}
    if len(set(hansen.values())) >= (3 if has_curve else 2):
        found |= hansen
    return {header: found[header] for header in plain if header in found}


def columns_for(schema: Schema, *fields: Field) -> list[str]:
    """The columns that hold any of `fields`, from left to right."""
    return [column for column, field in schema.items() if field in fields]


def says_whose(header: str) -> bool:
    """Whether a header says that its figures are the ingredient's, as `supplier flash point` does."""
    return bool(_OWNER.search(header))


def scale_in(header: str) -> str | None:
    """The temperature scale of a column, whatever ingredient it is for."""
    return split_scale(_bare(_SLOT.sub(" ", header)))[1]


def _without_slot(header: str, slot: str | None) -> str:
    if slot is None:
        return header
    numbers = [match for match in _SLOT.finditer(header) if match[1] == slot]
    return f"{header[: numbers[-1].start()]} {header[numbers[-1].end() :]}".strip(" _") if numbers else ""


def _bare(header: str) -> str:
    """Without whose figure it is, where it is from, and which closed cup measured it."""
    header = re.sub(r"[\s,]+(?=[)\]])", "", _ASIDES.sub("", _OWNER.sub("", header)))
    return re.sub(r"[(\[]\s*[)\]]", "", header).strip(" _,")


def _field_of(header: str) -> Field | None:
    role, slot, _ = heading(header)
    if role in (Role.CAS, Role.UNIT) or (role, slot) == (Role.NAME, None):
        return Field[role.name]
    bare = _bare(header)
    if names_flash_point(bare):
        return Field.FLASH_POINT
    for patterns, text in ((_TEMPERATURES, split_scale(bare)[0]), (_OTHERS, bare)):
        words = " ".join(words_of(text))
        if field := next((field for field, pattern in patterns.items() if re.fullmatch(pattern, words)), None):
            return field
    return Field[role.name] if role in (Role.AMOUNT, Role.LOWEST, Role.HIGHEST) else None


def _hansen_part(header: str) -> Field | None:
    plain = unicodedata.normalize("NFKC", header).lower().replace("_", " ")
    bare = _HANSEN_FILLERS.sub("", _HANSEN_UNIT.sub("", re.sub(r"\(([δ∂d]? ?[dph])\)", r" \1 ", plain)))
    # Twice, as in "polar (δP)".
    return next((field for field, pattern in _HANSEN.items() if re.fullmatch(f"(?:{pattern}){{1,2}}", bare)), None)

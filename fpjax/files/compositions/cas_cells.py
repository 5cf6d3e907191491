"""A cell under CAS that holds more than one bare number, such as `95-47-6, 108-38-3` or `67-64-1 / 200-662-2`."""

import re
from typing import TYPE_CHECKING

from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.names.cas import before_number, cas_in
from fpjax.chemistry.names.spelling import tidy
from fpjax.chemistry.products.mixing import flash_K
from fpjax.core.errors import InputError
from fpjax.core.notes.substances import Naming

if TYPE_CHECKING:
    from fpjax.chemistry.catalog import Catalog

_NUMBER = re.compile(r"\d{2,10} ?- ?\d\d ?- ?\d(?=\D|$|\d{2,7}-\d\d-\d)")  # the next may follow without a break
_EC_NUMBER = re.compile(r"(?<![\d-])(?:\d{3}-\d{3}-\d\b|(?:\d{3}-\d{3}|\d\d-\d{10})-\d\d-\w+)")  # or index, or REACH
_SEPARATOR = re.compile(r"[,;/|+&()\[\]\n]|\b(?:and|or|in|und|oder)\b")
_HYDROCARBON = re.compile(r"C\d*H\d*")


def one_number(name: str, cell: str, catalog: "Catalog") -> str:
    """The number that stands for all in the cell: that of the most flammable, if they are forms of one substance.

    Raises InputError if they are not, since the cell does not say how much there is of each.
    """
    parts = _parts(cell, catalog)
    if len(parts) < 2:
        return parts[0] if parts else cell
    refusal = InputError(Naming.SEVERAL_CAS(name or cell, numbers=tuple(parts)))
    try:
        found = {part: catalog.ingredient(name, part) if cas_in(part) else catalog.ingredient(part) for part in parts}
    except InputError:
        raise refusal from None
    if not _are_one_substance(list(found.values())):
        raise refusal
    return min(filter(cas_in, found), key=lambda number: flash_K(found[number]))


def _parts(cell: str, catalog: "Catalog") -> list[str]:
    """The CAS numbers in a cell, and any solvent that is named beside them."""
    if not cell or cas_in(cell):
        return []
    text = _EC_NUMBER.sub(";", tidy(re.sub(r"[\r\n]+", ";", cell)))
    numbers = [cas_in(number) or number for number in _NUMBER.findall(text)]
    rest = _NUMBER.sub(";", text)
    if len(unhyphenated := re.findall(r"(?<![\d.-])\d{5,10}(?![\d-])", rest)) + len(numbers) > 1:
        numbers += [number for digits in unhyphenated for number in (before_number(digits) or ())[:1]]
    numbers += re.findall(r"\d+-\d+-\d+", rest) if numbers else []  # mistyped
    names = [piece for piece in map(str.strip, _SEPARATOR.split(rest)) if len(piece) > 3 and catalog.defines(piece)]
    return list(dict.fromkeys(numbers + names)) if numbers else []


def _are_one_substance(found: list[Ingredient]) -> bool:
    """Isomers, grades of a cut and hydrocarbons in it, or solids. A number that was not found may be anything."""
    if any(note.code is Naming.CAS_NOT_FOUND for one in found for note in one.notes):
        return False
    if len({(bool(one.species), bool(one.lacks)) for one in found}) > 1:
        return False
    formulas = {one.compound.formula or one.name for one in found if one.compound}
    if all(one.compound for one in found):
        return len(formulas) == 1
    return all(map(_HYDROCARBON.fullmatch, formulas))

"""An ingredient's own data in its row, as the fields of a data file.

A cell that cannot be read is handed on as text. The data file's checks then refuse that solvent, by name and with the
cause, and the library's value never stands in for the user's unnoticed.
"""

import math
import re
import unicodedata
from typing import Any, NamedTuple

import pyarrow as pa

from fpjax.chemistry.names.cas import before_date, cas_in
from fpjax.chemistry.pure.vapor_forms import PASCALS
from fpjax.chemistry.units import ATMOSPHERE, ZERO_CELSIUS
from fpjax.files.cells.numbers import may_be_thousands, to_floats
from fpjax.files.cells.temperatures import read_span, read_temperature, split_scale
from fpjax.files.cells.units import words_of
from fpjax.files.compositions.layouts.layout import stated
from fpjax.files.datafile.unused import UNUSED_FLASH, UnusedFlash
from fpjax.files.formats.table import Table
from fpjax.files.lists.columns import ANTOINE, Field, Schema, says_whose, scale_in

_DOES_NOT_BURN = re.compile(r"(?:non|not)[ -]?(?:flammable|combustible)|does not (?:burn|flash)")
_NO_VALUE = re.compile(r"(?i)(?:no|not|none|nicht|keine?|unknown|n[./]? ?[ad])\b\D*$")
_LOWER_LIMIT = re.compile(r"(?i)[>≥≧＞]|above|over")
_LIMIT_INCLUDED = re.compile(r"(?i)<=|[≤≦]|max")
_ROUNDING_K = 0.05
_YES_NO = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
_READ_FROM = {
    "flash_point_C": (Field.FLASH_POINT,),
    "boiling_point_C": (Field.BOILING_POINT, Field.BOILING_RANGE),
    "molar_mass": (Field.MOLAR_MASS,),
    "density_g_cm3": (Field.DENSITY,),
    "flammable": (Field.FLAMMABLE,),
}
_DENSEST = 25  # g/cm³: a larger density without a unit is in kg/m³
_LEAST_SPAN_K = 15  # between two points that are to fix a vapor-pressure curve


class Remark(NamedTuple):
    """On a cell that was not taken as it stood."""

    column: str
    wording: str  # with {!r} for the cell's text, so that like remarks can be counted
    text: str = ""

    def __str__(self) -> str:
        return self.wording.format(self.text)


class OwnData:
    """The `fields` that one row gives, and `remarks` on its cells."""

    def __init__(self, table: Table, position: int, schema: Schema) -> None:
        self.fields: dict[str, Any] = {}
        self.remarks: list[Remark] = []
        self._of_a_cut: dict[str, tuple[str, Any]] = {}  # by column: a range or a limit, which only a cut can use
        self._table = table
        self._cells = {column: stated(table.columns[column][position].as_py()) for column in schema}
        self._columns: dict[Field, list[str]] = {}
        for column, field in schema.items():
            if self._cells[column]:
                self._columns.setdefault(field, []).append(column)
        self._read_temperatures()
        self._read_plain_fields()
        if any(field in self._columns for field in ANTOINE):
            self._read_antoine()
        elif column := self._first(Field.VAPOR_PRESSURE):
            self._read_vapor_pressure(column)

    @property
    def has_boiling_range(self) -> bool:
        """Whether the row gives both ends of one, as it would for a cut."""
        return any(key == "boiling_range_C" for key, _ in self._of_a_cut.values())

    def read_as_cut(self) -> None:
        """Take ranges and limits whole. One vapor pressure says too little of several species."""
        self.remarks = [remark for remark in self.remarks if remark.column not in self._of_a_cut]
        self.fields |= dict(self._of_a_cut.values())
        if self.has_boiling_range:
            self.fields.pop("boiling_point_C", None)
        if (column := self._first(Field.VAPOR_PRESSURE)) and Field.ANTOINE_A not in self._columns:
            self.remarks += [Remark(column, "a cut's vapor pressure is not used")] * ("antoine" in self.fields)
            self.fields.pop("antoine", None)

    def drop_unreadable(self) -> None:
        """Leave out each cell that is no value, with a remark unless it says so, as "not applicable" does."""
        for key, fields in _READ_FROM.items():
            if isinstance(text := self.fields.get(key), str):
                del self.fields[key]
                if not _NO_VALUE.match(text):
                    self.remarks.append(Remark(self._first(*fields), "{!r} cannot be read, and is not used", text))
                    if key == "flash_point_C" and not _LOWER_LIMIT.match(text):
                        self.fields[UNUSED_FLASH] = UnusedFlash(text)

    def _first(self, *fields: Field) -> str:
        """The first column that is filled, or ""."""
        return next((column for field in fields for column in self._columns.get(field, ())), "")

    def _text(self, field: Field) -> str:
        return self._cells.get(self._first(field), "")

    def _number(self, text: str, *, may_be_large: bool = False) -> float | str:
        cell = pa.array([text.replace("−", "-")])
        value = float(to_floats(cell)[0]) * (
            1000 if may_be_large and may_be_thousands(cell, self._table.marks.thousands)[0] else 1
        )
        return text if math.isnan(value) else value

    def _read_temperatures(self) -> None:
        flash_points = self._columns.get(Field.FLASH_POINT, [])
        for column in sorted(flash_points, key=says_whose, reverse=True)[:1]:  # the other may be a product's
            self._read_temperature("flash_point_C", column)
        for column in filter(None, map(self._first, (Field.BOILING_POINT, Field.BOILING_RANGE))):
            if "boiling_point_C" not in self.fields:
                self._read_temperature("boiling_point_C", column)
        for column in filter(None, map(self._first, (Field.BOILING_POINT, Field.BOILING_RANGE, Field.BOILING_END))):
            start, span = self.fields.get("boiling_point_C"), self._span(column)
            if isinstance(start, float) and span and start < span[1]:
                self._of_a_cut[column] = "boiling_range_C", [min(start, span[0]), span[1]]

    def _scale(self, column: str) -> str:
        return scale_in(column) or split_scale(self._text(Field.UNIT))[1] or "C"

    def _span(self, column: str) -> list[float] | None:
        """In °C."""
        ends = read_span(self._cells[column], self._scale(column))
        return [round(end - ZERO_CELSIUS, 9) for end in ends] if ends else None

    def _read_temperature(self, key: str, column: str) -> None:
        text, is_flash = self._cells[column], key == "flash_point_C"
        limit = read_temperature(text, self._scale(column))
        if span := self._span(column):
            self.fields[key] = span[0]
            self.remarks += [Remark(column, "of the range {!r} the lower end is used", text)] * (span[0] < span[1])
        elif is_flash and _DOES_NOT_BURN.fullmatch(text.lower()):
            self.fields["flammable"] = False
        elif limit:
            self.remarks.append(Remark(column, "{!r} is a limit, not a measurement, and is not used", text))
            celsius = round(limit.kelvin - ZERO_CELSIUS, 9)
            if _LOWER_LIMIT.match(text):
                self._of_a_cut[column] = "flash_point_above_C" if is_flash else key, celsius
            elif is_flash:
                is_included = bool(_LIMIT_INCLUDED.match(unicodedata.normalize("NFKC", text)))
                self.fields[UNUSED_FLASH] = UnusedFlash(text, celsius + _ROUNDING_K * is_included)
        else:
            self.fields[key] = text

    def _read_plain_fields(self) -> None:
        if re.search(r"\d", cas := "; ".join(self._cells[column] for column in self._columns.get(Field.CAS, ()))):
            self.fields["cas"] = cas_in(cas) or next(iter(before_date(cas) or ()), cas)
        if smiles := self._text(Field.SMILES):
            self.fields["smiles"] = smiles
        if flammable := self._text(Field.FLAMMABLE):
            self.fields["flammable"] = _YES_NO.get(flammable.lower(), flammable)
        if molar_mass := self._text(Field.MOLAR_MASS):
            self.fields["molar_mass"] = self._number(molar_mass)
        if column := self._first(Field.DENSITY):
            per_cubic_meter = "m3" in " ".join(words_of(column)).replace("cm3", "") or "g/l" in words_of(column)
            value = self._number(self._cells[column], may_be_large=per_cubic_meter)
            per_cubic_meter |= isinstance(value, float) and value > _DENSEST and "g/" not in column.lower()
            self.fields["density_g_cm3"] = value / 1000 if per_cubic_meter and isinstance(value, float) else value

    def _read_antoine(self) -> None:
        """The units may stand in the headers of A, B and C, or in columns of their own. None is assumed."""
        constants = dict(zip("ABC", map(self._first, ANTOINE), strict=True))
        said = [
            re.sub(rf"(?i)(?<![^\W_]){letter}(?![^\W_])", "", column, count=1) for letter, column in constants.items()
        ]
        said += [
            self._cells[column]
            for field in (Field.ANTOINE_UNITS, Field.UNIT)
            for column in self._columns.get(field, ())
        ]
        words = [part for text in said for word in words_of(text) for part in word.split("/")]
        antoine = {
            **{
                letter: self._number(self._cells[column], may_be_large=letter == "B")
                for letter, column in constants.items()
                if column
            },
            "log": next(("ln" if word == "ln" else "log10" for word in words if word in ("ln", "log10", "lg")), None),
            "pressure": _pressure_unit(" ".join(said)),
            "temperature": next(
                (word[0].upper() for word in words if word in ("k", "c", "f", "kelvin", "celsius")), None
            ),
        }
        self.fields["antoine"] = {key: value for key, value in antoine.items() if value is not None}

    def _read_vapor_pressure(self, column: str) -> None:
        """One pressure, as a safety data sheet gives it, and the boiling point fix a curve between them."""
        text = self._cells[column]
        both = f"{text} {column}"
        number, unit = re.match(r"[\d.,]+(?:[eE]-?\d+)?", text), _pressure_unit(both)
        at = re.search(r"(?i)(?<![^\W_])\d[\d.]*[ _]?[°º]? ?[CFK](?![^\W_])", both)
        pressure = self._number(number[0], may_be_large=True) if number else None
        temperature = at and read_temperature(at[0].replace("_", ""))
        boiling_C = self.fields.get("boiling_point_C")
        if not (isinstance(pressure, float) and pressure > 0 and unit and temperature):
            self.remarks.append(Remark(column, "{!r} is not used: write a vapor pressure as in 5.9 kPa at 20 °C", text))
        elif not isinstance(boiling_C, float) or abs(boiling_C + ZERO_CELSIUS - temperature.kelvin) < _LEAST_SPAN_K:
            self.remarks.append(
                Remark(column, f"one vapor pressure fixes no curve without a boiling point {_LEAST_SPAN_K} K away")
            )
        else:
            self.fields["antoine"] = _antoine_through(
                temperature.kelvin, pressure * PASCALS[unit], boiling_C + ZERO_CELSIUS
            )


def _pressure_unit(text: str) -> str | None:
    words = re.findall(r"[a-z]+", text.lower().replace("mm hg", "mmhg"))
    return next((unit for word in words for unit in PASCALS if unit.lower() == word), None)


def _antoine_through(kelvin: float, pascal: float, boiling_K: float) -> dict[str, Any]:
    c = 18 - 0.19 * boiling_K  # Thomson's rule for the curvature
    b = math.log(ATMOSPHERE / pascal) / (1 / (kelvin + c) - 1 / (boiling_K + c))
    return {
        "A": math.log(ATMOSPHERE) + b / (boiling_K + c),
        "B": b,
        "C": c,
        "log": "ln",
        "pressure": "Pa",
        "temperature": "K",
    }

"""A solvent's own data in a row of a list, as the fields of a data file.

A cell that cannot be read is handed on as text. The data file's checks then refuse that solvent, by name and with the
cause, and the library's value never stands in for the user's unnoticed.
"""

import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import pyarrow as pa

from fpjax.chemistry.names.cas import before_date, cas_in
from fpjax.chemistry.pure.vapor_forms import PASCALS
from fpjax.chemistry.units import ATMOSPHERE, ZERO_CELSIUS
from fpjax.files.cells.headers import Role, heading
from fpjax.files.cells.numbers import Marks, may_be_thousands, to_floats
from fpjax.files.cells.temperatures import read_span, read_temperature, split_scale
from fpjax.files.cells.units import words_of
from fpjax.files.compositions.measurements import names_flash_point

_HEADERS = {
    "smiles": r"(?:canonical |isomeric )?smiles",
    "boiling_point_C": r"(?:normal |initial )?(?:boiling(?: ?point| pt| temperature)?|b p|bp|tb|siedepunkt)(?: [cfk])?",
    "boiling_range_C": r"(?:(?:boiling|distillation)(?: point)? range|siedebereich)(?: [cfk])?",
    "molar_mass": r"(?:molar mass|molecular (?:weight|mass)|mol wt|mw|molmasse)(?: g[ /]mol)?",
    "density_g_cm3": r"(?:density|dichte)(?: (?:g|kg)[ /](?:cm3|ml|l|m3))?(?: at)?(?: 2[05] ?c)?",
    "flammable": r"flammable",
    "vapor_pressure": r"(?:vapou?r pressure|vp|psat|dampfdruck)\b.*",
    **{f"antoine {letter}": rf"(?:antoine ?)?{letter}(?: (?:log|ln).*)?|antoine {letter} .*" for letter in "abc"},
    "antoine units": r"antoine .*|(?:log|pressure|temperature|p|t)(?: units?| base)?",
}
_DOES_NOT_BURN = re.compile(r"(?:non|not)[ -]?(?:flammable|combustible)|does not (?:burn|flash)")
_YES_NO = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
_DENSEST = 25  # g/cm³: a larger density without a unit is in kg/m³
_LEAST_SPAN_K = 15  # between two points that are to fix a vapor-pressure curve


def property_columns(headers: Iterable[str]) -> dict[str, str]:
    """By column, the property that it holds. Without Antoine's A, B and C, a bare P is likelier Hansen's."""
    found = {header: name for header in headers if (name := _property_of(header))}
    has_curve = {"antoine a", "antoine b", "antoine c"} <= set(found.values())
    has_curve |= any("antoine" in header.lower() for header in found)
    return {header: name for header, name in found.items() if has_curve or not name.startswith("antoine")}


def _property_of(header: str) -> str | None:
    if names_flash_point(header):
        return "flash_point_C"
    if (role := heading(header).role) in (Role.CAS, Role.UNIT):
        return role.name.lower()
    words = " ".join(words_of(header))
    return next((name for name, pattern in _HEADERS.items() if re.fullmatch(pattern, words)), None)


class Remark(NamedTuple):
    """On a cell that was not taken as it stood."""

    column: str
    wording: str  # with {!r} for the cell's text, so that like remarks can be counted
    text: str = ""

    def __str__(self) -> str:
        return self.wording.format(self.text)


class OwnData:
    """The `fields` that one row gives, and `remarks` on its cells."""

    def __init__(self, cells: dict[str, str], properties: dict[str, str], marks: Marks) -> None:
        self.fields: dict[str, Any] = {}
        self.remarks: list[Remark] = []
        self._of_a_cut: dict[str, tuple[str, Any]] = {}  # by column: a range or a limit, which only a cut can use
        self._cells, self._marks = cells, marks
        self._columns: dict[str, list[str]] = {}
        for column, name in properties.items():
            if cells[column]:
                self._columns.setdefault(name, []).append(column)
        for name in ("flash_point_C", "boiling_point_C"):
            for column in self._columns.get(name, ())[:1]:
                self._read_temperature(name, column)
        for column in self._columns.get("boiling_range_C", ())[:1]:
            if "boiling_point_C" not in self.fields:
                self._read_temperature("boiling_point_C", column)
        self._read_plain_fields()
        if any(f"antoine {letter}" in self._columns for letter in "abc"):
            self._read_antoine()
        elif "vapor_pressure" in self._columns:
            self._read_vapor_pressure(self._columns["vapor_pressure"][0])

    @property
    def has_boiling_range(self) -> bool:
        return any(key == "boiling_range_C" for key, _ in self._of_a_cut.values())

    def read_as_cut(self) -> None:
        """Take ranges and limits whole. One vapor pressure says too little of several species."""
        self.remarks = [remark for remark in self.remarks if remark.column not in self._of_a_cut]
        self.fields |= dict(self._of_a_cut.values())
        if self.has_boiling_range:
            self.fields.pop("boiling_point_C", None)
        if "antoine a" not in self._columns and self.fields.pop("antoine", None):
            self.remarks.append(Remark(self._columns["vapor_pressure"][0], "a cut's vapor pressure is not used"))

    def _text(self, name: str) -> str:
        return " ".join(self._cells[column] for column in self._columns.get(name, ())[:1])

    def _number(self, text: str, *, may_be_large: bool = False) -> float | str:
        cell = pa.array([text.replace("−", "-")])
        value = float(to_floats(cell)[0]) * (
            1000 if may_be_large and may_be_thousands(cell, self._marks.thousands)[0] else 1
        )
        return text if math.isnan(value) else value

    def _read_temperature(self, name: str, column: str) -> None:
        text = self._cells[column]
        scale = split_scale(column)[1] or split_scale(self._text("unit"))[1] or "C"
        if span := re.fullmatch(r"(-?[\d.,]+) ?(?:°? ?[CFK])? ?(?:[-–]|to|\.\.) ?-?[\d.,]+(\D*)", text):
            self.remarks.append(Remark(column, "of the range {!r} the first value is used", text))
            if name == "boiling_point_C" and (ends_K := read_span(text, scale)):
                self._of_a_cut[column] = "boiling_range_C", [round(end - ZERO_CELSIUS, 9) for end in ends_K]
            text = span[1] + span[2]
        found = read_temperature(text, scale)
        if name == "flash_point_C" and _DOES_NOT_BURN.fullmatch(text.lower()):
            self.fields["flammable"] = False
        elif found and found.is_limit:
            self.remarks.append(Remark(column, "{!r} is a limit, not a measurement, and is not used", text))
            if name == "flash_point_C" and re.match(r"(?i)[>≥]|above|over", text):
                self._of_a_cut[column] = "flash_point_above_C", round(found.kelvin - ZERO_CELSIUS, 9)
        else:
            self.fields[name] = round(found.kelvin - ZERO_CELSIUS, 9) if found else text

    def _read_plain_fields(self) -> None:
        if re.search(r"\d", cas := self._text("cas")):
            self.fields["cas"] = cas_in(cas) or next(iter(before_date(cas) or ()), cas)
        if smiles := self._text("smiles"):
            self.fields["smiles"] = smiles
        if flammable := self._text("flammable"):
            self.fields["flammable"] = _YES_NO.get(flammable.lower(), flammable)
        if molar_mass := self._text("molar_mass"):
            self.fields["molar_mass"] = self._number(molar_mass)
        for column in self._columns.get("density_g_cm3", ())[:1]:
            per_cubic_meter = "m3" in " ".join(words_of(column)).replace("cm3", "") or "g/l" in words_of(column)
            value = self._number(self._cells[column], may_be_large=per_cubic_meter)
            per_cubic_meter |= isinstance(value, float) and value > _DENSEST and "g/" not in column.lower()
            self.fields["density_g_cm3"] = value / 1000 if per_cubic_meter and isinstance(value, float) else value

    def _read_antoine(self) -> None:
        """The units may stand in the headers of A, B and C, or in columns of their own. None is assumed."""
        constants = {letter: self._columns.get(f"antoine {letter.lower()}", [""])[0] for letter in "ABC"}
        said = [
            re.sub(rf"(?i)(?<![^\W_]){letter}(?![^\W_])", "", column, count=1) for letter, column in constants.items()
        ]
        said += [self._cells[column] for name in ("antoine units", "unit") for column in self._columns.get(name, ())]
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

"""A grade is what a supplier would state of a cut. Its figures come from a table, or from one another."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import numpy as np

from fpjax.chemistry.cuts.species import series
from fpjax.chemistry.pure.records import fields_of

MODEL_LABELLED = "model-labelled: a language model's recollection of suppliers' data sheets and standards"
ESTIMATE_UNCERTAINTY_K = 4.0  # of a flash point that follows from a boiling range


@dataclass(frozen=True)
class Grade:
    """One commercial grade of a cut or an oil, with the figures of its data sheet."""

    name: str
    series: str  # a key of species.SERIES
    flash_C: float
    density: float  # g/cm³ at 20 °C
    boiling_C: tuple[float, float] | None = None
    aromatics: float = 0.0  # percent by mass
    constituents: Mapping[str, float] = field(default_factory=dict)  # percent by mass, in place of a boiling range
    uncertainty_K: float = 3.0
    source: str = MODEL_LABELLED
    density_source: str | None = None  # if it is another

    @property
    def density_origin(self) -> str:
        """The source to cite for the density."""
        return self.density_source or self.source

    def boiling_over(self, low_C: float, high_C: float, name: str, source: str) -> "Grade":
        """A grade of the same nature with another boiling range."""
        flash_C = flash_from_boiling_range(self.series, low_C, high_C)
        estimated = replace(self, flash_C=flash_C, uncertainty_K=ESTIMATE_UNCERTAINTY_K, source=source)
        return replace(estimated, name=name, boiling_C=(low_C, high_C), density_source=self.density_origin)


@cache
def grades() -> dict[str, Grade]:
    """Those of grades.toml, by name."""
    tables = tomllib.loads(Path(__file__).with_name("grades.toml").read_text(encoding="utf-8"))
    sources = tables.pop("sources")
    return {
        name: Grade(name, family, **fields_of(Grade, row) | {"source": sources.get(row.get("source"), MODEL_LABELLED)})
        for family, rows in tables.items()
        for name, row in rows.items()
    }


def flash_from_boiling_range(family: str, low_C: float, high_C: float) -> float:
    """A cut flashes like the one member of its series that boils a little above the start of its range."""
    members = series(family)
    boiling_C = low_C + min(0.2 * (high_C - low_C), 12.0)
    flash_C = np.interp(boiling_C, [one.boiling_C for one in members], [one.flash_C for one in members])
    return float(np.clip(flash_C, members[0].flash_C + 3, members[-1].flash_C - 3))  # what their blends can reach


def nearest_distillate(low_C: float, high_C: float, aromatics: float) -> Grade:
    """The petroleum grade whose density best stands for that of a cut with these figures."""

    def distance(grade: Grade) -> float:
        assert grade.boiling_C
        return abs(grade.boiling_C[0] - low_C) + abs(grade.boiling_C[1] - high_C) + 3 * abs(grade.aromatics - aromatics)

    nearest = min((grade for grade in grades().values() if grade.series in ("alkanes", "aromatics")), key=distance)
    return replace(nearest, aromatics=aromatics, series="aromatics" if aromatics > 50 else "alkanes")

"""Predictions against measurements."""

from collections.abc import Sequence
from importlib.resources import files
from os import PathLike
from typing import Unpack

import pandas as pd

from fpjax.core.arguments import checks_arguments
from fpjax.core.errors import InputError
from fpjax.core.notices import with_notices
from fpjax.core.settings import Options
from fpjax.files.compositions.measurements import Measurements
from fpjax.files.compositions.reader import read_compositions
from fpjax.files.datafile.load import load_settings
from fpjax.tasks.validate.comparison import compare

CITATIONS = (
    "H.-J. Liaw, W.-H. Lu, V. Gerbaud and C.-C. Chen, Flash-point prediction for binary partially miscible mixtures "
    "of flammable solvents, J. Hazard. Mater. 153 (2008) 1165-1175",
    "P. J. Martínez, E. Rus and J. M. Compaña, Flash point determination of binary mixtures of alcohols, ketones and "
    "water, Universidad de Málaga (undated)",
)


@with_notices
@checks_arguments
def validate(
    table: str | PathLike[str] | pd.DataFrame | None = None,
    *,
    basis: str | None = None,
    sheet: str | int | None = None,
    layout: str | None = None,
    unit: str | None = None,
    keep: str | Sequence[str] = (),
    rest: str | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Compare predicted flash points with measured ones.

    `table` is a DataFrame or a file of compositions with a column `measured_C`. Without it, the published measurements
    that ship with fpjax are used. `basis` says what the amounts measure ("mole", "mass" or "volume"), unless they carry
    a unit. Where the table is ambiguous, `sheet` picks the worksheet, `layout` is "wide", "numbered" or "long", `unit`
    is the unit of bare amounts, such as "g", and `keep` names columns that are not to be read as ingredients. `rest` is
    "water" or "solids", and says what a mixture holds besides what it lists.

    Returns a row for each measurement. `attrs["overall"]` and `attrs["systems"]` hold the mean absolute error, the bias
    and the worst over-prediction; rows with an empty `measured_C` or a `doubt` count in none of them.
    `attrs["notices"]` holds the notices of the call.
    """
    settings, catalog = load_settings(**options)
    published = table is None
    if table is None:
        if basis not in (None, "mole") or sheet is not None or layout or unit or keep or rest:
            raise InputError("the published measurements are in mole fractions; name a file to read in another way")
        table, basis = str(files("fpjax.tasks.validate") / "measurements.csv"), "mole"
    compositions = read_compositions(
        table, catalog, basis=basis, sheet=sheet, layout=layout, unit=unit, keep=keep, rest=rest, passes_through=False
    )
    result = compare(Measurements.of(compositions), settings)
    if published:
        result["source"] = compositions.passed["source"]
        result.attrs["sources"] = list(CITATIONS)
    return result

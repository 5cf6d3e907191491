"""Runs to make, and how a model compares with those that were made: `design`, `validate` and `fit`."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any

from fpjax.present.text.layout import TextTable, is_known
from fpjax.present.text.wording import flash_text, rounded

if TYPE_CHECKING:
    import pandas as pd

_DECIMALS = {"J/mol": 0, "°C": 2, "": 3}
_HEADERS = {
    "points": "points",
    "solved": "solved",
    "mae_K": "mean absolute error, K",
    "bias_K": "bias, K",
    "worst_over_K": "worst over, K",
    "leave_one_out_K": "leave-one-out, K",
}


def run_list(sheet: "pd.DataFrame", names: list[str]) -> TextTable:
    """The runs of a design, each with its recipe and what is predicted for it."""

    def recipe(run: dict) -> str:
        return ", ".join(f"{name} {100 * run[name]:g}" for name in names if run[name])

    def celsius(run: dict) -> Decimal | None:
        return Decimal(flash_text(run["flash_point_C"])) if is_known(run["flash_point_C"]) else None

    rows = [(run["run"], recipe(run), celsius(run), run["phases"]) for run in sheet.to_dict("records")]
    return TextTable(("run", f"{sheet['basis'][0]} %", "flash point °C", "liquids"), rows)


def errors(table: "pd.DataFrame") -> TextTable:
    """How far the predictions of `validate` or `fit` are from the measurements, for each system and overall."""
    overall = table.attrs["overall"]
    rows = [*table.attrs["systems"], {"system": "overall", **overall}]
    return TextTable(
        ["system", *(_HEADERS[key] for key in overall)],
        [
            [row["system"], *(rounded(row[key], 2) if key.endswith("_K") else row[key] for key in overall)]
            for row in rows
        ],
        title=f"{table.attrs['fpjax']['model']}: predicted less measured",
    )


def fitted_parameters(table: "pd.DataFrame") -> TextTable:
    """Each with its standard error."""
    return TextTable(["of", "parameter", "value", "standard error", "unit"], [*map(_cells, table.attrs["parameters"])])


def _cells(row: dict[str, Any]) -> list[Any]:
    numbers = (rounded(row[key], _DECIMALS[row["unit"]]) for key in ("value", "standard_error"))
    return [" + ".join(row["components"]), row["parameter"], *numbers, row["unit"]]

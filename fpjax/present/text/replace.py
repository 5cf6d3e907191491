"""The answers of `replace`."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from fpjax.chemistry.units import FRACTION_PREFIX, Basis, percent
from fpjax.core.notes.results import Check
from fpjax.present.text.layout import Block, TextTable
from fpjax.present.text.notes import Row, briefly, noted
from fpjax.present.text.wording import flash_text, shown_name

CAUTION = "fpjax does not judge toxicity: read each solvent's safety data sheet, and measure the blend's flash point."


def replacements(answers: Sequence[Row], asked: Row) -> Iterator[Block]:
    """What is to be replaced, and the blends that can. `asked` is the settings of the result's provenance."""
    yield _original(asked["original"])
    yield from (_answers(answers, asked), CAUTION) if answers else ["No blend meets the limits."]


def _original(original: Row) -> str:
    values = "δD {:.1f}, δP {:.1f}, δH {:.1f} MPa^0.5".format(*original["hansen"])
    if original["fractions"] is None:
        return f"The target: {values}. Evaporation is relative to butyl acetate."
    celsius, rate = original["flash_point_C"], original["evaporation_rate"]
    facts = [values, *([] if celsius is None else [f"flash point {flash_text(celsius)} °C"])]
    facts += [] if rate is None else [f"evaporates {_figures(rate)} times as fast as butyl acetate"]
    return f"The original: {'; '.join(facts)}."


def _answers(answers: Sequence[Row], asked: Row) -> TextTable:
    columns = {
        f"blend, by {asked['basis']}": lambda row: _recipe(row, asked["basis"]),
        "Hansen\ndistance": lambda row: Decimal(f"{row['hansen_distance']:.2f}"),
        "flash\npoint, °C": lambda row: Decimal(flash_text(row["flash_point_C"])) if row["status"] == "ok" else "none",
        "low\nend, °C": lambda row: row["low_C"],
        "evaporation\nratio": lambda row: _figures(row["evaporation_ratio"]),
    }
    if "cost" in answers[0]:
        columns[f"cost, by\n{asked['price_basis']}"] = lambda row: _figures(row["cost"], 4)
    columns["remarks"] = _remarks
    rows = [[cell(row) for cell in columns.values()] for row in answers]
    return TextTable(
        list(columns), rows, title="Cheapest first" if asked["rank"] == "price" else "Nearest solvency first"
    )


def _recipe(row: Row, basis: Basis) -> str:
    """With every digit that was solved, so that `fpjax point` gives the same for it."""
    return " + ".join(
        f"{percent(share)} {shown_name(row[f'component_{slot}'], row[f'label_{slot}'])}"
        for slot in (1, 2, 3)
        if (share := row[f"{FRACTION_PREFIX[basis]}_{slot}"]) > 0
    )


def _figures(value: float, count: int = 2) -> Decimal | None:
    number = Decimal(f"{value:#.{count}g}")
    return Decimal(f"{number:f}") if number.is_finite() else None


def _remarks(row: Row) -> str:
    """The user has set the limit that counts, so a dispute about a class limit is left to the full notes."""
    return ", ".join(briefly([note for note in noted(row) if note.code is not Check.CLASS_DISPUTED]))

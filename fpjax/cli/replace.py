"""`fpjax replace`."""

from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, cast

import typer

import fpjax
from fpjax.chemistry.units import FRACTION_PREFIX, Basis, percent
from fpjax.cli.console import print_table, printable, say
from fpjax.cli.options import BOUNDS_HELP, BasisOption, priced, with_solver_options
from fpjax.cli.progress import SchedulerOption, showing_progress
from fpjax.core.notes.replacement import Replacement
from fpjax.core.notes.results import Check
from fpjax.core.notes.substances import Datum
from fpjax.present.text.wording import flash_text, noted, shown_name

Row = Mapping[Any, Any]

CAUTION = "fpjax does not judge toxicity: read each solvent's safety data sheet, and measure the blend's flash point."

_REMARKS = {
    Check.FLAMMABLE_REMAINDER: "flammable once it dries down",
    Replacement.RESTS_ON_NONFLAMMABLE: "may flash lower as it dries",
    Replacement.SPLITS_IN_STORAGE: "splits at 20 °C",
    Check.SPLIT_IGNORED: "may split",
    Check.NEAR_CLASS_LIMIT: "near a class limit",
    Check.ESTIMATED_FLASH_POINT: "estimated data",
    Datum.ESTIMATED_VAPOR_PRESSURE: "estimated data",
}


def _option(panel: str, flag: str, metavar: str | None, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, rich_help_panel=panel)


def _limit(flag: str, metavar: str | None, help: str) -> Any:
    return _option("Limits", flag, metavar, help)


def _choice(flag: str, metavar: str, help: str) -> Any:
    return _option("Which blends", flag, metavar, help)


def _ranking(flag: str, metavar: str, help: str) -> Any:
    return _option("Ranking", flag, metavar, help)


@with_solver_options
def command(
    min_flash: Annotated[str, _limit("--min-flash", "TEMPERATURE", "The lowest flash point allowed: 60, 140F.")],
    original: Annotated[
        list[str] | None, typer.Argument(metavar="NAME=AMOUNT...", help="What to replace: toluene=50 acetone=50.")
    ] = None,
    hansen: Annotated[
        str | None, typer.Option(metavar="D,P,H", help="Hansen values in MPa^0.5, in place of a liquid.")
    ] = None,
    basis: BasisOption = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="A .csv, .xlsx or .parquet file, or a folder to resume in."),
    ] = None,
    evaporation: Annotated[
        str | None, _limit("--evaporation", "LOW-HIGH", "The rate, as a ratio to the original's: 0.5-2, >0.3.")
    ] = None,
    low_end: Annotated[bool, _limit("--low-end", None, "Hold the low end of the 90% interval to the limit.")] = False,
    mixes_at: Annotated[str | None, _limit("--mixes-at", "TEMPERATURE", "One liquid here too, as in storage.")] = None,
    allow_no_flash: Annotated[
        bool, _limit("--allow-no-flash", None, "Admit blends with no flash point, if what burns in them is safe.")
    ] = False,
    solvents: Annotated[str, _choice("--from", "LIST_OR_TAG", "A solvent list, or a tag.")] = "common",
    sheet: Annotated[str | None, _choice("--sheet", "NAME", "The list's worksheet, by name or number.")] = None,
    size: Annotated[int, _choice("--size", "1|2|3", "The most solvents in a blend.")] = 3,
    require: Annotated[list[str] | None, _choice("--require", "NAME", "Put this in every blend.")] = None,
    exclude: Annotated[list[str] | None, _choice("--exclude", "NAME", "Leave this out, or a tag: tag:amine.")] = None,
    bounds: Annotated[
        list[str] | None, _choice("--bounds", "NAME=LOW-HIGH", f"Where a blend holds it. {BOUNDS_HELP}")
    ] = None,
    min_fraction: Annotated[float, _choice("--min-fraction", "F", "The least of each, from 0 to 1.")] = 0.0,
    max_fraction: Annotated[float, _choice("--max-fraction", "F", "The most of each, from 0 to 1.")] = 1.0,
    rank: Annotated[str | None, _ranking("--rank", "BY", "distance, or price (the default with --price).")] = None,
    price: Annotated[list[str] | None, _ranking("--price", "NAME=PRICE", "Per unit of the basis.")] = None,
    max_distance: Annotated[
        float | None, _ranking("--max-distance", "MPA^0.5", "The largest Hansen distance; a rank by price needs it.")
    ] = None,
    top: Annotated[int, _ranking("--top", "N", "How many answers.")] = 20,
    scheduler: SchedulerOption = None,
    *,
    options: dict[str, Any],
) -> None:
    """Find blends that dissolve like a solvent or a blend, and flash higher. Toxicity is not judged."""
    if hansen and original and all(word[0].isdigit() and not word.strip("0123456789.,") for word in original):
        hansen, original = " ".join([hansen, *original]), None  # --hansen 18 1.4 2
    with showing_progress("mixtures", resumes=output is not None and not output.suffix) as progress:
        table = fpjax.replace(
            original or (),
            solvents,
            min_flash=min_flash,
            basis=cast(Any, basis),
            hansen=hansen,
            evaporation=evaporation,
            low_end=low_end,
            mixes_at=mixes_at,
            allow_no_flash=allow_no_flash,
            size=size,
            require=require or (),
            exclude=exclude or (),
            bounds=bounds or (),
            min_fraction=min_fraction,
            max_fraction=max_fraction,
            prices=dict(map(priced, price or ())),
            rank=rank,
            max_distance=max_distance,
            top=top,
            sheet=sheet,
            output=output,
            scheduler=scheduler,
            progress=progress,
            **options,
        )
    asked = table.attrs.pop("fpjax")["settings"]
    print(printable(_original(asked["original"])))
    if len(table):
        _print_answers(table.to_dict("records"), asked)
        print(CAUTION)
    else:
        print("No blend meets the limits.")
    if output and len(table):
        say(f"the answers, with their warnings, are in {output / 'top.csv' if output.is_dir() else output}")


def _original(original: Row) -> str:
    values = "δD {:.1f}, δP {:.1f}, δH {:.1f} MPa^0.5".format(*original["hansen"])
    if original["fractions"] is None:
        return f"The target: {values}. Evaporation is relative to butyl acetate."
    celsius, rate = original["flash_point_C"], original["evaporation_rate"]
    facts = [values, *([] if celsius is None else [f"flash point {flash_text(celsius)} °C"])]
    facts += [] if rate is None else [f"evaporates {_figures(rate)} times as fast as butyl acetate"]
    return f"The original: {'; '.join(facts)}."


def _print_answers(answers: list[dict[Any, Any]], asked: Row) -> None:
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
    print_table(list(columns), rows, title="Cheapest first" if asked["rank"] == "price" else "Nearest solvency first")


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
    words = {word for word, _ in noted(row)}
    return ", ".join(dict.fromkeys(remark for code, remark in _REMARKS.items() if code.word in words))

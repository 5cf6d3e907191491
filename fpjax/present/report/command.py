"""One self-contained HTML file about a screen."""

from importlib.resources import files
from os import PathLike
from pathlib import Path

import jinja2
import pandas as pd

import fpjax
from fpjax.core.arguments import checks_arguments
from fpjax.core.atomic import atomic
from fpjax.core.errors import InputError
from fpjax.core.notices import with_notices
from fpjax.files.output.provenance import read_manifest
from fpjax.files.output.results import check_output
from fpjax.present.leaders import TIER
from fpjax.present.report import listings
from fpjax.present.report.exhibits import hit_pictures, matrix_picture
from fpjax.present.report.findings import LEADING, Findings
from fpjax.runs.screen_folder import open_screen
from fpjax.tasks.screen.hits import HIT_K

MOST_BLENDS = 10_000
FIRST_SHOWN = 10

# Each part that can grow has its own allowance, and together they keep the file under 10 MB.
BLENDS_BYTES, SOLVENTS_BYTES, PICTURES_BYTES, MATRIX_BYTES, LIST_BYTES = (
    4_500_000,
    1_200_000,
    2_000_000,
    1_000_000,
    150_000,
)


@with_notices
@checks_arguments
def report(folder: str | PathLike[str], output: str | PathLike[str]) -> pd.DataFrame:
    """Write the report on the screen in `folder` to `output`, and return the blends that its main table lists.

    The screen is read a shard at a time, and its curves are solved from the data that it stored.
    """
    _check_output(Path(output))
    screen = open_screen(folder)
    record, found = screen.provenance, Findings.of(screen, MOST_BLENDS)
    table = listings.blends(found.listed, record).within(BLENDS_BYTES)
    listed = found.listed.iloc[: len(table.rows)]
    page = _template().render(
        title=listings.title(screen),
        version=fpjax.__version__,
        hit_K=HIT_K,
        finished=screen.finished,
        record=record,
        found=found,
        worse_mixing=listings.worse_blends(found.worse_mixing.head(FIRST_SHOWN), record).within(LIST_BYTES // 3),
        mixing=listings.blends(found.mixing.head(FIRST_SHOWN), record).within(LIST_BYTES // 3),
        splitting=listings.blends(found.splitting.head(FIRST_SHOWN // 2), record).within(LIST_BYTES // 3),
        worse=listings.worse_blends(found.worse, record).within(3 * LIST_BYTES),
        blends=table.reordered(listed.sort_values(list(LEADING), ascending=False, kind="stable").index),
        matrix=matrix_picture(screen, MATRIX_BYTES),
        pictures=hit_pictures(found, record, PICTURES_BYTES),
        solvents=listings.solvents(record, listed).within(SOLVENTS_BYTES),
        causes=listings.causes(found.causes).within(LIST_BYTES // 2),
        skipped=listings.skipped(record).within(LIST_BYTES),
        pairs=listings.pairs(record).within(LIST_BYTES // 2),
        notices=listings.notices(screen).within(LIST_BYTES // 2),
        settings=listings.settings(record),
    )
    with atomic(output) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")
    listed = listed.drop(columns=TIER).sort_values("depression_K", ascending=False, kind="stable", ignore_index=True)
    listed.attrs["fpjax"] = record
    return listed


def _check_output(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the report is an HTML file; end its name, {path}, in .html")
    folder = path.resolve().parent
    if folder.name in ("blends", "points") and read_manifest(folder.parent):
        raise InputError(f"{folder} is read as one Parquet table, which {path.name} would spoil; write it elsewhere")
    check_output(path)


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(
            lambda name: files("fpjax.present.report").joinpath(name).read_text(encoding="utf-8")
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["n"] = "{:,}".format
    return environment.get_template("page.html")

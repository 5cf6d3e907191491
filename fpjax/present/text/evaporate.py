"""The result of `evaporate`."""

from collections.abc import Iterator, Sequence

from fpjax.core.notes.tasks import Drying
from fpjax.present.text.layout import Block
from fpjax.present.text.notes import Row, noted
from fpjax.present.text.row import row_text
from fpjax.present.text.wording import flash_text, gone_text

SHOWN_STEPS = 5
_OF_THE_WHOLE_WAY = (
    Drying.BOILS_AS_IT_DRIES,
    Drying.HARDLY_EVAPORATES,
    Drying.ONLY_RESIDUE_LEFT,
    Drying.NOTHING_EVAPORATES,
    Drying.NOT_FOLLOWED_FURTHER,
)


def drying(rows: Sequence[Row]) -> Iterator[Block]:
    """A few steps of the way, what holds along it, and the step that flashes lowest."""
    yield from _steps(rows)
    for code in _OF_THE_WHOLE_WAY:
        if noting := _with(rows, code):
            span = " to ".join(dict.fromkeys(gone_text(row["evaporated"]) for row in (noting[0], noting[-1])))
            yield f"At {span} gone: {dict(noted(noting[0]))[code.word]}."
    yield from _lowest(rows)


def _with(rows: Sequence[Row], code: Drying) -> list[Row]:
    return [row for row in rows if code.word in dict(noted(row))]


def _steps(rows: Sequence[Row]) -> Iterator[Block]:
    marks = (rows[-1]["evaporated"] * step / SHOWN_STEPS for step in range(SHOWN_STEPS + 1))
    shown = [min(rows, key=lambda row: abs(row["evaporated"] - mark)) for mark in marks]
    shown += _with(rows, Drying.FLASH_POINT_APPEARS) + _with(rows, Drying.LOWEST_ON_THE_WAY)
    yield f"{'mass gone':>9}  {'flash point':>11}  {'liquids':>7}  GHS category"
    for row in (row for row in rows if any(row is other for other in shown)):
        if row["status"] == "ok":
            cells = f"{flash_text(row['flash_point_C']):>8} °C  {row['phases']:>7}  {row['ghs_category']}"
        else:
            cells = f"{'none' if row['status'] == 'no_flash' else 'unknown':>11}"
        yield f"{gone_text(row['evaporated']):>9}  {cells}"
    yield ""


def _lowest(rows: Sequence[Row]) -> Iterator[Block]:
    unknown = [row for row in rows if row["status"] not in ("ok", "no_flash")]
    if unknown:
        yield f"{len(unknown)} of {len(rows)} steps are unknown: {noted(unknown[0])[0].sentence}."
    if not (flashing := [row for row in rows if row["status"] == "ok"]):
        yield "No flash point was found on the way." if unknown else "There is no flash point at any step."
        return
    (lowest,) = _with(rows, Drying.LOWEST_ON_THE_WAY) or flashing[:1]
    said = {code.word for code in (*_OF_THE_WHOLE_WAY, Drying.LOWEST_ON_THE_WAY, Drying.FLASH_POINT_APPEARS)}
    yield from ("What is left where the flash point is lowest:", "")
    yield from row_text(lowest, leave_out=said)
    yield ""
    for row in _with(rows, Drying.FLASH_POINT_APPEARS):
        yield f"A flash point appears when {gone_text(row['evaporated'])} of the mass is gone."
    where = f"when {gone_text(lowest['evaporated'])} of the mass is gone" if lowest["evaporated"] else "at the start"
    among = "of the steps that were solved" if unknown or _with(rows, Drying.NOT_FOLLOWED_FURTHER) else "on the way"
    yield f"The lowest flash point {among} is {flash_text(lowest['flash_point_C'])} °C, {where}."

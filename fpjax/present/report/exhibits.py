"""The report's pictures, as data that the page carries within itself."""

import base64
import io
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from fpjax.chemistry.units import Basis
from fpjax.present.plots.binary import draw_binary
from fpjax.present.plots.matrix import MOST_WITH_NAMES, draw_matrix
from fpjax.present.plots.pairs import Pairs
from fpjax.present.plots.pictures import write_picture
from fpjax.present.plots.sweep import Minimum, Sweep
from fpjax.present.plots.ternary import draw_ternary
from fpjax.present.report.findings import Findings
from fpjax.present.report.listings import Record, blend_name, fractions_of
from fpjax.present.text.wording import flash_text, percent_text
from fpjax.results.replay import Replay
from fpjax.runs.screen_folder import ScreenFolder

STEPS = {2: 200, 3: 80}  # by the size of the blend
MOST_PICTURES = 6


class Exhibit(NamedTuple):
    """A picture that is embedded in the page as a data URI."""

    uri: str
    title: str
    caption: str = ""


def matrix_picture(screen: ScreenFolder, allowance: int) -> Exhibit | None:
    """None where there are too many solvents to name, or too few to compare."""
    if not 3 < len(screen.provenance["ingredients"]) <= MOST_WITH_NAMES:
        return None
    uri = _uri(draw_matrix(Pairs.of_folder(screen)))
    return Exhibit(uri, "Depression of every pair of solvents") if len(uri) <= allowance else None


def hit_pictures(found: Findings, record: Record, allowance: int) -> list[Exhibit]:
    """The curves or maps of the top blends, as many as fit in `allowance` bytes."""
    exhibits = []
    for blend in _chosen(found):
        exhibit = _exhibit(blend, record)
        if (allowance := allowance - len(exhibit.uri)) >= 0:
            exhibits.append(exhibit)
    return exhibits


def _chosen(found: Findings) -> Iterator[Record]:
    """The leaders of each ranking, then further hits. A screen without hits shows its first blends."""
    firsts = [found.worse_mixing.head(3), found.mixing.head(2), found.ternary.head(2), found.splitting.head(1)]
    leaders = [*firsts, found.worse_mixing, found.mixing, found.splitting, found.worse]
    solved = found.listed[found.listed["status"] == "ok"]
    seen: set[str] = set()
    for table in leaders if any(map(len, leaders)) else [solved.head(2)]:
        for blend in table.head(2 * MOST_PICTURES).to_dict("records"):
            if blend["status"] == "ok" and blend_name(blend) not in seen and len(seen) < MOST_PICTURES:
                seen.add(blend_name(blend))
                yield blend


def _exhibit(blend: Record, record: Record) -> Exhibit:
    names = [name for column, name in blend.items() if column.startswith("component_")]
    bounded, size = record["settings"]["basis"], len(names)
    basis: Basis = bounded or "mole"
    sweep = Sweep.of(Replay.of(record, names).grid(STEPS[size], basis), size)
    fractions, celsius = fractions_of(blend, basis), blend["min_flash_point_C"]
    minimum = Minimum(np.array(fractions), celsius, "lowest within bounds" if bounded else "lowest")
    figure = draw_binary(sweep, minimum) if size == 2 else draw_ternary(sweep, minimum)

    depression = blend["depression_K"]
    caption = (
        f"{flash_text(celsius)} °C at {':'.join(map(percent_text, fractions))} by {basis}, "
        f"{abs(depression):.1f} K {'below' if depression >= 0 else 'above'} its lowest ingredient."
    )
    caption += " It reaches a worse hazard class." if blend["worse_class"] is True else ""
    caption += " Its ingredients may react." if blend["may_react"] is True else ""
    caption += " Other variants of the model disagree." if blend["variants_agree"] is False else ""
    return Exhibit(_uri(figure), blend_name(blend), caption)


def _uri(figure: Figure) -> str:
    file = io.BytesIO()
    write_picture(figure, file, "png", dpi=170)
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"

"""What a screen is called, after its solvents."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from fpjax.core.notes.note import listed
from fpjax.runs.roster import TAG, Source
from fpjax.tasks.screen.job import ScreenJob
from fpjax.tasks.screen.request import Request

NAMES_SHOWN = 3


def title(request: Request, job: ScreenJob) -> str:
    labels, blends = job.ingredients.labels, job.blends
    sets = [(request.solvents, blends.listed), (request.cross, blends.crossed)]
    named = " with ".join(_name(source, [labels[i] for i in own]) for source, own in sets if source is not None and own)
    return named + (f", each with {listed([labels[i] for i in blends.required])}" if blends.required else "")


def _name(source: Source, names: Sequence[str]) -> str:
    """A list's file name, the tags that were asked for, or else the first of the `names` in it."""
    if isinstance(source, str | PathLike) and source != "-":
        if Path(source).exists() and not Path(source).is_dir():
            return Path(source).name
        source = [TAG + str(source).removeprefix(TAG)]
    if isinstance(source, list | tuple) and all(item.lower().startswith(TAG) for item in source):
        tags = (tag.replace("+", " ") for item in source for tag in item[len(TAG) :].split(","))
        return f"{listed(list(tags))} solvents"
    return first_names(names)


def first_names(names: Sequence[str]) -> str:
    more = len(names) - NAMES_SHOWN
    return listed([*names[:NAMES_SHOWN], f"{more:,} more"] if more > 1 else list(names))

"""Notes on solvency, and on a blend that is offered in place of another."""

from fpjax.core.notes.note import Code
from fpjax.core.status import Status


class Solvency(Code):
    """Where Hansen values come from, or that they are lacking."""

    NO_HANSEN_VALUES = (
        "no Hansen values for {subject}: give them as the list's columns dD, dP and dH, or as hansen in {keyword:data}",
        Status.MISSING_DATA,
    )
    HANSEN_FROM_SPECIES = "the Hansen values of {subject} ({values}) are the mean by volume of what it is taken to hold"
    HANSEN_OF_MIXED_ISOMERS = "the Hansen values of {subject} are those of the mixed isomers"


class Replacement(Code):
    """What to know about a blend before it takes the place of another."""

    SPLITS_IN_STORAGE = (
        "one liquid at its flash point, but not at {celsius:g} °C: {keyword:mixes_at} rules out such blends"
    )
    RESTS_ON_NONFLAMMABLE = (
        "it meets the limit only while it holds its {subject}: if that evaporates first, the rest flashes at "
        "{celsius:z.1f} °C"
    )

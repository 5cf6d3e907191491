"""Notes that only `replace` or `evaporate` gives."""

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


class Drying(Code):
    """Notes on the steps of a liquid that dries."""

    LOWEST_ON_THE_WAY = "the lowest flash point on the way"
    FLASH_POINT_APPEARS = "a flash point appears here"
    ONE_READING_FOLLOWED = (
        "of what the input leaves open, only the scenario that flashes lowest before it evaporates is followed, "
        "and another may flash lower on the way or have a worse class"
    )
    BOILS_AS_IT_DRIES = (
        "it boils below {temperature}, so an open liquid would be cooler here and lose its ingredients in "
        "somewhat other proportions"
    )
    HARDLY_EVAPORATES = "what is left evaporates over {times:,} times slower than butyl acetate, and in practice stays"
    ONLY_RESIDUE_LEFT = "{share} of the first mass does not evaporate, and nothing else is left but a last trace"
    NOTHING_EVAPORATES = "nothing in it evaporates at {temperature}"
    NOT_FOLLOWED_FURTHER = "the liquid could not be solved beyond this step, and its flash point may yet fall"

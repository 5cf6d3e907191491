"""Notes on the steps of a liquid that dries."""

from fpjax.core.notes.note import Code


class Drying(Code):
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

"""Notes on what a row's input leaves open."""

from fpjax.core.notes.note import Code


class Open(Code):
    LOWEST_IN_RANGES = "lowest flash point within the ranges"
    LOWEST_OF_RESTS = (
        "what is not disclosed is taken as solids ({solids}) or water ({water}), whichever is lower, "
        "and as no flammable liquid: {keyword:rest} settles it"
    )
    CLASS_OF_ANOTHER_COMPOSITION = (
        "the class ({classes:,}) comes from another composition that the input allows: with {choices} it starts to "
        "boil at {celsius:z.1f} °C"
    )
    """The composition shown flashes lowest, but the most severe classes also go by the boiling point."""
    AMOUNT_MATTERS_MOST = "of what is left open, the amount of {subject} ({low} to {high}) matters most"
    GRADE_MATTERS_MOST = "of what is left open, the grade of {subject} matters most"
    REST_MATTERS_MOST = "of what is left open, whether the rest is solids or water matters most"
    TYPICALLY_BOILS_FIRST = "most likely it boils before it can flash, and typical_C is only its boiling point"

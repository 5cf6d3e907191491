"""Notes on what was assumed of a petroleum cut or an oil."""

from fpjax.core.notes.note import Code

_PIN = "give the supplier's flash point or boiling range, in a column or in {keyword:data}"


class Assumed(Code):
    CUT_GRADE = "{subject} is taken with a flash point of {celsius:z.0f} °C, as is usual for it: " + _PIN
    CUT_GRADE_OPEN = (
        "the grade of {subject} is open, with a flash point from {lowest_C:z.0f} to {highest_C:z.0f} °C "
        "and typically {typical_C:z.0f} °C ({typical}): " + _PIN
    )
    CUT_CLASH = "{subject!r} points to different cuts, {cuts}, so the most flammable counts"
    CUT_PINNED = "{subject} is matched to the flash point given, {celsius:z.1f} °C"
    CUT_PINNED_TO_LIMIT = "{subject} flashes above {celsius:z.1f} °C by the data given, and is taken at that limit"
    CUT_FROM_BOILING_RANGE = (
        "the flash point of {subject}, {celsius:z.0f} °C, is estimated from its boiling range, "
        "{low:.0f} to {high:.0f} °C"
    )
    CUT_OF_UNKNOWN_KIND = "{subject!r} is not a known cut, and is taken to mix like a petroleum distillate"
    CUT_FLASH_POINT_HIGH = (
        "check the flash point given for {subject}: {celsius:z.0f} °C is far above the {expected:z.0f} °C that {basis} "
        "suggests, so it may be open-cup or in another unit"
    )
    CUT_BOILS_EARLY = (
        "may belong in category 1 if it is rich in {subject}, which starts to distil at {celsius:.0f} °C, "
        "below its calculated boiling point"
    )

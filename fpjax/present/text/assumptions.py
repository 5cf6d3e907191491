"""The assumptions of many rows, each said once."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fpjax.core.keywords import keyword
from fpjax.core.notes.levels import rank_of
from fpjax.core.status import Level
from fpjax.present.text.notes import Noted

# One sentence for the codes of a kind, whatever they are about. A code without one is told in its own words.
IN_GENERAL = {
    "undisclosed lowest_of_rests rest_open": (
        "what is not listed or disclosed holds no flammable liquid; where it is open, it is solids or water, whichever "
        "flashes lower ({rest} settles that)"
    ),
    "waterborne": "dispersions and emulsions are solids in water, with no flammable liquid",
    "name_completed synonym_passed_over": "a name was cut short or partly unknown, and was read as the nearest",
    "estimated_flash_point estimated_vapor_pressure": "an ingredient's flash point or vapor pressure is an estimate",
    "stand_in_groups stand_in": "similar groups or a similar liquid stand in for an ingredient that the model lacks",
    "vapor_pressure_extrapolated": "an ingredient's vapor pressure is used well outside its measured range",
    "may_smother": "vapor that does not burn counts as air, though it dominates and may smother the flame",
    "cut_grade_open cut_clash": (
        "a petroleum cut of unstated grade is its most flammable grade; give the supplier's flash point to settle it"
    ),
    "cut_grade cut_from_boiling_range": "a petroleum cut has the flash point usual for its grade or its boiling range",
    "cut_of_unknown_kind": "a liquid known only by its flash point mixes like a petroleum distillate",
    "cut_pinned_to_limit": "a flash point given as a lower limit is taken at that limit",
    "strength_unstated most_flammable_part": "a solution or blend of unstated strength is rich in its flammable part",
    "amount_withheld": "an amount that is not given may be anything that the others leave",
    "date_as_range": "a date among the amounts is a range that a spreadsheet changed",
    "fractions_among_percent read_as_percent read_as_fractions read_as_parts": (
        "amounts without a unit were read as percentages, fractions or parts, according to their sum"
    ),
    "normalized over_the_whole room_made": "amounts that do not sum to 100% were adjusted to do so",
    "listed_twice part_of_another": "an ingredient that may be counted twice has whichever amount flashes lower",
    "trace_amount": "an amount given as a trace is at its upper limit, if that flashes lower",
    "name_interpreted read_by_neighbors cas_interpreted cas_recovered cas_not_found cas_decided": (
        "a name or CAS number was not exact, and was interpreted"
    ),
    "isomer_chosen": "where a name leaves the isomer open, one isomer is used",
    "taken_as_pure stock_solution stock_additive": "a stock solution has the strength that its name gives or implies",
    "flash_point_raised": "an ingredient flashes as high as its row states, which is above its usual flash point",
    "surfactant_may_dissolve": "a surfactant does not raise the flash point, though it may dissolve an oil and do so",
    "salting_out": "dissolved salts or sugars lower the flash point by no more than its interval allows",
    "not_volatile dissolved_polymer": "resins and additives do not evaporate, and bring no solvent of their own",
    "solid": "an ingredient that is solid at 20 °C is dissolved or molten",
}
_KIND = {word: words for words in IN_GENERAL for word in words.split()}


@dataclass
class Assumption:
    """The notes of one kind, and the rows that have any of them."""

    kind: str
    rank: int
    sentences: dict[str, None] = field(default_factory=dict)
    rows: set[int] = field(default_factory=set)

    @property
    def text(self) -> str:
        """The notes' own sentence if they all agree, since that names the ingredient."""
        if len(self.sentences) > 1 and self.kind in IN_GENERAL:
            return IN_GENERAL[self.kind].format(rest=keyword("rest"))
        return "; ".join(self.sentences)


def assumptions_of(rows: Sequence[Sequence[Noted]]) -> list[Assumption]:
    """From the notes of each row. The assumption that matters most comes first."""
    found: dict[str, Assumption] = {}
    for at, notes in enumerate(rows):
        for note in (note for note in notes if note.level is Level.ASSUMPTION):
            kind, rank = _KIND.get(note.word, note.word), rank_of(note.code)
            assumption = found.setdefault(kind, Assumption(kind, rank))
            assumption.rank = min(assumption.rank, rank)
            assumption.sentences[note.sentence] = None
            assumption.rows.add(at)
    return sorted(found.values(), key=lambda assumption: assumption.rank)

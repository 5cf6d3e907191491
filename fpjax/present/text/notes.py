"""A row's notes for a reader: in full with their level, as a few words, or as one sentence for many rows."""

from collections.abc import Container, Iterator, Mapping
from typing import Any, NamedTuple

from fpjax.core.notes.levels import level_of_word
from fpjax.core.notes.note import SEPARATOR, Code
from fpjax.core.notes.registry import codes
from fpjax.core.status import Level
from fpjax.present.text.layout import Item

Row = Mapping[Any, Any]

LABELS = {Level.ACT: "warning", Level.ASSUMPTION: "assumed", Level.REMARK: "remark"}

# For a cell that has no room for sentences. Every note to act on has one, and so do the assumptions that most often
# decide between two blends.
BRIEFLY = {
    "target_missed": "target missed",
    "organic_peroxide": "organic peroxide",
    "oxidizer": "oxidizer",
    "may_react": "may react",
    "vapor_can_burn": "vapor can burn",
    "burns_as_solid": "burns when dry",
    "flash_point_clash": "check the data given",
    "cut_flash_point_high": "check the data given",
    "boiling_point_clash": "check the data given",
    "boiling_point_unexpected": "check the data given",
    "implausible_lfl": "check the data given",
    "read_as_pure": "read as pure",
    "may_have_units": "units may be unread",
    "milder_than_input": "milder than the input",
    "flash_point_unread": "stated flash point not used",
    "flash_point_not_used": "stated flash point not used",
    "flash_column_unread": "stated flash point not used",
    "amine_in_water": "may flash much lower",
    "unmeasured_in_water": "may be 10 K off",
    "flammable_remainder": "flammable once it dries down",
    "no_flash_assumed": "may burn when hot",
    "rests_on_nonflammable": "may flash lower as it dries",
    "not_followed_further": "may flash lower as it dries",
    "chemsep_disputed": "models disagree",
    "split_ignored": "split ignored",
    "gas": "holds a gas",
    "worse_class": "worse class",
    "worse_class_by_boiling": "worse class",
    "class_of_another_composition": "class set by boiling",
    "cut_boils_early": "may be category 1",
    "no_boiling_point": "boiling point unknown",
    "near_class_limit": "near a class limit",
    "class_disputed": "class disputed",
    "fails_again": "fails with more added",
    "splits_in_storage": "splits at 20 °C",
    "estimated_flash_point": "estimated data",
    "estimated_vapor_pressure": "estimated data",
    "variants_disagree": "variants disagree",
}


class Noted(NamedTuple):
    """One note, as a result's columns `warning_codes` and `warnings` hold it."""

    word: str
    sentence: str

    @property
    def code(self) -> Code:
        return codes()[self.word]

    @property
    def level(self) -> Level:
        return level_of_word(self.word)


def noted(row: Row) -> list[Noted]:
    """Each note of a result's row, with the one that matters most first."""
    items = zip(row["warning_codes"].split(SEPARATOR), row["warnings"].split(SEPARATOR), strict=False)
    return [Noted(word, sentence) for word, sentence in items if word]


def in_full(row: Row, leave_out: Container[str] = ()) -> Iterator[Item]:
    """Each note behind its level, but for those whose codes are in `leave_out`."""
    return (Item(f"{LABELS[note.level]}: ", note.sentence) for note in noted(row) if note.word not in leave_out)


def briefly(notes: list[Noted]) -> list[str]:
    """A few words for each of `notes` that has them."""
    return list(dict.fromkeys(BRIEFLY[note.word] for note in notes if note.word in BRIEFLY))

"""Notes for millions of rows, kept as an array of codes so that each distinct list of notes is worded once."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fpjax.core.arrays import Flags, Indices, Objects, by_slot, distinct_rows
from fpjax.core.notes.note import Code, Note
from fpjax.core.status import Status


@dataclass(frozen=True)
class Notes:
    """Row i has the notes `lists[index[i]]`, or none where its index is -1."""

    index: Indices
    lists: Sequence[tuple[Note, ...]]

    @classmethod
    def none(cls, rows: int) -> "Notes":
        return cls(np.full(rows, -1, np.int8), [])

    @classmethod
    def of(cls, notes: Objects) -> "Notes":
        """From one note or None a row."""
        from pandas import factorize

        index, distinct = factorize(notes)
        return cls(index, [(note,) for note in distinct])

    @classmethod
    def where(cls, flagged: Flags, *notes: Note) -> "Notes":
        return cls(flagged.astype(np.int8) - 1, [notes])

    @classmethod
    def keyed(cls, keys: Indices, describe: Callable[[list[int]], Iterable[Note]]) -> "Notes":
        """`describe` each distinct row of keys[rows, k]. A row that is all -1 has no notes."""
        flagged = np.flatnonzero((keys >= 0).any(axis=1))
        distinct, inverse = distinct_rows(keys[flagged])
        index = np.full(len(keys), -1, np.int32)
        index[flagged] = inverse
        return cls(index, [tuple(describe(key)) for key in distinct.tolist()])

    @classmethod
    def joined(cls, columns: Sequence["Notes"]) -> "Notes":
        """Each row's notes in the order given, without repeats."""
        filled = [column for column in columns if any(column.lists) and (column.index >= 0).any()] or columns[:1]

        def join(indices: list[int]) -> Iterable[Note]:
            lists = (column.lists[at] for column, at in zip(filled, indices, strict=True) if at >= 0)
            return dict.fromkeys(note for notes in lists for note in notes)

        return cls.keyed(np.stack([column.index for column in filled], axis=1, dtype=np.int32), join)

    def __getitem__(self, rows: Any) -> "Notes":
        return Notes(self.index[rows], self.lists)

    def only(self, kept: Flags) -> "Notes":
        return Notes(np.where(kept, self.index, -1), self.lists)

    def checked(self) -> "Notes":
        """Word each note once, so that one that cannot be worded raises now, and not while a table is written."""
        for note in {note for notes in self.lists for note in notes}:
            str(note)
        return self

    def row(self, at: int) -> tuple[Note, ...]:
        return self.lists[self.index[at]] if self.index[at] >= 0 else ()

    def statuses(self) -> Indices:
        """What each row's first note makes its status."""
        return by_slot((notes[0].code.status for notes in self.lists), self.index, Status.OK, np.int8)

    def have(self, *codes: Code) -> Flags:
        """The rows that have any of `codes`."""
        return by_slot((any(note.code in codes for note in notes) for notes in self.lists), self.index, False, bool)

"""The form that every layout is brought to: one entry for each ingredient of each mixture."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fpjax.chemistry.units import Basis
from fpjax.core.arrays import Indices
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Note
from fpjax.files.cells.amounts import BASIS_BITS, AmountCells

Mask = NDArray[np.bool_]


class Name(NamedTuple):
    """An ingredient as a table gives it, before it is looked up."""

    text: str
    cas: str = ""
    beside: str = ""  # the name in its mixture that tells what an abbreviation means
    figures: Mapping[str, Any] | None = None  # what its row states of it, under the keys of a data file
    is_part: bool = False  # listed as a part of another ingredient

    def __str__(self) -> str:
        return self.text or self.cas


class Part(NamedTuple):
    """The entries that one column of amounts gives."""

    column: str
    position: Indices  # the row of the table
    slot: Indices
    name: Indices
    cells: AmountCells
    written: pa.Array  # the whole column


@dataclass(frozen=True)
class Entries:
    """All ingredients of all mixtures as flat arrays, which stay quick for a million rows."""

    mixtures: int
    names: Sequence[Name]
    columns: Sequence[str]
    written: Sequence[pa.Array]  # by column and row of the table: text or floats
    # By entry:
    mixture: Indices
    position: Indices
    slot: Indices
    name: Indices
    column: Indices
    cells: AmountCells

    @classmethod
    def of(cls, parts: Sequence[Part], names: Sequence[Name], mixture_of_row: Indices) -> "Entries":
        """The entries of all columns of amounts. Each part's `name` indexes `names`."""
        position, slot, name = (
            np.concatenate([getattr(part, key) for part in parts], dtype=np.int32)
            for key in ("position", "slot", "name")
        )
        return cls(
            mixtures=int(mixture_of_row.max()) + 1,
            names=names,
            columns=[part.column for part in parts],
            mixture=mixture_of_row[position],
            position=position,
            slot=slot,
            name=name,
            column=np.repeat(np.arange(len(parts), dtype=np.int16), [len(part.position) for part in parts]),
            cells=AmountCells.joined([part.cells for part in parts]),
            written=[part.written for part in parts],
        )

    def renamed(self, changes: Sequence[tuple[Indices, Name]]) -> "Entries":
        """A copy in which each set of entries goes by a new name."""
        numbers = self.name.copy()
        for number, (entries, _) in enumerate(changes, start=len(self.names)):
            numbers[entries] = number
        return replace(self, names=[*self.names, *(name for _, name in changes)], name=numbers)

    def name_of(self, entry: int) -> str:
        """What the table calls an entry's ingredient."""
        return str(self.names[self.name[entry]])

    def by_slot(self, values: NDArray, empty: float, spare: int = 0) -> NDArray:
        """A value of the entries as [mixtures, slots], with `spare` more slots."""
        width = int(self.slot.max(initial=0)) + 1 + spare
        slots = np.full(self.mixtures * width, empty, values.dtype)
        slots[self.mixture * width + self.slot] = values
        return slots.reshape(-1, width)

    def total(self, values: NDArray) -> NDArray[np.float64]:
        """The sum of a value of the entries, by mixture."""
        return np.asarray(np.bincount(self.mixture, values, self.mixtures), float)

    def any(self, entries: Mask) -> Mask:
        """By mixture, whether it has any of these entries."""
        return np.bincount(self.mixture[entries], minlength=self.mixtures) > 0

    def stated_bases(self) -> dict[Basis, int]:
        """Each basis that a unit implies, and the first entry that has it."""
        stated = {basis: self.cells["bases"] & bit > 0 for basis, bit in BASIS_BITS.items()}
        return {basis: int(entries.argmax()) for basis, entries in stated.items() if entries.any()}

    def quote(self, entry: int) -> str:
        """An entry as a message shows it: 'abc' for ethanol in column 'fraction_1'."""
        name, column = self.name_of(entry), self.columns[self.column[entry]]
        owner = f" for {name}" if name and name not in column else ""
        text = (self.written[self.column[entry]][self.position[entry]].cast(pa.string()).as_py() or "")[:60]
        return (repr(text) if text else "the amount") + owner + (f" in column {column!r}" if column else "")


class Verdicts:
    """What is wrong with each mixture, and what is worth knowing about it. The first fault found stands."""

    def __init__(self, entries: Entries) -> None:
        self._entries = entries
        self.usable = np.ones(entries.mixtures, bool)
        self.faults = np.full(entries.mixtures, None, object)
        self.position = np.full(entries.mixtures, -1)  # the row at fault, where a mixture spans several
        self._notes: dict[int, list[Note]] = {}

    def reject(self, mixtures: Mask, cause: Callable[[int], Note]) -> None:
        """Mark mixtures as unusable. `cause` is given the number of each."""
        for mixture in np.flatnonzero(mixtures & self.usable).tolist():
            self.usable[mixture], self.faults[mixture] = False, cause(mixture)

    def reject_entries(self, entries: Mask, cause: Callable[[int], Note]) -> None:
        """Mark the mixtures of these entries as unusable. `cause` is given the first entry of each."""
        for entry in np.flatnonzero(entries).tolist():
            if self.usable[mixture := self._entries.mixture[entry]]:
                self.usable[mixture], self.faults[mixture] = False, cause(entry)
                self.position[mixture] = self._entries.position[entry]

    def note(self, mixtures: Mask, note: Callable[[int], Note]) -> None:
        """Add a note to those of the mixtures that are usable."""
        for mixture in np.flatnonzero(mixtures & self.usable).tolist():
            self._notes.setdefault(mixture, []).append(note(mixture))

    def note_entries(self, entries: Mask, note: Callable[[int], Note]) -> None:
        """Add a note to the mixture of each entry."""
        for entry in np.flatnonzero(entries).tolist():
            self._notes.setdefault(int(self._entries.mixture[entry]), []).append(note(entry))

    def notes(self) -> Notes:
        """The notes by mixture, with like sets stored once."""
        index = np.full(len(self.usable), -1, np.int32)
        distinct: dict[tuple[Note, ...], int] = {}
        index[list(self._notes)] = [distinct.setdefault(tuple(own), len(distinct)) for own in self._notes.values()]
        return Notes(index, list(distinct))

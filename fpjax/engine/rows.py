"""What the solver finds, by row and by species."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fpjax.core.arrays import Flags, Floats, Members, Objects
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Note
from fpjax.core.status import Status

USUAL_PHASES = 3  # `partition` has room for so many, until a row needs more


@dataclass
class Rows:
    """One row for each blend. Unless its status is OK, its `kelvin` is NaN and its `cause` says why."""

    members: Members  # into the solver's species
    x: Floats
    status: NDArray[np.int8]
    cause: Objects
    safe_K: Floats  # up to here the liquid does not flash: its flash point or, if it boils first, its boiling point
    phases: NDArray[np.int8]
    slope: Floats  # of the criterion's residual, per kelvin
    margin: Floats  # of stability: 1 for an ideal liquid; 0 at the edge of a gap, within one, and if untested
    boiling_K: Floats  # NaN unless it was asked for, and found on the way
    gamma: Floats  # a / x, at infinite dilution for an absent species
    over_lfl: Floats  # r = Psat / (LFL · 1 atm)
    partition: Floats  # [rows, phases, n]: the part of each species that is in each phase

    @classmethod
    def blank(cls, members: Members, x: Floats) -> "Rows":
        """Rows that are yet to be solved. Until they are, they count as not converged."""
        count, n = x.shape
        return cls(
            members,
            x,
            status=np.full(count, Status.NOT_CONVERGED, np.int8),
            cause=np.full(count, None),
            safe_K=np.full(count, np.nan),
            phases=np.zeros(count, np.int8),
            slope=np.zeros(count),
            margin=np.zeros(count),
            boiling_K=np.full(count, np.nan),
            gamma=np.zeros(x.shape),
            over_lfl=np.zeros(x.shape),
            partition=np.zeros((count, USUAL_PHASES, n)),
        )

    @property
    def ok(self) -> Flags:
        """Whether each row has a temperature that meets the criterion."""
        return self.status == Status.OK

    @property
    def kelvin(self) -> Floats:
        """The temperature at which the criterion is met."""
        return np.where(self.ok, self.safe_K, np.nan)

    @property
    def is_split(self) -> Flags:
        """Whether there are several phases at `safe_K`."""
        return (self.phases > 1) & np.isfinite(self.safe_K)

    @property
    def activities(self) -> Floats:
        """a = x γ of each species, which all phases of a row share."""
        return self.x * self.gamma

    @property
    def shares(self) -> Floats:
        """Each species' part in bringing the vapor to its flammability limit: a r, which sums to 1."""
        return self.activities * self.over_lfl

    @property
    def phase_compositions(self) -> Floats:
        """[rows, phases, n] mole fractions; NaN for a phase that is not there."""
        amounts = self.partition * self.x[:, None]
        with np.errstate(invalid="ignore"):
            return amounts / amounts.sum(axis=2, keepdims=True)

    def __len__(self) -> int:
        return len(self.status)

    def __getitem__(self, index: Any) -> "Rows":
        return Rows(*(getattr(self, field.name)[index] for field in dataclasses.fields(self)))

    def __setitem__(self, index: Any, other: "Rows") -> None:
        self.make_room(other.partition.shape[-2])
        other = dataclasses.replace(other, partition=_with_room(other.partition, self.partition.shape[1]))
        for field in dataclasses.fields(self):
            getattr(self, field.name)[index] = getattr(other, field.name)

    def make_room(self, phases: int) -> None:
        """Widen `partition`, if it cannot hold so many phases yet."""
        self.partition = _with_room(self.partition, phases)

    def fail(self, index: Any, cause: Note | Objects) -> None:
        """Give rows one cause, or each its own, and with it its status."""
        self.safe_K[index], self.cause[index] = np.nan, cause
        self.status[index] = cause.code.status if isinstance(cause, Note) else Notes.of(cause).statuses()


def _with_room(partition: Floats, phases: int) -> Floats:
    if (missing := phases - partition.shape[-2]) <= 0:
        return partition
    return np.pad(partition, [(0, 0)] * (partition.ndim - 2) + [(0, missing), (0, 0)])

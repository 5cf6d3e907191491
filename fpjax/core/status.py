"""How a row ended, and how much a note on it matters."""

from enum import IntEnum


class Status(IntEnum):
    """Only a row that is `OK` has a flash point. `NO_FLASH` says that there is none; the others, that it is unknown."""

    OK = 0
    NO_FLASH = 1
    MISSING_DATA = 2
    INVALID = 3
    NOT_CONVERGED = 4

    @property
    def word(self) -> str:
        """As in the `status` column."""
        return self.name.lower()


STATUS_WORDS = tuple(status.word for status in Status)


class Level(IntEnum):
    """What a note or a notice asks of the reader, most urgent first."""

    ACT = 0
    """Do something before relying on the result: correct the input, measure, or take a further precaution."""
    ASSUMPTION = 1
    """The result holds if this is true of the liquid."""
    REMARK = 2
    """Good to know. The result does not depend on it."""

    @property
    def word(self) -> str:
        return self.name.lower()

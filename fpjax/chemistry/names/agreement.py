"""How a name and the CAS number beside it compare. Tables, solvent lists and data files all ask here."""

from enum import Enum, auto

from fpjax.chemistry.names.spelling import normalize, stem
from fpjax.chemistry.pure.component import Component


class Agreement(Enum):
    """From full agreement to a plain contradiction."""

    SAME = auto()  # or the name has no number of its own to contradict
    PICKS_ISOMER = auto()  # the name leaves the isomer open, as xylene and decalin do
    OTHER_ISOMER = auto()  # p-xylene, with the number of o-xylene
    OTHER_THAN_GUESSED = auto()  # another formula, but the name had to be interpreted
    OTHER_COMPOUND = auto()

    @property
    def is_same_formula(self) -> bool:
        """Then the number decides, since a sheet's name is more often loose about the isomer than its number wrong."""
        return self in (Agreement.SAME, Agreement.PICKS_ISOMER, Agreement.OTHER_ISOMER)


def agreement(named: Component, numbered: Component, *, name_is_certain: bool = False) -> Agreement:
    """Compare what a name stands for with what the number does. `name_is_certain` if the user defined that name."""
    if named.cas in (None, numbered.cas):
        return Agreement.SAME
    is_guess = named.name_was_interpreted and not name_is_certain
    if named.formula and named.formula == numbered.formula:
        return Agreement.PICKS_ISOMER if is_guess or narrows(named, numbered) else Agreement.OTHER_ISOMER
    return Agreement.OTHER_THAN_GUESSED if is_guess else Agreement.OTHER_COMPOUND


def narrows(general: Component, specific: Component) -> bool:
    """Whether `specific` is one stereoisomer of `general`, as cis-decalin is of decalin, so that both names fit it."""
    stems = {stem(name) for name in (specific.name, *specific.synonyms)}
    return general.cas != specific.cas and general.formula == specific.formula and normalize(general.name) in stems

"""Which ingredient a name stands for, given its CAS number, the names beside it and its supplier's figures."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.names.ambiguity import interpretation_beside
from fpjax.core.errors import InputError, internal_error
from fpjax.core.notes.amounts import Amount
from fpjax.core.notes.note import Note
from fpjax.core.notes.results import Cause
from fpjax.core.notes.substances import Naming
from fpjax.core.status import Status
from fpjax.files.compositions.cas_cells import one_number
from fpjax.files.compositions.entries import Entries, Name

if TYPE_CHECKING:
    from fpjax.chemistry.catalog import Catalog

_DEFINING = {"smiles", "antoine", "boiling_range_C"}  # the figures that can make an ingredient of an unknown name


class Identity(NamedTuple):
    """The outcome of looking up one name."""

    ingredient: Ingredient | None
    note: Note | None = None  # why there is no ingredient, or how its name and its number were reconciled

    @property
    def is_internal_error(self) -> bool:
        """Then the name may be that of any solvent."""
        return self.note is not None and self.note.code is Cause.INTERNAL_ERROR


class Resolver:
    """Gives a cause in place of an error, so that the other rows of a table go on."""

    def __init__(self, catalog: "Catalog") -> None:
        self.catalog = catalog

    def look_up(self, text: str) -> Identity:
        """By a name alone, such as a header."""
        return self.identify(Name(text))

    def identify(self, name: Name) -> Identity:
        """By its text and CAS number, the name that it stands beside, and the figures in its row."""
        known = self._by_neighbor(name) or self._by_text(name)
        if not name.figures or known.is_internal_error:
            return known
        if known.note and known.note.code.status is Status.INVALID:  # figures settle no contradiction
            return known
        from fpjax.files.datafile.stated import with_stated  # pydantic is slow to import

        try:
            cas = one_number(name.text, name.cas, self.catalog)
            found = with_stated(self.catalog, str(name), cas, known.ingredient, name.figures)
        except InputError as error:
            if not (known.ingredient or name.figures.keys() & _DEFINING):
                return known  # the name is at fault, not the figures
            return Identity(None, Amount.FIGURES_UNUSABLE(str(name), problem=str(error)))
        except Exception as error:
            return Identity(None, internal_error(error, str(name)))
        return Identity(found, known.note if known.ingredient else None)

    def _by_neighbor(self, name: Name) -> Identity | None:
        if not (name.beside and (meaning := interpretation_beside(name.text, [name.beside]))):
            return None
        found = self.look_up(meaning[0])
        return Identity(found.ingredient, meaning[1]) if found.ingredient else found

    def _by_text(self, name: Name) -> Identity:
        if not str(name):
            return Identity(None, Naming.NO_NAME())
        try:
            found = self.catalog.ingredient(name.text, one_number(name.text, name.cas, self.catalog))
        except InputError as error:
            return Identity(None, error.note)
        except Exception as error:
            return Identity(None, internal_error(error, str(name)))
        if found.notes and found.notes[0].code in (Naming.CAS_NOT_FOUND, Naming.CAS_DECIDED):
            return Identity(replace(found, notes=found.notes[1:]), found.notes[0])
        return Identity(found)


def with_neighbors(entries: Entries, resolver: Resolver, *, across_mixtures: bool = False) -> Entries:
    """The entries, in which an abbreviation such as EC carries the name in its mixture that settles it."""
    texts = [str(name) for name in entries.names]
    for number, name in enumerate(entries.names):
        if name.cas or not is_settled_by(name.text, texts, resolver):
            continue
        for other in (other for other, text in enumerate(texts) if interpretation_beside(name.text, [text])):
            beside = across_mixtures | entries.any(entries.name == other)[entries.mixture]
            settled = np.flatnonzero(beside & (entries.name == number))
            entries = entries.renamed([(settled, name._replace(beside=texts[other]))])
    return entries


def is_settled_by(name: str, neighbors: list[str], resolver: Resolver) -> bool:
    """Whether `name` is an abbreviation that means nothing alone, but does beside one of `neighbors`."""
    return interpretation_beside(name, neighbors) is not None and not resolver.catalog.defines(name)

"""Which ingredient a name, a CAS number or both stand for."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from fpjax.chemistry.ingredient import Ingredient
from fpjax.core.errors import InputError
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Naming
from fpjax.files.compositions.ingredients import Name

if TYPE_CHECKING:
    from fpjax.chemistry.catalog import Catalog


class Identity(NamedTuple):
    ingredient: Ingredient | None
    note: Note | None = None  # why there is no ingredient, or how its name and its number were reconciled


class Resolver:
    """Gives a cause in place of an error, so that the other rows of a table go on."""

    def __init__(self, catalog: "Catalog") -> None:
        self.catalog = catalog

    def look_up(self, text: str) -> Identity:
        return self.identify(Name(text))

    def identify(self, name: Name) -> Identity:
        if not str(name):
            return Identity(None, Naming.NO_NAME())
        try:
            found = self.catalog.ingredient(name.text, name.cas)
        except InputError as error:
            return Identity(None, error.note)
        if found.notes and found.notes[0].code in (Naming.CAS_NOT_FOUND, Naming.CAS_DECIDED):
            return Identity(replace(found, notes=found.notes[1:]), found.notes[0])
        return Identity(found)

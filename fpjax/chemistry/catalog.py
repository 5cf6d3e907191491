"""The ingredients of one run: the user's own data laid over all that fpjax knows."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.mixtures.reactive_groups import reactive_groups
from fpjax.chemistry.names.compounds import find_component
from fpjax.chemistry.names.spelling import normalize
from fpjax.chemistry.products.left_out import left_out
from fpjax.chemistry.products.lookup import find_ingredient
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.hansen import Hansen
from fpjax.chemistry.pure.library import in_library
from fpjax.chemistry.pure.routes import by_route, check_route
from fpjax.core.errors import InputError, MissingData, contained, error_for, internal_error
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Naming
from fpjax.core.settings import MEASURED


@dataclass(frozen=True)
class Entry:
    """A component as the user describes it, before any route to its flash point."""

    component: Component
    replaces: Component | None = None  # what the library has for the same substance, under any of its names
    route: str | None = None  # None: the run's
    default_route: str = MEASURED  # where neither names one
    falling_limit: bool | None = None  # None: the run's


@dataclass
class Catalog:
    """Resolves names, and remembers each outcome. `pure` and `falling_limit` are the settings of those names."""

    pure: str = MEASURED
    falling_limit: bool = False
    hansen: dict[str, Hansen] = field(default_factory=dict)  # the user's own, by the name as it was written
    _entries: dict[str, Entry] = field(default_factory=dict)  # by component name
    _aliases: dict[str, str] = field(default_factory=dict)  # normalized name, or substance -> component name
    _cuts: dict[str, Ingredient] = field(default_factory=dict)  # the user's own, by each normalized name
    _unusable: dict[str, Note | str] = field(default_factory=dict)  # likewise -> cause
    _found: dict[tuple[str, str], Ingredient | Note] = field(default_factory=dict, compare=False)  # or the cause

    def __post_init__(self) -> None:
        check_route(self.pure)

    @classmethod
    def holding(cls, ingredients: Iterable[Ingredient]) -> "Catalog":
        """The library, with the compounds among `ingredients` in place of its own."""
        catalog = cls()
        for compound in filter(None, (ingredient.compound for ingredient in ingredients)):
            aliases = [*compound.synonyms, *filter(None, [compound.cas])]
            catalog.put(Entry(compound, replaces=in_library(compound.cas or compound.name)), aliases)
        return catalog

    def ingredient(self, name: str, cas: str = "") -> Ingredient:
        """What a name, a CAS number or both stand for in a recipe. Raises InputError with the cause."""
        if (name, cas) not in self._found:
            try:
                with contained(name or cas):
                    self._found[name, cas] = _tried_out(find_ingredient(name, cas, self))
            except InputError as error:
                self._found[name, cas] = error.note
        found = self._found[name, cas]
        if isinstance(found, Note):
            raise error_for(found)
        return found

    def get(self, name: str) -> Component:
        """The one compound that `name` stands for. Raises MissingData with the cause."""
        return self._routed(self.entry(name))

    def own(self, name: str) -> Ingredient | None:
        """What the user describes under this name or CAS number."""
        entry = self._own(normalize(name)) or self._own(f"substance {name}")
        return self._cuts.get(normalize(name)) or (self._ingredient(entry) if entry else None)

    def adopted(self, compound: Component) -> Ingredient:
        """`compound`, with whatever the user says of that substance."""
        return self._ingredient(self._entry_for(compound))

    def defines(self, name: str) -> bool:
        """Whether the user's data or the library has this name. Quick: it looks no further."""
        key = normalize(name)
        return key in self._aliases or key in self._cuts or in_library(name) is not None

    def own_names(self) -> list[str]:
        """The components and cuts that the user's data describes."""
        return list(dict.fromkeys([*self._entries, *(cut.name for cut in self._cuts.values())]))

    def entry(self, name: str) -> Entry:
        """The user's description of one compound, or else the library's, before any route is applied."""
        if normalize(name) in self._cuts:
            raise MissingData(Naming.NOT_ONE_COMPOUND(name))
        return self._own(normalize(name)) or self._entry_for(find_component(name))

    def put(self, entry: Entry, names: Iterable[str]) -> None:
        """Let `entry` answer to `names`, and to every name of the substance that it replaces."""
        name = entry.component.name
        self._entries[name] = entry
        self._aliases.update({normalize(alias): name for alias in (name, *names)})
        self._cuts = {key: cut for key, cut in self._cuts.items() if normalize(cut.name) != normalize(name)}
        if entry.replaces:
            self._aliases[_substance(entry.replaces)] = name
        self._found.clear()

    def put_cut(self, cut: Ingredient, names: Iterable[str]) -> None:
        """Let `cut` answer to its name and to `names`, and to those of an earlier cut of that name."""
        earlier = [key for key, other in self._cuts.items() if normalize(other.name) == normalize(cut.name)]
        self._cuts.update(dict.fromkeys([*earlier, *map(normalize, (cut.name, *names))], cut))
        self._found.clear()

    def put_unusable(self, name: str, cause: Note | str) -> None:
        """Refuse `name` with this cause from now on."""
        self._unusable[normalize(name)] = cause
        self._found.clear()

    @contextmanager
    def describing(self, name: str, *synonyms: str | None) -> Iterator[None]:
        """If reading the user's data on `name` fails unexpectedly, refuse that substance and go on with the rest."""
        try:
            yield
        except Exception as error:
            cause = internal_error(error, name)
            for alias in filter(None, (name, *synonyms)):
                self.put_unusable(alias, cause)
                if known := in_library(alias):  # or its other names would get the data that the user replaced
                    self._unusable[_substance(known)] = cause

    def copy(self) -> "Catalog":
        """One that can take further entries without changing this one."""
        tables = {key: dict(getattr(self, key)) for key in ("hansen", "_entries", "_aliases", "_cuts", "_unusable")}
        return Catalog(self.pure, self.falling_limit, **tables)

    def _own(self, key: str) -> Entry | None:
        if key in self._unusable:
            raise MissingData(self._unusable[key])
        return self._entries[self._aliases[key]] if key in self._aliases else None

    def _entry_for(self, known: Component) -> Entry:
        own = self._own(_substance(known))
        if own is None or own.replaces is None:
            return Entry(known, replaces=known)
        # What this spelling adds, such as the choice of an isomer, holds for the user's data too.
        added = (note for note in known.notes if note not in (*own.replaces.notes, *own.component.notes))
        return replace(own, component=replace(own.component, notes=(*own.component.notes, *added)))

    def _ingredient(self, entry: Entry) -> Ingredient:
        known = entry.component
        if not (known.volatile or known.groups or known.molar_mass):  # too little to dissolve it by
            return left_out(Kind.NONVOLATILE, known.name, known.cas, source="the user's data", density=known.density)
        return Ingredient.pure(self._routed(entry))

    def _routed(self, entry: Entry) -> Component:
        route = entry.route or (entry.default_route if self.pure == MEASURED else self.pure)
        falling = self.falling_limit if entry.falling_limit is None else entry.falling_limit
        return by_route(entry.component, route, falling)


def _tried_out(ingredient: Ingredient) -> Ingredient:
    """Run now what a screen later runs on its whole list at once, so that an error is charged to this name alone."""
    reactive_groups(ingredient)
    for note in ingredient.all_notes:
        str(note)
    return ingredient


def _substance(component: Component) -> str:
    return f"substance {component.cas or component.smiles or component.name}"

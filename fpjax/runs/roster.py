"""From lists, tags and names to the solvents that a screen or a search for a replacement can use."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.mixtures.inventory import Inventory, lacks_for
from fpjax.chemistry.mixtures.models import model_spec
from fpjax.chemistry.pure.library import tagged
from fpjax.chemistry.units import Basis
from fpjax.core.errors import InputError, MissingData
from fpjax.core.keywords import keyword
from fpjax.core.notes.results import Cause
from fpjax.core.notices import inform, warn
from fpjax.core.settings import Settings
from fpjax.engine.solver import Solver
from fpjax.files.datafile.load import with_overrides
from fpjax.files.lists.extras import ListExtras

SolventSource: TypeAlias = str | PathLike[str] | pd.DataFrame | Iterable[str]
Overrides = dict[str, dict[str, Any]]

TAG = "tag:"
MERGES_SHOWN = 5


def read_names(
    source: SolventSource, sheet: str | int | None = None, extras: ListExtras | None = None
) -> tuple[list[str], Overrides]:
    """The names in a source, and the data that it gives for them."""
    is_tag = isinstance(source, str) and source != "-" and not _is_path(source)
    if sheet is not None and (is_tag or not isinstance(source, str | PathLike | pd.DataFrame)):
        warn(f"{keyword('sheet')} is not used, since the solvents do not come from a workbook")
    if is_tag and isinstance(source, str):
        try:
            return _spelled_out([TAG + source.removeprefix(TAG)]), {}
        except InputError as error:
            raise InputError(f"there is no file {source!r}, and {error}") from None
    if not isinstance(source, str | PathLike | pd.DataFrame):
        return _spelled_out(source), {}
    from fpjax.files.lists.solvents import read_solvent_list

    names, overrides, notes = read_solvent_list(source, sheet=sheet, extras=extras)
    for note in notes:
        warn(note)
    return _spelled_out(names), overrides


def read_list(
    source: SolventSource, catalog: Catalog, sheet: str | int | None = None, extras: ListExtras | None = None
) -> tuple[list[str], Catalog]:
    """The names in a source, and the catalog with the source's own data laid over it."""
    names, own_data = read_names(source, sheet, extras)
    return names, with_overrides(catalog, own_data)


def as_names(names: str | Iterable[str]) -> list[str]:
    """A list, from an argument that takes one name or several."""
    return [names] if isinstance(names, str) else list(names)


def skipped_record(skipped: Mapping[str, str]) -> list[dict[str, str]]:
    """The names that were left out and their causes, as a run's provenance stores them."""
    return [{"name": name, "cause": cause} for name, cause in skipped.items()]


class Roster:
    """Numbers each substance once, under however many names it is listed, and keeps the names that cannot be used."""

    def __init__(self, catalog: Catalog, basis: Basis, *, solids: bool = False) -> None:
        """With `solids`, a resin or a salt counts too, though it puts nothing into the liquid."""
        self.catalog, self.basis, self.solids = catalog, basis, solids
        self.ingredients: list[Ingredient] = []
        self.skipped: dict[str, str] = {}  # name as typed -> cause
        self._numbers: dict[str, int] = {}

    def add(self, name: str) -> int:
        """Number one solvent. Raises InputError if it cannot be used."""
        ingredient = self.catalog.ingredient(name)
        counts = ingredient.species or (self.solids and not ingredient.is_rest)
        if cause := lacks_for(ingredient, self.basis) or (None if counts else Cause.NO_LIQUID()):
            raise MissingData(cause)
        number = self._numbers.setdefault(ingredient.name, len(self.ingredients))
        if number == len(self.ingredients):
            self.ingredients.append(replace(ingredient, label=name))
        return number

    def add_usable(self, names: Iterable[str]) -> tuple[int, ...]:
        """The numbers of the solvents that can be used. Each other name is skipped with a warning."""
        first_name: dict[int, str] = {}
        merged = []
        for name in names:
            try:
                number = self.add(name)
            except InputError as error:
                self._skip(name, str(error))
                continue
            if number in first_name:
                merged.append(name if name == first_name[number] else f"{name} (as {first_name[number]})")
            first_name.setdefault(number, name)
        if merged:
            more = f" and {len(merged) - MERGES_SHOWN} more" if len(merged) > MERGES_SHOWN else ""
            inform(f"listed twice, and screened once: {'; '.join(merged[:MERGES_SHOWN])}{more}")
        return tuple(first_name)

    def add_required(self, names: Iterable[str]) -> tuple[int, ...]:
        """The numbers of solvents that every blend must hold, so that none of them can be skipped."""
        return tuple(dict.fromkeys(map(self.add, names)))

    def _skip(self, name: str, cause: str) -> None:
        if name not in self.skipped:
            warn(f"left out {name}: {cause}")
        self.skipped[name] = cause


def incomplete(ingredients: Inventory, settings: Settings) -> dict[str, str]:
    """By name, the cause for each solvent whose blends would all be `missing_data`."""
    # What a correlative model lacks belongs to pairs, and their rows say it.
    solver = Solver(
        ingredients, replace(settings, model="ideal") if model_spec(settings.model).is_correlative else settings
    )
    causes = solver.lacking(ingredients.species_of[:-1])
    return {own.name: str(cause) for own, cause in zip(ingredients, causes, strict=True) if cause and own.species}


def _is_path(text: str) -> bool:
    """A folder is no list: it is usually the output of an earlier screen, named after its tag."""
    path = Path(text)
    return (path.exists() and not path.is_dir()) or bool(path.suffix) or len(path.parts) > 1


def _spelled_out(items: Iterable[str]) -> list[str]:
    """Names, with each `tag:...` replaced by those of the library's solvents that are not yet among them."""
    names: list[str] = []
    for item in items:
        if not isinstance(item, str):
            raise InputError(f"a solvent is given by its name, not by {item!r}")
        if item.lower().startswith(TAG):
            names += [name for name in _selected(item[len(TAG) :]) if name not in names]
        else:
            names.append(item)
    return names


def _selected(tags: str) -> list[str]:
    """`ester,ketone` is the solvents with either tag, and `common+ester` those with both."""
    names: dict[str, None] = {}
    for choice in tags.split(","):
        first, *others = ({component.name: None for component in tagged(tag)} for tag in choice.split("+"))
        names |= {name: None for name in first if all(name in other for other in others)}
    return list(names)

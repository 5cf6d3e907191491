"""Data files: the user's own components and pair parameters."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.mixtures.models import model_spec
from fpjax.core.keywords import keyword
from fpjax.core.notices import warn
from fpjax.core.pairs import Pair
from fpjax.core.settings import DataFiles, Settings


def data_paths(data: DataFiles) -> list[str | PathLike[str]]:
    return [data] if isinstance(data, str | PathLike) else list(data or ())


def load_settings(*, data: DataFiles = None, **options: Any) -> tuple[Settings, Catalog]:
    """From a caller's `Options`: the settings, and the library with each data file laid over it, field by field."""
    settings = Settings(**options)
    model_spec(settings.model)
    catalog, pairs = _load(data, Catalog(settings.pure, settings.falling_limit))
    if (given := sorted({pair.model for pair in pairs})) and settings.model not in given:
        unused = f"the data has pairs for {', '.join(given)}, which {settings.model} does not use"
        warn(f"{unused}; add {keyword('model', given[0])}")
    return replace(settings, pairs=pairs), catalog


def load_catalog(data: DataFiles) -> Catalog:
    return _load(data, Catalog())[0]


def _load(data: DataFiles, catalog: Catalog) -> tuple[Catalog, tuple[Pair, ...]]:
    if not (paths := data_paths(data)):
        return catalog, ()
    from fpjax.files.datafile.reader import add_files  # pydantic is slow to import

    return catalog, add_files(catalog, paths)


def with_overrides(catalog: Catalog, overrides: Mapping[str, Mapping[str, Any]]) -> Catalog:
    """A copy of `catalog` with a solvent list's own data, given as {name: {data-file key: value}}.

    A solvent whose data cannot be used does not stop the rest: asking for it raises MissingData with the cause.
    """
    if not overrides:
        return catalog
    from fpjax.files.datafile.reader import add_overrides

    catalog = catalog.copy()
    add_overrides(catalog, overrides)
    return catalog

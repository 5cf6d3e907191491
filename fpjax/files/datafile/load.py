"""Data files: the user's own components and pair parameters."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from io import IOBase
from os import PathLike
from typing import Any

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.mixtures.models import model_spec
from fpjax.core.keywords import keyword
from fpjax.core.notices import warn
from fpjax.core.pairs import Pair
from fpjax.core.settings import DataFiles, Settings


def data_sources(data: DataFiles) -> list[Any]:
    """What was given as `data`, as a list. Whether each item is of any use shows when it is read."""
    is_one = isinstance(data, str | bytes | Mapping | IOBase) or hasattr(data, "attrs")  # a DataFrame, or a Series
    return [] if data is None else list(data) if isinstance(data, Iterable) and not is_one else [data]


def data_paths(data: DataFiles) -> list[str | PathLike[str]]:
    """The files among `data`, which no output may replace. An iterator is left for whoever reads it."""
    sources = () if isinstance(data, Iterator) else data_sources(data)
    return [source for source in sources if isinstance(source, str | PathLike)]


def load_settings(*, data: DataFiles = None, **options: Any) -> tuple[Settings, Catalog]:
    """From a caller's `Options`: the settings, and the library with `data` laid over it, field by field."""
    settings = Settings(**options)
    model_spec(settings.model)
    catalog, pairs = _load(data, Catalog(settings.pure, settings.falling_limit))
    if (given := sorted({pair.model for pair in pairs})) and settings.model not in given:
        unused = f"the data has pairs for {', '.join(given)}, which {settings.model} does not use"
        warn(f"{unused}; add {keyword('model', given[0])}")
    return replace(settings, pairs=pairs), catalog


def load_catalog(data: DataFiles) -> Catalog:
    """The library with `data` laid over it, for a caller that solves nothing."""
    return _load(data, Catalog())[0]


def _load(data: DataFiles, catalog: Catalog) -> tuple[Catalog, tuple[Pair, ...]]:
    if not (sources := data_sources(data)):
        return catalog, ()
    from fpjax.files.datafile.reader import add_data  # pydantic is slow to import

    return catalog, add_data(catalog, sources)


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

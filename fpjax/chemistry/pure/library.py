"""The packaged solvent library. `data/library/build.py` writes its table."""

import json
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from fpjax.chemistry.names.spelling import normalize
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.records import component_of, plain
from fpjax.core.errors import InputError

# One solvent a line: the keys that find it, then its record as JSON. A look-up parses only the record that it needs.
TABLE = Path(__file__).with_name("library.tsv")

# Lower flammability limits of the liquids that give no flash in a closed cup, but whose vapor burns: mole fractions.
_LIMITS_WITHOUT_FLASH = {
    # From Wikidata, as `chemicals` has them.
    "75-09-2": 0.13,  # dichloromethane
    "71-55-6": 0.075,  # 1,1,1-trichloroethane
    "79-00-5": 0.06,  # 1,1,2-trichloroethane
    "79-01-6": 0.08,  # trichloroethylene
    # Model-labelled.
    "1717-00-6": 0.076,  # HCFC-141b
    "163702-05-4": 0.024,  # HFE-7200, and its other isomer
    "163702-06-5": 0.024,
}


def library() -> Sequence[Component]:
    """Every solvent. This parses the whole table, which `in_library` avoids."""
    return [_component(record) for _, record in _lines()]


def in_library(name: str) -> Component | None:
    """The solvent with exactly this name, synonym or CAS number, however it is punctuated."""
    record = _index().get(normalize(name))
    return None if record is None else _component(record)


def keys() -> Iterable[str]:
    """Every normalized name, synonym and CAS number."""
    return _index().keys()


def tagged(*tags: str) -> list[Component]:
    """The solvents that carry any of `tags`."""
    known = {normalize(tag): tag for component in library() for tag in component.tags}
    wanted = set()
    for tag in tags:
        spellings = {normalize(tag), normalize(tag).removesuffix("s")} & known.keys()
        if not spellings:
            raise InputError(f"no solvent has the tag {tag!r}; the tags are {', '.join(sorted(known.values()))}")
        wanted |= {known[spelling] for spelling in spellings}
    return [component for component in library() if wanted.intersection(component.tags)]


def limit_without_flash(component: Component) -> float | None:
    """The lower flammability limit of a liquid that has no flash point, if its vapor is known to burn all the same."""
    if component.flammable or not component.volatile:
        return None
    return component.lower_flammability_limit or _LIMITS_WITHOUT_FLASH.get(component.cas or "")


def table_line(component: Component) -> str:
    """A solvent as library.tsv stores it."""
    names = (component.name, component.cas or "", *component.synonyms)
    record = {field: value for field, value in plain(component).items() if value is not None}
    record = {field: value if field == "vapor_pressure" else _rounded(value) for field, value in record.items()}
    return "|".join(dict.fromkeys(map(normalize, names))) + "\t" + json.dumps(record, ensure_ascii=False)


@cache
def _lines() -> list[list[str]]:
    return [line.split("\t") for line in TABLE.read_text(encoding="utf-8").splitlines()]


@cache
def _index() -> dict[str, str]:
    return {key: record for names, record in _lines() for key in names.split("|")}


@cache
def _component(record: str) -> Component:
    return component_of(json.loads(record))


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return float(f"{value:.6g}") if isinstance(value, float) else value

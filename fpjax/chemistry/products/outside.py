"""What `chemicals` knows of a name outside the library: a solid, a salt or a compound. Slow, so it is kept on disk."""

import hashlib
import json
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from typing import Any

from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.names.compounds import find_component
from fpjax.chemistry.names.spelling import without_remarks
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.derive.structure import has_extra
from fpjax.chemistry.pure.library import in_library
from fpjax.chemistry.pure.records import component_of, fields_of, plain
from fpjax.core.cache import recall, remember
from fpjax.core.errors import MissingData
from fpjax.core.fingerprint import fingerprint
from fpjax.core.notes.registry import from_record
from fpjax.core.notes.substances import Datum


def from_outside(text: str) -> Ingredient | Component:
    """Raises MissingData where `text` stands for nothing."""
    key = f"name-{hashlib.sha256(json.dumps([_versions(), has_extra(), text]).encode()).hexdigest()[:32]}"
    if stored := recall(key):
        return _restored(json.loads(stored))
    try:
        found = _derived(text)
    except MissingData as error:
        if error.note.code is not Datum.UNUSABLE_DATA:  # that one is already worded for this caller
            remember(key, json.dumps({"cause": plain(error.note)}).encode())
        raise
    remember(key, json.dumps({type(found).__name__: plain(found)}).encode())
    return found


def _derived(text: str) -> Ingredient | Component:
    from fpjax.chemistry.products import evidence

    if solid := evidence.by_evidence(without_remarks(text)):
        return solid
    compound = find_component(text)
    if in_library(compound.name):
        return compound
    return evidence.by_evidence(compound.cas or "") or evidence.too_heavy_to_matter(compound) or compound


def _restored(record: dict[str, Any]) -> Ingredient | Component:
    if "cause" in record:
        raise MissingData(from_record(record["cause"]))
    if "Component" in record:
        return component_of(record["Component"])
    fields = fields_of(Ingredient, record["Ingredient"])
    return replace(Ingredient(**fields), kind=Kind(fields["kind"]), notes=tuple(map(from_record, fields["notes"])))


@cache
def _versions() -> str:
    return f"{fingerprint()} {version('chemicals')}"

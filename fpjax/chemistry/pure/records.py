"""Components as plain JSON values, as the library and a result's provenance store them."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

from fpjax.chemistry.pure.component import Component, FlashPoint, MolarVolume, VaporPressure
from fpjax.core.notes import registry
from fpjax.core.notes.note import Note

_PARTS = {"vapor_pressure": VaporPressure, "flash_point": FlashPoint, "molar_volume": MolarVolume}


def plain(value: Any) -> Any:
    """Dataclasses as mappings, tuples as lists, and None for a number that is not finite."""
    if isinstance(value, Note):
        value = registry.as_record(value)
    elif dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, str | int | float) else str(value)


def component_of(record: Mapping[str, Any]) -> Component:
    """The inverse of `plain` for a component."""
    fields = fields_of(Component, record)
    fields |= {name: part(**fields_of(part, fields[name])) for name, part in _PARTS.items() if fields.get(name)}
    fields["notes"] = tuple(map(registry.from_record, fields.get("notes", ())))
    fields["groups"] = {
        table: {int(subgroup): count for subgroup, count in counts.items()}
        for table, counts in fields["groups"].items()
    }
    return Component(**fields)


def fields_of(kind: Any, record: Mapping[str, Any]) -> dict[str, Any]:
    """The entries of `record` that are fields of the dataclass `kind`, with tuples for lists."""
    known = (item for item in record.items() if item[0] in kind.__dataclass_fields__)
    return {name: tuple(value) if isinstance(value, list) else value for name, value in known}

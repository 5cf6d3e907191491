"""What earlier releases stored, read as today's. The files themselves are never changed.

Format 1 had no ingredients beside its components, and kept warnings as sentences without codes. Its screens lacked
the columns `label_i`, `one_liquid` and `may_react`.
"""

from itertools import combinations
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fpjax.chemistry.mixtures.models import model_spec
from fpjax.chemistry.mixtures.reactivity import may_react_matrix
from fpjax.chemistry.pure.records import plain
from fpjax.core.errors import InputError
from fpjax.core.notes.note import SEPARATOR, Code
from fpjax.core.notes.results import Check, Finding
from fpjax.core.notes.substances import Datum
from fpjax.results.provenance import FORMAT_VERSION, Provenance, restored

# The sentences of format 1 that a report acts on, by words in them. The first that fits counts.
_CODES_OF_SENTENCES: dict[str, Code] = {
    "worse class than any ingredient where it boils lowest": Finding.WORSE_CLASS_BY_BOILING,
    "worse class than any ingredient": Finding.WORSE_CLASS,
    "can form two liquids": Check.SPLIT_IGNORED,
    "estimated pure flash point": Check.ESTIMATED_FLASH_POINT,
    "are estimated from its structure": Datum.ESTIMATED_VAPOR_PRESSURE,
}


def current_provenance(record: Provenance, origin: object) -> Provenance:
    """`record` in today's format. `origin` names its file in the error for a format that is newer."""
    if record["format_version"] > FORMAT_VERSION:
        raise InputError(f"{origin} was written by fpjax {record['fpjax_version']} in a newer format; upgrade fpjax")
    if "ingredients" in record:
        return record
    return record | {
        "ingredients": [_ingredient(index, entry) for index, entry in enumerate(record["components"])],
        "components": [_component(entry) for entry in record["components"]],
        "pairs": [entry | {"fields": {"alpha": entry["alpha"]}} for entry in record["pairs"]],
    }


def current_blends(table: pa.Table, record: Provenance) -> pa.Table:
    """A shard of a screen, whose provenance is already current."""
    if "warning_codes" in table.column_names:
        return table
    table = table.append_column("one_liquid", _one_liquid(table, record))
    table = table.append_column("may_react", _may_react(table, record))
    warnings = table["warnings"].combine_chunks().dictionary_encode()
    codes = pa.array([_codes(text) for text in warnings.dictionary.to_pylist()], pa.string())
    for name in [name for name in table.column_names if name.startswith("component_")]:
        table = table.append_column(name.replace("component", "label"), table[name])
    return table.append_column("warning_codes", codes.take(warnings.indices))


def _one_liquid(blends: pa.Table, record: Provenance) -> pa.Array:
    """Format 1 did not look for gaps within the bounds, so any gap counts."""
    if record["settings"]["split"] and model_spec(record["model"]).can_split:
        return pc.invert(blends["splits"])
    return pa.nulls(len(blends), pa.bool_())


def _may_react(blends: pa.Table, record: Provenance) -> pa.Array:
    names = [entry["name"] for entry in record["ingredients"]]
    columns = (blends[column] for column in blends.column_names if column.startswith("component_"))
    slots = [pc.index_in(column, pa.array(names)).fill_null(-1).to_numpy() for column in columns]
    reacts = may_react_matrix(restored(record, names)[0])
    return pa.array(np.any([reacts[pair] for pair in combinations(slots, 2)], axis=0))


def _ingredient(index: int, component: dict[str, Any]) -> dict[str, Any]:
    shared = {key: component.get(key) for key in ("name", "cas", "molar_mass", "density")}
    return shared | {"label": "", "species": [index], "shares": [1.0], "notes": []}


def _component(entry: dict[str, Any]) -> dict[str, Any]:
    curve = entry.get("vapor_pressure")
    return entry | {
        "notes": plain([Datum.STORED_REMARK(text=text) for text in entry.get("warnings", ())]),
        "vapor_pressure": curve and curve | {"estimated": "estimated" in curve["source"]},
    }


def _codes(warnings: str) -> str:
    def code(sentence: str) -> Code:
        return next((code for words, code in _CODES_OF_SENTENCES.items() if words in sentence), Datum.STORED_REMARK)

    return SEPARATOR.join(code(sentence).word for sentence in warnings.split(SEPARATOR) if sentence)

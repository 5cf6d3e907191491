"""The pair parameters of ChemSep (Kooijman and Taylor), read through `thermo`."""

import functools

from fpjax.chemistry.pure.component import Component
from fpjax.core.pairs import Pair, Term

SOURCE = "ChemSep"
_TABLES = {"nrtl": "ChemSep NRTL", "wilson": "ChemSep Wilson", "uniquac": "ChemSep UNIQUAC"}
# `thermo` files ChemSep's N-methylpyrrolidone under the CAS number of N-methylpyrrolidine.
_MISFILED = {("120-94-5", "pyrrolidone"): "872-50-4"}


def chemsep_pair(model: str, first: Component, second: Component) -> Pair | None:
    if model not in _TABLES:
        return None
    table = _table(model)
    forward, backward = table.get(f"{first.cas} {second.cas}"), table.get(f"{second.cas} {first.cas}")
    if forward is None or backward is None:
        return None
    terms = [Term.of_simulator(a=row.get("aij", 0.0), b=row["bij"]) for row in (forward, backward)]
    return Pair(
        model,
        (first.name, second.name),
        terms[0],
        terms[1],
        SOURCE,
        fields={"alpha": forward["alphaij"]} if "alphaij" in forward else {},
    )


@functools.cache
def _table(model: str) -> dict[str, dict[str, float]]:
    from thermo.interaction_parameters import IPDB

    return {_refiled(key, row["name"]): row for key, row in IPDB.tables[_TABLES[model]].items()}


def _refiled(key: str, names: str) -> str:
    """`key` is two CAS numbers, and `names` what ChemSep calls the pair."""
    right = {filed: number for (filed, word), number in _MISFILED.items() if word in names.lower()}
    return " ".join(right.get(number, number) for number in key.split())

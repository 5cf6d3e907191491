"""The parameters of a correlative model: the user's, or ChemSep's (Kooijman and Taylor) through `thermo`."""

import functools
from collections.abc import Sequence
from itertools import combinations

from fpjax.chemistry.pure.component import Component, MolarVolume
from fpjax.core.errors import MissingData
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Datum
from fpjax.core.pairs import Pair, Term

PAIRS_NAMED = 5
CHEMSEP = "ChemSep"
_CHEMSEP_TABLES = {"nrtl": "ChemSep NRTL", "wilson": "ChemSep Wilson", "uniquac": "ChemSep UNIQUAC"}
# `thermo` files ChemSep's N-methylpyrrolidone under the CAS number of N-methylpyrrolidine.
_MISFILED = {("120-94-5", "pyrrolidone"): "872-50-4"}


def find_pairs(model: str, components: Sequence[Component], pairs: Sequence[Pair]) -> dict[frozenset[str], Pair]:
    """Parameters for every two of `components`: the user's, or else ChemSep's. Raises MissingData, naming the pair."""
    by_name = {component.name: component for component in components}
    given = {frozenset(p.components): p for p in pairs if p.components[0] in by_name and p.model == model}
    found, missing = {}, []
    for first, second in combinations(by_name.values(), 2):
        key = frozenset((first.name, second.name))
        if pair := given.get(key) or chemsep_pair(model, first, second):
            found[key] = pair
        else:
            missing.append(f"{first.name} + {second.name}")
    if missing:
        more = [f"and {len(missing) - PAIRS_NAMED} more pairs"] if len(missing) > PAIRS_NAMED else []
        raise MissingData(Datum.NO_PAIR_PARAMETERS(*missing[:PAIRS_NAMED], *more, model=model))
    return found


def borrowed_pairs(model: str, components: Sequence[Component], pairs: Sequence[Pair]) -> list[Note]:
    """A note for each pair whose parameters are not the user's."""
    found = find_pairs(model, components, pairs).values()
    return [Datum.CHEMSEP_PAIR(*pair.components) for pair in found if pair.source == CHEMSEP]


def molar_volume(component: Component) -> MolarVolume:
    """The given one, or else a constant one from the density at 20 °C. Raises MissingData."""
    if component.molar_volume:
        return component.molar_volume
    if component.molar_mass and component.density:
        return MolarVolume((component.molar_mass / component.density, 0.0, 0.0))
    raise MissingData(Datum.NO_MOLAR_VOLUME(component.name))


def uniquac_size(component: Component) -> tuple[float, float]:
    """r and q: the component's own, or else the sums over the original UNIFAC groups."""
    if component.uniquac_r and component.uniquac_q:
        return component.uniquac_r, component.uniquac_q
    from thermo.unifac import UFSG

    groups = component.groups.get("unifac", {})
    if not groups or not groups.keys() <= UFSG.keys():
        raise MissingData(Datum.NO_UNIQUAC_SIZE(component.name))
    return sum(n * UFSG[k].R for k, n in groups.items()), sum(n * UFSG[k].Q for k, n in groups.items())


def chemsep_pair(model: str, first: Component, second: Component) -> Pair | None:
    """ChemSep's parameters by CAS number, or None where it lacks the pair or the model."""
    if model not in _CHEMSEP_TABLES:
        return None
    table = _chemsep_table(model)
    forward, backward = table.get(f"{first.cas} {second.cas}"), table.get(f"{second.cas} {first.cas}")
    if forward is None or backward is None:
        return None
    terms = [Term.of_simulator(a=row.get("aij", 0.0), b=row["bij"]) for row in (forward, backward)]
    return Pair(
        model,
        (first.name, second.name),
        terms[0],
        terms[1],
        CHEMSEP,
        fields={"alpha": forward["alphaij"]} if "alphaij" in forward else {},
    )


@functools.cache
def _chemsep_table(model: str) -> dict[str, dict[str, float]]:
    from thermo.interaction_parameters import IPDB

    return {_refiled(key, row["name"]): row for key, row in IPDB.tables[_CHEMSEP_TABLES[model]].items()}


def _refiled(key: str, names: str) -> str:
    """`key` is two CAS numbers, and `names` what ChemSep calls the pair."""
    right = {filed: number for (filed, word), number in _MISFILED.items() if word in names.lower()}
    return " ".join(right.get(number, number) for number in key.split())

"""Where the parameters of a correlative model come from."""

from collections.abc import Sequence
from itertools import combinations

from fpjax.chemistry.mixtures import chemsep
from fpjax.chemistry.pure.component import Component, MolarVolume
from fpjax.core.errors import MissingData
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Datum
from fpjax.core.pairs import Pair

PAIRS_NAMED = 5


def find_pairs(model: str, components: Sequence[Component], pairs: Sequence[Pair]) -> dict[frozenset[str], Pair]:
    """Parameters for every two of `components`: the user's, or else ChemSep's. Raises MissingData, naming the pair."""
    by_name = {component.name: component for component in components}
    given = {frozenset(p.components): p for p in pairs if p.components[0] in by_name and p.model == model}
    found, missing = {}, []
    for first, second in combinations(by_name.values(), 2):
        key = frozenset((first.name, second.name))
        if pair := given.get(key) or chemsep.chemsep_pair(model, first, second):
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
    return [Datum.CHEMSEP_PAIR(*pair.components) for pair in found if pair.source == chemsep.SOURCE]


def molar_volume(component: Component) -> MolarVolume:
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

"""What is to be replaced: a solvent or a blend, or just three Hansen values."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.ingredient import Kind
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory, lacks_for
from fpjax.chemistry.pure.hansen import Hansen, checked, hansen_of
from fpjax.chemistry.units import Basis, celsius, rescaled
from fpjax.core.errors import InputError, MissingData
from fpjax.core.keywords import keyword
from fpjax.core.notices import inform, warn
from fpjax.core.settings import Settings
from fpjax.engine.solver import Solver
from fpjax.files.compositions.arguments import Assignments, parse_assignments
from fpjax.files.lists.bounds import names_and_amounts
from fpjax.results.evaporation import evaporation
from fpjax.results.lowest import lowest_scenarios
from fpjax.tasks.replace.requirements import EVAPORATION_K

_SOLUTES = (Kind.SOLID, Kind.NONVOLATILE, Kind.SALT)


@dataclass(frozen=True)
class Original:
    """The solvency and the evaporation rate that a replacement is compared with."""

    hansen: Hansen
    rate: float = 1.0  # of evaporation, relative to butyl acetate, which stands in where there is no liquid to compare
    flash_point_C: float = np.nan
    fractions: Mapping[str, float] | None = None
    basis: Basis | None = None  # None for one solvent, which is the same in every basis

    def record(self) -> dict[str, Any]:
        """Rounded, since a run must be recognized as the same on another machine."""
        return {
            "fractions": self.fractions,
            "hansen": np.round(self.hansen, 6),
            "evaporation_rate": float(f"{self.rate:.6g}"),
            "flash_point_C": round(self.flash_point_C, 4),
        }


def three_values(given: Any, *, or_names: bool) -> Hansen | None:
    """From numbers, or from text such as `18, 1.4, 2` or `18 1,4 2`. With `or_names`, None if it is something else."""
    text = (given if isinstance(given, str) else " ".join(map(str, given))).strip("()[] ")
    words = re.split(r",? +|[;/] *", text)
    words = [word.replace(",", ".") for word in (words if len(words) > 1 else text.split(","))]
    are_numbers = not isinstance(given, Mapping) and all(re.fullmatch(r"-?(?:\d+\.?\d*|\.\d+)", w) for w in words)
    if or_names and not are_numbers:
        return None
    if not are_numbers or len(words) != 3:
        raise InputError(f"a target is three Hansen values in MPa^0.5, as in 18.0,1.4,2.0, not {given!r}")
    return checked([float(word) for word in words])


def original_of(
    amounts: Assignments, basis: str | None, catalog: Catalog, own: Mapping[str, Hansen], settings: Settings
) -> Original:
    """Solve the solvent or blend that is to be replaced. `own` holds the user's Hansen values."""
    pairs = names_and_amounts(amounts)
    if len(pairs) == 1 and not pairs[0][1]:
        amounts = {pairs[0][0]: 100}
    blend = parse_assignments(amounts, catalog, basis=basis, more_to_add=len(pairs) > 1)
    if blend.ranged.any():
        raise InputError("give the exact amounts of what is to be replaced: a range has no one solvency")
    values = _hansen_of_liquids(blend, own)

    solver = Solver(blend.ingredients, settings)
    rows = lowest_scenarios(solver, blend).solved.rows
    if rows.is_split[0]:
        warn("the original is more than one liquid; its Hansen values are the mean over all of them")
    fractions = {blend.ingredients[m].name: f for m, f in zip(blend.members[0], blend.fractions[0], strict=True)}
    rate = float(evaporation(solver, blend, EVAPORATION_K).relative_rate[0])
    stated = blend.basis if len(pairs) > 1 else None
    return Original(values, rate, float(celsius(rows.kelvin)[0]), fractions, stated)


def _hansen_of_liquids(blend: Blends, own: Mapping[str, Hansen]) -> Hansen:
    """Pigments, salts and resins are what is dissolved or carried, and no part of the solvent."""
    liquids, amounts, values = [], [], []
    for member, amount in zip(blend.members[0], blend.fractions[0], strict=True):
        ingredient = blend.ingredients[member]
        if amount == 0:
            continue
        if not ingredient.species or ingredient.kind in _SOLUTES:
            inform(f"{ingredient.name} is no solvent, and is left out of the original's Hansen values")
            continue
        if cause := lacks_for(ingredient, "volume"):
            raise MissingData(cause)
        found = hansen_of(ingredient, own)
        for note in found.notes:
            inform(note)
        liquids.append(ingredient)
        amounts.append(amount)
        values.append(found.values)
    if not liquids:
        raise InputError(f"the original holds no solvent; name one, or give {keyword('hansen')}")
    volumes = rescaled(np.array(amounts), Inventory(liquids).converting(blend.basis, "volume")[:-1])
    d, p, h = (volumes @ np.array(values)).tolist()
    return d, p, h

"""A formulator's questions: how little to add, how much to tolerate, and which blend is safest or cheapest."""

from collections.abc import Mapping
from typing import Unpack

import numpy as np
import pandas as pd

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.units import celsius, degrees
from fpjax.core.arguments import checks_arguments
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notes.results import Finding
from fpjax.core.notices import warn, with_notices
from fpjax.core.settings import Options, Settings
from fpjax.files.cells.temperatures import parse_temperature
from fpjax.files.compositions.arguments import parse_assignments
from fpjax.files.datafile.load import load_settings
from fpjax.files.formats.reader import Source
from fpjax.files.lists.bounds import Bounded, Bounds, bounds_of, names_and_amounts, parse_price
from fpjax.results.formulation import Formulation
from fpjax.results.limits import Limits
from fpjax.tasks.blend.additive import dose
from fpjax.tasks.blend.goal import Answer, Goal
from fpjax.tasks.blend.optimum import optimum


@with_notices
@checks_arguments
def blend(
    ingredients: Bounded = (),
    *,
    add: str | None = None,
    target: float | str | None = None,
    prices: Mapping[str, float | str] | None = None,
    basis: str | None = None,
    one_liquid: bool = False,
    low_end: bool = False,
    table: Source | None = None,
    sheet: str | int | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The blend that reaches a target flash point: with the least additive, or the safest or the cheapest.

    With `add`, which names an additive, `ingredients` is a base such as {"ethanol": 100}. The answer is the least
    additive that lifts the base to `target` (in °C), or the most that it tolerates if it meets the target already.

    Without `add`, `ingredients` holds bounds such as {"ethanol": "10-40", "water": None}. They may come from a `table`
    instead, of which `sheet` picks the worksheet. The answer is the blend with the highest flash point or, given
    `prices` per unit of the basis, the cheapest one that meets `target`.

    `basis` says what the amounts measure ("mole", "mass" or "volume"), unless they carry a unit. With `low_end`, the
    low end of the 90% interval must meet the target. `one_liquid` allows only blends that do not split at their flash
    point.

    Returns a table of one row. `attrs["notices"]` holds the notices of the call, such as a target that is out of reach.
    """
    settings, catalog = load_settings(**options)
    limits = Limits(-np.inf if target is None else parse_temperature(target), one_liquid=one_liquid, low_end=low_end)
    if add is not None:
        if target is None or prices or table is not None or sheet is not None:
            raise InputError(
                f"{keyword('add')} takes a base as NAME=AMOUNT and a {keyword('target')}, "
                f"and no {keyword('prices')} or {keyword('table')}"
            )
        formulation, base, additive = _base_and_additive(ingredients, add, basis, settings, catalog)
        goal = Goal(formulation, limits)
        return _answer_table(goal, dose(goal, base, additive), additive=formulation.names[additive])

    bounds = bounds_of(ingredients, table, sheet, basis, catalog)
    if prices and target is None:
        raise InputError(
            f"{keyword('prices')} asks for the cheapest blend above a flash point: give a {keyword('target')}"
        )
    costs = None if target is None else _price_list(bounds, prices or {}, catalog)
    goal = Goal(Formulation.of(bounds.ingredients, settings, bounds.basis), limits)
    answer = optimum(goal, bounds.region, costs)
    return _answer_table(goal, answer, cost=np.nan if costs is None else float(answer.fractions @ costs))


def _base_and_additive(
    ingredients: Bounded, add: str, basis: str | None, settings: Settings, catalog: Catalog
) -> tuple[Formulation, Floats, int]:
    """The additive may be an ingredient of the base, under any of its names."""
    pairs = names_and_amounts(ingredients)
    if len(pairs) == 1 and not pairs[0][1]:
        pairs = [(pairs[0][0], "100")]
    assignments = [f"{name}={amount}" for name, amount in pairs]
    base = parse_assignments(assignments, catalog, basis=basis, more_to_add=True)
    if base.ranged.any():
        raise InputError(f"{keyword('add')} needs the exact amounts of the base; to search within ranges, leave it out")

    typed = [*(name for name, _ in pairs), add.strip()]
    identities, distinct = pd.factorize(np.array([catalog.ingredient(name).name for name in typed]))
    names = tuple(typed[list(identities).index(index)] for index in range(len(distinct)))
    fractions, additive = np.bincount(identities, np.append(base.fractions[0], 0)).astype(float), identities[-1]
    if np.count_nonzero(np.delete(fractions, additive)) == 0:
        raise InputError(f"the base is nothing but {add}, so adding more changes nothing")
    return Formulation.of(Inventory.named(names, catalog), settings, base.basis), fractions, additive


def _price_list(bounds: Bounds, prices: Mapping[str, float | str], catalog: Catalog) -> Floats | None:
    if not prices and bounds.prices is None:
        return None
    costs = np.full(len(bounds.ingredients), np.nan) if bounds.prices is None else bounds.prices.copy()
    known = bounds.ingredients.names
    for name, price in prices.items():
        if (identity := catalog.ingredient(name).name) not in known:
            raise InputError(f"{name} has a price but is not among the ingredients")
        costs[known.index(identity)] = pd.to_numeric(price, errors="coerce")
    return np.array([parse_price(name, cost) for name, cost in zip(bounds.ingredients.labels, costs, strict=True)])


def _answer_table(goal: Goal, answer: Answer, additive: str | None = None, cost: float = np.nan) -> pd.DataFrame:
    formulation = goal.formulation
    notes = list(answer.notes)
    if not answer.reached:
        conditions = {"at the interval's low end": goal.limits.low_end, "in one liquid": goal.limits.one_liquid}
        wanted = " ".join([degrees(goal.target_K), *(words for words, asked in conditions.items() if asked)])
        notes.insert(0, Finding.TARGET_MISSED(target=wanted))
        warn(f"the target of {wanted} cannot be reached")
    table = formulation.table(answer.fractions[None], *notes, interval=True)
    own = {
        "goal": answer.goal,
        "target_C": celsius(np.array(goal.target_K)) if np.isfinite(goal.target_K) else np.nan,
        "reached": answer.reached,
        "basis": formulation.basis,
        "fractions": [dict(zip(formulation.names, answer.fractions.tolist(), strict=True))],
        "additive": additive,
        "added": answer.added,
        "cost": cost,
    }
    for place, (column, value) in enumerate(own.items()):
        table.insert(place, column, value)
    return table

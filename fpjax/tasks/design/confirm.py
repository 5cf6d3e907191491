"""The runs that would confirm a screen's top hits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from os import PathLike
from typing import NamedTuple

import numpy as np
import pyarrow.dataset as ds

from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.units import ZERO_CELSIUS, Basis
from fpjax.core.arrays import Flags, Floats
from fpjax.core.errors import InputError, MissingData
from fpjax.core.grammar import counted
from fpjax.core.keywords import keyword
from fpjax.core.notices import warn
from fpjax.core.region import Region
from fpjax.core.settings import Options, recorded_options
from fpjax.files.datafile.load import load_settings
from fpjax.results.formulation import Formulation
from fpjax.results.limits import Assessment, Limits
from fpjax.results.provenance import Provenance, restored
from fpjax.runs.screen_folder import open_screen
from fpjax.tasks.design.space import DECIMALS

USUAL_RUNS = 10
HITS_CONSIDERED = 1000
LEAST_DEPRESSION_K = 0.1
AGREEMENT_K = 0.1


class _Hit(NamedTuple):
    formulation: Formulation
    minimum: Floats  # rounded, in the formulation's basis
    reference: str  # its ingredient with the lowest flash point
    reference_fits: bool  # whether that ingredient alone meets the limits
    screened_K: float


class _ScreenedSolvents:
    """A screen's solvents and pair parameters as its folder stores them, with the caller's options laid over them."""

    def __init__(self, record: Provenance, options: Options, basis: Basis) -> None:
        stored, screened = restored(record, [entry["name"] for entry in record["ingredients"]])
        settings, self._catalog = load_settings(**recorded_options(record["settings"]) | {"precision": 64} | options)
        given = {(pair.model, frozenset(pair.components)) for pair in settings.pairs}
        kept = (pair for pair in screened.pairs if (pair.model, frozenset(pair.components)) not in given)
        self._settings, self._basis = replace(settings, pairs=(*settings.pairs, *kept)), basis
        self._stored = {ingredient.name: ingredient for ingredient in stored}
        self._same_route = (settings.pure, settings.falling_limit) == (screened.pure, screened.falling_limit)

    def formulation(self, names: Sequence[str]) -> Formulation:
        """A mixture of the solvents that the screen's results show under these `names`."""
        ingredients = Inventory(replace(self._ingredient(name), label=self._header(name)) for name in names)
        return Formulation.of(ingredients, self._settings, self._basis)

    def _header(self, name: str) -> str:
        """A name that `fit` can read from the sheet. A bare SMILES is none, so the list's own spelling is used."""
        typed = self._stored[name].label
        return typed if typed.lower().startswith("smiles:") else name

    def _ingredient(self, name: str) -> Ingredient:
        stored = self._stored[name]
        if self._same_route:
            return self._catalog.own(name) or self._catalog.own(stored.cas or name) or stored
        try:  # the folder holds the pure data only as the screen's route left them
            return self._catalog.ingredient(self._header(name))
        except MissingData as error:
            route = f"{keyword('pure')} or {keyword('falling_limit')}"
            raise MissingData(f"{error} (to change {route}, give the {keyword('data')} that the screen had)") from None


def confirming_runs(
    folder: str | PathLike[str], runs: int | None, basis: Basis, limits: Limits, options: Options
) -> tuple[Formulation, Floats]:
    """Each hit's minimum and its lowest-flashing ingredient: a depression is the difference, on one tester."""
    screen = open_screen(folder)
    if not screen.finished:
        warn(f"{folder} is not finished, so its top hits may yet change")
    solvents = _ScreenedSolvents(screen.provenance, options, basis)
    top = screen.top(HITS_CONSIDERED, where=ds.field("depression_K") >= LEAST_DEPRESSION_K)
    if top.empty:
        raise InputError(f"no blend in {folder} flashes below its ingredients, so there is nothing to confirm")

    wanted = runs or USUAL_RUNS
    chosen: list[dict[str, float]] = []
    for hit in _hits_within(top.to_dict("records"), screen.provenance["settings"]["size"], solvents, limits):
        blend = dict(zip(hit.formulation.solver.ingredients.names, hit.minimum.tolist(), strict=True))
        chosen.append({name: fraction for name, fraction in blend.items() if fraction})
        if {hit.reference: 1.0} not in chosen and hit.reference_fits:
            chosen.append({hit.reference: 1.0})
        if len(chosen) >= wanted:
            break
    if not chosen:
        raise InputError(
            f"{keyword('min_flash')}, {keyword('max_flash')} or {keyword('one_liquid')} "
            f"leaves nothing of the top {counted(len(top), 'hit')} of {folder}"
        )

    chosen = [chosen[run % len(chosen)] for run in range(runs or min(wanted, len(chosen)))]
    names = tuple(dict.fromkeys(name for run in chosen for name in run))
    return solvents.formulation(names), np.array([[run.get(name, 0.0) for name in names] for run in chosen])


def _hits_within(rows: list[dict], size: int, solvents: _ScreenedSolvents, limits: Limits) -> Iterator[_Hit]:
    for row in rows:
        hit = _hit(row, size, solvents, limits)
        hit.formulation.check(one_liquid=limits.one_liquid)
        seen = hit.formulation.assess(hit.minimum, limits)
        if not _flashes_within(seen, limits):
            continue
        if abs(seen.safe_K - hit.screened_K) > AGREEMENT_K:
            warn(
                f"{' + '.join(hit.formulation.names)} now comes out {seen.safe_K - hit.screened_K:+.1f} K "
                f"from the screen; leave out {keyword('data')} and {keyword('model')} to use the screen's own"
            )
        if seen.one_liquid or not limits.one_liquid:
            yield hit


def _hit(row: dict, size: int, solvents: _ScreenedSolvents, limits: Limits) -> _Hit:
    slots = range(1, size + 1)
    names = tuple(row[f"component_{slot}"] for slot in slots)
    formulation = solvents.formulation(names)
    moles = [row[f"min_x_{slot}"] for slot in slots]
    minimum = Blends.of(formulation.solver.ingredients, moles).fractions_in(formulation.basis)[0]
    alone = formulation.assess(np.eye(size), limits)
    alone_K = np.where(alone.flashes, alone.safe_K.round(6), np.inf)
    return _Hit(
        formulation,
        Region(np.zeros(size), np.ones(size)).rounded(minimum, DECIMALS),
        names[alone_K.argmin()],
        bool(_flashes_within(alone, limits)[alone_K.argmin()]),
        row["min_flash_point_C"] + ZERO_CELSIUS,
    )


def _flashes_within(seen: Assessment, limits: Limits) -> Flags:
    return seen.flashes & (limits.above_min_K(seen) >= 0) & (limits.below_max_K(seen) >= 0)

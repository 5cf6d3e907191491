"""What a reader should know about each solved row before relying on it."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from fpjax.chemistry import hazard
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.pure.component import OF_A_CUT, Component
from fpjax.chemistry.pure.library import limit_without_flash
from fpjax.chemistry.units import ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS
from fpjax.core.arrays import Flags, Floats, Members, by_slot, distinct_rows
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Note
from fpjax.core.notes.results import Check
from fpjax.core.settings import DEFAULT_MODEL
from fpjax.core.status import Status
from fpjax.engine.solver import Solver
from fpjax.results.activity import poorly_known
from fpjax.results.products import product_notes
from fpjax.results.solved import SHARE_THAT_MATTERS, Solved, saturation_pascal

LEAST_SMOTHERING_PA = 0.05 * ATMOSPHERE  # less than this hardly dilutes the air
WATER_MOLAR_MASS = 18.015
RANGE_MARGIN_K = 20.0  # how far a vapor-pressure correlation is trusted beyond its range
WALDEN_ENTROPY = 56.5  # J/(mol K): the entropy of melting, where the heat of fusion is unknown
CLP_MOST_VOLATILES = 6
DISPUTE_K = 5  # between ChemSep's parameters and UNIFAC
GAP_PROBES = np.array([0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97])


def checks(solved: Solved) -> list[Notes]:
    """The weightiest first."""
    return [
        flammable_remainder(solved.rows.status == Status.NO_FLASH, solved.flag(lambda species: species.burns)),
        burning_vapor(solved.rows.status == Status.NO_FLASH, solved.blends.ingredients, solved.listed),
        _ignored_split(solved),
        _disputed_parameters(solved),
        *poorly_known(solved),
        _near_a_limit(solved),
        _smothering_vapor(solved),
        _freezing(solved),
        of_each(solved.listed, [ingredient.all_notes for ingredient in solved.blends.ingredients]),
        _estimates(solved),
        _disputed_class(solved),
        _extrapolation(solved),
        _outside_clp(solved),
        solved.borrowed,
        *product_notes(solved),
    ]


def of_each(members: Members, notes: Sequence[Sequence[Note]]) -> Notes:
    """For each row, the `notes` of its members."""
    keys = np.where(by_slot(map(bool, notes), members, False, bool), members, -1)
    return Notes.keyed(keys, lambda key: (note for member in key if member >= 0 for note in notes[member]))


def flammable_remainder(no_flash: Flags, burns: Flags) -> Notes:
    """For rows with no flash point that hold something that burns. `burns` is by slot."""
    return Notes.where(no_flash & burns.any(axis=1), Check.FLAMMABLE_REMAINDER())


def burning_vapor(no_flash: Flags, ingredients: Inventory, members: Members) -> Notes:
    """Where a row has no flash point, name each species whose vapor has a flammable range."""
    if not no_flash.any():
        return Notes.none(len(no_flash))
    limits = ([(one.name, limit_without_flash(one)) for one in ingredient.species] for ingredient in ingredients)
    notes = [[Check.VAPOR_CAN_BURN(name, percent=100 * limit) for name, limit in own if limit] for own in limits]
    return of_each(np.where(no_flash[:, None], members, -1), notes)


def is_estimated(species: Component) -> bool:
    """Never a species of a cut, which is matched to the cut's flash point and has that one's note."""
    unmeasured = species.flash_point is not None and not species.flash_point.measured
    return species.burns and unmeasured and OF_A_CUT not in species.tags


def _near_a_limit(solved: Solved) -> Notes:
    notes = [(Check.NEAR_CLASS_LIMIT(scheme=limit.scheme, limit=limit.label),) for limit in hazard.LIMITS]
    return Notes(hazard.limit_just_below(solved.kelvin[:, 0]), notes)


def _smothering_vapor(solved: Solved) -> Notes:
    inert = solved.counts & solved.flag(lambda species: species.volatile and not species.flammable)
    if not (mixed := inert.any(axis=1)).any():
        return Notes.none(len(inert))
    pascal = np.zeros(inert.shape)
    pure = saturation_pascal(solved.solver.species, solved.members[mixed], solved.kelvin[mixed, 0])
    pascal[mixed] = solved.rows.activities[mixed] * pure
    total = np.nansum(pascal, axis=1, keepdims=True)
    dominated = np.nansum(pascal * inert, axis=1, keepdims=True) > np.maximum(total / 2, LEAST_SMOTHERING_PA)
    # A halogenated vapor takes up far more heat by the mole than steam, and hinders the flame chemically too.
    halogenated = inert & solved.flag(lambda species: re.search(r"(F|Cl|Br|I)(?![a-z])", species.formula or ""))
    as_steam = np.nan_to_num(
        pascal * halogenated * solved.number(lambda species: species.molar_mass) / WATER_MOLAR_MASS
    )
    heavy = as_steam.sum(axis=1, keepdims=True)
    by_moles = inert & dominated & (pascal > SHARE_THAT_MATTERS * total)
    by_mass = (heavy > LEAST_SMOTHERING_PA) & (as_steam > SHARE_THAT_MATTERS * heavy)
    return solved.naming(by_moles | by_mass, Check.MAY_SMOTHER)


def _freezing(solved: Solved) -> Notes:
    """A solid forms where a species' activity passes that of its crystal: the Schröder-van Laar equation."""
    melting = solved.number(lambda species: species.melting_K)
    if not (frozen := solved.kelvin < melting).any():
        return Notes.none(len(frozen))
    entropy = solved.number(
        lambda c: c.heat_of_fusion / c.melting_K if c.heat_of_fusion and c.melting_K else WALDEN_ENTROPY
    )
    crystal = np.exp(entropy / GAS_CONSTANT * (1 - melting / solved.kelvin))
    return solved.naming(frozen & (solved.rows.activities > crystal), Check.MAY_FREEZE)


def _estimates(solved: Solved) -> Notes:
    # Flagged whatever its share of the vapor: an estimate that is too high makes that share look small.
    return solved.naming(solved.counts & solved.flag(is_estimated), Check.ESTIMATED_FLASH_POINT)


def _disputed_class(solved: Solved) -> Notes:
    """Named for the main source of the vapor, and for lesser ones where the result lies near the limit at issue."""
    spans = [(s.flash_point.published_K if s.flash_point else ()) or (np.nan,) for s in solved.solver.species]
    limits = [hazard.limit_between(min(span), max(span)) for span in spans]
    notes = [
        [
            Check.CLASS_DISPUTED(
                species.name, lowest=min(span) - ZERO_CELSIUS, highest=max(span) - ZERO_CELSIUS, limit=limit.label
            )
        ]
        if limit
        else []
        for species, span, limit in zip(solved.solver.species, spans, limits, strict=True)
    ]
    limit_C = by_slot((limit and limit.celsius for limit in limits), solved.members, None)
    near = np.abs(solved.kelvin - ZERO_CELSIUS - limit_C) < 2 * hazard.MARGIN_K
    return of_each(np.where(solved.matters & (near | (solved.shares > 0.5)), solved.members, -1), notes)


def _extrapolation(solved: Solved) -> Notes:
    def end(index: int) -> Floats:
        return solved.number(
            lambda c: c.vapor_pressure.range_K[index] if c.vapor_pressure and c.vapor_pressure.range_K else None
        )

    outside = (solved.kelvin < end(0) - RANGE_MARGIN_K) | (solved.kelvin > end(1) + RANGE_MARGIN_K)
    return solved.naming(solved.matters & outside, Check.VAPOR_PRESSURE_EXTRAPOLATED)


def _outside_clp(solved: Solved) -> Notes:
    """The conditions of CLP, Annex I, 2.6.4.2. They are about mixtures, so a pure liquid is never flagged."""
    volatile = solved.counts & solved.flag(lambda species: species.volatile)
    mixture = solved.counts.sum(axis=1) > 1
    many, too_many = f"more than {CLP_MOST_VOLATILES} volatile components", volatile.sum(axis=1) > CLP_MOST_VOLATILES
    has_cut = (volatile & solved.flag(lambda species: OF_A_CUT in species.tags)).any(axis=1)
    reasons = {
        "more than one liquid": solved.rows.phases > 1,
        many: too_many & ~has_cut,
        f"{many}, since a cut or an oil is itself many compounds": too_many & has_cut,
        "halogen, sulfur or phosphorus compound": (volatile & solved.flag(_has_unvalidated_element)).any(axis=1),
        "acrylate": (volatile & solved.flag(_is_acrylate)).any(axis=1),
    }
    keys = np.stack([flagged & mixture for flagged in reasons.values()], axis=1).astype(np.int8) - 1

    def describe(key: list[int]) -> list[Note]:
        return [Check.OUTSIDE_CLP(reasons=[reason for reason, met in zip(reasons, key, strict=True) if met == 0])]

    return Notes.keyed(keys, describe)


def _has_unvalidated_element(species: Component) -> bool:
    return bool(re.search(r"(F|Cl|Br|I|S|P)(?![a-z])", species.formula or ""))


def _is_acrylate(species: Component) -> bool:
    return any("acrylate" in name.lower() for name in (species.name, *species.synonyms))


def _disputed_parameters(solved: Solved) -> Notes:
    """ChemSep's were fitted for distillation, and some fail in the cold or in a gap."""
    if not solved.solver.spec.is_correlative:
        return Notes.none(len(solved.rows))
    shifts = solved.variant_shifts_K
    below, above = np.fmax.reduce(shifts, axis=1) < -DISPUTE_K, np.fmin.reduce(shifts, axis=1) > DISPUTE_K
    notes = [(Check.CHEMSEP_DISPUTED(kelvins=DISPUTE_K, side=s, model=DEFAULT_MODEL),) for s in ("lower", "higher")]
    return Notes(np.select([below, above], [0, 1], -1), notes)


def _ignored_split(solved: Solved) -> Notes:
    """Name a pair that has a miscibility gap. Probing pairs, not rows, keeps `split=False` as fast as it should be."""
    solver = solved.solver
    if solver.splits:
        return Notes.none(len(solved.rows))
    splitting = solver.variant(split=True, model=solver.spec.name if solver.spec.can_split else DEFAULT_MODEL)
    reason = "splitting is turned off" if solver.spec.can_split else f"the {solver.spec.name} model cannot split"

    mixtures, mixture_of_row = distinct_rows(solved.members)
    culprit = np.full((len(mixtures), 2), -1)
    slots = np.array([*combinations(range(mixtures.shape[1]), 2)], dtype=int).reshape(-1, 2)
    pairs = np.sort(mixtures[:, slots], axis=-1)
    owner, slot = np.nonzero((pairs[..., 0] >= 0) & (pairs[..., 0] != pairs[..., 1]))
    if len(owner):
        distinct, inverse = distinct_rows(pairs[owner, slot])
        splits = _have_a_gap(splitting, distinct)[inverse]
        culprit[owner[splits]] = distinct[inverse[splits]]

    named = Notes.keyed(
        culprit, lambda pair: [Check.SPLIT_IGNORED(*(solver.species[i].name for i in pair), reason=reason)]
    )
    return named[mixture_of_row].only(np.isin(solved.rows.status, (Status.OK, Status.NO_FLASH)))


def _have_a_gap(solver: Solver, pairs: Members) -> Flags:
    x = np.tile(np.stack([GAP_PROBES, 1 - GAP_PROBES], axis=1), (len(pairs), 1))
    rows = solver.solve_species(pairs.repeat(len(GAP_PROBES), axis=0), x)
    return np.asarray(rows.is_split.reshape(len(pairs), -1).any(axis=1))

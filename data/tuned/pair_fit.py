"""The second stage: with the groups fixed, a correction for each pair of library solvents that has data."""

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
from activities import PAIR, ROOM_K, pairs_of
from anchors import anchors_of_pairs, from_homologues, misfits
from binaries import Binaries
from compounds import LIBRARY
from evidence import GRID, MARGIN, Evidence, Floats, Points, thermodynamic_factors
from least_squares import Indices, Problem, in_chunks, soft_absolute, student
from scipy.special import logit
from statements import COLUMNS, lowest_flash_K

from fpjax.chemistry.mixtures.unifac_tables import UnifacTable
from fpjax.chemistry.tuned.corrections import Correction
from fpjax.chemistry.tuned.groups import likeness
from fpjax.chemistry.units import WATER
from fpjax.models.activity import ln_gamma
from fpjax.models.tuned import Corrections

# Prior standard deviations. That of τ is about the groups' own error: a floor, plus a share of ln γ∞.
TAU_FLOOR, TAU_FLOOR_WITH_WATER, TAU_SHARE = 0.25, 0.6, 0.12
DRIFT_PER_K = 0.025  # as a share of τ's
LOGIT_G = 1.0
LEAST_G, MOST_G = 0.03, 1.6  # beyond these, 12 and 21 cancel each other or bend the curve too sharply
# A measured ln γ∞ below the first speaks against a gap, and one above the second speaks for it.
MIXES_BELOW, SPLITS_ABOVE = 2.5, 4.5
ABSURD = 4.0  # a value this far from the groups' is taken for a misprint, or another compound's
NOT_MEASURED = ("henry-estimate", "anchor")


def fit_pairs(table: UnifacTable, activities: pd.DataFrame, statements: pd.DataFrame) -> dict[tuple, Correction]:
    activities = activities[activities[PAIR].isin(list(LIBRARY)).all(axis=1)]
    activities = activities[np.abs(misfits(table, activities)) < ABSURD]
    statements = statements[statements["source"] == "handbook"]
    statements = pd.concat([statements, gaps_to_keep(table, activities, statements)])
    dry = pairs_of(activities[~(activities[PAIR] == WATER).any(axis=1)]).unique()
    bare = dry.difference(pairs_of(activities[activities["source"] == "vle"]))
    inferred = anchors_of_pairs(bare, activities), from_homologues(table, activities)
    activities = pd.concat([activities, *inferred], ignore_index=True)
    evidence = Evidence(activities, statements)
    model = PairCorrections(table, evidence)
    weights = np.concatenate([_weights(activities), np.ones(len(statements))])
    problem = Problem(model, evidence, np.concatenate([activities["error"], statements["error"]]), weights)
    # The convex loss first, so that Student's does not take for an outlier whatever the groups happen to miss.
    parameters = problem.solve(np.zeros(len(model.block_of_parameter)), soft_absolute, 25)
    parameters = problem.solve(parameters, student, 15)
    residuals, _ = evidence.residuals(model.ln_gamma(parameters))
    return model.corrections(parameters, _scatter(evidence, residuals))


def gaps_to_keep(table: UnifacTable, activities: pd.DataFrame, statements: pd.DataFrame) -> pd.DataFrame:
    """Dilute data say little about the middle, so a pair with no other splits if and where the groups say."""
    settled = pairs_of(activities[activities["source"].isin(["vle", "lle"])]).append(pairs_of(statements))
    pairs = pairs_of(activities).unique().difference(settled)
    kelvin = np.array([[lowest_flash_K(*pair), ROOM_K, 340.0] for pair in pairs]).ravel()
    pair = np.arange(len(pairs)).repeat(3)
    points = Points(pair.repeat(len(GRID)), kelvin.repeat(len(GRID)), np.tile(GRID, len(pair)))
    predicted = Binaries(pairs).ln_gamma(table, points)
    lowest = thermodynamic_factors(predicted).min(axis=1)

    dilute = activities[activities["x"] == activities["component"]]
    measured = dilute.groupby([*PAIR, "component"])["value"].median().unstack().reindex(pairs).to_numpy()[pair]
    less_soluble = predicted.reshape(len(pair), -1).argmax(axis=1) % 2
    overruled = np.where(
        lowest > 0, (measured > SPLITS_ABOVE).any(axis=1), measured[np.arange(len(pair)), less_soluble] < MIXES_BELOW
    )
    rows = zip(*zip(*pairs[pair], strict=True), kelvin, lowest > 0, strict=True)
    kept = pd.DataFrame([(*row, 0.05, "anchor") for row in rows], columns=COLUMNS)
    return kept[~overruled & (np.abs(lowest) > MARGIN)]


class PairCorrections:
    """The parameters are [pairs, 3, 2]: τ, its drift and the logit of G, for 12 and 21."""

    def __init__(self, table: UnifacTable, evidence: Evidence) -> None:
        self.points, self.pairs, binaries = evidence.points, evidence.pairs, Binaries(evidence.pairs)
        self.block_of_parameter = np.arange(len(self.pairs)).repeat(6)
        self.block_of_residual = evidence.pair_of_residual
        self.of_groups = binaries.ln_gamma(table, self.points)

        data = pd.concat([evidence.activities, evidence.statements]).query("source != 'anchor'").groupby(PAIR)
        spans = data["kelvin"].agg(["min", "max"]).reindex(self.pairs).round().to_numpy()
        bases = data["source"].agg(lambda sources: " ".join(sorted(set(sources)))).reindex(self.pairs)
        none = (np.nan, np.nan)
        self.blank = [
            Correction(none, none, none, tuple(s), none, b) for s, b in zip(spans.tolist(), bases, strict=True)
        ]
        self.middle_K, self.per_kelvin = np.array([(blank.middle_K, blank.per_kelvin) for blank in self.blank]).T

        every = np.arange(len(self.pairs))
        ends = [binaries.ln_gamma(table, Points(every, self.middle_K, 0.0 * every + i))[:, i] for i in (0, 1)]
        floor = np.where([WATER in pair for pair in self.pairs], TAU_FLOOR_WITH_WATER, TAU_FLOOR)
        tau = floor[:, None] + TAU_SHARE * np.abs(np.stack(ends, axis=1))
        drift = tau * DRIFT_PER_K / self.per_kelvin[:, None]
        self.prior = np.stack([tau, drift, np.full_like(tau, LOGIT_G)], axis=1)
        areas = (binaries.counts * table.area[binaries.subgroups][:, None]) @ binaries.belongs
        self.usual_logit = logit((likeness(areas)[:, 0, 1] - LEAST_G) / (MOST_G - LEAST_G))

    def ln_gamma(self, parameters: Floats) -> Floats:
        return self.of_groups + _values(*self._arguments(parameters, self.points))

    def derivatives(self, parameters: Floats, points: Indices) -> tuple[Floats, Indices]:
        chosen = Points(*(field[points] for field in self.points))
        slopes = _derivatives(*self._arguments(parameters, chosen)) * self.prior[chosen.pair, None]
        return slopes.reshape(-1, 2, 6), 6 * chosen.pair[:, None] + np.arange(6)

    def corrections(self, parameters: Floats, errors: Floats) -> dict[tuple, Correction]:
        tau, drift, logits = self._terms(parameters).swapaxes(0, 1)
        rows = zip(self.pairs, self.blank, tau, drift, np.asarray(_G(logits)), errors, strict=True)
        return {
            pair: Correction(tuple(tau), tuple(drift), tuple(G), blank.span_K, tuple(error), blank.basis)
            for pair, blank, tau, drift, G, error in rows
            if tau.any()  # nothing is to be mended where the groups meet a statement as they are
        }

    def _terms(self, parameters: Floats) -> Floats:
        terms = parameters.reshape(self.prior.shape) * self.prior
        terms[:, 2] += self.usual_logit[:, None]
        return terms

    def _arguments(self, parameters: Floats, points: Points) -> tuple[Floats, ...]:
        by_pair = (self._terms(parameters), self.middle_K, self.per_kelvin)
        return *(array[points.pair] for array in by_pair), points.kelvin, points.x


def _weights(activities: pd.DataFrame) -> Floats:
    """The points of one curve share their error, so many count as fewer; those near the flash points count most."""
    curve = [*PAIR, "source", "component", activities["x"] % 1 == 0]
    rows = activities.groupby(curve)["kelvin"].transform("size")
    above = activities["kelvin"] - [lowest_flash_K(*pair) for pair in activities[PAIR].to_numpy()]
    return (rows**-0.3 * (0.4 + 0.6 * np.exp(-((above / 50) ** 2)))).to_numpy()


def _G(logits) -> jax.Array:
    return LEAST_G + (MOST_G - LEAST_G) * jax.nn.sigmoid(logits)


def _binary(terms, middle_K, per_kelvin, kelvin, x) -> jax.Array:
    (tau, drift, logits), unlike = terms[:, :, None], 1 - jnp.eye(2)
    model = Corrections(tau * unlike, drift * unlike, middle_K, per_kelvin, jnp.where(unlike, _G(logits), 1))
    return ln_gamma(model.excess_gibbs(kelvin), jnp.stack([x, 1 - x]))


_values, _derivatives = in_chunks(_binary), in_chunks(jax.jacrev(_binary))


def _scatter(evidence: Evidence, residuals: Floats) -> Floats:
    """[pairs, 2]: the misfit and error of the best data on each component's ln γ, where it is the lesser part."""
    rows = evidence.activities.assign(misfit=np.abs(residuals[: len(evidence.activities)]))
    rows = rows[((rows["x"] - rows["component"]).abs() <= 0.5) & ~rows["source"].isin(NOT_MEASURED)]
    sides = [*PAIR, "component"]
    rows = rows[rows["error"] <= 2.5 * rows.groupby(sides)["error"].transform("min")]
    typical = rows.groupby(sides).agg(misfit=("misfit", "median"), error=("error", "min"))
    return np.hypot(1.5 * typical["misfit"], typical["error"]).unstack().reindex(evidence.pairs).to_numpy()

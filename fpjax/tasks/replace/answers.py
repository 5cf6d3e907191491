"""The blends that are offered, as a table."""

import numpy as np
import pandas as pd

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import ZERO_CELSIUS, percent
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import listed
from fpjax.core.notes.tasks import Replacement
from fpjax.engine.solver import Solver
from fpjax.results.checks import of_each
from fpjax.results.columns import fraction_columns, identity_columns, numbered_text, outcome_columns
from fpjax.results.evaporation import evaporation
from fpjax.results.prediction import predict
from fpjax.results.solved import Solved
from fpjax.tasks.replace.candidates import ROOM_C
from fpjax.tasks.replace.distinct import ScoredBlends
from fpjax.tasks.replace.plan import ReplacePlan
from fpjax.tasks.replace.requirements import EVAPORATION_K, Requirements


def chosen(plan: ReplacePlan, found: ScoredBlends) -> ScoredBlends:
    """The distinct blends among all that the shards found, best first and each with its main solvent first."""
    found = plan.job.problem.selection.answers(found)
    found = found[np.argsort(found.scores, kind="stable")]
    order = np.argsort(-found.fractions, axis=1, kind="stable")
    places = np.arange(len(found))[:, None], order
    return ScoredBlends(found.members[places], found.fractions[places], found.scores)


def answer_table(plan: ReplacePlan, found: ScoredBlends) -> pd.DataFrame:
    """The full result for each blend, with its Hansen values, evaporation rate and cost."""
    problem, candidates, members = plan.job.problem, plan.candidates, found.members
    solver = Solver(candidates.ingredients, plan.job.settings)
    blends = Blends.of(solver.ingredients, found.fractions, problem.basis, members)
    prediction = predict(solver, blends, interval=True)
    in_storage = evaporation(solver, blends, ZERO_CELSIUS + ROOM_C).rows
    notes = [
        prediction.notes.only(~prediction.solved.rows.ok),  # a row's cause comes first
        Notes.where(in_storage.is_split, Replacement.SPLITS_IN_STORAGE(celsius=ROOM_C)),
        _rests_on_nonflammable(prediction.solved, problem.requirements),
        prediction.notes,
        of_each(members, candidates.notes),
    ]

    rate = evaporation(solver, blends, EVAPORATION_K).relative_rate
    hansen = (blends.fractions_in("volume")[..., None] * candidates.hansen[members]).sum(axis=1)
    own = {
        "hansen_distance": problem.objective.distance(members, found.fractions),
        "evaporation_ratio": rate / (plan.original.rate or np.nan),
        "evaporation_rate": rate,
        **dict(zip(("hansen_d", "hansen_p", "hansen_h"), hansen.T, strict=True)),
    }
    if candidates.prices is not None:
        own["cost"] = (blends.fractions_in(candidates.price_basis) * candidates.prices[members]).sum(axis=1)
    labels = numbered_text("label", solver.ingredients.labels, members)
    composition = identity_columns(blends) | labels | fraction_columns(blends, by_volume=True)
    outcome = outcome_columns(prediction.solved.rows.status, Notes.joined(notes))
    return pd.DataFrame(composition | own | prediction.results(typical=True) | outcome)


def nearest_miss(plan: ReplacePlan, misses: ScoredBlends) -> str:
    """In words, the blend that falls least short of the limits."""
    if not len(misses):
        return "no blend could be solved"
    miss = chosen(plan, misses[[misses.scores.argmin()]])
    problem, (row,) = plan.job.problem, answer_table(plan, miss).to_dict("records")
    parts = [f"{percent(share)} {row[f'label_{slot}']}" for slot, share in enumerate(miss.fractions[0], 1) if share]
    flash = f"a flash point of {row['flash_point_C']:z.1f} °C" if row["status"] == "ok" else "no flash point"
    if problem.requirements.limits.low_end and row["status"] == "ok":
        flash += f" (low end {row['low_C']:z.1f} °C)"
    facts = [flash, f"a Hansen distance of {row['hansen_distance']:.2f}"]
    if problem.requirements.rates:
        facts.append(f"an evaporation ratio of {row['evaporation_ratio']:.2g}")
    if row["phases"] not in (None, 1):
        facts.append("more than one liquid")
    return f"the nearest is {' + '.join(parts)}{f' by {problem.basis}' * (len(parts) > 1)}, with {listed(facts)}"


def _rests_on_nonflammable(solved: Solved, requirements: Requirements) -> Notes:
    leaves = solved.counts & solved.flag(lambda species: species.volatile and not species.flammable)
    notes, diluted = np.full(len(leaves), None), np.asarray(leaves.any(axis=1))
    for row, kelvin in zip(np.flatnonzero(diluted), requirements.remainder_K(solved, diluted), strict=True):
        if kelvin < requirements.limits.min_flash_K:
            names = (solved.solver.species[member].name for member in solved.members[row, leaves[row]])
            notes[row] = Replacement.RESTS_ON_NONFLAMMABLE(*names, celsius=float(kelvin - ZERO_CELSIUS))
    return Notes.of(notes)

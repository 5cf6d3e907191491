"""Values of ln γ that are inferred, and steady the fit where data are few.

Most of our data are at infinite dilution, while Dortmund 2.0 was fitted to far more vapor-liquid data than we have.
Left alone, a fit would buy the ends of each curve with its middle, so Dortmund 2.0 anchors the middle.
"""

import numpy as np
import pandas as pd
from activities import PAIR, pairs_of
from binaries import Binaries
from compounds import LIBRARY, PUBLISHED, family, subgroups
from evidence import Evidence, Floats, Points
from statements import COLUMNS, lowest_flash_K

from fpjax.chemistry.mixtures.unifac_tables import UnifacTable
from fpjax.chemistry.units import WATER

ERROR = 0.005  # times 1 + |ln γ|
CARRY_OVER = 0.05  # the part of a misfit at infinite dilution that is expected in the middle
ASSOCIATING = ("alcohol", "acid", "glycol", "glycol-ether", "phenol")
OWN = 0.2, 0.55  # the mole fractions at which each component's ln γ is taken
# Where a hydroxyl solute's γ has fallen from its γ∞, faster than a correction can follow; and the doubt there.
OWN_IF_ASSOCIATING, DOUBT_IF_ASSOCIATING = (0.05, 0.1), 0.03
SAMPLE = 1500  # pairs of common solvents, and as many of any two


def sample_of_pairs() -> pd.MultiIndex:
    """None holds water, on which our data are many and Dortmund 2.0 is weak."""
    random, solvents = np.random.default_rng(0), sorted(cas for cas in LIBRARY if cas != WATER and family(cas) != "gas")
    common = [cas for cas in solvents if "common" in LIBRARY[cas].tags]
    drawn = np.concatenate([random.choice(pool, (SAMPLE, 2)) for pool in (common, solvents)])
    return pairs_of(pd.DataFrame(np.sort(drawn[drawn[:, 0] != drawn[:, 1]], axis=1), columns=PAIR)).unique()


def anchors(pairs: pd.MultiIndex, doubt: Floats | float, fractions: tuple[float, float] = OWN) -> pd.DataFrame:
    """Rows as of `activities.py`: each component's ln γ at two mole `fractions`, at the pair's lower flash point.

    `doubt` is a further error in ln γ, for all pairs or for each.
    """
    kelvin = np.array([lowest_flash_K(*pair) for pair in pairs])
    pair = np.arange(len(pairs)).repeat(4)
    component, own = np.tile([0, 0, 1, 1], len(pairs)), np.tile(fractions, 2 * len(pairs))
    points = Points(pair, kelvin[pair], np.where(component == 0, own, 1 - own))
    value = Binaries(pairs).ln_gamma(PUBLISHED, points)[np.arange(len(pair)), component]
    rows = pairs[pair].to_frame(index=False, name=PAIR)
    rows = rows.assign(kelvin=points.kelvin, x=points.x, x_other=np.nan, component=component, value=value)
    error = np.hypot(ERROR * (1 + np.abs(value)), np.broadcast_to(doubt, len(pairs))[pair])
    # An activity well above 1 lies deep in a gap, where no liquid exists and the model was never fitted.
    return rows.assign(error=error, source="anchor")[np.log(own) + value < 0.2]


def anchors_of_pairs(pairs: pd.MultiIndex, activities: pd.DataFrame) -> pd.DataFrame:
    """For pairs that have data, but no vapor-liquid curve."""
    doubt = doubt_in_the_middle(pairs, activities)
    dilute = anchors(pairs, np.hypot(doubt, DOUBT_IF_ASSOCIATING), OWN_IF_ASSOCIATING)
    return pd.concat([anchors(pairs, doubt), dilute[_associates(dilute)]])


def _associates(rows: pd.DataFrame) -> pd.Series:
    return rows["first"].where(rows["component"] == 0, rows["second"]).map(family).isin(ASSOCIATING)


def doubt_in_the_middle(pairs: pd.MultiIndex, activities: pd.DataFrame) -> Floats:
    """For each pair, from how far Dortmund 2.0 misses its data.

    Hydroxyl groups bond to each other within the first few percent, so such a solute's γ∞ says nothing of the middle.
    """
    rows = activities[(activities["source"] != "dilute") | ~_associates(activities)]
    by_side = rows.assign(misfit=np.abs(misfits(PUBLISHED, rows))).groupby([*PAIR, "component"])["misfit"].median()
    return CARRY_OVER * by_side.groupby(level=PAIR).max().reindex(pairs, fill_value=0.0).to_numpy()


def from_homologues(table: UnifacTable, activities: pd.DataFrame) -> pd.DataFrame:
    """For each measured γ∞, the value that follows if the groups miss it as they do in the solvent's homologues.

    Many pairs have a single laboratory's value, and only its neighbors can show that it is off.
    """
    rows = activities[activities["source"] == "dilute"]
    solute, solvent = np.where(rows["component"] == 0, rows[PAIR].T, rows[PAIR[::-1]].T)
    series = [frozenset(table.main_group[list(subgroups(cas))]) for cas in solvent]
    rows = rows.assign(solute=solute, solvent=solvent, series=series, misfit=misfits(table, rows))
    by_solvent = rows.groupby(["solute", "series", "solvent"], sort=False)["misfit"].median()
    by_series = by_solvent.groupby(level=["solute", "series"], sort=False)
    usual = by_series.agg(usual="median", count="size", spread=lambda own: (own - own.median()).abs().median())
    rows = rows.join(usual[usual["count"] >= 4], on=["solute", "series"], how="inner")
    value, error = rows["value"] + rows["misfit"] - rows["usual"], 0.03 + 0.4 * rows["spread"]
    return rows.assign(value=value, error=error, source="anchor")[activities.columns]


def misfits(table: UnifacTable, activities: pd.DataFrame) -> Floats:
    """The groups' value less the measured one."""
    evidence = Evidence(activities, pd.DataFrame(columns=COLUMNS))
    return evidence.residuals(Binaries(evidence.pairs).ln_gamma(table, evidence.points))[0]

"""Answers from an independent solver, which minimizes the Gibbs energy globally over a dense grid of compositions.

Its activity coefficients were checked against `thermo`. They answer the equations, and are not measurements.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fpjax

REFERENCE = Path(__file__).with_name("reference")
OPTIONS = {"model": "dortmund2", "data": REFERENCE / "components.toml"}


@pytest.mark.parametrize(("precision", "tolerance_K"), [(64, 0.0001), pytest.param(32, 0.02, marks=pytest.mark.slow)])
def test_flash_points_and_numbers_of_liquids(precision, tolerance_K):
    points = pd.read_csv(REFERENCE / "points.csv")
    result = fpjax.batch(points, basis="mole", precision=precision, **OPTIONS)
    assert len(result) == 503
    assert (result["status"] == "ok").all()
    np.testing.assert_allclose(result["flash_point_C"], points["expected_C"], atol=tolerance_K, rtol=0)
    assert result["phases"].tolist() == points["expected_phases"].tolist()


def test_extrema_of_pairs(cli, tmp_path):
    flags = ["--model", OPTIONS["model"], "--data", OPTIONS["data"]]
    assert cli("screen", REFERENCE / "solvents.csv", *flags, "-o", tmp_path / "out").code == 0
    both = pd.read_parquet(tmp_path / "out/blends").merge(pd.read_csv(REFERENCE / "pairs.csv"))
    assert len(both) == 105
    assert (both["status"] == "ok").all()
    found = both[["min_flash_point_C", "depression_K", "max_flash_point_C"]]
    expected = both[["expected_min_C", "expected_depression_K", "expected_max_C"]]
    np.testing.assert_allclose(found, expected, atol=0.02, rtol=0)
    assert (both["behavior"].isin(["minimum", "both"]) == (both["expected_depression_K"] > 0)).all()
    assert both.query("component_1 == 'cyclohexanone' and component_2 == 'phenol'")["behavior"].item() == "maximum"

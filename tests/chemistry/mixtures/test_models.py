"""A new activity model is one class and one entry in the registry."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import fpjax
from fpjax.chemistry.mixtures.models import MODELS, FitRange, ModelSpec, PairForm, register
from fpjax.chemistry.names.compounds import find_component
from fpjax.models.activity import Matrix
from fpjax.models.interaction import Interaction

NAMES = ["ethanol", "toluene"]
DATA = '[[pairs]]\nmodel = "porter"\ncomponents = ["ethanol", "toluene"]\nP12 = 0.5\nP21 = 0.7\nheat_K = 90.0'


class Porter(NamedTuple):
    """gE/RT = Σ_{i<j} x_i x_j (P_ij + P_ji + heat_ij / T), with a field that no other model has."""

    P: Interaction
    heat_K: Matrix

    @classmethod
    def of(cls, pairs):
        return cls(pairs.terms(), pairs.field("heat_K"))

    def excess_gibbs(self, kelvin):
        energies = self.P.at(kelvin) + self.heat_K / (2 * kelvin)
        return lambda x: x @ (energies @ x)


@pytest.fixture(autouse=True)
def porter():
    form = PairForm(
        "P", FitRange("", 1, 0, (-5, 5), (0, 1)), fields={"heat_K": FitRange("K", 99, 0, (-999, 999), (0, 99))}
    )
    register(ModelSpec("porter", "Porter (1920)", Porter.of, form, can_split=False))
    yield
    del MODELS["porter"]


def closed_form_C(x1):
    x, components = np.array([x1, 1 - x1]), [find_component(name) for name in NAMES]

    def residual(t):
        r = [
            np.exp(c.vapor_pressure.ln_pascal(t) - c.vapor_pressure.ln_pascal(c.flash_point.kelvin)) for c in components
        ]
        return x * np.exp((1.2 + 90 / t) * (1 - x) ** 2) @ r - 1

    return brentq(residual, 230, 330) - 273.15


def test_a_registered_model_is_read_solved_fitted_and_written(data_file, tmp_path, cli):
    path, x1 = data_file(DATA), np.linspace(0.1, 0.9, 7)
    table = pd.DataFrame({"ethanol": x1, "toluene": 1 - x1, "measured_C": [*map(closed_form_C, x1)]})
    assert fpjax.validate(table, basis="mole", model="porter", data=path)["error_K"].abs().max() < 1e-6
    assert cli("point", "ethanol=30", "toluene=70", "--basis", "mole", "--model", "porter", "--data", path).code == 0

    fit = fpjax.fit(table, tmp_path / "fitted.toml", basis="mole", model="porter", loss="squares")
    assert [row["parameter"] for row in fit.attrs["parameters"]] == ["P12", "P21", "heat_K"]
    again = fpjax.validate(table, basis="mole", model="porter", data=tmp_path / "fitted.toml")
    assert again["error_K"].abs().max() < 0.01


def test_its_keys_are_checked_like_any_others(data_file):
    with pytest.raises(fpjax.InputError, match="heat_K is required for porter"):
        fpjax.Mixture(NAMES, "porter", data_file(DATA.rpartition("\n")[0]))
    with pytest.raises(fpjax.MissingData, match=r"no porter parameters for ethanol \+ toluene"):
        fpjax.Mixture(NAMES, "porter")

import numpy as np
import pytest
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.engine.solver import Solver
from fpjax.files.datafile.load import load_settings
from fpjax.results.evaporation import evaporation


def evaporated(names, x, kelvin=298.15, **options):
    settings, catalog = load_settings(**options)
    solver = Solver(Inventory.named(names, catalog), settings)
    return evaporation(solver, Blends.of(solver.ingredients, x), kelvin), solver


def gammas(solver, x, kelvin):
    groups = [dict(species.groups["dortmund"]) for species in solver.species]
    model = UNIFAC.from_subgroups(kelvin, list(x), groups, subgroups=DOUFSG, interaction_data=DOUFIP2016, version=1)
    return np.array(model.gammas())


def test_pure_rates_are_near_those_that_suppliers_quote():
    found, _ = evaporated(["butyl acetate", "toluene", "1-butanol"], np.eye(3))
    assert found.relative_rate[0] == pytest.approx(1)
    assert found.relative_rate[1:] == pytest.approx([2.0, 0.45], rel=0.15)  # model-labelled


@pytest.mark.parametrize("kelvin", [270.0, 330.0])
def test_activities_are_those_of_the_given_temperature(kelvin):
    x = np.array([[0.2, 0.3, 0.5], [0.9, 0.1, 0.0]])
    found, solver = evaporated(["acetone", "toluene", "ethanol"], x, kelvin, model="dortmund", precision=32)
    for row, activities in zip(x, found.rows.activities, strict=True):
        assert activities == pytest.approx(row * gammas(solver, row, kelvin), rel=1e-5)


def test_each_of_two_liquids_evaporates_as_if_the_other_were_not_there():
    found, solver = evaporated(["water", "heptane"], [[1, 0], [0, 1], [0.3, 0.7], [0.9, 0.1]], model="dortmund")
    assert found.rows.phases.tolist() == [1, 1, 2, 2]
    assert found.relative_rate[2:] == pytest.approx(found.relative_rate[:2].sum(), rel=0.01)
    for liquid in found.rows.phase_compositions[2, :2]:
        assert liquid * gammas(solver, liquid, 298.15) == pytest.approx(found.rows.activities[2], rel=1e-5)


def test_a_row_that_cannot_be_solved_has_no_rate():
    found, _ = evaporated(["water", "heptane"], [[0, 0], [0, 1]])
    assert np.isnan(found.relative_rate).tolist() == [True, False]

from dataclasses import replace
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from fixtures.solving import solved

from fpjax.chemistry.names.compounds import find_component
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.results.interval import error_sources, interval


def width(*arguments, **options):
    low, high = interval(solved(*arguments, **options))
    return high - low


def disagreement(*arguments):
    return error_sources(solved(*arguments, model="dortmund2")).variants


def with_flash_point(name, **changes):
    component = find_component(name)
    return replace(component, flash_point=replace(component.flash_point, **changes))


@pytest.mark.parametrize("x", [[0.3, 0.7], [0.02, 0.98]], ids=["two liquids", "one liquid"])
def test_pure_uncertainty_passes_through_the_gradient(x):
    def kelvin(shift):
        methanol = with_flash_point("methanol", kelvin=283.0 + shift)
        return solved([methanol, "decane"], [x]).rows.kelvin[0]

    components = [with_flash_point("methanol", kelvin=283.0, uncertainty_K=20.0), "decane"]
    gradient = (kelvin(0.01) - kelvin(-0.01)) / 0.02
    assert error_sources(solved(components, [x])).pure[0] == pytest.approx(20 * gradient, rel=1e-3)


def test_listing_a_component_twice_changes_nothing():
    assert width(["ethanol"], [[0.5, 0.5]], [0, 0]) == pytest.approx(width(["ethanol", "water"], [[1, 0]]))


def test_it_widens_as_water_dilutes():
    strong, weak, dilute = width(["ethanol", "water"], [[0.8, 0.2], [0.1, 0.9], [0.02, 0.98]])
    assert strong < weak < dilute
    assert dilute > 2 * strong


def test_it_widens_with_estimated_data():
    estimated = with_flash_point("toluene", uncertainty_K=8.0, measured=False)
    assert width([estimated, "decane"], [[0.5, 0.5]]) > 2 * width(["toluene", "decane"], [[0.5, 0.5]])


def test_it_widens_where_variants_disagree():
    alike, unlike = (["heptane", "octane"], [[0.05, 0.95]]), (["2-propanol", "ethylene glycol"], [[0.05, 0.95]])
    assert disagreement(*alike) < 0.2
    assert disagreement(*unlike) > 3
    assert width(*unlike, model="dortmund2") > width(*alike, model="dortmund2") + 3


def test_a_variant_without_parameters_is_skipped():
    acetone = find_component("acetone")
    dortmund_only = replace(acetone, groups={"dortmund": acetone.groups["dortmund"]})
    both = [solved([dortmund_only, "water"], [[0.1, 0.9]], model=model) for model in ("dortmund2", "dortmund")]
    assert error_sources(both[0]).variants == pytest.approx(abs(both[0].rows.kelvin - both[1].rows.kelvin))


def test_a_row_without_a_flash_point_has_no_interval():
    low, high = interval(solved(["ethanol", "water"], [[0, 1], [-1, 2], [0.5, 0.5]]))
    assert np.isnan([low, high]).tolist() == [[True, True, False]] * 2


def errors_and_half_widths(table):
    names = table.filter(regex=r"^component_")
    codes, distinct = pd.factorize(names.to_numpy().ravel())
    result = solved(distinct, table.filter(regex="^fraction_").fillna(0).to_numpy(), codes.reshape(names.shape))
    low, high = interval(result)
    return result.rows.kelvin - ZERO_CELSIUS - table["measured_C"].to_numpy(), (high - low) / 2


def test_accuracy_on_compiled_measurements(shared):
    error, half = errors_and_half_widths(pd.read_csv(shared / "outside/mixtures.csv"))
    assert np.isfinite(error).mean() >= 0.98
    assert np.nanmean(abs(error)) <= 1.27
    assert (error > 5).mean() <= 0.01
    assert (abs(error) <= half).mean() >= 0.9
    assert 2 * np.nanmean(half) <= 8


def test_accuracy_on_the_papers_measurements():
    table = pd.read_csv(files("fpjax.tasks.validate") / "measurements.csv")
    table = table[table["doubt"].isna()]
    error, half = errors_and_half_widths(table)
    aqueous = error[(table.filter(regex="^component_") == "water").any(axis=1)]
    assert max(np.mean(abs(error)), np.mean(abs(aqueous))) <= 1.8
    assert error.max() <= 9
    assert aqueous.max() <= 3.5
    assert (abs(error) <= half).mean() >= 0.9

import numpy as np
import pytest
from fixtures.solving import solved, solver_of

from fpjax.chemistry.names.compounds import find_component
from fpjax.chemistry.pure.library import tagged
from fpjax.core.region import lattice
from fpjax.core.status import Status
from fpjax.engine import chunks
from fpjax.engine.kernels.stages import run_stages
from fpjax.search.extrema import blend_extrema

COMMON = [component for component in tagged("common") if component.groups.get("dortmund")]
BY_FLASH_POINT = sorted((c for c in COMMON if c.burns), key=lambda component: component.flash_point.kelvin)


def neighbors(size, count):
    """Blends of solvents with similar flash points, which are the ones with extrema inside."""
    random = np.random.default_rng(size)
    return np.array([random.choice(30, size, replace=False) + random.integers(60) for _ in range(count)])


def extrema_of(*names):
    return blend_extrema(solver_of([find_component(name) for name in names]), [range(len(names))])


@pytest.mark.parametrize(("size", "count", "steps"), [(2, 200, 200), (3, 150, 24)])
def test_no_point_of_a_dense_grid_beats_the_extrema(size, count, steps):
    members, grid = neighbors(size, count), lattice(size, steps)
    extrema = blend_extrema(solver_of(BY_FLASH_POINT), members)
    rows = solved(BY_FLASH_POINT, np.tile(grid, (count, 1)), members.repeat(len(grid), axis=0)).rows
    kelvin, splits = rows.kelvin.reshape(count, -1), (rows.phases > 1).reshape(count, -1).any(axis=1)

    assert (extrema.status == Status.OK).all()
    assert (extrema.min_K <= kelvin.min(axis=1) + 1e-4).all()
    assert (extrema.max_K >= kelvin.max(axis=1) - 1e-4).all()
    assert extrema.splits[splits].all()
    inside = (extrema.min_x > 0).all(axis=1)
    assert (inside & splits).any()
    assert (inside & ~splits).any()

    there = solved(BY_FLASH_POINT, extrema.min_x, members).rows
    np.testing.assert_allclose(there.kelvin, extrema.min_K, atol=1e-5, rtol=0)
    np.testing.assert_allclose(there.shares[inside], extrema.min_x[inside], atol=2e-3)  # γ r = 1


def test_liaws_criterion_foretells_minima_and_maxima():
    members = neighbors(2, 1500)
    extrema = blend_extrema(solver_of(BY_FLASH_POINT), members)
    pure = np.array([component.flash_point.kelvin for component in BY_FLASH_POINT])[members]
    above, below = (
        (extrema.k_at_infinite_dilution > 1.02).all(axis=1),
        (extrema.k_at_infinite_dilution < 0.98).all(axis=1),
    )
    assert above.any()
    assert below.any()
    assert (extrema.min_K < pure.min(axis=1))[above].all()
    assert (extrema.max_K > pure.max(axis=1))[below].all()


def test_a_gap_is_flat_from_end_to_end():
    extrema = extrema_of("methanol", "octane")
    (low, high), components = extrema.gap[0], [find_component("methanol"), find_component("octane")]
    x = np.array([low - 1e-3, low + 1e-3, 0.5, high - 1e-3, high + 1e-3])
    rows = solved(components, np.c_[x, 1 - x], [0, 1]).rows
    assert rows.phases.tolist() == [1, 2, 2, 2, 1]
    np.testing.assert_allclose(rows.kelvin[1:4], extrema.plateau_K[0], atol=1e-6, rtol=0)
    assert extrema.min_K[0] == pytest.approx(extrema.plateau_K[0])


def test_what_does_not_burn_lowers_no_minimum_and_leaves_no_maximum():
    wet, dry = extrema_of("water", "ethanol", "toluene"), extrema_of("ethanol", "toluene")
    assert wet.min_K == pytest.approx(dry.min_K)
    assert wet.min_x[0, 0] == 0
    assert np.isnan(wet.max_K[0])
    assert extrema_of("water", "dichloromethane").status[0] == Status.NO_FLASH


def test_a_gap_that_boils_before_it_flashes_has_no_plateau():
    extrema = extrema_of("water", "hexadecane")
    assert extrema.splits[0]
    assert np.isnan(extrema.plateau_K[0])


def test_a_larger_library_needs_no_more_kernels(monkeypatch):
    def shapes_used(components):
        shapes = set()

        def recording(batch, shape, device):
            shapes.add((shape.width, shape.groups))
            return run_stages(batch, shape, device)

        monkeypatch.setattr(chunks, "run_stages", recording)
        blend_extrema(solver_of(components), np.stack(np.triu_indices(len(components), 1), axis=1))
        return shapes

    few, many = shapes_used(COMMON[:10]), shapes_used(COMMON)
    assert few <= many
    assert len(many) <= 2  # pairs with few groups, and the rest

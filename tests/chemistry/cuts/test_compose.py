"""Flash points here are solved by `thermo` and scipy on the default model's groups, apart from fpjax's own code."""

import numpy as np
import pytest
from fixtures.peer import thermo_unifac
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from fpjax.chemistry.cuts.compose import compose
from fpjax.chemistry.cuts.grades import flash_from_boiling_range, grades
from fpjax.chemistry.cuts.named import find_cut
from fpjax.chemistry.cuts.pinned import pin_cut
from fpjax.core.errors import InputError
from fpjax.core.notes.products import Assumed
from fpjax.core.settings import DEFAULT_MODEL


def flash_C(*volumes):
    species = [one for cut, _ in volumes for one in cut.species]
    x = np.concatenate([np.multiply(cut.shares, volume * cut.density / cut.molar_mass) for cut, volume in volumes])
    x = (x / x.sum()).tolist()
    model = thermo_unifac(species, DEFAULT_MODEL)

    def residual(kelvin):
        ln_r = [one.vapor_pressure.ln_pascal([kelvin, one.flash_point.kelvin]) @ [1, -1] for one in species]
        return np.log(np.multiply(x, model.to_T_xs(kelvin, x).gammas()) @ np.exp(ln_r))

    return brentq(residual, 190, 640, xtol=1e-4) - 273.15


def codes(cut):
    return [note.code for note in cut.notes]


def test_every_grade_has_its_flash_point_with_few_species():
    for grade in grades().values():
        cut = compose(grade.name, grade)
        assert flash_C((cut, 1)) == pytest.approx(grade.flash_C, abs=0.01), grade.name
        assert len(cut.species) <= 6
        for species in cut.species:
            assert set(species.groups) == {"dortmund", "unifac"}
            assert species.density
            assert species.melting_K is None
            assert not species.notes


def test_a_boiling_range_predicts_the_flash_point_of_petroleum_grades():
    petroleum = [grade for grade in grades().values() if grade.series in ("alkanes", "aromatics")]
    errors = [flash_from_boiling_range(grade.series, *grade.boiling_C) - grade.flash_C for grade in petroleum]
    assert np.sqrt(np.mean(np.square(errors))) < 4.5


def test_a_little_gasoline_makes_diesel_flammable():
    assert flash_C((pin_cut("diesel", flash_C=75), 95), (find_cut("gasoline"), 5)) < 25


def test_diesel_has_the_molar_mass_of_diesel():
    assert 180 < find_cut("diesel").typical.molar_mass < 220


def test_cuts_share_their_species():
    cuts = [find_cut(name) for name in ("VM&P naphtha", "mineral spirits", "aromatic 100")]
    assert len({species.name for cut in cuts for species in cut.species}) <= 8


@settings(max_examples=80, derandomize=True, deadline=None)
@given(
    st.sampled_from(["white spirit", "64742-48-9", "diesel", "Solvesso 100", "orange oil", "dimethicone", "Acme 7"]),
    st.floats(20, 125),
)
def test_a_pinned_cut_has_the_flash_point_given(name, celsius):
    cut = pin_cut(name, flash_C=celsius)
    assert flash_C((cut, 1)) == pytest.approx(celsius, abs=0.01)
    assert cut.typical is None


@settings(max_examples=80, derandomize=True, deadline=None)
@given(st.floats(30, 350), st.floats(0, 200), st.floats(-20, 15), st.sampled_from([None, 20]))
def test_a_flash_point_is_matched_within_a_boiling_range(low, width, offset, aromatics):
    celsius = flash_from_boiling_range("alkanes", low, low + width) + offset
    cut = pin_cut("Acme 7", flash_C=celsius, boiling_C=(low, low + width), aromatics=aromatics)
    assert flash_C((cut, 1)) == pytest.approx(celsius, abs=0.01)


def test_a_boiling_range_alone_makes_a_cut():
    cut = pin_cut("Acme 7", boiling_C=(186, 214))
    assert flash_C((cut, 1)) == pytest.approx(63, abs=3)
    assert codes(cut) == [Assumed.CUT_OF_UNKNOWN_KIND, Assumed.CUT_FROM_BOILING_RANGE]


def test_a_limit_is_taken_for_the_flash_point():
    cut = pin_cut("64742-48-9", flash_C=61, is_limit=True)
    assert flash_C((cut, 1)) == pytest.approx(61, abs=0.01)
    assert codes(cut) == [Assumed.CUT_PINNED_TO_LIMIT]


def test_a_flash_point_in_fahrenheit_is_noticed():
    assert Assumed.CUT_FLASH_POINT_HIGH in codes(pin_cut("mineral spirits", flash_C=105))
    assert Assumed.CUT_FLASH_POINT_HIGH in codes(pin_cut("Acme 7", flash_C=105, boiling_C=(150, 200)))


@pytest.mark.parametrize(
    "figures",
    [{}, {"boiling_C": (200, 150)}, {"flash_C": 160, "boiling_C": (150, 200)}, {"flash_C": 500}, {"flash_C": -120}],
)
def test_figures_that_fit_no_cut_are_refused(figures):
    with pytest.raises(InputError):
        pin_cut("Acme 7", **figures)

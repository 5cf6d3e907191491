import pandas as pd
import pytest

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.pure.derive import structure
from fpjax.files.datafile.load import load_settings, with_overrides
from fpjax.files.lists.solvents import read_solvent_list

pytestmark = pytest.mark.skipif(not structure.has_extra(), reason="needs the smiles extra")
OME3 = 'smiles = "COCOCOCOC"\n'


@pytest.fixture
def described(tmp_path):
    def read(fields, name="OME3"):
        (path := tmp_path / "own.toml").write_text(f'[components."{name}"]\n{fields}')
        return load_settings(data=path)[1].get(name)

    return read


def celsius(component):
    return component.flash_point.kelvin - 273.15


def codes(component):
    return [note.code.word for note in component.notes]


def test_the_flash_point_follows_a_given_boiling_point(described):
    low, true, high = (described(f"{OME3}boiling_point_C = {boiling}") for boiling in (140, 156, 172))
    assert celsius(true) == pytest.approx(54, abs=4)
    assert celsius(high) - celsius(low) == pytest.approx(0.75 * 32, abs=3)
    assert low.heat_of_vaporization < true.heat_of_vaporization < high.heat_of_vaporization
    assert not true.flash_point.measured
    assert true.flash_point.uncertainty_K < described(OME3).flash_point.uncertainty_K
    assert codes(true) == []


def test_so_it_does_in_a_list(described):
    listed = pd.DataFrame({"name": ["OME3"], "smiles": ["COCOCOCOC"], "boiling_point_C": [156]})
    catalog = with_overrides(Catalog(), read_solvent_list(listed)[1])
    assert celsius(catalog.get("OME3")) == pytest.approx(celsius(described(f"{OME3}boiling_point_C = 156")))


def test_and_a_given_vapor_pressure(described):
    # Through 1 atm at 156 °C, and through the flash point's 1.7 to 2.3 kPa at 51 to 56 °C.
    curve = 'antoine = { A = 23.84, B = 5285, C = 0, log = "ln", pressure = "Pa", temperature = "K" }'
    own = described(OME3 + curve)
    assert own.boiling_K == pytest.approx(429.15, abs=0.5)
    assert 50 < celsius(own) < 62
    assert codes(own) == []


def test_an_estimate_is_never_called_known(described):
    (note,) = described(f"{OME3}boiling_point_C = 313").notes  # in °F
    assert note.code.word == "boiling_point_unexpected"
    assert "known" not in str(note)


def test_a_measured_flash_point_stays(described):
    own = described("boiling_point_C = 130", "toluene")
    assert own.flash_point == Catalog().get("toluene").flash_point
    assert codes(own) == ["boiling_point_clash"]


def test_a_structure_with_no_estimate_of_its_own_needs_only_a_boiling_point(described):
    smiles = 'smiles = "CCCCCOP(=O)(OC)OCC"\n'
    assert described(smiles).flash_point is None
    assert 80 < celsius(described(smiles + "boiling_point_C = 250")) < 130

import socket

import pytest

import fpjax
from fpjax import MissingData
from fpjax.chemistry.names.compounds import component_from_smiles, find_component, identity_in
from fpjax.chemistry.pure.derive import outside, structure
from fpjax.chemistry.pure.derive.nearest_groups import nearest_groups
from fpjax.chemistry.pure.library import in_library, library
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.notes.substances import Datum, Naming

needs_smiles = pytest.mark.skipif(not structure.has_extra(), reason="the smiles extra is not installed")


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("a look-up used the network"))


def test_a_name_outside_the_library_goes_through_the_same_rule():
    assert in_library("naphthalene") is None
    naphthalene = find_component("naphthalene")
    assert naphthalene == find_component("91-20-3")
    assert naphthalene.flash_point.measured
    assert naphthalene.flash_point.kelvin - ZERO_CELSIUS == pytest.approx(79, abs=3)
    assert naphthalene.groups["dortmund"] == {9: 8, 10: 2}
    assert "solid" in naphthalene.warnings[0]


def test_a_gas_says_so():
    assert "gas" in find_component("butane").warnings[0]


def test_a_loose_synonym_says_how_it_was_read():
    assert find_component("methylbenzol").warnings == ("'methylbenzol' was read as toluene (108-88-3)",)


@pytest.mark.parametrize("name", ["sulfuric acid", "halothane"])
def test_unknown_never_means_that_it_does_not_burn(name):
    component = find_component(name)
    assert (component.flammable, component.flash_point) == (True, None)
    assert component.molar_mass > 50


@pytest.mark.parametrize("name", ["trichlorofluoromethane", "perfluorotributylamine"])
def test_what_is_saturated_and_fully_halogenated_does_not_burn(name):
    assert not find_component(name).flammable


@pytest.mark.parametrize("name", ["25068-38-6", "sodium chloride", "acetic acid, sodium salt"])
def test_no_structure_of_several_molecules_is_one_liquid(name):
    with pytest.raises(MissingData) as error:
        find_component(name)
    assert error.value.note.code is Naming.SEVERAL_MOLECULES
    known = identity_in(error.value.note)
    assert (known.molar_mass > 50, known.flash_point, known.vapor_pressure) == (True, None, None)


@pytest.mark.parametrize("number", ["9003-53-6", "9002-89-5", "25212-15-1"])
def test_a_polymer_never_gets_the_data_of_its_monomer(number):
    with pytest.raises(MissingData):
        find_component(number)


@pytest.mark.parametrize("recase", [str.title, str.upper, str.lower])
def test_a_name_is_never_read_as_a_formula(recase):
    assert outside.search(recase("N-Cyclohexyl-2-Pyrrolidone")).CASs == "6837-24-7"


@needs_smiles
def test_a_synonym_that_is_filed_under_another_isomer_is_not_believed():
    name = "propylene glycol monoisopropyl ether"
    assert outside.contradicts(name, outside.search(name).smiles)
    assert not outside.contradicts(name, "CC(C)OCC(C)O")


@needs_smiles
@pytest.mark.parametrize("name", ["tripropyl phosphate", "isobutyltriethoxysilane", "butyl isocyanate"])
def test_the_nearest_groups_stand_in_with_a_note(name):
    assert in_library(name) is None
    component = find_component(name)
    assert all([component.groups["dortmund"], component.flash_point, component.density])
    assert Datum.STAND_IN_GROUPS in [note.code for note in component.notes]


@needs_smiles
def test_the_nearest_groups_are_mostly_the_published_ones_where_those_exist():
    published = [solvent for solvent in library() if solvent.sources["groups.dortmund"] == "Dortmund Data Bank"][::10]
    assert sum(nearest_groups(s.smiles) == s.groups["dortmund"] for s in published) > 0.85 * len(published)


@needs_smiles
@pytest.mark.parametrize("smiles", ["CCCC[Sn](CCCC)(CCCC)CCCC", "CC(C)(C)OOC(C)(C)C", "C=O", "OP(O)(O)=O"])
def test_nothing_stands_in_for_a_metal_a_peroxide_or_an_inorganic_acid(smiles):
    assert nearest_groups(smiles) is None


@needs_smiles
def test_a_known_structure_gets_its_measured_data():
    assert find_component("c1ccccc1") is in_library("benzene")
    assert find_component("smiles:OC(C)C") is in_library("2-propanol")
    assert find_component("c1ccc2ccccc2c1").cas == "91-20-3"
    mine = component_from_smiles("my solvent", "OCC")
    assert (mine.name, mine.flash_point) == ("my solvent", in_library("ethanol").flash_point)


@needs_smiles
def test_an_unknown_structure_is_estimated_and_marked():
    ester = component_from_smiles("new ester", "CCCCCC(C)C(=O)OCC(C)CC")
    assert (ester.cas, ester.formula, ester.flash_point.measured) == (None, "C13H26O2", False)
    assert ester.flash_point.uncertainty_K > 10
    assert "new ester" in ester.warnings[0]
    assert set(ester.groups) == {"dortmund", "unifac"}


@needs_smiles
@pytest.mark.parametrize("name", ["butyl acetate", "2-heptanone", "1-hexanol", "nonane", "cumene", "dibutyl ether"])
def test_estimates_from_structure_hold_the_measurement(name):
    solvent = in_library(name)
    estimate = outside.from_structure(name, structure.read_smiles(solvent.smiles)).flash_point
    assert abs(estimate.kelvin - solvent.flash_point.kelvin) < 1.645 * estimate.uncertainty_K


@needs_smiles
@pytest.mark.parametrize("smiles", ["", "C(", "CCO.O", "[CH3]", "CC(=O)[O-]", "CCO CC", "*CC*", "C" * 200])
def test_what_is_not_one_molecule_is_refused(smiles):
    with pytest.raises(MissingData, match="SMILES"):
        find_component(f"smiles:{smiles}")


def test_without_the_extra_the_message_names_it(monkeypatch):
    monkeypatch.setattr(structure, "has_extra", lambda: False)
    with pytest.raises(MissingData, match="`smiles` extra"):
        find_component("smiles:CCCCCC(C)C(=O)OCC(C)CC")


@pytest.mark.parametrize(
    ("name", "key"), [("halothane", "flash_point_C"), ("di-tert-butyl peroxide", "groups.dortmund")]
)
def test_what_cannot_be_estimated_names_what_to_supply(name, key):
    (row,) = fpjax.point({name: 0.5, "ethanol": 0.5}, basis="mole").to_dict("records")
    assert row["status"] == "missing_data"
    assert key in row["warnings"]

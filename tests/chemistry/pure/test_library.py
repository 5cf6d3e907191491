"""Every entry of the packaged table is checked. A failure lists the solvents at fault."""

from dataclasses import replace

import chemicals
import numpy as np
import pytest
from chemicals.iapws import iapws95_Psat

from fpjax.chemistry.mixtures import pair_data
from fpjax.chemistry.mixtures.pair_data import chemsep_pair
from fpjax.chemistry.names import cas
from fpjax.chemistry.pure.derive import nearest_groups, structure
from fpjax.chemistry.pure.derive.describe import MODEL_LABELLED
from fpjax.chemistry.pure.derive.flash import stoichiometric_fraction
from fpjax.chemistry.pure.derive.groups import adds_up
from fpjax.chemistry.pure.derive.outside import contradicts
from fpjax.chemistry.pure.library import in_library, library, tagged
from fpjax.chemistry.pure.vapor_forms import normal_boiling_point
from fpjax.chemistry.units import ATMOSPHERE, ZERO_CELSIUS
from fpjax.core.notes.substances import Datum

BURNING = [solvent for solvent in library() if solvent.burns]


def failing(check, solvents=None):
    return [solvent.name for solvent in solvents or library() if not check(solvent)]


def atoms(solvent):
    return chemicals.simple_formula_parser(solvent.formula)


def stands_in(solvent):
    return solvent.sources["groups.dortmund"] == nearest_groups.SOURCE


def celsius(name):
    return in_library(name).flash_point.kelvin - ZERO_CELSIUS


def test_size_and_families():
    assert len(library()) >= 1000
    assert 100 <= len(tagged("common")) <= 120
    for tag in ("glycol-ether", "carbonate", "lactate", "lactone", "terpene", "amide", "fatty-ester", "chlorinated"):
        assert len(tagged(tag)) >= 3
    assert in_library("PGMEA").tags[0] == "glycol-ether"
    assert in_library("diethylene glycol").tags[0] == "glycol"


def test_every_name_finds_its_own_solvent():
    assert failing(lambda s: all(in_library(name) is s for name in (s.name, s.cas, *s.synonyms))) == []
    assert failing(lambda s: cas.is_valid(s.cas)) == []


def test_every_value_has_a_source():
    fields = ("molar_mass", "density", "melting_K", "boiling_K", "heat_of_combustion", "lower_flammability_limit")
    assert failing(lambda s: all(s.sources.get(field) for field in fields if getattr(s, field))) == []
    assert failing(lambda s: s.vapor_pressure.source and all(s.sources[f"groups.{table}"] for table in s.groups)) == []
    assert failing(lambda s: s.flash_point.source and 1 < s.flash_point.uncertainty_K < 15, BURNING) == []
    doubtful = [solvent for solvent in BURNING if solvent.flash_point.uncertainty_K >= 10]
    assert failing(lambda s: s.sources["boiling_K"] == MODEL_LABELLED and celsius(s.name) > 120, doubtful) == []
    assert failing(lambda s: s.flash_point.measured != s.flash_point.source.startswith("estimated"), BURNING) == []


def test_groups_and_molar_mass_add_up_to_the_formula():
    assert failing(lambda s: "dortmund" in s.groups) == []
    exact = [solvent for solvent in library() if not stands_in(solvent)]
    assert failing(lambda s: all(adds_up(table, groups, atoms(s)) for table, groups in s.groups.items()), exact) == []
    assert failing(lambda s: stands_in(s) == any(note.code is Datum.STAND_IN_GROUPS for note in s.notes)) == []
    assert failing(lambda s: s.molar_mass == pytest.approx(chemicals.molecular_weight(atoms(s)), rel=1e-5)) == []


def test_constants_are_those_of_a_liquid():
    assert failing(lambda s: 0.6 < s.density < 3.0) == []
    assert failing(lambda s: s.boiling_K > ZERO_CELSIUS + 20 and (s.melting_K or 0) < ZERO_CELSIUS + 45) == []
    trouton = {solvent.name: solvent.heat_of_vaporization / solvent.boiling_K for solvent in library()}
    assert [name for name, entropy in trouton.items() if not 75 < entropy < 140] == ["acetic acid", "formic acid"]


def test_vapor_pressure_reaches_one_atmosphere_at_the_boiling_point():
    assert failing(lambda s: abs(normal_boiling_point(s.vapor_pressure) - s.boiling_K) < 2) == []


def test_vapor_pressure_rises_wherever_the_solver_looks():
    kelvin = np.arange(150.0, 701.0, 2.0)
    assert failing(lambda s: s.vapor_pressure.coefficients[2] > -150) == []
    assert failing(lambda s: (s.vapor_pressure.ln_slope(kelvin) > 0).all()) == []


def test_water_follows_iapws():
    for kelvin in (275.0, 320.0, 373.0, 420.0):
        assert np.exp(in_library("water").vapor_pressure.ln_pascal(kelvin)) == pytest.approx(iapws95_Psat(kelvin), 2e-3)


def test_flash_points_imply_a_real_flammability_limit():
    def is_plausible(solvent):
        limit = np.exp(solvent.vapor_pressure.ln_pascal(solvent.flash_point.kelvin)) / ATMOSPHERE
        return 0.3 < limit / stoichiometric_fraction(atoms(solvent)) < (2.0 if "halogenated" in solvent.tags else 1.3)

    assert failing(is_plausible, BURNING) == []


def test_a_measured_flash_point_is_one_of_those_published():
    measured = [solvent for solvent in BURNING if solvent.flash_point.measured]
    assert failing(lambda s: np.isclose(s.flash_point.published_K, s.flash_point.kelvin, 0, 0.06).any(), measured) == []


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [
        ("methanol", 9, 12),  # the default of `chemicals` is -31
        ("ethanol", 12, 14),  # and -13
        ("isobutanol", 27, 32),  # one table has -40
        ("pentanal", 5, 13),  # one table has 280
        ("ethyl myristate", 140, 160),  # published as 113, which was ">113"
        ("1-methoxy-2-propanol", 30, 33),  # `chemicals` has none, as for water
        ("p-cresol", 85, 87),  # NIOSH and CHRIS: category 4
        ("m-cresol", 85, 87),  # the same tables must not outvote this
        ("1-propanol", 22, 22.99),  # nor this
        ("cyclopentasiloxane", 70, 78),  # one table has 96
        ("octamethyltrisiloxane", 28, 35),  # one table has 135
    ],
)
def test_known_traps_are_avoided(name, low, high):
    assert low <= celsius(name) <= high


def test_only_listed_solvents_do_not_burn():
    inert = {solvent.name for solvent in library() if not solvent.flammable}
    assert inert == {solvent.name for solvent in tagged("non-flammable")}
    assert inert >= {"water", "dichloromethane", "chloroform", "trichloroethylene", "tetrachloroethylene"}
    assert failing(lambda s: (s.flash_point is None) == (s.name in inert)) == []


def test_groups_that_thermo_lacks_or_miscounts():
    assert in_library("nitromethane").groups == {"dortmund": {54: 1}, "unifac": {54: 1}}
    assert in_library("nitroethane").groups["dortmund"] == {1: 1, 55: 1}
    assert in_library("2-MeTHF").groups["dortmund"] == {1: 1, 27: 1, 78: 1, 79: 1}
    assert "groups" in in_library("furan").warnings[0]


@pytest.mark.skipif(not structure.has_extra(), reason="the smiles extra is not installed")
def test_structures_hold_the_parts_that_their_names_state():
    assert failing(lambda s: not any(contradicts(name, s.smiles) for name in (s.name, *s.synonyms))) == []
    assert failing(lambda s: structure.lacks(s.smiles, "[OH][CX4][OX2]")) == []  # a hemiacetal is no stable liquid
    assert in_library("dipropylene glycol").groups["dortmund"] == {1: 2, 2: 1, 3: 2, 25: 1, 81: 2}


def test_ec_numbers_have_their_check_digit_and_the_order_of_the_cas_numbers():
    """EINECS numbered its substances in the order of their CAS numbers, so a number beside the wrong one shows."""
    listed = [(s.cas, name) for s in library() for name in s.synonyms if cas.ec_number_in(name)]
    numbers = [ec.replace("-", "") for _, ec in sorted(listed, key=lambda pair: int(pair[0].replace("-", "")))]
    assert len(numbers) > 200
    assert numbers == sorted(numbers)
    assert [ec for ec in numbers if sum(n * int(digit) for n, digit in enumerate(ec[:6], 1)) % 11 != int(ec[6])] == []


@pytest.mark.parametrize("model", ["nrtl", "uniquac"])
def test_a_chemsep_pair_goes_to_the_compound_that_chemsep_names(model):
    water = in_library("water")
    assert chemsep_pair(model, water, in_library("NMP"))
    assert chemsep_pair(model, water, replace(water, name="N-methylpyrrolidine", cas="120-94-5")) is None


def test_no_chemsep_pair_names_a_solvent_that_it_is_not_filed_under():
    rows = [row for model in ("nrtl", "wilson", "uniquac") for row in pair_data._chemsep_table(model).items()]
    named = [(key, solvent) for key, row in rows for name in row["name"].split("/") if (solvent := in_library(name))]
    assert len(named) > 3000
    assert [(key, solvent.name) for key, solvent in named if solvent.cas not in key.split()] == []

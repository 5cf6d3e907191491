import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpjax.chemistry.products.mixing import mixed, with_rest_as
from fpjax.core.errors import InputError
from fpjax.core.notes.products import Product


def by_mass(solution):
    parts = zip(solution.species, solution.shares, strict=True)
    return {species.name: 100 * share * species.molar_mass / solution.molar_mass for species, share in parts}


@pytest.mark.parametrize(
    ("name", "percent", "density"),
    [
        ("Ethanol 96%", {"ethanol": 93.8, "water": 6.2}, 0.807),
        ("ethanol (70% v/v)", {"ethanol": 62.4, "water": 37.6}, 0.886),
        ("70 wt% ethanol", {"ethanol": 70, "water": 30}, 0.868),
        ("vodka 80 proof", {"ethanol": 33.3, "water": 66.7}, 0.948),
        ("70% IPA", {"2-propanol": 62.8, "water": 37.2}, 0.876),
        ("alcohol denat.", {"ethanol": 100}, 0.789),
        ("SD Alcohol 40-B", {"ethanol": 100}, 0.789),
        ("Hydrogen Peroxide 3%", {"hydrogen peroxide": 3, "water": 97}, 1.009),
        ("white vinegar", {"acetic acid": 5, "water": 95}, 1.005),
        ("ammonia solution", {"water": 72}, 0.898),
        ("1 M HCl", {"water": 96.4}, 1.016),
        ("formalin", {"formaldehyde": 37, "methanol": 15, "water": 48}, 1.079),
        ("alkyd resin 60% in toluene", {"toluene": 40}, 0.993),
        ("alkyd in butanol/toluene", {"toluene": 50}, 0.970),
    ],
)
def test_a_stock_solution_has_its_mass_fractions_and_density(find, name, percent, density):
    solution = find(name)
    assert by_mass(solution) == pytest.approx(percent, abs=0.2)
    assert solution.density == pytest.approx(density, abs=0.002)
    assert name.rstrip(".") in str(solution.notes[0])


def test_the_basis_is_stated(find):
    assert "96% ethanol by volume in water" in str(find("ethanol 96%").notes[0])
    assert "30% hydrogen peroxide by mass in water" in str(find("30% H2O2").notes[0])


def test_an_open_strength_has_a_weaker_typical_one(find):
    rubbing = find("rubbing alcohol")
    assert by_mass(rubbing.typical)["2-propanol"] < by_mass(rubbing)["2-propanol"]
    assert find("rubbing alcohol 70%").typical is None


def test_a_reaction_mass_is_its_most_flammable_part_and_typically_all_of_them(find):
    mass = find("Reaction mass of nonane and toluene")
    assert by_mass(mass) == pytest.approx({"toluene": 100})
    assert by_mass(mass.typical) == pytest.approx({"nonane": 50, "toluene": 50})


def test_an_assay_adds_no_water(find):
    assert find("toluene 98%").compound.name == "toluene"
    assert find("ethanol 99.9%") == find("ethanol")


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("toluene 50%", Product.SOLVENT_UNSTATED),
        ("aqueous ethanol", Product.SOLVENT_UNSTATED),
        ("resin 50%", Product.MAY_HOLD_SOLVENT),
        ("ethanol 120%", Product.BAD_STRENGTH),
        ("ethanol 0%", Product.BAD_STRENGTH),
    ],
)
def test_what_cannot_be_made_up_says_why(find, name, code):
    with pytest.raises(InputError) as refusal:
        find(name)
    assert refusal.value.note.code is code


@given(st.integers(1, 98))
def test_percent_by_volume_is_per_volume_of_the_mixed_liquid(find, percent):
    solution = find(f"ethanol {percent}%")
    assert by_mass(solution)["ethanol"] * solution.density / find("ethanol").density == pytest.approx(percent)


def test_a_trade_blend_has_its_usual_composition(find):
    ester = find("Dibasic ester", "95481-62-2")
    assert by_mass(ester) == pytest.approx({"dimethyl glutarate": 59, "dimethyl succinate": 20, "dimethyl adipate": 21})
    assert "59% dimethyl glutarate" in str(ester.notes[0])


@pytest.mark.parametrize("name", ["silicone oil", "PDMS", "9016-00-6", "silicone oil 200"])
def test_a_silicone_oil_of_no_stated_viscosity_may_be_a_thin_one(find, name):
    assert find(name).grade.name == "silicone oil 5 cSt"


def test_a_mixture_lacks_what_a_part_lacks(find):
    propellant, ethanol = find("propellant"), find("ethanol")
    assert mixed("spray", [(ethanol, 0.7), (propellant, 0.3)], ()).lacks == propellant.lacks
    assert mixed("spray", [(ethanol, 1.0), (propellant, 0.0)], ()).lacks is None


def test_an_undisclosed_rest_stays_open_at_any_depth(find):
    inner = find("additive 50% in mineral spirits")
    outer = mixed("outer", [(inner, 0.4), (find("toluene"), 0.6)], ())
    assert [(part.name, share) for part, share in outer.left_out_parts] == [("additive", pytest.approx(0.2))]
    wet = with_rest_as(find("water"), outer)
    assert (outer.holds_rest, wet.holds_rest) == (True, False)
    assert all("water" in [species.name for species in grade.species] for grade in (wet, wet.typical, wet.heaviest))

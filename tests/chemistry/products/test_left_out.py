import pytest

from fpjax.chemistry.ingredient import Kind
from fpjax.chemistry.names import cas
from fpjax.chemistry.products import evidence, tables, words
from fpjax.chemistry.pure.library import in_library, library
from fpjax.core.errors import InputError, MissingData
from fpjax.core.notes.products import Product

KINDS = {
    Kind.SOLID: [
        "Titanium dioxide", "TALC (CONTAINING NO ASBESTOS)", "carbon black", "aluminium", "iron(III) oxide", "TiO2",
        "C.I. Pigment Blue 15:3", "Silica, amorphous", "7789-06-2", "solids",
    ],
    Kind.NONVOLATILE: [
        "PVC", "soya alkyd resin", "nitrocellulose", "poly(vinyl acetate)", "styrene/acrylates copolymer", "PEG 4000",
        "25068-38-6", "9003-31-0", "Alcohols, C9-11, ethoxylated", "cocamidopropyl betaine", "Solvent Red 24",
        "cobalt 2-ethylhexanoate", "paraffin wax", "sucrose", "melamine", "ditridecyl sebacate",
        "Amides, coco, N,N-bis(hydroxyethyl)", "Polyolefin alkyl phenol alkyl amine", "BENZOYL PEROXIDE (SARA III)",
        "Benzene, ethenyl-, polymer with 1,3-butadiene",
    ],
    Kind.SALT: ["NaCl", "LiPF6", "K2CO3", "ammonium sulfate", "sodium xylene sulfonate", "HCl", "2008-39-1"],
    Kind.GAS: ["ammonia", "CO2", "nitrogen"],
    Kind.REST: ["Non-hazardous ingredients", "proprietary additives", "trade secret", "acrylic emulsion", "defoamer"],
}  # fmt: skip
MAY_BURN = [
    "resin solution", "vinyl acetate", "styrene", "titanium isopropoxide", "5593-70-4", "silane", "polyglycol ether",
    "fragrance", "aliphatic alcohol", "solvent", "proprietary solvent", "resin remover", "epoxy thinner", "PVC cement",
    "polyester resin, styrene", "alkyd resin, mineral spirits", "aluminum paste", "talc (toluene)", "tetraethyl lead",
    "tris(isobutyl)aluminum", "ethyl polysilicate", "PPG-2 methyl ether", "hydrogenated polyisobutene", "naphthalene",
    "polyetheramine, xylene", "Solvo and resin", "Solvo, stabilized with copper", "sodium methoxide",
    "dimethicone 0.65 cSt", "13463-40-6",
]  # fmt: skip


@pytest.mark.parametrize(("name", "kind"), [(name, kind) for kind, names in KINDS.items() for name in names])
def test_what_does_not_evaporate_is_left_out_with_a_note(find, name, kind):
    found = find(name)
    assert (found.kind, found.species, found.lacks) == (kind, (), None)
    assert found.notes
    assert found.molar_mass
    assert found.density


@pytest.mark.parametrize("name", MAY_BURN)
def test_what_may_burn_is_never_left_out(find, name):
    try:
        burns = find(name).burns
    except MissingData:
        burns = True
    assert burns


def test_no_flammable_liquid_of_the_library_passes_for_a_solid():
    for liquid in library():
        if liquid.flash_point and liquid.flash_point.kelvin < words.HIGHEST_CLASSED_K:
            assert not evidence.by_evidence(liquid.cas), liquid.name
            assert not words.by_words(liquid.name), liquid.name


def test_listed_numbers_are_valid_and_no_library_liquid():
    table = tables.products()
    left_out = [*(n for ns in table["numbers"].values() for n in ns), *(s["cas"] for s in table["substances"].values())]
    assert [number for number in (*left_out, *table["aqueous"]) if not cas.is_valid(number)] == []
    assert [number for number in left_out if in_library(number)] == []


@pytest.mark.parametrize(("salt", "strength"), [("NaCl", 1), ("CaCl2", 3), ("Na2SO4", 3), ("MgSO4", 4), ("K3PO4", 6)])
def test_ionic_strength(find, salt, strength):
    assert find(salt).ionic_strength == strength


@pytest.mark.parametrize("name", ["propellant", "LPG", "propane/butane", "68476-86-8"])
def test_a_flammable_propellant_is_outside_the_model(find, name):
    assert find(name).lacks.code is Product.AEROSOL


@pytest.mark.parametrize(
    ("name", "number", "expected"),
    [
        ("Brand 828", "25068-38-6", "Brand 828"),
        ("ALKYD RESIN (SARA III)", "68122-73-6", "ALKYD RESIN"),
        ("resin", "108-88-3", "toluene"),
        ("heptane", "64742-49-0", "heptane"),
        ("mineral spirits", "108-88-3", "toluene"),
        ("propellant", "124-38-9", "carbon dioxide"),
        ("Ethanol 96%", "64-17-5", "Ethanol 96%"),
    ],
)
def test_a_name_and_a_number(find, name, number, expected):
    assert find(name, number).name == expected


@pytest.mark.parametrize(
    ("name", "number"),
    [("toluene", "13463-67-7"), ("resin solution", "25068-38-6"), ("Brand 5 in toluene", "9003-31-0"),
     ("trade secret", "1234567-89-5")],
)  # fmt: skip
def test_neither_a_name_nor_a_number_hides_the_other(find, name, number):
    with pytest.raises(InputError):
        find(name, number)


def test_what_was_derived_comes_back_from_disk_unchanged(find, tmp_path, monkeypatch):
    monkeypatch.setenv("FPJAX_CACHE", str(tmp_path))
    names = ["melamine", "K2CO3", "propane"]
    first = [find(name) for name in names]
    monkeypatch.setattr(evidence, "by_evidence", None)
    assert [find(name) for name in names] == first

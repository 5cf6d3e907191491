"""A column that one list understands is understood by all."""

import pytest

from fpjax import InputError
from fpjax.files.compositions.reader import read_compositions
from fpjax.files.datafile.load import with_overrides
from fpjax.files.lists.bounds import bounds_of
from fpjax.files.lists.solvents import read_solvent_list

DPM = "dipropylene glycol methyl ether"


@pytest.fixture(params=["solvents", "bounds", "mixtures"])
def first_of(request, save, catalog):
    """The first ingredient of a table, as each kind of list reads it."""

    def first(headers, cells, second="toluene"):
        path = save(
            f"name;wt%;{headers}\n{cells.replace(';', ';10-90;', 1)}\n{second};10-90;{';' * headers.count(';')}"
        )
        if request.param == "solvents":
            names, overrides, _ = read_solvent_list(path)
            return with_overrides(catalog, overrides).ingredient(names[0])
        if request.param == "bounds":
            return bounds_of((), path, None, None, catalog).ingredients[0]
        blends = read_compositions(path, catalog).blends
        return blends.ingredients[blends.members[0, 0]]

    return first


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("supplier flash point", "75"),
        ("Supplier's flash point (°F)", "167"),
        ("Flash pt, supplier (K)", "348.15"),
        ("own flash point", "about 75"),
        ("Supplier flash point (°F) (closed cup)", "167"),
        ("vendor SDS flash point (°F, PMCC)", "167"),
        ("ingredient Tfp", "75 - 79 °C"),
    ],
)
def test_a_compounds_flash_point(first_of, header, cell):
    assert first_of(header, f"{DPM};{cell}").compound.flash_point.kelvin == pytest.approx(348.15)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("flash point;boiling range", "43;155-200"),
        ("Flammpunkt;Siedebereich", "43;155 - 200 °C (311 - 392 °F)"),
        ("FP (°F);IBP (°F);FBP (°F)", "109.4;311;392"),
        ("flash point;initial boiling point and boiling range", ">43;155 to 200"),
    ],
)
@pytest.mark.parametrize("name", ["white spirit", "Zqsol 40"])
def test_a_cuts_grade(first_of, name, headers, cells):
    grade = first_of(headers, f"{name};{cells}").grade
    assert (grade.flash_C, *grade.boiling_C) == pytest.approx((43, 155, 200))


def test_a_structure_for_an_unknown_name(first_of):
    found = first_of("SMILES;supplier flash point", "our ester;CCCC(=O)OCC;21").compound
    assert (found.formula, found.flash_point.kelvin) == ("C6H12O2", pytest.approx(294.15))


@pytest.mark.parametrize(
    "text",
    [
        "name,min,max,price\n,wt%,wt%,€/kg\nethanol,10,80,1.2\nwater,,30,0",
        "name,min,max,price,density,MW\n-,[% w/w],[% w/w],USD/kg,g/cm³,g/mol\nethanol,10,80,1.2,0.79,46\nwater,,30,0,,",
        "name,range,price\nUnit,wt%,per kg\nethanol,10-80,1.2\nwater,<30,0",
        "name,range,price\n,wt%,$\nethanol,10-80,1.2 USD\nwater,<30,0",
        "name,min,max,ME,price\nethanol,10,80,wt%,1.2\nwater,,30,wt%,0",
    ],
)
def test_units_in_a_row_or_a_column(save, catalog, text):
    bounds = bounds_of((), save(text), None, None, catalog)
    assert (bounds.basis, bounds.ingredients.names, bounds.prices.tolist()) == ("mass", ["ethanol", "water"], [1.2, 0])
    assert bounds.region.high == pytest.approx([0.8, 0.3])


def test_a_solvent_list_with_a_row_of_units(save):
    text = "name,flash point,density,price\n,°F,kg/m3,EUR/kg\nethanol,59,790,1"
    assert read_solvent_list(save(text)) == (["ethanol"], {"ethanol": {"flash_point_C": 15, "density_g_cm3": 0.79}}, [])


def test_prices_per_litre_become_prices_per_kg(save, catalog):
    bounds = bounds_of((), save("name,price (€/L)\nethanol,1\nwater,1"), None, "mass", catalog)
    assert bounds.prices == pytest.approx([1 / 0.789, 1 / 0.998], rel=0.003)


def test_a_table_of_bounds_drops_nothing_unnoticed(save, catalog, caplog):
    text = "name,flash point,flammable\nethanol,1 3,\nethylene glycol,,no\nwater,0,"
    ethanol, glycol, water = bounds_of((), save(text), None, "mass", catalog).ingredients
    assert ethanol.compound == catalog.get("ethanol")
    assert (glycol.burns, water.burns) == (True, False)
    assert "'1 3' cannot be read" in caplog.text
    with pytest.raises(InputError, match=r"row 2.*67-64-1"):
        bounds_of((), save("name,CAS\nxylene,1330-20-7 / 67-64-1\nwater,"), None, "mass", catalog)

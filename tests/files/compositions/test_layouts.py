"""The three layouts, and which columns are solvents."""

import numpy as np
import pandas as pd
import pytest

from fpjax import InputError
from fpjax.files.compositions.reader import read_compositions
from fpjax.files.datafile.load import load_catalog

TWO = [{"ethanol": 40, "water": 60}, {"toluene": 25, "heptane": 75}]


@pytest.mark.parametrize(
    ("layout", "text"),
    [
        ("wide", "id,ethanol,water,toluene,heptane\na,40,60,,\nb,,,25,75"),
        ("wide", "EtOH,H2O,108-88-3,n-Heptane\n0.4,0.6,0,0\n-,-,0.25,0.75"),
        ("numbered", "component_1,fraction_1,component_2,fraction_2\nethanol,.4,water,.6\ntoluene,.25,heptane,.75"),
        ("numbered", "Solvent A,Solvent B,% B,% A\nethanol,water,60,40\ntoluene,heptane,75,25"),
        ("numbered", "solvent,amount,solvent,amount\nethanol,40,water,60\ntoluene,25,heptane,75"),
        ("numbered", "CAS1,Conc1,CAS2,Conc2,CAS3,Conc3\n64-17-5,40,7732-18-5,60,,\n108-88-3,25,NA,NA,142-82-5,75"),
        ("long", "mixture_id,component,amount\n1,ethanol,40\n1,water,60\n2,toluene,25\n2,heptane,75"),
        ("long", "name,%,blend\nethanol,40,a\ntoluene,25,b\nwater,60,a\nheptane,75,b"),
        ("long", "no,Product name,Chemical name,%\n1,a,ethanol,40\n2,,water,60\n3,b,toluene,25\n4,,heptane,75"),
        ("long", "id,solvent,%\na,ethanol,40\na,water,60\n,Total,100\nb,toluene,25\nb,heptane,75\n,Total,100"),
        ("long", "Material,Component,%\na,ethanol,40\na,water,60\nb,toluene,25\nb,heptane,75"),
        ("long", "formula,id,name,g\nC2H6O,1,ethanol,8\nH2O,1,water,12\nC7H8,2,toluene,1\nC7H16,2,heptane,3"),
        ("long", "mix,reagent,Net weight (g)\na,ethanol,4\na,water,6\nb,toluene,1\nb,heptane,3"),
        ("long", "mix,INCI name,level (%)\na,ethanol,40\na,water,balance\nb,toluene,25\nb,heptane,q.s."),
        ("long", "Rezeptur,Rohstoff,Einwaage (g)\na,ethanol,4\na,water,6\nb,toluene,1\nb,heptane,3"),
        ("long", "Rezept,Stoff,Anteil\na,ethanol,40\na,water,60\nb,toluene,25\nb,heptane,75"),
    ],
)
def test_every_layout_is_read(read, percents, caplog, layout, text):
    assert percents(read(text, basis="mass")) == TWO
    assert f"{layout} layout" in caplog.text


def test_one_line_says_what_was_understood(read, caplog):
    read("id,ethanol (vol%),water (vol%),measured_C,price\na,40,60,26,3.5")
    [line] = caplog.messages
    assert line.endswith(
        "table.csv: 1 mixture, wide layout; volume basis (unmixed volumes at 20 °C); solvents ethanol (vol%), "
        "water (vol%); measurements from measured_C; passed through: id, price"
    )


@pytest.mark.parametrize(
    "header",
    [
        *("id", "run", "No.", "price", "price per kg", "temperature", "T (°C)", "measured_C", "expected_C"),
        *("sample mass (g)", "total wt%", "Unnamed: 0", "viscosity_cP", "ethanol price", "pH", "score", ""),
        *("ethanol purity (%)", "bottle (g)", "density (g/mL)", "tare of the bottle (g)"),
    ],
)
def test_other_numbers_are_not_taken_for_solvents(read, percents, header):
    result = read(f"{header},ethanol,water\n1,40,balance\n2,30,balance", basis="mass")
    assert percents(result) == [{"ethanol": 40, "water": 60}, {"ethanol": 30, "water": 70}]
    assert result.passed.iloc[:, 0].tolist() == [1, 2]


@pytest.mark.parametrize("text", ["ethanol,water,zq\n40,60,3", "ethanol %,water %,zq\n40,balance,3"])
def test_an_unfamiliar_column_passes_if_it_cannot_be_an_amount(read, percents, text):
    assert percents(read(text, basis="mass")) == TWO[:1]


@pytest.mark.parametrize(
    "text",
    [
        "ethanol,water,tolune\n40,50,10",
        "ethanol,water,tolune\n40,60,10",
        "ethanol,water,tolune\n40,59.9,0.1",
        "ethanol,water,tolune\n40,balance,10",
        "ethanol (g),water (g),tolune\n40,50,10",
        "ethanl,tolune\n40,60",
        "component_1,fraction_1,tolune\nethanol,balance,10",
    ],
)
def test_a_misspelled_solvent_is_never_passed_through(read, text):
    with pytest.raises(InputError, match=r"column '(tolune|ethanl)'.*(toluene|ethanol).*`keep="):
        read(text, basis="mass")


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("p-xylne", ""),
        ("zq", ""),
        ("thinner", ""),
        ("PG", ""),
        ("product B (wt%)", " (wt%)"),
        ("Solvent X (wt%)", " (wt%)"),
        ("low boiling thinner (wt%)", " (wt%)"),
        ("toluene high purity (wt%)", " (wt%)"),
        ("tank 3 blend stock (wt%)", " (wt%)"),
    ],
)
def test_only_rows_that_hold_an_unknown_ingredient_are_flagged(read, percents, caplog, header, unit):
    result = read(f"ethanol{unit},water{unit},{header}\n40,balance,\n40,balance,5", basis="mass")
    assert percents(result) == [TWO[0], "missing_data"]
    assert f"`keep={header!r}`" in caplog.text


@pytest.mark.parametrize("header", ["toluene (g/L)", "toluene (% w/v)", "toluene [mol/L]", "toluene (mM)"])
def test_a_unit_that_is_not_known_is_no_remark_on_the_name(read, percents, header):
    result = read(f"ethanol,water,{header}\n40,balance,\n40,balance,5", basis="mass")
    assert percents(result) == [TWO[0], "invalid"]


def test_a_cut_that_the_sum_has_no_room_for_is_not_dropped(read):
    assert not read("ethanol,water,Solvesso 100\n40,60,\n40,60,10", basis="mass").usable[1]


def test_an_unknown_trace_within_the_tolerance_of_the_sum_is_not_dropped(read, percents):
    assert percents(read("ethanol,water,zq\n40,60,\n0,99.5,0.5", basis="mass")) == [TWO[0], "missing_data"]


def test_a_solvent_with_words_for_amounts_is_not_dropped(read, percents):
    assert percents(read("ethanol (g),water (g),thinner (g)\n4,6,\n4,6,a dash")) == [TWO[0], "invalid"]


def test_a_quantitys_symbol_is_not_part_of_the_name(read, percents):
    assert percents(read("m(ethanol)/g,m(water) [g]\n4,6")) == TWO[:1]


@pytest.mark.parametrize(("unit", "water"), [("g", "60"), ("wt%", "balance")])
def test_amounts_beside_numbered_ingredients_are_not_dropped(read, percents, unit, water):
    text = f"component_1,{unit}_1,component_2,{unit}_2,additive ({unit}),total ({unit})\n"
    text += f"ethanol,40,water,{water},,100\nethanol,40,water,{water},5,100"
    result = read(text)
    assert percents(result) == [TWO[0], "invalid"]
    assert f"`keep` 'additive ({unit})'" in result.cause[1]
    assert percents(read(text, keep=f"additive ({unit})")) == [TWO[0]] * 2


def test_a_column_of_codes_is_not_that_of_the_names(read):
    result = read("Material,Component,Quantity,UoM\n100,Exxsol D80,9000,G\n100,xylene,1,KG")
    assert result.high.tolist() == [pytest.approx([0.9, 0.1])]


def test_samples_of_one_product_are_not_pooled(read, percents, caplog):
    text = "product,sample,component,g\nP,a,ethanol,4\nP,a,water,6\nP,b,ethanol,1\nP,b,water,9\nQ,a,water,1"
    assert percents(read(text)) == [TWO[0], {"ethanol": 10, "water": 90}, {"water": 100}]
    assert "mixtures by product and sample" in caplog.text


def test_an_ingredient_that_comes_again_in_one_mixture_is_remarked_on(read):
    result = read("mixture,lot,component,g\na,x,ethanol,1\na,y,ethanol,3\na,z,water,6")
    assert result.notes.tolist() == ["ethanol comes again, and was added up"]


def test_a_unit_alone_above_the_header_heads_the_amounts(read, percents):
    assert percents(read(",Mass (g),\nid,ethanol,water\na,4,6")) == TWO[:1]
    with pytest.raises(InputError, match="clashes with `basis='mole'`"):
        read("Composition in wt%\n\nid,ethanol,water\na,40,60", basis="mole")
    assert percents(read("Mass (g),250\nid,ethanol,water\na,40,30", basis="mass")) == ["invalid"]


def test_a_title_sets_no_basis_but_is_not_contradicted_unnoticed(read, caplog):
    assert read("Trials with 5 wt% resin\nethanol,water\n40,60", basis="mole").basis == "mole"
    assert "its title says 'wt%'" in caplog.text


def test_dates_are_ranges_only_under_a_solvents_name(read, percents):
    [row] = percents(read("made,xylene,water\n2025-10-30,2025-10-30,balance", basis="mass"))
    assert sorted(row.values()) == [(10, 30), (70, 90)]


def test_keep_passes_a_column_through(read, percents):
    result = read("ethanol,water,tolune,acetone\n40,60,10,5", basis="mass", keep=["tolune", "Acetone"])
    assert percents(result) == TWO[:1]
    assert result.passed["tolune"].tolist() == [10]
    with pytest.raises(InputError, match="`keep='other'`"):
        read("ethanol,water\n40,60", basis="mass", keep="other")


def test_a_data_files_component_is_a_solvent_whatever_its_name(save, percents):
    data = save('[components."batch resin"]\nvolatile = false\nmolar_mass = 2000', "data.toml")
    result = read_compositions(save("batch,batch resin,ethanol\n7,30,70"), load_catalog(data), basis="mass")
    assert percents(result) == [{"batch resin": 30, "ethanol": 70}]


def test_layout_settles_an_ambiguous_table(read, percents):
    text = "solvent,amount,ethanol,water\ntoluene,100,40,60"
    with pytest.raises(InputError, match="`layout='wide'` or `layout='long'`"):
        read(text, basis="mass")
    assert percents(read(text, basis="mass", layout="wide")) == TWO[:1]
    assert percents(read(text, basis="mass", layout="long")) == [{"toluene": 100}]


def test_a_table_of_many_solvents_lists_only_those_that_a_row_holds(read, percents):
    names = ["methanol", "ethanol", "acetone", "toluene", "hexane", "heptane", "octane", "nonane", "decane"]
    frame = pd.DataFrame(TWO, columns=[*names, "phenol", "benzene", "water"])
    result = read(frame, basis="mass")
    assert percents(result) == TWO
    assert result.members.shape == (2, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("solvent,A,B\nethanol,40,10\nwater,60,90", "found no compositions under the headers 'solvent'"),
        ("reagent,intended (g),dispensed (g)\nethanol,4,5\nwater,6,6", "found no compositions"),
        ("component,amount\nTotal,100", "found no compositions"),
        ("a,b\nx,y", "found no compositions under the headers 'a', 'b'"),
        ("component_1,fraction_1,component_2\nethanol,1,water", "'component_2' has no column of amounts"),
        ("component_1,fraction_1,fraction_2\nethanol,0.4,0.6", "'fraction_2' has no column of names"),
        ("component,grams\nethanol,1\nwater,2\nethanol,3", "row 4, column 'component'.*head that column mixture"),
    ],
)
def test_a_table_without_a_layout_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, basis="mass")


def test_a_safety_data_sheet_is_one_mixture(read, percents):
    text = "Section 3\nChemical name;CAS No.;EC No.;Weight %\nEthanol;64-17-5;200-578-6;≥10 - <25\nWater;;;q.s."
    assert percents(read(text)) == [{"ethanol": (10, 25), "water": (75, 90)}]


def test_a_lowest_and_a_highest_column_make_ranges(read, percents):
    text = "name,min wt%,max wt%\nethanol,10,30\nacetone,,5\ntoluene,2,2\nwater,balance,"
    assert percents(read(text)) == [{"ethanol": (10, 30), "acetone": (0, 5), "toluene": 2, "water": (63, 88)}]


@pytest.mark.parametrize(
    ("name", "cas", "expected"),
    [
        ("Our cleaner base", "67-63-0", {"2-propanol": 100}),
        ("butanol", "78-83-1", {"isobutanol": 100}),
        ("", "000064-17-5", {"ethanol": 100}),
        ("ethanol", "trade secret", {"ethanol": 100}),
        ("ethanol", "67-56-1", "invalid"),
        ("thinner", "1234567-89-5", "missing_data"),
    ],
)
def test_a_cas_number_settles_a_name_but_may_not_contradict_it(read, percents, name, cas, expected):
    assert percents(read(f"ingredient,CAS,wt%\n{name},{cas},100")) == [expected]


def test_a_long_table_gives_a_row_for_each_mixture_and_loses_no_cell(read):
    result = read("mix,lot,component,wt%,measured_C\n007,x,ethanol,40,26\n007,y,water,60,\n008,z,toluene,100,4")
    assert result.passed.to_dict("list") == {
        "mix": ["007", "008"],
        "lot": ["x; y", "z"],
        "component": ["ethanol; water", "toluene"],
        "wt%": ["40; 60", "100"],
        "measured_C": [26, 4],
    }
    assert result.measured_K == pytest.approx([299.15, 277.15])


def test_the_ingredients_own_flash_points_are_no_measurement_of_the_mixture(read):
    assert read("component,wt%,flash point\nethanol,40,13\nwater,60,").measured_K is None
    assert np.isnan(read("component,wt%,measured_C\nethanol,40,13\ntoluene,60,4").measured_K).all()


@pytest.mark.parametrize(
    ("header", "cell"),
    [("measured_C", "25"), ("Measured (°F)", "77"), ("T_exp / K", "298.15"), ("Flash point", "77 °F")],
)
def test_measurements_are_read_in_any_scale(read, header, cell):
    assert read(f"ethanol,water,{header}\n40,60,{cell}", basis="mass").measured_K == pytest.approx([298.15])


def test_a_limit_or_a_prediction_is_no_measurement(read, caplog):
    result = read("ethanol,water,flash_point_C,measured_C\n1,99,80,>110\n2,98,70,\n40,60,25,−1", basis="mass")
    np.testing.assert_allclose(result.measured_K, [np.nan, np.nan, 272.15])
    assert "row 2, column 'measured_C': '>110' is a limit" in caplog.text
    assert read("ethanol,water,flash_point_C\n40,60,25", basis="mass").measured_K is None


def test_a_run_sheet_reads_back(read, percents):
    text = "run,ethanol,water,basis,ethanol_g,water_g,flash_point_C,measured_C\n1,0.5,0.5,mole,71.89,28.11,20,21"
    result = read(text)
    assert (result.basis, percents(result)) == ("mole", [{"ethanol": 50, "water": 50}])
    with pytest.raises(InputError, match="clashes with `basis='volume'`"):
        read(text, basis="volume")


def test_amounts_given_twice_must_agree(read, percents):
    result = read("ethanol wt%,water wt%,ethanol (g),water (g)\n40,60,20.02,29.97\n40,60,30,20")
    assert percents(result) == [TWO[0], "invalid"]
    assert "disagree with ethanol (g), water (g)" in result.cause[1]


@pytest.mark.parametrize("name", ["reference/points.csv", "outside/mixtures.csv", "papers/measured.csv"])
def test_the_shared_tables_are_read(read, shared, name):
    result, plain = read(shared / name, basis="mole"), pd.read_csv(shared / name)
    assert result.usable.all()
    np.testing.assert_allclose(result.mole_fractions(), plain.filter(like="fraction_").fillna(0), atol=1e-12)
    pd.testing.assert_frame_equal(result.passed, plain, check_dtype=False)


def test_no_column_is_said_to_be_passed_through_unless_it_is(read, caplog):
    caplog.set_level("INFO", "fpjax")
    read("ethanol (wt%),water (wt%),note\n40,60,first", passes_through=False)
    assert "other columns: note" in caplog.text
    assert "passed through" not in caplog.text

"""What `data` takes besides a TOML file."""

import io

import numpy as np
import pandas as pd
import pytest

from fpjax import InputError, MissingData
from fpjax.files.datafile.load import data_paths, load_catalog, load_settings

LIST = "name,flash point (°F),smiles\nethanol,59,\nour ester,,CCCC(=O)OCC"


def celsius(data, name="EtOH"):
    return load_catalog(data).get(name).flash_point.kelvin - 273.15


@pytest.mark.parametrize(
    "data",
    [
        {"components": {"ethanol": {"flash_point_C": 15}}},
        {"ethanol": {"flash_point_C": np.int64(15), "hansen": (15.8, 8.8, 19.4), "smiles": None}},
        pd.DataFrame({"solvent": ["ethanol"], "flash_point_K": [288.15]}),
    ],
)
def test_a_dict_or_a_dataframe(data):
    assert celsius(data) == pytest.approx(15)
    assert data_paths([data, "lab.toml"]) == ["lab.toml"]


def test_a_dict_holds_pairs_and_is_checked_as_a_file_is():
    pair = {"model": "margules", "components": ("ethanol", "water"), "A12": 1.6, "A21": 0.8}
    assert load_settings(data={"pairs": [pair]}, model="margules")[0].pairs[0].components == ("ethanol", "water")
    with pytest.raises(InputError, match=r"`data`: unknown key components\.ethanol\.flashpoint_C \(did you mean"):
        load_catalog({"components": {"ethanol": {"flashpoint_C": 15}}})


@pytest.mark.parametrize("name", ["stock.csv", "stock.txt", "stock"])
def test_a_solvent_list(save, name):
    assert celsius(save(LIST, name)) == pytest.approx(15)
    assert load_catalog(save(LIST, name)).get("our ester").formula == "C6H12O2"


def test_a_later_item_wins_whatever_its_kind(save):
    toml, listed = save("# ours\n[components.ethanol]\nflash_point_C = 11", "lab.txt"), save(LIST)
    assert [celsius(data) for data in ([toml, listed], [listed, toml])] == pytest.approx([15, 11])


def test_an_iterator_of_paths_is_not_used_up_by_the_check_of_an_output(save):
    data = iter([save(LIST)])
    data_paths(data)
    assert celsius(data) == pytest.approx(15)


def test_a_row_that_cannot_be_read_does_not_give_way_to_the_library(save):
    with pytest.raises(MissingData, match="row 2"):
        celsius(save("name,flash point\nethanol,12,5\ntoluene,4\nacetone,-20"), "ethanol")


@pytest.mark.parametrize(
    "text",
    [
        "product,ingredient,wt%,flash point\na,ethanol,40,26\na,water,60,26",
        "ethanol,water,measured_C\n40,60,26",
        "name,flash_point_C,warning_codes\nethanol,26,",
        "component_1,x_1,measured_C,left_out_C\nethanol,1,13,13",
    ],
)
def test_a_table_of_mixtures_is_refused(save, text):
    with pytest.raises(InputError, match="fit"):
        load_catalog(save(text))


@pytest.mark.parametrize(
    "data", [5, 0, True, b"lab.toml", [None], [["lab.toml"]], io.StringIO(""), pd.Series([1]), np.ones(2), len, {1: 2}]
)
def test_anything_else_is_an_input_error(data):
    with pytest.raises(InputError, match="`data`"):
        load_catalog(data)

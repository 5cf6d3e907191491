import pytest

import fpjax
from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.pure.hansen import hansen_of
from fpjax.files.datafile.load import load_catalog


def values(name, own=None):
    return hansen_of(Catalog().ingredient(name), own or {}).values


def test_the_tables_are_read_in_mpa():
    assert values("ethanol") == pytest.approx((15.8, 8.8, 19.4))
    assert values("xylene") == pytest.approx((17.6, 1.0, 3.1))


def test_what_is_unknown_is_not_zero():
    with pytest.raises(fpjax.MissingData, match="no Hansen values for p-cymene"):
        values("p-cymene")


def test_a_stock_solution_mixes_by_volume_with_the_users_values():
    by_volume = (50 / 0.789) / (50 / 0.789 + 50 / 0.998)
    mixed = values("ethanol 50% w/w", {"ethanol": (16, 10, 20), "water": (16, 20, 40)})
    assert mixed == pytest.approx((16, 20 - 10 * by_volume, 40 - 20 * by_volume), abs=0.02)


def test_a_cut_lies_between_its_alkanes_and_its_aromatics():
    assert values("octane")[0] < values("white spirit")[0] < values("solvent naphtha 100")[0] < 18.7


def test_a_data_file_gives_them_without_pinning_a_cut(tmp_path):
    path = tmp_path / "own.toml"
    path.write_text('[components."white spirit"]\nhansen = [16, 0.2, 0.3]\n')
    catalog = load_catalog(path)
    assert catalog.hansen == {"white spirit": (16, 0.2, 0.3)}
    assert catalog.ingredient("white spirit") == Catalog().ingredient("white spirit")
    path.write_text("[components.toluene]\nhansen = [8.8, 0.7, 1]\n")
    with pytest.raises(fpjax.InputError, match=r"toluene.*2\.045"):
        load_catalog(path)

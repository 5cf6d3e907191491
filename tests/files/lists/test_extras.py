import pytest

import fpjax
from fpjax.files.lists.extras import ListExtras
from fpjax.files.lists.solvents import read_solvent_list


@pytest.fixture
def read(tmp_path):
    def read(text):
        (path := tmp_path / "list.csv").write_text(text, encoding="utf-8")
        _, overrides, _ = read_solvent_list(path, extras=(extras := ListExtras()))
        assert not overrides
        return extras

    return read


@pytest.mark.parametrize(
    "headers",
    [
        "D;P;H",
        "dD;dP;dH",
        "δD (MPa^0.5);δP (MPa^0.5);δH (MPa^0.5)",
        "δd [MPa½];δp [MPa½];δh [MPa½]",
        "Hansen D;Hansen P;Hansen H",
        "delta_d_MPa05;delta_p_MPa05;delta_h_MPa05",
        "HSP dispersion;HSP polar;HSP hydrogen bonding",
        "Dispersion (δD);Polarity (δP);H-bond (δH)",
    ],
)
def test_headers_and_decimal_commas(read, headers):
    extras = read(f"name;{headers};Price (€/L)\ntoluene;18,0;1,4;2;1,25 €\nacetone;;;;\n")
    assert (extras.hansen, extras.unusable) == ({"toluene": (18, 1.4, 2)}, {})
    assert (extras.prices, extras.price_basis) == ({"toluene": 1.25}, "volume")


def test_a_row_that_cannot_be_used_takes_no_other_values(read):
    extras = read("name,H,P,D,price\ntoluene,2,1.4,18,ask\nacetone,7,,15.5,1\nhexane,0,0,0,-1\nethanol,19,9,158,2\n")
    assert extras.hansen == {"toluene": (18, 1.4, 2)}
    assert list(extras.unusable) == ["acetone", "hexane", "ethanol"]
    assert list(extras.unpriced) == ["toluene", "hexane"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,dD,dP,dH\ntoluene,8.8,0.7,1.0\n", "row 2.*2.045"),
        ("name,dD,dP,dH\ntoluene,18000,1400,2000\n", "divide them by 1000"),
        ("name,dD,dP\ntoluene,18,1.4\n", "no column holds Hansen's δH"),
        ("name,d,dD,P,H\ntoluene,0.87,18,1.4,2\n", "both 'd' and 'dD'"),
    ],
)
def test_wrong_units_and_unclear_columns_are_refused(read, text, message):
    with pytest.raises(fpjax.InputError, match=message):
        read(text)

"""A column of units is found by its cells, and applies to the right amounts."""

import pandas as pd
import pytest

NINE_TO_ONE = {"decane": 90, "toluene": 10}


@pytest.mark.parametrize(
    "header", ["UoM", "U/M", "Unit of Measure", "ME", "BUn", "", "Component UoM", "Quantity", "zq"]
)
@pytest.mark.parametrize(
    "text",
    [
        "component,Quantity,{0}\ndecane,9000,G\ntoluene,1,KG",
        "{0},component,Quantity,price\ngrams,decane,9000,2\nKgs,toluene,1,3",
        "component,Quantity,{0},component,Quantity,{0}\ndecane,9000,g,toluene,1,kg",
        "component_1,{0},amount_1,component_2,{0},amount_2\ndecane,g,9000,toluene,kg,1",
        "decane,{0},toluene,{0}\n9000,g,1,kg",
        "id,decane,toluene,{0}\n1,9,1,lb",
    ],
)
def test_units_are_read_under_any_header_in_every_layout(read, percents, header, text):
    assert percents(read(text.format(header))) == [NINE_TO_ONE]


@pytest.mark.parametrize(
    "text",
    [
        "decane,toluene,toluene unit,decane unit\n9000,1,kg,g",
        "name 1,qty 1,name 2,qty 2,ME 2,ME 1\ndecane,9000,toluene,1,kg,g",
        "Base Qty,Base UoM,component,Quantity,UoM\n100,L,decane,9000,G\n100,L,toluene,1,KG",
        "component,Quantity,UoM,price,price unit\ndecane,9000,G,2,L\ntoluene,1,KG,3,L",
        "component,wt%,price,per\ndecane,90,2,L\ntoluene,10,3,kg",
        "component,wt%,state,hazardous,method\ndecane,90,l,x,CC\ntoluene,10,l,x,CC",
        "component,Quantity,cost unit\ndecane,9000,GM\ntoluene,1,KG",
        "component,Quantity,material\ndecane,9000,G\ntoluene,1,KG",
        "unit,component,wt%\nplant 2,decane,90\nplant 2,toluene,10",
    ],
)
def test_each_column_of_units_goes_with_its_own_numbers(read, percents, text):
    assert percents(read(text)) == [NINE_TO_ONE]


def test_a_dataframe_is_read_likewise(read, percents):
    frame = pd.DataFrame({"component": ["decane", "toluene"], "Quantity": [9000, 1], "ME": pd.Categorical(["G", "KG"])})
    assert percents(read(frame)) == [NINE_TO_ONE]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("component,Quantity,ME\ndecane,9,T\ntoluene,1000,KG", "not known"),
        ("component,Quantity,UoM\ndecane,9,bbl\ntoluene,1,t", "not known"),
        ("component,Quantity,UoM\ndecane,9,can\ntoluene,1,tin", "not known"),
        ("component,Quantity,unit\ndecane,9,κιλ\ntoluene,1000,γρ", "not known"),
        ("component,Quantity,ME\ndecane,9,\ntoluene,1000,G", "bare number"),
        ("decane (g),toluene (g),zq\n9,1,kg", "two different units"),
        ("decane,toluene,UoM,ME\n9000,1,g,kg", "two different units"),
    ],
)
def test_an_unclear_unit_makes_the_mixture_invalid(read, text, cause):
    assert cause in read(text, basis="mass").cause[0]


@pytest.mark.parametrize(
    ("header", "small", "large"),
    [
        ("Ед", "г", "кг"),
        ("Ед. изм.", "КГ.", "т"),
        ("单位", "克", "千克"),
        ("単位", "グラム", "㎏"),
        ("단위", "그램", "킬로그램"),
        ("medida", "gramos", "kilogramos"),
        ("zq", "мл", "litri"),
    ],
)
def test_units_are_known_in_other_languages(read, percents, header, small, large):
    text = f"component,Quantity,{header}\ndecane,9000,{small}\ntoluene,1,{large}"
    assert percents(read(text)) == [NINE_TO_ONE]


@pytest.mark.parametrize(
    "text",
    [
        "component,Quantity,zq\ndecane,9000,γρ\ntoluene,1,κιλά",
        "component_1,amount_1,zq,component_2,amount_2,qz\ndecane,9000,جم,toluene,1,كجم",
        "decane,zq,toluene,qz\n9000,dkg,1,pud",
    ],
)
def test_short_words_after_amounts_that_are_no_shares_may_be_units(read, text):
    assert "different units in 'zq'" in read(text, basis="mass").cause[0]
    assert read(text, basis="mass", keep="zq").status.tolist() == ["ok"]


@pytest.mark.parametrize(
    ("header", "first", "second", "is_doubted"),
    [
        ("zq", "50,γρ", "1,κιλά", True),
        ("zq", "90,γρ", "10,κιλά", False),
        ("zq", "9000,γρ", "1,γρ", False),
        ("zq", "10-50,ab", "1,cd", False),
        ("zq", "900,yes", "100,no", False),
        ("zq", "900,A", "100,B", False),
        ("zq", "900,H226", "100,H225", False),
        ("hazard", "50,Xn", "1,F", False),
    ],
)
def test_labels_after_amounts_raise_no_doubt(read, header, first, second, is_doubted):
    blends = read(f"component,Quantity,{header}\ndecane,{first}\ntoluene,{second}", basis="mass").blends
    assert blends.usable.all()
    assert ("may_have_units" in [note.code.word for note in blends.notes.row(0)]) == is_doubted

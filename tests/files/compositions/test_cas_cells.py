"""Several CAS numbers for one ingredient."""

import pytest


@pytest.mark.parametrize("separator", [", ", ";", "/", " ", "\n", " and ", " + ", "-", "", ") CAS# ("])
def test_a_second_substance_is_never_dropped(read, separator):
    result = read(f'component,CAS,wt%\nxylene,"1330-20-7{separator}67-64-1",50\ndecane,,50')
    assert "1330-20-7 and 67-64-1" in result.cause[0]


@pytest.mark.parametrize(
    "text",
    [
        "component,CAS,wt%\nepoxy resin,25036-25-3 / 67-64-1,100",
        "component,CAS,wt%\nwhite spirit,64742-47-8 / 64-17-5,100",
        "component,CAS,wt%\nour thinner,108-88-3 / 67-64-1,100",
        "component,CAS,wt%\nxylene,1330-20-7 + acetone,100",
        "component,CAS,wt%\nxylene,1330-20-7 / 67-6-41,100",
        "component,CAS,wt%\nxylene,1330207 67641,100",
        "component,CAS,wt%\nxylene,67-64-1 / 215-535-7,100",
        "component,CAS,CAS,wt%\nxylene,1330-20-7,67-64-1,100",
        "component,wt%,CAS 1,CAS 2\nxylene,100,1330-20-7,67-64-1",
        "component_1,cas_1,wt%_1\nxylene,1330-20-7 / 67-64-1,100",
    ],
)
def test_nor_in_any_other_form(read, text):
    assert read(text).status.tolist() == ["invalid"]


@pytest.mark.parametrize(
    ("name", "cell", "taken_as"),
    [
        ("xylene", "95-47-6 / 108-38-3", "m-xylene"),
        ("xylene", "1330-20-7 / 100-41-4", "ethylbenzene"),
        ("our solvent", "CAS 67-64-1 / EC 200-662-2 / 606-001-00-8", "acetone"),
        ("white spirit", "64742-47-8 / 8052-41-3", "mineral spirits"),
        ("silica", "7631-86-9 / 14808-60-7", "silica"),
    ],
)
def test_forms_of_one_substance_are_taken_as_the_most_flammable(read, percents, name, cell, taken_as):
    assert percents(read(f"component,CAS,wt%\n{name},{cell},50\ndecane,,50")) == [{taken_as: 50, "decane": 50}]

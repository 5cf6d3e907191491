import pytest

from fpjax.chemistry.names.agreement import Agreement, agreement
from fpjax.chemistry.names.compounds import find_component


@pytest.mark.parametrize(
    ("name", "number", "verdict"),
    [
        ("ethyl alcohol", "64-17-5", Agreement.SAME),
        ("xylene", "95-47-6", Agreement.PICKS_ISOMER),
        ("decalin", "493-01-6", Agreement.PICKS_ISOMER),
        ("p-xylene", "95-47-6", Agreement.OTHER_ISOMER),
        ("xylene", "108-88-3", Agreement.OTHER_THAN_GUESSED),
        ("methanol", "64-17-5", Agreement.OTHER_COMPOUND),
    ],
)
def test_a_name_against_a_number(name, number, verdict):
    assert agreement(find_component(name), find_component(number)) is verdict


def test_a_name_that_the_user_defined_is_no_guess():
    named, numbered = find_component("xylene"), find_component("95-47-6")
    assert agreement(named, numbered, name_is_certain=True) is Agreement.OTHER_ISOMER

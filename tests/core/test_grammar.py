import pytest

from fpjax.core.grammar import agreeing, counted, first_few


def test_a_noun_agrees_with_its_count():
    assert [counted(n, "blend") for n in (0, 1, 7021)] == ["0 blends", "1 blend", "7,021 blends"]
    assert [counted(2, noun) for noun in ("class", "entry", "day")] == ["2 classes", "2 entries", "2 days"]
    assert counted(2, "species", "species") == "2 species"


@pytest.mark.parametrize(
    ("plural", "singular"), [("reach", "reaches"), ("flash", "flashes"), ("carry", "carries"), ("are", "is")]
)
def test_a_verb_agrees_with_its_count(plural, singular):
    assert [agreeing(n, plural) for n in (0, 1, 2)] == [plural, singular, plural]


def test_a_long_list_is_cut_short():
    assert [first_few("abcde"[:n], 3) for n in (1, 4, 5)] == ["a", "a, b, c and d", "a, b, c and 2 more"]

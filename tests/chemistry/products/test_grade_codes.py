import re
import time
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fpjax
from fpjax.chemistry.cuts.kinds import kinds
from fpjax.chemistry.names.spelling import without_remarks
from fpjax.chemistry.products import words
from fpjax.chemistry.pure.library import library
from fpjax.core.errors import InputError, MissingData
from fpjax.core.notes.products import Product

SOLVENT_FREE = [
    "titanium dioxide R-902", "PVP K-30", "Carbon black N330", "Titanium dioxide CR-828", "fumed silica A200",
    "HPMC K100M", "CMC 7H4F", "PVB B-98", "PVC S-65D", "Triton X-100", "Tergitol 15-S-7", "Pluronic F-127", "Brij L23",
    "Talc LP30", "Mica W-160", "nitrocellulose E27", "epoxy resin E-44", "acrylic resin B-72", "polyisocyanate N 3300",
    "PE wax AC-6", "bitumen 60/70", "zinc oxide Z-35", "calcium carbonate CC-103", "iron oxide red 130M",
]  # fmt: skip
IN_A_SOLVENT = [
    "polyisocyanate L 75", "polyisocyanate N75", "alkyd resin 70 D40", "melamine resin MF-60 B",
    "epoxy resin 1001-X-75", "epoxy resin 671-X75", "epoxy resin 1001 B 80", "alkyd resin 60X", "alkyd resin 70% WS",
    "acrylic resin A 870 BA", "polyisocyanate L 75 EA", "cobalt octoate 10% D60", "asphalt RC-70", "bitumen MC-30",
    "aluminium flake 65 MS",
]  # fmt: skip
LETTERS, MARKS = st.text("ABEKMNRSTWX", max_size=2), st.sampled_from(["", "-", " ", ".", "/", "#"])
CODES = st.builds("{}{}{}{}{}".format, LETTERS, MARKS, st.integers(0, 9999), MARKS, LETTERS)
NOUNS = st.sampled_from(["titanium dioxide", "PVP", "Carbon black", "alkyd resin", "sodium silicate", "dispersant"])


@pytest.mark.parametrize("name", SOLVENT_FREE)
def test_a_grade_code_is_passed_over(find, name):
    assert not find(name).species


@pytest.mark.parametrize(
    ("name", "number"), [*((name, "") for name in IN_A_SOLVENT), ("Desmodur N 75 BA", "28182-81-2")]
)
def test_a_grade_code_may_name_a_solvent(find, name, number):
    with pytest.raises(MissingData) as refusal:
        find(name, number)
    assert refusal.value.note.code is Product.MAY_HOLD_SOLVENT


@settings(max_examples=200)
@given(NOUNS, CODES, st.sampled_from(["", " powder", " (SARA III)", " VP:2.6", ", dry"]))
def test_any_trade_name_is_read_or_refused_for_its_solvent(noun, code, tail):
    name = without_remarks(f"{noun} {code}{tail}")
    if words.may_hold_solvent(name):
        with pytest.raises(MissingData):
            words.by_words(name)
    else:
        assert not words.by_words(name).species


@pytest.mark.parametrize("code", ["K-30", "N330"])
def test_a_grade_code_never_makes_a_solid_of_a_flammable_liquid(code):
    liquids = (one for one in library() if one.flash_point and one.flash_point.kelvin < words.HIGHEST_CLASSED_K)
    names = [name for liquid in liquids for name in (liquid.name, *liquid.synonyms)]
    names += [name for name, kind in kinds().items() if kind.lowest.flash_C < 93]

    def is_left_out(name):
        try:
            return words.by_words(f"{name} {code}") is not None
        except InputError:
            return False

    assert list(filter(is_left_out, names)) == []


@pytest.mark.parametrize(
    "name", ["talc " + "1hydrate " * 50 + "xyz", "talc " + "a1 " * 150 + "xyz", "lel 111 " * 60 + "x"]
)
def test_a_long_code_takes_no_long_time(name):
    start = time.process_time()
    assert words.by_words(without_remarks(name)) is None
    assert time.process_time() - start < 1


def test_no_pattern_is_possessive_or_atomic():
    """Over a group, these raise SystemError or match wrongly in early releases of Python 3.11."""
    sources = (path for path in Path(fpjax.__file__).parent.rglob("*") if path.suffix in (".py", ".toml"))
    possessive = re.compile(r"(?<!\\)\)(?:[*+?]|\{+[\d,]+\}+)\+|\(\?>|'\]\}\+")
    assert [path.name for path in sources if possessive.search(path.read_text(encoding="utf-8"))] == []

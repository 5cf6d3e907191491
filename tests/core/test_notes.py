import pickle
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import fpjax
from fpjax.chemistry.pure.records import plain
from fpjax.core.arrays import distinct_rows
from fpjax.core.notes.column import Notes
from fpjax.core.notes.levels import RANKED, level_of
from fpjax.core.notes.note import Code
from fpjax.core.notes.registry import codes, from_record
from fpjax.core.notes.results import Check
from fpjax.core.notes.substances import Naming
from fpjax.core.status import Level


def test_every_code_has_a_word_and_a_wording_of_its_own():
    words = [name.lower() for table in codes() and Code.__subclasses__() for name in table.__members__]
    assert sorted(words) == sorted(codes())
    assert all(re.fullmatch("[a-z][a-z0-9_]*", word) for word in words)


def test_every_code_that_is_no_cause_has_one_level():
    ranked = [code for level in RANKED.values() for code in level]
    assert sorted(code.word for code in ranked) == sorted(word for word, code in codes().items() if not code.status)


def test_a_row_leads_with_the_note_that_matters_most():
    row = fpjax.point({"titanium dioxide": 20, "xylene": 50, "nitrocellulose": 10, "resin": 20}, basis="mass").iloc[0]
    words = row["warning_codes"].split("; ")
    levels = [level_of(codes()[word]) for word in words]
    assert levels == sorted(levels)
    assert set(levels) == set(Level)
    assert words[0] == "burns_as_solid"
    assert row["warnings"].startswith("nitrocellulose burns")


def test_a_note_survives_storage():
    note = Naming.MISSPELLED_NAME("tolune", choices=["toluene", "xylene", "styrene"])
    assert str(note) == "unknown name 'tolune': did you mean toluene, xylene or styrene?"
    assert from_record(plain(note)) == pickle.loads(pickle.dumps(note)) == note


@given(arrays(np.int32, st.tuples(st.integers(0, 30), st.integers(1, 4)), elements=st.integers(-1, 2)))
def test_joined_notes_equal_those_built_row_by_row(index):
    distinct, inverse = distinct_rows(index)
    assert (distinct[inverse] == index).all()
    assert len(distinct) == len(np.unique(index, axis=0))
    notes = [Check.MAY_FREEZE(name) for name in "abc"]
    joined = Notes.joined([Notes(column, [(note,) for note in notes]) for column in index.T])
    expected = [tuple(dict.fromkeys(notes[at] for at in row if at >= 0)) for row in index]
    assert [joined.row(at) for at in range(len(index))] == expected


def test_rows_too_wide_for_one_integer_are_still_told_apart():
    keys = np.random.default_rng(0).integers(-1, 1000, (50, 40)).repeat(2, axis=0)
    keys[1::4, 0] += 1
    distinct, inverse = distinct_rows(keys)
    assert len(distinct) == 75
    assert (distinct[inverse] == keys).all()


def test_codes_follow_the_warnings_item_by_item_whatever_a_name_holds(save):
    table = save('component_1,wt%_1,component_2,wt%_2\nxylene,50,water,50\n"a; {0} b",50,water,50\nethanol,70,water,10')
    rows = fpjax.batch(table)
    assert rows["warning_codes"][0].split("; ")[-1] == "outside_clp"
    assert "isomer_chosen" in rows["warning_codes"][0].split("; ")
    assert rows["warning_codes"].tolist()[1:] == ["may_be_volatile", "sum_too_low"]
    assert rows["warnings"].str.count("; ").tolist() == rows["warning_codes"].str.count("; ").tolist()


def test_python_reads_about_keywords_and_the_terminal_about_flags(cli):
    with pytest.raises(fpjax.InputError, match="give `basis` mole"):
        fpjax.point({"ethanol": 40, "water": 60})
    assert "give --basis mole" in cli("point", "ethanol=40", "water=60").err
    with pytest.raises(fpjax.InputError, match="`one_liquid` cannot be checked with `split=False`"):
        fpjax.blend(["ethanol", "water"], basis="mass", one_liquid=True, split=False)
    err = cli("blend", "ethanol", "water", "--basis", "mass", "--one-liquid", "--no-split").err
    assert "--one-liquid cannot be checked with --no-split" in err

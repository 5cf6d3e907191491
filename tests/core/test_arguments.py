"""Every public function refuses an argument of the wrong type with an InputError that names it."""

import inspect
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import fpjax
from fpjax.core.settings import Options

PAIR = ["ethanol", "water"]
REQUIRED = {
    "amounts": {"ethanol": 100},
    "names": PAIR,
    "solvents": PAIR,
    "table": "table.csv",
    "folder": "screen",
    "output": "report.html",
    "min_flash": 20,
}
FUNCTIONS = [name for name in fpjax.__all__ if name.islower() or name == "Mixture"]


def arguments_of(name):
    parameters = inspect.signature(getattr(fpjax, name)).parameters
    own = {key: one.annotation for key, one in parameters.items() if key != "options"}
    required = {key: REQUIRED[key] for key in own if parameters[key].default is inspect.Parameter.empty}
    return own | (Options.__annotations__ if "options" in parameters else {}), required


def wrong_values(annotation):
    if annotation in (bool, bool | None):
        return [50, 0.5, "no", [True]]
    if annotation in (int, int | None):
        return [2.0, True, "3", [3]]
    if annotation in (float, float | None):
        return [True, "0.5", [0.5]]
    return [object(), 3j, b"ethanol", True, np.zeros((2, 2))] + [PAIR] * (annotation in (str, str | None))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_wrong_type_is_refused_by_name(name):
    annotations, required = arguments_of(name)
    for key in annotations.keys() - {"data", "scheduler"}:
        for value in wrong_values(annotations[key]):
            with pytest.raises(fpjax.InputError, match=f"`{key}` is "):
                getattr(fpjax, name)(**required | {key: value})


@pytest.mark.parametrize("price", [[1, 2], {}, True, None])
def test_the_entries_of_a_dict_are_checked_too(price):
    with pytest.raises(fpjax.InputError, match="`prices` for 'ethanol' is a number or text"):
        fpjax.blend(PAIR, basis="mass", target=20, prices={"ethanol": price})


def test_a_callback_must_take_its_arguments():
    with pytest.raises(fpjax.InputError, match="`progress` is a function of 2 arguments"):
        fpjax.grid(PAIR, progress=lambda done: None)


def test_an_unknown_or_missing_argument_is_both_kinds_of_error():
    with pytest.raises(fpjax.InputError, match="point has no argument `modle`; did you mean `model`") as caught:
        fpjax.point({"ethanol": 100}, modle="ideal")
    assert isinstance(caught.value, TypeError)
    with pytest.raises(fpjax.InputError, match="min_flash"):
        fpjax.replace("toluene")


def test_what_stands_for_the_right_type_is_taken():
    plain = fpjax.grid(PAIR, 4, interval=True, split=True)
    for names, steps, flag in [(np.array(PAIR), np.int64(4), np.True_), (iter(PAIR), 4, 1), (pd.Series(PAIR), 4, True)]:
        table = fpjax.grid(names, steps, interval=flag, split=flag)
        pd.testing.assert_frame_equal(table, plain)
        assert table.attrs == plain.attrs
    assert "low_C" not in fpjax.grid(PAIR, 4, interval=None)
    assert fpjax.point(pd.Series({"ethanol": 40, "water": 60}), basis="mass")["w_1"][0] == 0.4
    assert fpjax.blend({"ethanol": 100}, add="water", target=Decimal(23), basis="mass")["target_C"][0] == 23


@pytest.mark.parametrize("wrong", [{"x": "half"}, {"x": None}, {"split": "no"}, {"parameters": {}}], ids=str)
def test_a_mixture_checks_its_arguments_too(wrong):
    with pytest.raises(fpjax.InputError, match=f"`{next(iter(wrong))}` is"):
        fpjax.Mixture(PAIR).flash_point(**{"x": [0.5, 0.5]} | wrong)


def test_solvents_takes_a_list_of_names():
    assert fpjax.solvents(["toluene", "EtOH"])["name"].tolist() == ["toluene", "ethanol"]
    with pytest.raises(fpjax.InputError, match="empty"):
        fpjax.solvents([])

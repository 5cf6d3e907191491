import inspect
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import fpjax
from fpjax.cli.app import COMMANDS
from fpjax.core.notices import collecting, inform, warn

RECIPES = "component_1,wt%_1,component_2,wt%_2\nethanol,50,water,50\nethanol,70,water,10"


def test_a_result_holds_what_the_command_line_says(cli, save):
    path = save(RECIPES)
    notices = fpjax.batch(path).attrs["notices"]
    assert {notice["level"] for notice in notices} == {"act", "remark"}
    assert "mass basis" in notices[0]["text"]
    assert notices[0]["text"] in " ".join(cli("batch", path).err.split())
    assert json.loads(json.dumps(notices)) == notices


def test_a_second_call_has_the_same_notices_and_no_others(save):
    path = save(RECIPES)
    assert fpjax.batch(path).attrs["notices"] == fpjax.batch(path).attrs["notices"]
    assert fpjax.point({"ethanol": 1}, basis="mole").attrs["notices"] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_returns_its_notices(name):
    assert inspect.getsourcefile(getattr(fpjax, name).__code__).endswith("notices.py")


def test_blocks_nest_and_threads_keep_apart():
    with collecting() as outer, ThreadPoolExecutor(1) as pool:
        inform("100% of it")
        with collecting() as inner:
            warn("twice")
            warn("twice")
        pool.submit(warn, "elsewhere").result()
    assert inner == [{"level": "act", "text": "twice"}]
    assert [notice["text"] for notice in outer] == ["100% of it", "twice"]

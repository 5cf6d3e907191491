import numpy as np
import pytest

import fpjax
from fpjax.files.lists.bounds import parse_bounds
from fpjax.tasks.screen.request import ScreenRequest


@pytest.mark.parametrize(
    ("bounds", "low", "high"),
    [
        (["water=60-90"], 0.6, 0.9),
        (["water=0.6-0.9"], 0.6, 0.9),
        (["water=0.1-0.5%"], 0.001, 0.005),
        (["water=>0,2"], 0.2, 1),
        ({"water": (10, 30)}, 0.1, 0.3),
        ({"water": "10-30 wt%"}, 0.1, 0.3),
    ],
)
def test_a_screen_reads_bounds_as_a_blend_and_a_design_do(bounds, low, high):
    assert np.ravel(parse_bounds(bounds, "mass")[1]) == pytest.approx([low, high])
    assert ScreenRequest.of(["ethanol"], {}, bounds=bounds, basis="mass").bounds.named == {
        "water": pytest.approx([low, high])
    }


@pytest.mark.parametrize("amount", ["10 g", "plenty"])
def test_only_a_share_is_a_bound(amount):
    with pytest.raises(fpjax.InputError, match="not a share"):
        parse_bounds({"water": amount}, "mass")


@pytest.mark.parametrize("command", ["blend", "design", "screen"])
def test_the_help_gives_that_grammar(cli, command):
    assert "fractions of 1 if none is above 1" in " ".join(cli(command, "--help").out.replace("│", " ").split())

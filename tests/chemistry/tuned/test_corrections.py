import json
from dataclasses import replace

import numpy as np
import pytest

from fpjax.chemistry.names.compounds import find_component
from fpjax.chemistry.pure.library import library
from fpjax.chemistry.tuned.corrections import COMPOUNDS, PAIRS, corrections_of
from fpjax.chemistry.tuned.errors import IN_WATER, PREDICTED, pair_errors
from fpjax.chemistry.tuned.groups import UNLIKE_G, likeness
from fpjax.core.pairs import Pair, Term


def own(names, forward, backward, model="tuned", **fields):
    return Pair(model, names, Term.of_simulator(forward), Term.of_simulator(backward), "test", fields=fields)


def test_every_packaged_pair_fits_the_library_and_says_what_it_rests_on():
    """If the library's groups have changed, run data/tuned/build.py again."""
    outside = json.loads(COMPOUNDS.read_text("utf-8")).keys() - {solvent.cas for solvent in library()}
    assert len(outside) <= 5  # the gases that are shipped in water
    found = corrections_of([*library(), *map(find_component, outside)], (), "tuned").values()
    assert len(found) == len(PAIRS.read_text("utf-8").splitlines()) - 1
    assert all(c.basis and 200 < c.span_K[0] <= c.span_K[1] < 400 and min(c.G) > 0 for c in found)
    assert np.isfinite([(*c.tau, *c.drift) for c in found]).all()


@pytest.mark.parametrize("names", [("ethanol", "water"), ("water", "ethanol")])
def test_the_users_terms_add_to_the_packaged_ones_whichever_way_round(names):
    species = [find_component(name) for name in names]
    ((places, packaged),) = corrections_of(species, (), "tuned").items()
    pairs = [own(("ethanol", "water"), 0.25, -0.5), own(names, 9, 9, "margules")]
    added = np.subtract(corrections_of(species, pairs, "tuned")[places].tau, packaged.tau)
    assert added == pytest.approx([0.25, -0.5] if names[places[0]] == "ethanol" else [-0.5, 0.25])


def test_errors_tell_measured_pairs_from_predicted_ones():
    species = [find_component(name) for name in ("ethanol", "water", "isophorone", "ethyl 3-ethoxypropionate")]
    errors = pair_errors(species, (), "tuned")
    assert errors[0, 1] < 0.1
    assert (errors[2, 3], errors[3, 1], errors[0, 0]) == (PREDICTED, IN_WATER, 0)
    pairs = [
        own((species[3].name, "water"), 0, 0, uncertainty12=0.2, uncertainty21=5),
        own((species[2].name, species[3].name), 0, 0, uncertainty12=5),
    ]
    errors = pair_errors(species, pairs, "tuned")
    assert (errors[3, 1], errors[1, 3], errors[2, 3]) == (0.2, PREDICTED, PREDICTED)


@pytest.mark.parametrize("names", [("ethanol", "water"), ("water", "ethanol")])
def test_an_uncertainty_belongs_to_the_solute_named_first(names):
    species = [find_component(name) for name in names]
    errors = pair_errors(species, [own(names, 0, 0, uncertainty12=0.01, uncertainty21=0.02)], "tuned")
    assert (errors[0, 1], errors[1, 0]) == (0.01, 0.02)


def test_stand_in_groups_widen_the_error_both_ways():
    errors = pair_errors([find_component(name) for name in ("solketal", "isophorone")], (), "tuned")
    assert min(errors[0, 1], errors[1, 0]) > 2 * PREDICTED


def test_a_compound_under_two_names_has_no_error_with_itself():
    ethanol = find_component("ethanol")
    assert not pair_errors([ethanol, replace(ethanol, name="spirit")], (), "tuned").any()


def test_likeness_goes_by_the_shares_of_the_groups():
    G = likeness(np.array([[3.0, 1.0, 0.0], [6.0, 2.0, 0.0], [0.0, 0.0, 2.0]]))
    assert pytest.approx(np.array([[1, 1, UNLIKE_G], [1, 1, UNLIKE_G], [UNLIKE_G, UNLIKE_G, 1]])) == G

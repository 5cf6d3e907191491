"""The corrections of the pairs that were measured. `fpjax/models/tuned.py` has their equation."""

import functools
import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import nan
from pathlib import Path

from fpjax.chemistry.pure.component import OF_A_CUT, Component
from fpjax.core.pairs import Pair

PAIRS = Path(__file__).with_name("pairs.tsv")
COMPOUNDS = Path(__file__).with_name("compounds.json")  # the subgroups that each CAS number was fitted with

Both = tuple[float, float]
"""A value for 12, and one for 21."""
Places = tuple[int, int]
"""Of a pair's 1 and 2 in a list of species."""

NARROWEST_SPAN_K = 10.0
RUN_OUT = 1.5  # τ comes to rest this many half-spans from the middle of its data
UNCERTAINTIES = "uncertainty12", "uncertainty21"  # the fields of a user's pair: the error left in each ln γ∞
USERS_ERROR = 0.1  # in ln γ∞, for a pair that is given without its own


@dataclass(frozen=True)
class Correction:
    """What `tuned` adds to the group prediction for one measured pair: τ, and its drift with temperature."""

    tau: Both
    drift: Both
    G: Both  # NaN where it follows from the likeness of the two
    span_K: tuple[float, float]  # of the data
    error: Both  # the scatter of each component's measured ln γ about the model; NaN where it has none
    basis: str  # the kinds of data, as data/tuned/build.py lists them
    user_error: Both = (nan, nan)  # the same, where the user gave parameters of their own

    @property
    def middle_K(self) -> float:
        """The middle of its data, where the drift is zero."""
        return sum(self.span_K) / 2

    @property
    def per_kelvin(self) -> float:
        """The factor that scales a distance from `middle_K` for the drift."""
        return 2 / (RUN_OUT * max(self.span_K[1] - self.span_K[0], NARROWEST_SPAN_K))


_NONE = Correction((0.0, 0.0), (0.0, 0.0), (nan, nan), (0.0, 0.0), (nan, nan), "")


def corrections_of(species: Sequence[Component], pairs: Sequence[Pair], model: str) -> dict[Places, Correction]:
    """The packaged corrections, with the user's `pairs` for `model` added to them."""
    found, places = _packaged(species), defaultdict(list)
    for place, component in enumerate(species):
        places[component.name].append(place)
    for pair in (pair for pair in pairs if pair.model == model):
        for cell in product(*(places[name] for name in pair.components)):
            first, second = cell[::-1] if cell[::-1] in found else cell
            found[first, second] = _adjusted(found.get((first, second), _NONE), pair, turned=first != cell[0])
    return found


def _packaged(species: Sequence[Component]) -> dict[Places, Correction]:
    places = defaultdict(list)
    for place, component in enumerate(species):
        if component.cas and _has_fitted_groups(component.cas, component.groups.get("dortmund", {})):
            places[component.cas].append(place)
    return {
        cell: _parsed(line)
        for first in places
        for second, line in _lines().get(first, {}).items()
        if second in places
        for cell in product(places[first], places[second])
        # A cut is matched to its flash point with the groups alone, so its species are not corrected among themselves.
        if not all(OF_A_CUT in species[place].tags for place in cell)
    }


def _adjusted(correction: Correction, pair: Pair, turned: bool) -> Correction:
    one, two = (1, 0) if turned else (0, 1)
    added, errors = pair.at(298.15), [pair.fields.get(key, USERS_ERROR) for key in UNCERTAINTIES]  # τ is constant
    tau = correction.tau[0] + added[one], correction.tau[1] + added[two]
    return replace(correction, tau=tau, user_error=(errors[one], errors[two]))


def _has_fitted_groups(cas: str, groups: Mapping[int, float]) -> bool:
    """A correction mends what these very groups get wrong, so it says nothing about others that a user gives."""
    return _compounds().get(cas) == {str(number): count for number, count in groups.items() if count}


@functools.cache
def _compounds() -> dict[str, dict[str, float]]:
    return json.loads(COMPOUNDS.read_text(encoding="utf-8"))


@functools.cache
def _lines() -> dict[str, dict[str, str]]:
    lines: dict[str, dict[str, str]] = defaultdict(dict)
    for line in PAIRS.read_text(encoding="utf-8").splitlines()[1:]:
        first, second, rest = line.split("\t", 2)
        lines[first][second] = rest
    return lines


@functools.cache
def _parsed(line: str) -> Correction:
    *cells, basis = line.split("\t")
    numbers = [float(cell or "nan") for cell in cells]
    tau, drift, G, span_K, error = zip(numbers[::2], numbers[1::2], strict=True)
    return Correction(tau, drift, G, span_K, error, basis)

"""Names that do not mean one compound, and names that nearly match one."""

import difflib
import re
import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fpjax.chemistry.names.spelling import (
    candidate_spellings,
    in_natural_order,
    normalize,
    stem,
    synonyms_in,
    without_remarks,
)
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.library import in_library, keys, library
from fpjax.core.arrays import Indices
from fpjax.core.errors import on_internal_error
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Naming

LEAST_LIKENESS = 0.8  # of a name that is suggested
SHORTEST_TRUNCATED_NAME = 20  # letters: no column of names is narrower


def is_mixture(name: str) -> bool:
    """Whether names.toml lists `name` as a mixture or a trade product."""
    return normalize(name) in _rules()["mixtures"] or bool(re.search(_rules()["mixture_pattern"], name))


def meanings(name: str) -> list[str]:
    """What an ambiguous abbreviation or class name may stand for."""
    return _rules()["ambiguous"].get(normalize(name), [])


def usual_isomer(name: str) -> Component | None:
    """The isomer that stands for a name such as xylene."""
    isomer = _rules()["isomers"].get(normalize(name))
    return isomer and in_library(isomer)


def inci_interpretation(name: str) -> Component | None:
    """What a cosmetic's label means by a name that is ambiguous elsewhere, such as alcohol."""
    solvent = _rules()["inci"].get(normalize(name))
    return solvent and in_library(solvent)


@on_internal_error(None)
def interpretation_beside(name: str, neighbors: Iterable[str]) -> tuple[str, Note] | None:
    """The library name that `name` stands for beside the other names of its mixture, and a note that says so.

    `EC` beside `DMC` is ethylene carbonate. None where `name` needs no neighbor, or none settles it.
    """
    key = normalize(without_remarks(name))
    contexts = [(beside, interpretations[key]) for beside, interpretations in _contexts() if key in interpretations]
    for neighbor in neighbors if contexts else ():
        other = _identity(without_remarks(neighbor))
        for beside, solvent in contexts:
            if other in beside and other != key:
                return solvent.name, Naming.READ_BY_NEIGHBORS(
                    name, name=solvent.name, cas=solvent.cas, neighbor=neighbor
                )
    return None


def completed(name: str) -> Component | None:
    """The one solvent of which a name starts with `name`, where that breaks off within a word."""
    key = normalize(name)
    if len(key) < SHORTEST_TRUNCATED_NAME or not key[-1].isalpha():
        return None
    found = {solvent.name: solvent for other in keys() if other.startswith(key) and (solvent := in_library(other))}
    if len(found) != 1:
        return None
    (solvent,) = found.values()
    # A name that ends where a word does may be whole: an ether is not its acetate.
    words = (spelling.split() for spelling in (solvent.name, *solvent.synonyms))
    return None if any(normalize(" ".join(w[:n])) == key for w in words for n in range(len(w))) else solvent


def is_reserved(name: str) -> bool:
    """Whether `name` must never be taken for one compound in silence."""
    return bool(is_mixture(name) or meanings(name)) or any(normalize(name) in _rules()[t] for t in ("isomers", "inci"))


def isomers_named(name: str) -> list[Component]:
    """The library's solvents that have this name once a position is added: dichlorobenzene has several."""
    key = normalize(name)
    return _by_stem().get(key) or _by_stem().get(key.removesuffix("s"), [])


def safe_spellings(text: str) -> list[str]:
    """`candidate_spellings` for what is not one compound. `talc (toluene)` is never cut down to `talc`."""
    whole = without_remarks(text)
    parts = (spelling for name in synonyms_in(whole) for spelling in (name, in_natural_order(name) or name))
    return [whole] if any(in_library(part) or usual_isomer(part) for part in parts) else candidate_spellings(text)


def suggestions(name: str) -> list[str]:
    """Names that are close to `name` and that resolve, closest first."""
    key = normalize(name)
    if not 3 <= len(key) <= 80:
        return []
    # The letters that two names share bound their likeness, which spares difflib nearly all of them.
    known, letters, lengths = _letter_counts()
    shared = np.minimum(letters, _letters_of(key)).sum(axis=1)
    may_be = (2 * shared >= LEAST_LIKENESS * (lengths + len(key))) & (abs(lengths - len(key)) <= 3 + len(key) // 5)
    matches = difflib.get_close_matches(key, [known[at] for at in np.flatnonzero(may_be)], n=8, cutoff=LEAST_LIKENESS)
    close = [other for other in matches if not other[-1].isdigit()]
    found = (in_library(other) or usual_isomer(other) for other in close)
    return list(dict.fromkeys(component.name for component in found if component))[:3]


@cache
def _letter_counts() -> tuple[list[str], Indices, Indices]:
    known = [*keys(), *_rules()["isomers"]]
    letters = np.array([_letters_of(key) for key in known], np.int16)
    return known, letters, letters.sum(axis=1)


def _letters_of(key: str) -> Indices:
    return np.bincount(np.frombuffer(key.encode("ascii", "replace"), np.uint8) % 64, minlength=64)


@cache
def _rules() -> dict[str, Any]:
    rules = tomllib.loads(Path(__file__).with_name("names.toml").read_text(encoding="utf-8"))
    return rules | {
        "mixtures": {normalize(name) for name in rules["mixtures"]},
        "ambiguous": {normalize(name): candidates for name, candidates in rules["ambiguous"].items()},
        "inci": {normalize(name): solvent for name, solvent in rules["inci"].items()},
        "isomers": {normalize(name): isomer for isomer, names in rules["isomers"].items() for name in names},
    }


@cache
def _contexts() -> list[tuple[set[str], dict[str, Component]]]:
    """For each group of abbreviations: the neighbors that settle them, and the solvents that they then stand for."""
    return [
        (
            set(map(_identity, context["beside"])),
            {
                normalize(short): solvent
                for short, name in context["interpretations"].items()
                if (solvent := in_library(name))
            },
        )
        for context in _rules()["neighbors"]
    ]


def _identity(name: str) -> str:
    solvent = in_library(name)
    return normalize(solvent.name if solvent else name)


@cache
def _by_stem() -> dict[str, list[Component]]:
    solvents: dict[str, list[Component]] = {}
    for solvent in library():
        for root in {stem(name) for name in (solvent.name, *solvent.synonyms)} - {""}:
            solvents.setdefault(root, []).append(solvent)
    return solvents

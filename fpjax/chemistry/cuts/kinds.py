"""A kind is what a name or a registry number says of a cut: a range of grades, from the most flammable one up."""

import itertools
import re
import tomllib
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from fpjax.chemistry.cuts.grades import Grade, grades

_GERMAN = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@dataclass(frozen=True)
class CutKind:
    """The grades that are sold under one name: the most flammable, the likeliest and the least flammable."""

    name: str
    lowest: Grade
    typical: Grade
    highest: Grade
    vague: bool = False  # as for "naphtha": any other name or number beside it overrules it
    cas: str | None = None

    @classmethod
    def of(cls, grade: Grade) -> "CutKind":
        """The kind that allows this grade alone."""
        return cls(grade.name, grade, grade, grade)

    @property
    def span_K(self) -> float:
        """How far its flash point is open; 0 for a single grade."""
        return self.highest.flash_C - self.lowest.flash_C


@cache
def kinds() -> dict[str, CutKind]:
    """Those of kinds.toml, by name."""

    def kind(name: str, row: dict[str, Any]) -> CutKind:
        lowest, typical, highest = (grades()[grade] for grade in (row["grades"] * 3)[:3])
        return CutKind(name, lowest, typical, highest, row.get("vague", False))

    return {name: kind(name, row) for name, row in _table()["kinds"].items()}


def listed_under(key: str, value: str) -> CutKind | None:
    """The kind that has `value` among its `numbers` or its `carbons`."""
    name = _index(key).get(value)
    return kinds()[name] if name else None


def named_in(words: list[str]) -> list[CutKind]:
    """The kinds whose names occur among `words`, but for those that are only part of a longer name there."""
    found = _occurring(words)
    names = dict.fromkeys(name for own, name in found if not any(own < other for other, _ in found))
    return [kinds()[name] for name in names]


def words_of(text: str) -> list[str]:
    """In lower case and the singular, in one spelling, with numbers apart from letters."""
    letters = unicodedata.normalize("NFD", text.casefold().translate(_GERMAN)).encode("ascii", "ignore").decode()
    spaced = " ".join(re.findall(r"[a-z]+|\d+(?:\.\d+)?|&", letters))
    respelled = _spellings()[0].sub(lambda match: _spellings()[1][int(str(match.lastgroup)[1:])], spaced)
    return [word.removesuffix("s") if len(word) > 3 else word for word in respelled.split()]


def unexplained(words: list[str]) -> set[str]:
    """Those of `words` that are no part of a kind's name and no qualifier, and so could name another substance."""
    rest = set(words).difference(_qualifiers(), *(own for own, _ in _occurring(words)))
    return {word for word in rest if len(word) > 1 and not word[0].isdigit()}


def is_derivative(text: str) -> bool:
    """Whether a word in `text` makes it a product of a cut or an oil, such as a resin, and not the cut itself."""
    return bool(re.search(_table()["derivatives"], text, re.IGNORECASE | re.VERBOSE))


def _occurring(words: list[str]) -> list[tuple[frozenset[str], str]]:
    present, text = set(words), f" {' '.join(words)} "
    return [(own, name) for own, phrase, name in _names() if own <= present and phrase in text]


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("kinds.toml").read_text(encoding="utf-8"))


@cache
def _index(key: str) -> dict[str, str]:
    return {value: name for name, row in _table()["kinds"].items() for value in row.get(key, ())}


@cache
def _spellings() -> tuple[re.Pattern[str], list[str]]:
    patterns = (f"(?P<_{k}>{pattern})" for k, pattern in enumerate(_table()["spellings"]))
    return re.compile(rf"\b(?:{'|'.join(patterns)})\b"), list(_table()["spellings"].values())


@cache
def _names() -> list[tuple[frozenset[str], str, str]]:
    """The words of each name, the phrase that they must form if their order counts, and its kind."""
    names = []
    for name, row in _table()["kinds"].items():
        for words in (words_of(text) for pattern in (name, *row.get("names", ())) for text in _expanded(pattern)):
            ordered = any(len(word) == 1 or word[0].isdigit() for word in words)
            names.append((frozenset(words), f" {' '.join(words)} " if ordered else "", name))
    return names


def _expanded(pattern: str) -> Iterator[str]:
    return map("".join, itertools.product(*(part.split(",") for part in re.split("[{}]", pattern))))


@cache
def _qualifiers() -> frozenset[str]:
    return frozenset(words_of(_table()["qualifiers"]))

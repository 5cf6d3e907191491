"""From a name and a CAS or EC number, as a safety data sheet prints them, to a cut or an oil."""

import re
from dataclasses import replace
from functools import lru_cache

from fpjax.chemistry.cuts.compose import Cut, compose
from fpjax.chemistry.cuts.described import by_carbon_numbers, by_figures, carbon_numbers, without_shares
from fpjax.chemistry.cuts.grades import Grade
from fpjax.chemistry.cuts.kinds import CutKind, is_derivative, listed_under, named_in, unexplained, words_of
from fpjax.chemistry.names.ambiguity import usual_isomer
from fpjax.chemistry.names.cas import cas_in, is_valid, may_be_a_mixture
from fpjax.chemistry.names.spelling import tidy, without_remarks
from fpjax.chemistry.pure.library import in_library
from fpjax.core.notes.note import Note
from fpjax.core.notes.products import Assumed

LONGEST_NAME = 500
RECENT_NUMBERS = 102_000
LIGHTEST_FATTY_ACID = 12  # carbons: esters of lighter ones are more flammable than any biodiesel or oil
SAME_GRADE_K = 10.0  # flash points this close do not contradict each other

_NUMBER = re.compile(r"(?:\b(?:CAS|EC|EG|EINECS)\W*(?:no|nr|number)?\W*)?\b0*(\d{2,7}-\d{2,3}-\d)\b", re.IGNORECASE)
_BOILING_LABEL = re.compile(r"\b(?:b\.?p|boiling (?:range|p(?:oin)?t))\W{0,3}(?=\d)", re.IGNORECASE)
_ASIDE = re.compile(r"\([^()]*\)?|\[[^\[\]]*\]?")
_OPEN_ENDED = re.compile(r"[\w ]+ \((?:petroleum|coal)\),|\w+(?: \w+)? essential oil$|hydrocarbons, C\d", re.IGNORECASE)


@lru_cache(maxsize=4096)
def find_cut(name: str, cas: str = "") -> Cut | None:
    """The cut or oil that `name` and `cas` stand for together, or None. Either may be a CAS or an EC number.

    Where they leave the grade open, the result is the most flammable grade, with its `typical` and `heaviest`.
    """
    kind, clashing = find_kind(name, cas)
    if kind is None:
        return None
    notes = [Assumed.CUT_CLASH(" ".join(filter(None, [name, cas])), cuts=clashing)] if clashing else []
    return cut_of(kind, *notes)


def cut_of(kind: CutKind, *notes: Note) -> Cut:
    """The most flammable grade of `kind`, with its other grades attached and a note on what was assumed."""
    name, lowest, typical = kind.name, kind.lowest, kind.typical
    if lowest == typical:
        return compose(name, lowest, *notes, Assumed.CUT_GRADE(name, celsius=lowest.flash_C), cas=kind.cas)
    grades = lowest, typical, max(typical, kind.highest, key=_flash_C)
    is_open = Assumed.CUT_GRADE_OPEN(
        name, lowest_C=lowest.flash_C, highest_C=grades[2].flash_C, typical=typical.name, typical_C=typical.flash_C
    )
    most_flammable, likeliest, heaviest = (compose(name, grade, *notes, is_open, cas=kind.cas) for grade in grades)
    return replace(most_flammable, typical=likeliest, heaviest=heaviest)


def find_kind(name: str, cas: str = "") -> tuple[CutKind | None, list[str]]:
    """The grades that `name` and `cas` leave open, and the names of the kinds that they point to, if those clash."""
    text = tidy(name)
    if len(text) > LONGEST_NAME or in_library(text) or usual_isomer(text):
        return None, []
    numbers = _NUMBER.findall(f"{tidy(cas)} ; {text}")
    registered = [(number, kind) for number in numbers if (kind := listed_under("numbers", number))]
    if not registered and any(map(_is_one_compound, numbers)):
        return None, []
    text = without_remarks(_BOILING_LABEL.sub("", _NUMBER.sub("", text)))  # a boiling range is no mere remark
    named = _named(text, trusted=bool(registered))
    if not (named or registered):
        return None, []

    by_name, clash = _either(named)
    by_number, other_clash = _either([replace(kind, vague=False) for _, kind in registered])
    kind, last_clash = _both(by_name, by_number)
    clashing = [one.name for one in (*named, *(kind for _, kind in registered)) if not one.vague]
    number = next((number for number, _ in registered if cas_in(number)), None)
    if stated := by_figures(text, kind):
        kind = stated
    elif not any(_same_grades(kind, one) for one in (*named, *(one for _, one in registered))):
        # Results tell ingredients apart by their names.
        ends = " to ".join(dict.fromkeys(f"{grade.flash_C:z.0f}" for grade in (kind.lowest, kind.typical)))
        kind = replace(kind, name=f"{kind.name}, flash point {ends} °C")
    kind = replace(kind, cas=number)
    return kind, list(dict.fromkeys(clashing)) if clash or other_clash or last_clash else []


def _same_grades(first: CutKind, second: CutKind) -> bool:
    return (first.name, first.lowest, first.typical) == (second.name, second.lowest, second.typical)


def _is_one_compound(number: str) -> bool:
    """Whether a CAS number lies in a block for single compounds. Recent blocks hold cuts too, and so do not tell."""
    is_cas = bool(cas_in(number)) and is_valid(number)
    return is_cas and not may_be_a_mixture(number) and int(number.split("-")[0]) < RECENT_NUMBERS


def _named(text: str, trusted: bool) -> list[CutKind]:
    """The kinds that `text` names. Unless a number vouches for it, it must name nothing else."""
    text, aromatics_limit = without_shares(text)
    words = words_of(text)
    found = named_in(words)
    if any(count < LIGHTEST_FATTY_ACID for count in carbon_numbers(text)):
        found = [kind for kind in found if kind.typical.series != "esters"]
    if described := by_carbon_numbers(text, words, aromatics_limit):
        found.append(described)
    return found if not found or trusted or _names_nothing_else(text, unexplained(words)) else []


def _names_nothing_else(text: str, other_words: set[str]) -> bool:
    """Unknown words may stand only in brackets, or in a refinery stream's or essential oil's name. No compound may."""
    main = words_of(_ASIDE.sub(" ", text).split(";")[0])
    if not main or is_derivative(text) or any(in_library(word) or usual_isomer(word) for word in other_words):
        return False
    return other_words.isdisjoint(main) or bool(_OPEN_ENDED.match(text))


def _either(candidates: list[CutKind]) -> tuple[CutKind | None, bool]:
    """One kind for several names, and whether they clash.

    Sheets copy a registry's whole list of synonyms, which need not all fit the product. So the narrowest name sets
    the typical grade, but the most flammable grade of any name stays possible, unless one names a single grade.
    """
    ranked = sorted([kind for kind in candidates if not kind.vague] or candidates, key=lambda kind: kind.span_K)
    if not ranked:
        return None, False
    kind, clash = ranked[0], False
    for other in ranked[1:]:
        if other.highest.flash_C < kind.highest.flash_C or other.lowest.flash_C > kind.lowest.flash_C:
            clash |= _are_apart(kind, other) and not kind.vague
            kind = _union(kind, other)
        elif kind.span_K:
            kind = replace(kind, lowest=other.lowest)
    return kind, clash


def _both(by_name: CutKind | None, by_number: CutKind | None) -> tuple[CutKind, bool]:
    """The grades that a name and a number both allow, or all of them if they clash."""
    if by_name is None or by_number is None or by_name.vague:
        kind = by_number or by_name
        assert kind
        return kind, False
    if _are_apart(by_name, by_number) or _series(by_name).isdisjoint(_series(by_number)):
        return _union(by_name, by_number), True
    narrower, wider = sorted((by_name, by_number), key=lambda kind: kind.span_K)
    lowest = max(narrower.lowest, wider.lowest, key=_flash_C)
    if lowest.flash_C > narrower.highest.flash_C or not narrower.span_K:
        return narrower, False
    typical = by_name.typical
    if typical.flash_C > by_number.highest.flash_C + SAME_GRADE_K:
        typical = by_number.highest
    return replace(narrower, lowest=lowest, typical=max(typical, lowest, key=_flash_C)), False


def _union(first: CutKind, second: CutKind) -> CutKind:
    """Named after the one that is likely to be more flammable."""
    lowest, highest = min(first.lowest, second.lowest, key=_flash_C), max(first.highest, second.highest, key=_flash_C)
    return replace(min(first, second, key=lambda kind: kind.typical.flash_C), lowest=lowest, highest=highest)


def _are_apart(first: CutKind, second: CutKind) -> bool:
    start, end = max(first.lowest.flash_C, second.lowest.flash_C), min(first.highest.flash_C, second.highest.flash_C)
    return start > end + SAME_GRADE_K


def _series(kind: CutKind) -> set[str]:
    return {grade.series for grade in (kind.lowest, kind.typical, kind.highest)}


def _flash_C(grade: Grade) -> float:
    return grade.flash_C

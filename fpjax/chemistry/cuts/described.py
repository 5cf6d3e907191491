"""Cuts that a name describes by figures: carbon numbers as under REACH, a boiling range, or a viscosity."""

import re

import numpy as np

from fpjax.chemistry.cuts.grades import Grade, grades, nearest_distillate
from fpjax.chemistry.cuts.kinds import CutKind, listed_under
from fpjax.chemistry.cuts.species import SERIES, series

AROMATICS = {"mixed": 0, "normal": 0, "branched": 0, "spirit": 17, "aromatic": 100}  # percent, by type
BELOW_NORMAL_K = {"mixed": 0.4, "spirit": 0.4, "branched": 1.5}  # per carbon: isomers boil below the n-alkane
LIGHT_TAIL_K = 12.0  # a named range of carbon numbers holds only four fifths of a substance, so some start lower
# A wider range in a name is the definition of a CAS number, not a supplier's figure.
WIDEST_GRADE_K = 80.0
WIDEST_GRADE_CARBONS = 4

_CARBONS = re.compile(r"\bC ?(\d\d?)(?: ?(?:-|to|&|/) ?C? ?(\d\d?))?\b(?![.,]?\d* ?%)", re.IGNORECASE)
_AROMATIC_SHARE = re.compile(
    r"(?:<|≤|less than) ?=? ?(?P<limit>\d+(?:[.,]\d+)?) ?% ?aromat\w*"
    r"|aromat\w* ?\(? ?(?:(?:<|≤) ?(?P<after>\d+(?:[.,]\d+)?)|\d+ ?- ?(?P<upper>\d+)) ?% ?\)?",
    re.IGNORECASE,
)
_CONSTITUENT = re.compile(
    r"[<>≤≥] ?=? ?\d+(?:[.,]\d+)? ?% ?(?:n-hexan|naphthal|benz|cumen)\w*|n-hexane[ -]rich", re.IGNORECASE
)
_BOILING_RANGE = re.compile(
    r"(?<![\d.-])(\d{2,3}) ?°? ?C? ?(?:-|/|to|\.\.+) ?(\d{2,3})(?![\d.]*(?:-\d| ?%| ?(?:mm|ppm|cs))) ?°? ?(F\b)?",
    re.IGNORECASE,
)
_VISCOSITY = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:cst?|centistokes?|cps?|mpa|mm2)\b", re.IGNORECASE)
_THIN_GRADE = re.compile(r"(?<![\d.,])([0-4](?:[.,]\d+)?)\W*$")  # a larger bare number may be a brand's
_HYDROCARBON_WORDS = {"hydrocarbon", "alkane", "isoalkane", "nalkane", "isoparaffin", "paraffin", "aromatic", "cyclic"}


def without_shares(text: str) -> tuple[str, float | None]:
    """`text` without remarks such as `<2% aromatics`, and the upper limit on aromatics that they state."""
    text = _CONSTITUENT.sub("", text)
    match = _AROMATIC_SHARE.search(text)
    limit = float(next(filter(None, match.groups())).replace(",", ".")) if match else None
    return _AROMATIC_SHARE.sub("", text), limit


def carbon_numbers(text: str) -> list[int]:
    """Every carbon number that `text` states: 9 and 11 for `C9-C11`."""
    return [int(count) for match in _CARBONS.finditer(text) for count in match.groups() if count]


def by_carbon_numbers(text: str, words: list[str], aromatics_limit: float | None) -> CutKind | None:
    """For a name such as `Hydrocarbons, C9-C11, n-alkanes, isoalkanes, cyclics, <2% aromatics`."""
    counts = carbon_numbers(text)
    if not counts or not _HYDROCARBON_WORDS.intersection(words):
        return None
    first, last = min(counts), max(counts)
    if re.search(r"\bC\d+ ?\+", text, re.IGNORECASE):
        last += 3
    nature = _nature(set(words), aromatics_limit)
    if first < (6 if nature == "aromatic" else 5):  # gases
        return None
    if known := listed_under("carbons", f"C{first}-C{last} {nature}"):
        return known

    family = "aromatics" if nature == "aromatic" else "alkanes"
    carbons = [int(name.split()[0][1:]) for name in SERIES[family]]
    low_C, high_C = np.interp([first, last], carbons, [one.boiling_C for one in series(family)]).tolist()
    below_K = BELOW_NORMAL_K.get(nature, 0) * first
    carbon_range = f"C{first}" if first == last else f"C{first}-C{last}"
    name = f"{carbon_range} {nature if nature in ('normal', 'branched', 'aromatic') else 'aliphatic'} hydrocarbons"
    like, source = nearest_distillate(low_C, high_C, AROMATICS[nature]), "estimated from its carbon numbers"
    starts = low_C - below_K - max(LIGHT_TAIL_K, below_K), low_C - below_K, (low_C + high_C) / 2
    lowest, typical, highest = (
        like.boiling_over(start, high_C + 3, f"a cut boiling from {start:.0f} °C", source) for start in starts
    )
    return CutKind(name, lowest, typical, highest, vague=last - first > WIDEST_GRADE_CARBONS)


def by_figures(text: str, kind: CutKind) -> CutKind | None:
    """The one grade of `kind` that a name such as `petroleum ether 60-80` or `dimethicone 2 cSt` states."""
    if kind.typical.series == "siloxanes":
        viscosity = _VISCOSITY.search(text) or _THIN_GRADE.search(text)
        return CutKind.of(_silicone_oil(float(viscosity[1].replace(",", ".")))) if viscosity else None
    match = _BOILING_RANGE.search(_CARBONS.sub("", text))
    if not match or kind.typical.series not in ("alkanes", "aromatics"):
        return None
    low_C, high_C = ((float(end) - 32) / 1.8 if match[3] else float(end) for end in match.groups()[:2])
    if not (low_C >= 25 and 0 < high_C - low_C <= WIDEST_GRADE_K):
        return None
    like = nearest_distillate(low_C, high_C, kind.typical.aromatics)
    name = f"{re.sub(r' [0-9]+/[0-9]+$', '', kind.name)} {low_C:.0f}/{high_C:.0f}"
    grade = like.boiling_over(low_C, high_C, name, "estimated from the boiling range in its name")
    # Numbers that would make it much less flammable than its kind are in °F, or mean something else.
    return CutKind.of(grade) if grade.flash_C < kind.highest.flash_C + 10 else None


def _nature(words: set[str], aromatics_limit: float | None) -> str:
    if aromatics_limit is not None and aromatics_limit > 5:
        return "spirit"
    if "aromatic" in words:
        return "spirit" if words & {"alkane", "nalkane", "isoalkane", "aliphatic"} else "aromatic"
    if words & {"isoalkane", "isoparaffin", "iso", "branched"}:
        return "mixed" if words & {"nalkane", "linear"} else "branched"
    return "normal" if "nalkane" in words and "cyclic" not in words else "mixed"


def _silicone_oil(centistokes: float) -> Grade:
    """The thickest grade that is no thicker."""
    oils = [grade for grade in grades().values() if grade.series == "siloxanes"]
    return next((oil for oil in reversed(oils) if float(oil.name.split()[-2]) <= centistokes), oils[0])

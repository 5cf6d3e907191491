"""A cut that matches what its supplier states: a flash point, a boiling range, or both."""

from dataclasses import replace

from fpjax.chemistry.cuts.compose import Cut, compose
from fpjax.chemistry.cuts.grades import Grade, flash_from_boiling_range, grades, nearest_distillate
from fpjax.chemistry.cuts.kinds import CutKind
from fpjax.chemistry.cuts.named import cut_of, find_kind
from fpjax.core.errors import InputError
from fpjax.core.notes.note import Note
from fpjax.core.notes.products import Assumed

STATED_UNCERTAINTY_K = 1.5  # batches of one grade differ
FLASH_TOLERANCE_K = 20.0
FLASH_PER_BOILING = 0.72  # along a homologous series, in kelvin per kelvin


def pin_cut(
    name: str,
    cas: str = "",
    *,
    like: str | None = None,
    flash_C: float | None = None,
    is_limit: bool = False,
    boiling_C: tuple[float, float] | None = None,
    density: float | None = None,
    aromatics: float | None = None,
    source: str = "the supplier",
) -> Cut:
    """The cut `name` with these figures and no open grade. An unknown name is taken for a petroleum distillate.

    `like` names its kind, where `name` does not.
    `is_limit` says that the flash point is only known to lie above `flash_C`, which is then taken for it.
    `density` is in g/cm³, and `aromatics` in percent by mass. Raises InputError if the figures fit no cut.
    """
    kind, _ = find_kind(like) if like else find_kind(name, cas)
    if flash_C is None and boiling_C is None:
        if kind is None:
            raise InputError(f"{name!r} is not a known cut; give its flash point or its boiling range")
        lowest, typical = (_with_nature(grade, density, aromatics, source) for grade in (kind.lowest, kind.typical))
        return cut_of(replace(kind, name=name, lowest=lowest, typical=typical))
    if boiling_C and not -10 <= boiling_C[0] <= boiling_C[1] <= 750:
        raise InputError("a boiling range runs upward, between -10 and 750 °C; check it and its unit")
    if boiling_C and flash_C is not None and flash_C >= boiling_C[0]:
        raise InputError("the flash point is not below the boiling range; check both and their units")

    notes = [] if kind else [Assumed.CUT_OF_UNKNOWN_KIND(name)]
    grade = _with_nature(_closest(kind, flash_C, boiling_C), density, aromatics, source)
    if boiling_C:
        grade = grade.boiling_over(*boiling_C, name, f"estimated from the boiling range of {source}")
    if flash_C is None:
        assert boiling_C
        notes.append(Assumed.CUT_FROM_BOILING_RANGE(name, celsius=grade.flash_C, low=boiling_C[0], high=boiling_C[1]))
    else:
        notes.append((Assumed.CUT_PINNED_TO_LIMIT if is_limit else Assumed.CUT_PINNED)(name, celsius=flash_C))
        notes += _too_high(name, flash_C, kind, grade if boiling_C else None)
        if not boiling_C:
            grade, source = _moved_to(grade, flash_C), f"flash point from {source}; the rest as for {grade.name}"
        grade = replace(grade, name=name, flash_C=flash_C, uncertainty_K=STATED_UNCERTAINTY_K, source=source)
    return compose(name, grade, *notes, cas=cas or (kind.cas if kind and not like else None))


def _closest(kind: CutKind | None, flash_C: float | None, boiling_C: tuple[float, float] | None) -> Grade:
    """The known grade that supplies what the figures leave out."""
    if boiling_C and (kind is None or kind.typical.series in ("alkanes", "aromatics")):
        return nearest_distillate(*boiling_C, kind.typical.aromatics if kind else 0.0)
    if kind and flash_C is None:
        return kind.typical
    assert flash_C is not None
    narrow = [grade for grade in grades().values() if grade.series == "alkanes" and not grade.aromatics]
    candidates = [kind.typical, kind.lowest, kind.highest] if kind else narrow
    if kind and not kind.typical.aromatics and kind.typical.series == "alkanes":
        candidates += narrow
    alike = [grade for grade in candidates if grade.series == candidates[0].series]
    return min(alike, key=lambda grade: abs(grade.flash_C - flash_C))


def _with_nature(grade: Grade, density: float | None, aromatics: float | None, source: str) -> Grade:
    if aromatics is not None:
        if not grade.boiling_C or grade.series not in ("alkanes", "aromatics"):
            raise InputError("only a petroleum cut takes a share of aromatics")
        like = nearest_distillate(*grade.boiling_C, aromatics)
        grade = replace(grade, aromatics=aromatics, series=like.series, density=like.density)
    return replace(grade, density=density or grade.density, density_source=source if density else grade.density_origin)


def _moved_to(grade: Grade, flash_C: float) -> Grade:
    """With the boiling range that goes with another flash point."""
    if grade.boiling_C is None:
        return grade
    shift_K = (flash_C - grade.flash_C) / FLASH_PER_BOILING
    return replace(grade, boiling_C=(grade.boiling_C[0] + shift_K, grade.boiling_C[1] + shift_K))


def _too_high(name: str, flash_C: float, kind: CutKind | None, by_boiling_range: Grade | None) -> list[Note]:
    """A flash point in °F, or from an open cup, is the mistake that would not be on the safe side."""
    if by_boiling_range and by_boiling_range.boiling_C:
        expected, basis = flash_from_boiling_range(by_boiling_range.series, *by_boiling_range.boiling_C), "its range"
    elif kind:
        expected, basis = kind.highest.flash_C, "its name"
    else:
        return []
    if flash_C <= expected + FLASH_TOLERANCE_K:
        return []
    return [Assumed.CUT_FLASH_POINT_HIGH(name, celsius=flash_C, expected=expected, basis=basis)]

"""From amounts as written to bounds on fractions. A mixture with an ingredient missing is never scaled up to fit."""

from typing import NamedTuple

import numpy as np

from fpjax.core.arrays import Floats
from fpjax.core.keywords import keyword
from fpjax.core.notes.amounts import Amount
from fpjax.core.notes.note import Note
from fpjax.files.cells.amounts import CellKind
from fpjax.files.cells.units import PERCENT
from fpjax.files.compositions.entries import Entries, Mask, Verdicts
from fpjax.files.compositions.rest import OPEN, Rests
from fpjax.files.compositions.sheets import counted_once, within_whole

SUM_TOLERANCE = 0.01 + 1e-9  # 33 + 33 + 33 is rounding; more than that is a missing ingredient
TRACE = 0.001  # the lowest share from which a safety data sheet must name an ingredient
_MOST_ROOM = 0.1  # that rounding can have hidden of one ingredient
_LIKELIER_WEIGHTS = 1.25  # bare numbers with a larger sum are no percentages
_UNREMARKABLE = 0.001 + 1e-9

_FAULTS = {
    CellKind.EMPTY: Amount.EMPTY_AMOUNT,
    CellKind.NEGATIVE: Amount.NEGATIVE_AMOUNT,
    CellKind.REVERSED: Amount.REVERSED_RANGE,
    CellKind.UNCLEAR_MARK: Amount.UNCLEAR_MARK,
    CellKind.DATE: Amount.DATE_AS_AMOUNT,
    CellKind.UNKNOWN_UNIT: Amount.UNKNOWN_UNIT,
    CellKind.TWO_UNITS: Amount.TWO_UNITS,
    CellKind.TEXT: Amount.NOT_AN_AMOUNT,
    CellKind.MERGED: Amount.MERGED_AMOUNT,
}
_IS_FAULT = np.array([kind in _FAULTS for kind in CellKind])


class Shares(NamedTuple):
    """The least and the most of each ingredient, and of the unlisted rest, as fractions of 1."""

    low: Floats  # by entry
    high: Floats  # the same array if no amount is a range
    rest_low: Floats  # by mixture: what it does not list
    rest_high: Floats


def shares(entries: Entries, verdicts: Verdicts, rests: Rests, again: Mask, *, parts: bool = False) -> Shares:
    """Each entry's lowest and highest fraction. With `parts`, bare numbers may sum to anything.

    `again` marks the entries of a sheet that repeat another.
    """
    cells, mixture, kind = entries.cells, entries.mixture, entries.cells["kind"]
    stated = (kind == CellKind.AMOUNT) | (kind == CellKind.FROM_DATE)
    balance, trace = kind == CellKind.BALANCE, kind == CellKind.TRACE
    withheld = (kind == CellKind.WITHHELD) | ((kind == CellKind.EMPTY) & rests.of_sheets)
    low, high = (np.where(stated, cells[end], 0.0) for end in ("low", "high"))
    absolute, has_balance = entries.any(cells["absolute"] & (high > 0)), entries.any(balance)
    is_open = has_balance | entries.any((low != high) | withheld)
    may_have_rest = (rests.of_sheets | (rests.choice != OPEN)) & ~absolute & ~has_balance
    _check_cells(entries, verdicts, low, high, absolute, withheld)
    parts = parts or _cannot_be_shares(entries, low, is_open)

    scale = cells["scale"].copy()
    if (bare := np.isnan(scale)).any():
        scale[bare] = _bare_scale(entries, verdicts, low, high, is_open, may_have_rest, parts)[mixture[bare]]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        if absolute.any() or has_balance.any():
            scale /= _whole(entries, verdicts, high * scale, absolute)[mixture]
        low *= scale
        high *= scale
    least = entries.total(low)
    is_whole = absolute | (~is_open & (abs(least - 1) <= SUM_TOLERANCE))

    if (unstated := kind == CellKind.UNSTATED).any():  # an "n/a" is zero only where the other amounts prove it
        unstated &= (parts | absolute | is_open | ~(abs(least - 1) <= _UNREMARKABLE))[mixture]
        withheld |= unstated & (rests.of_sheets & (not parts) & ~absolute)[mixture]
        verdicts.reject_entries(unstated & ~withheld, lambda at: Amount.NOT_AN_AMOUNT(entry=entries.quote(at)))
    unbounded = np.flatnonzero(np.isinf(cells["high"]) | balance | withheld)
    high[unbounded], high[trace] = np.maximum(low[unbounded], 1), TRACE
    verdicts.note_entries(trace, lambda at: Amount.TRACE_AMOUNT(entry=entries.quote(at), percent=100 * TRACE))
    verdicts.note_entries(withheld & ~absolute[mixture], lambda at: Amount.AMOUNT_WITHHELD(entries.name_of(at)))

    if rests.of_sheets:
        is_parts_of_100 = is_open | (least <= _LIKELIER_WEIGHTS) | entries.any(~bare)
        low = counted_once(entries, verdicts, low, again, is_whole | has_balance)
        least = entries.total(low)
        overstated = (least > 1 + SUM_TOLERANCE) & is_parts_of_100 & ~absolute & ~entries.any(low > 1)
        low = within_whole(entries, verdicts, low, overstated & verdicts.usable)
    has_rest = may_have_rest & (least < 1 - SUM_TOLERANCE)
    _check_sums(entries, verdicts, low, high, scale, is_open, has_rest, rests)
    from_zero = trace | withheld | (rests.of_sheets & (low == 0) & (high > 0) & ~balance & ~again)
    low = _with_room(entries, verdicts, low, np.where(withheld, TRACE, high), from_zero)
    return _tightened(entries, low, high, has_rest, verdicts.usable)


def _check_cells(
    entries: Entries, verdicts: Verdicts, low: Floats, high: Floats, absolute: Mask, withheld: Mask
) -> None:
    kind, mixture, quote = entries.cells["kind"], entries.mixture, entries.quote
    verdicts.reject_entries(_IS_FAULT[kind] & ~withheld, lambda at: _FAULTS[kind[at]](entry=quote(at)))
    verdicts.reject_entries(withheld & absolute[mixture], lambda at: Amount.WITHHELD_WEIGHT(entry=quote(at)))
    verdicts.reject(
        np.bincount(mixture[kind == CellKind.BALANCE], minlength=entries.mixtures) > 1, lambda _: Amount.TWO_BALANCES()
    )
    verdicts.reject(
        ~entries.any((high > 0) | (kind == CellKind.BALANCE) | (kind == CellKind.TRACE) | withheld),
        lambda _: Amount.NO_AMOUNTS(),
    )
    verdicts.reject_entries(
        absolute[mixture] & (high > 0) & ~entries.cells["absolute"],
        lambda at: Amount.MIXED_UNITS(entry=quote(at)),
    )
    verdicts.reject_entries(absolute[mixture] & (low != high), lambda at: Amount.WEIGHED_RANGE(entry=quote(at)))
    verdicts.note_entries(
        kind == CellKind.FROM_DATE, lambda at: Amount.DATE_AS_RANGE(entry=quote(at), low=low[at], high=high[at])
    )


def _cannot_be_shares(entries: Entries, amounts: Floats, is_open: Mask) -> bool:
    """Whether the numbers are all bare, one is too large for a percentage, and no mixture sums to 1 or 100."""
    if is_open.any() or not np.isnan(entries.cells["scale"]).all():
        return False
    total = entries.total(amounts)
    sums_up = np.minimum(abs(total - 1), abs(total * PERCENT - 1)) <= SUM_TOLERANCE
    return bool((amounts * PERCENT > 1 + SUM_TOLERANCE).any() and not sums_up.any())


def _bare_scale(
    entries: Entries, verdicts: Verdicts, low: Floats, high: Floats, is_open: Mask, may_have_rest: Mask, parts: bool
) -> Floats:
    """By mixture, whether numbers without a unit are fractions or percentages."""
    scale = entries.cells["scale"]
    size = np.where(np.isnan(scale), np.where(np.isinf(high), low, high), 0.0)
    total = entries.total(size)
    has_bare = (total > 0) & verdicts.usable
    has_unit = entries.any(~np.isnan(scale) & (high > 0))
    percent = entries.any((size > 1 + SUM_TOLERANCE) | ((scale == PERCENT) & (high > 0)))
    fractions = has_bare & ~percent & ~is_open & (abs(total - 1) <= SUM_TOLERANCE)
    mostly_percent = (percent & verdicts.usable).sum() > fractions.sum()
    verdicts.note(fractions & mostly_percent, lambda _: Amount.FRACTIONS_AMONG_PERCENT())

    # With a balance, a range or a rest no sum can tell, so small numbers go the way of the other rows.
    is_short = may_have_rest & (total < np.where(percent, 100, 1) * (1 - SUM_TOLERANCE))
    is_open = is_open | is_short
    undecided = has_bare & ~percent & is_open
    if entries.mixtures == 1:
        verdicts.reject(undecided & (total == 1), lambda _: Amount.ONE_OR_PERCENT())
    if mostly_percent:
        verdicts.note(undecided, lambda _: Amount.READ_AS_PERCENT())
    elif not fractions.any():
        verdicts.note(undecided, lambda _: Amount.READ_AS_FRACTIONS())
    result = np.where(percent | (undecided & mostly_percent), PERCENT, 1.0)

    if parts:
        free = has_bare & ~is_open & ~has_unit & (abs(total * result - 1) > SUM_TOLERANCE)
        alone = free & (entries.total(high > 0) == 1)
        verdicts.note(free & ~alone, lambda at: Amount.READ_AS_PARTS(total=total[at]))
        verdicts.note_entries(
            alone[entries.mixture] & (high > 0),
            lambda at: Amount.READ_AS_PURE(entries.name_of(at), total=high[at]),
        )
        result[free] = 1 / total[free]
    return result


def _whole(entries: Entries, verdicts: Verdicts, amounts: Floats, absolute: Mask) -> Floats:
    """By mixture, what the amounts are parts of: 1, their sum if they were weighed, or the total of "q.s. to 250 g"."""
    cells, mixture = entries.cells, entries.mixture
    balance = cells["kind"] == CellKind.BALANCE
    fills_to = np.where(balance, np.nan_to_num(cells["low"]), 0.0)
    verdicts.reject_entries(
        balance & absolute[mixture] & ~(cells["absolute"] & (fills_to > 0)),
        lambda at: Amount.NO_TOTAL_TO_FILL(entry=entries.quote(at)),
    )
    verdicts.reject_entries(
        balance & ~absolute[mixture] & ~np.isin(fills_to, (0, 1, 100)),
        lambda at: Amount.FILLS_PARTLY(entry=entries.quote(at)),
    )
    filled = entries.total(fills_to * np.nan_to_num(cells["scale"]))
    return np.where(absolute, np.where(filled > 0, filled, entries.total(amounts)), 1.0)


def _check_sums(
    entries: Entries,
    verdicts: Verdicts,
    low: Floats,
    high: Floats,
    scale: Floats,
    is_open: Mask,
    has_rest: Mask,
    rests: Rests,
) -> None:
    least, most = entries.total(low), np.where(has_rest, np.inf, entries.total(high))
    if ((least <= 1 + _UNREMARKABLE) & (most >= 1 - _UNREMARKABLE)).all():
        return
    or_rest = f", or give {keyword('rest', 'water')} or {keyword('rest', 'solids')}" * rests.can_be_chosen
    has_unit = entries.any(~np.isnan(entries.cells["scale"]))
    in_percent = has_unit | entries.any(scale != 1)

    def spelled(at: int, total: float) -> str:
        return f"{total * (100 if in_percent[at] else 1):.6g}{'%' if has_unit[at] else ''}"

    def mismatch(code: Amount, at: int, total: float, bound: str, **advice: str) -> Note:
        if is_open[at]:
            return code(total=f"{bound} {spelled(at, total)}", whole=spelled(at, 1), or_unit="", **advice)
        if has_unit[at]:
            return code(total=spelled(at, total), whole=spelled(at, 1), or_unit="", **advice)
        or_unit = f", or give {keyword('unit', 'g')} or {keyword('unit', 'parts')} if they are weights or parts"
        return code(total=spelled(at, total), whole="1 or 100", or_unit=or_unit, **advice)

    verdicts.reject(
        most < 1 - SUM_TOLERANCE, lambda at: mismatch(Amount.SUM_TOO_LOW, at, most[at], "at most", or_rest=or_rest)
    )
    verdicts.reject(~(least <= 1 + SUM_TOLERANCE), lambda at: mismatch(Amount.SUM_TOO_HIGH, at, least[at], "at least"))
    nearest = np.clip(1, least, most)
    verdicts.note(
        abs(nearest - 1) > _UNREMARKABLE,
        lambda at: Amount.NORMALIZED(total=spelled(at, nearest[at])),
    )


def _with_room(entries: Entries, verdicts: Verdicts, low: Floats, wanted: Floats, from_zero: Mask) -> Floats:
    """A "<1" beside amounts that sum to 100 is still there, so they were rounded and must give way."""
    if not from_zero.any():
        return low
    least, room = entries.total(low), entries.total(np.where(from_zero, np.minimum(wanted, _MOST_ROOM), 0.0))
    is_full = (room > 0) & (1 - least < np.minimum(room, TRACE) - 1e-12) & verdicts.usable
    verdicts.note_entries(from_zero & is_full[entries.mixture], lambda at: Amount.ROOM_MADE(entries.name_of(at)))
    return low * np.where(is_full, np.maximum(1 - room, 0) / np.maximum(least, TRACE), 1.0)[entries.mixture]


def _tightened(entries: Entries, low: Floats, high: Floats, has_rest: Mask, usable: Mask) -> Shares:
    """Scale away the rounding, in place, then narrow each range to what the others leave room for."""
    mixture, least, most = entries.mixture, entries.total(low), entries.total(high)
    total = np.where(usable, np.where(has_rest, 1, np.clip(1, least, most)), np.nan)
    is_ranged = (low != high).any()
    low /= total[mixture]
    high /= total[mixture]
    least, most = least / total, most / total
    rest_low, rest_high = (np.where(has_rest, np.maximum(1 - listed, 0), 0.0) for listed in (most, least))
    if is_ranged:
        high = np.clip(low + (1 - least)[mixture], low, high)
        needed = high - (entries.total(high) + rest_high - 1)[mixture]
        low = np.where(needed > low + 1e-12, np.minimum(needed, high), low)
        high = np.where(high - low < 1e-12, low, high)
    return Shares(low, high if is_ranged else low, rest_low, rest_high)

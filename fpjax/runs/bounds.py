"""Bounds on the fractions of a list's solvents, as a screen and a search for a replacement both take them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.units import Basis, percent
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.region import SLACK, Region
from fpjax.files.compositions.bases import check_given_basis
from fpjax.files.lists.bounds import Bounded, check_fractions, parse_bounds


@dataclass(frozen=True)
class ListBounds:
    """One lowest and highest fraction for every solvent, and others for those that are named."""

    min_fraction: float
    max_fraction: float
    named: dict[str, tuple[float, float]]  # by the name as it was typed
    basis: Basis | None  # as it was given, or as the units of the named bounds say

    @classmethod
    def of(cls, bounds: Bounded | None, min_fraction: float, max_fraction: float, basis: Basis | None) -> "ListBounds":
        """Parse and check the arguments of these names."""
        check_fractions(min_fraction, max_fraction)
        check_given_basis(basis)
        named = {}
        if bounds:
            names, region, basis = parse_bounds(bounds, basis)
            named = dict(zip(names, np.transpose(region).round(12).tolist(), strict=True))
        for name, (low, high) in named.items():
            if low > high:
                raise InputError(
                    f"the bounds leave nothing: {name} is at least {percent(low)} but at most {percent(high)}"
                )
        return cls(min_fraction, max_fraction, named, basis)

    def __bool__(self) -> bool:
        return bool(self.named) or (self.min_fraction, self.max_fraction) != (0, 1)

    def by_ingredient(self, names: Sequence[str], catalog: Catalog, left_out: Collection[str] = ()) -> Region:
        """The bounds of the ingredients with these `names`. Those that were `left_out` may have bounds, unused."""
        spans = np.tile(np.array([self.min_fraction, self.max_fraction], float), (len(names), 1))
        for typed, span in self.named.items():
            if (name := catalog.ingredient(typed).name) in names:
                spans[names.index(name)] = span
            elif name not in left_out:
                raise InputError(
                    f"{typed} has bounds but is not among the solvents; list it, or add it with {keyword('require')}"
                )
        return Region(*spans.T)


def check_can_add_up(bounds: Region, required: Sequence[int], size: int, *, or_fewer: bool = False) -> None:
    """Refuse bounds that no blend of `size` can meet, even with the least restricted of the other solvents."""
    low, high, free = bounds.low[list(required)].sum(), bounds.high[list(required)].sum(), size - len(required)
    high += np.sort(np.delete(bounds.high, list(required)))[::-1][:free].sum()
    if not or_fewer:
        low += np.sort(np.delete(bounds.low, list(required)))[:free].sum()
    if low > 1 + SLACK or high < 1 - SLACK:
        blend = f"a blend of {'up to ' * or_fewer}{size}"
        raise InputError(f"within these bounds, the fractions of {blend} cannot add up to 1")

"""What a table's amounts measure, and the mixtures in it that are measured otherwise."""

from collections.abc import Callable
from typing import cast, get_args

import numpy as np

from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import lacks_for
from fpjax.chemistry.products.solutions import WATER_DENSITY, aqueous_density
from fpjax.chemistry.units import WATER, Basis, check_basis, rescaled
from fpjax.core.arrays import Flags, Floats, Indices, by_slot
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notes.amounts import Amount
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Datum
from fpjax.files.cells.amounts import BASIS_BITS
from fpjax.files.cells.units import OUNCE_G, OUNCE_ML
from fpjax.files.compositions.entries import Entries, Verdicts

BASES: tuple[Basis, ...] = get_args(Basis)


def check_given_basis(basis: str | None) -> None:
    """Refuse a basis that does not exist. None leaves it to the units."""
    if basis is not None:
        check_basis(basis)


def settle_basis(
    entries: Entries, given: str | None, source: str, where: Callable[[int], str], *, of_sheets: bool = False
) -> Basis:
    """The one basis that the argument and all units agree on. `where` places an entry in a message.

    Safety data sheets come from many makers, so each may state a basis of its own.
    """
    stated = entries.stated_bases()
    if of_sheets and len({*stated, given} - {None}) > 1 and (common := _common_basis(entries, given, source)):
        return common
    clauses = {basis: f"{where(entry)}{entries.quote(entry)} is by {basis}" for basis, entry in stated.items()}
    if len(stated) > 1:
        raise InputError(f"{', but '.join(clauses.values())}; give all amounts in one basis")
    if given and stated and given not in stated:
        clash = f"which clashes with {keyword('basis', given)}; drop or change {keyword('basis')}"
        raise InputError(f"{', '.join(clauses.values())}, {clash}")
    if not given and not stated:
        raise _no_basis(source)
    return cast(Basis, given or next(iter(stated)))


def settle_ounces(entries: Entries, basis: Basis) -> None:
    """An ounce is weighed or poured, as the amounts beside it are."""
    ounces = entries.cells["scale"] == OUNCE_ML
    if ounces.any():
        ounces &= (_own_bases(entries, basis) == BASIS_BITS["mass"])[entries.mixture]
        entries.cells["scale"] = np.where(ounces, OUNCE_G, entries.cells["scale"])


def convert_others(blends: Blends, entries: Entries, verdicts: Verdicts) -> None:
    """Bring the mixtures that state another basis to that of the table."""
    for basis in entries.stated_bases().keys() - {blends.basis}:
        _convert(blends, verdicts, basis, _own_bases(entries, blends.basis) == BASIS_BITS[basis])


def unmix(blends: Blends, entries: Entries, verdicts: Verdicts) -> None:
    """From alcoholic strengths to volumes before mixing. Ethanol and water shrink by up to 3.6% as they mix."""
    strengths = np.flatnonzero(entries.cells["mixed"] & (entries.cells["high"] > 0))
    if not len(strengths):
        return
    low, high = blends.region
    is_water = by_slot((i.cas == WATER for i in blends.ingredients), blends.members, False, bool) & (high > 0)
    member = blends.members[entries.mixture[strengths], entries.slot[strengths]]
    for number in np.unique(member[member >= 0]):
        own, alcohol = strengths[member == number], blends.ingredients[number]
        if not alcohol.compound:
            named = np.isin(np.arange(len(entries.name)), own)
            verdicts.reject_entries(named, lambda at: Amount.STRENGTH_AS_AMOUNT(entries.name_of(at)))
            continue
        own = own[is_water[entries.mixture[own]].any(axis=1)]
        if alcohol.density is None or np.isnan(aqueous_density(alcohol.cas, 1.0)):
            continue  # without the contraction there is more of it, which is on the safe side
        rows, slot, water = entries.mixture[own], entries.slot[own], is_water[entries.mixture[own]].argmax(axis=1)
        # The least alcohol goes with the most water.
        both = np.array([low[rows, slot] + high[rows, water], high[rows, slot] + low[rows, water]])
        unmixed = both * _unmixed(alcohol, np.array([low[rows, slot], high[rows, slot]]) / np.maximum(both, 1e-300))
        low[rows, slot], high[rows, slot] = unmixed
        high[rows, water], low[rows, water] = both - unmixed
        verdicts.note(np.isin(np.arange(len(blends)), rows), lambda _: Amount.STRENGTH_UNMIXED())


def _unmixed(alcohol: Ingredient, strength: Floats) -> Floats:
    """Its share of the volumes before mixing with water, from its share of the volume after."""
    by_mass = np.linspace(0, 1, 101)
    volume = by_mass / cast(float, alcohol.density)  # of the pure alcohol in a gram
    strengths = volume * aqueous_density(alcohol.cas, by_mass)
    return np.interp(strength, strengths, volume / (volume + (1 - by_mass) / WATER_DENSITY))


def _common_basis(entries: Entries, given: str | None, source: str) -> Basis | None:
    """That of the table, if no mixture has two or none, and the `given` one holds for any."""
    own = _own_bases(entries, cast(Basis | None, given))
    counts = {basis: np.count_nonzero(own == bit) for basis, bit in BASIS_BITS.items()}
    if (own == 0).any():
        raise _no_basis(f"a mixture of {source}")
    common = cast(Basis, given) or max(counts, key=counts.__getitem__)
    return common if counts[common] and sum(counts.values()) == len(own) else None


def _own_bases(entries: Entries, default: Basis | None) -> Indices:
    """By mixture, the bits of the bases that it states."""
    own = sum(bit * entries.any(entries.cells["bases"] & bit > 0) for bit in BASIS_BITS.values())
    return np.where(own == 0, BASIS_BITS[default] if default else 0, own)


def _convert(blends: Blends, verdicts: Verdicts, basis: Basis, rows: Flags) -> None:
    """A range becomes the least and the most that it can be in the other basis."""
    factors = blends.ingredients.converting(basis, blends.basis)[blends.members]
    lacking = np.isnan(factors) & (blends.region.high > 0)

    def cause(row: int) -> Note:
        ingredient = blends.ingredients[blends.members[row, lacking[row].argmax()]]
        return lacks_for(ingredient, "volume") or Datum.NO_CONVERSION(
            ingredient.name, basis=basis, quantity="density", key="density_g_cm3"
        )

    verdicts.reject(rows & lacking.any(axis=1), cause)
    verdicts.note(rows, lambda _: Amount.OTHER_BASIS(basis=basis, common=blends.basis))
    region, factors = blends.region.take(np.flatnonzero(rows)), np.nan_to_num(factors[rows])
    for slot, is_own in enumerate(np.eye(factors.shape[1], dtype=bool)):
        least, most = np.where(is_own, np.inf, -factors), np.where(is_own, -np.inf, factors)
        for end, costs in zip(blends.region, (least, most), strict=True):
            end[rows, slot] = rescaled(region.corner(costs), factors)[:, slot]


def _no_basis(source: str) -> InputError:
    return InputError(
        f"{source} does not say what its amounts measure; give {keyword('basis')} mole, mass or volume, "
        "or write a unit such as wt%"
    )

"""UNIFAC for many binaries at once, with its derivatives to the group parameters."""

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
from activities import PAIR
from compounds import PUBLISHED, subgroups
from evidence import Floats, Points
from least_squares import Indices, in_chunks

from fpjax.chemistry.mixtures.unifac_tables import UnifacTable
from fpjax.models.activity import ln_gamma
from fpjax.models.unifac import Unifac

MOST_GROUPS, MOST_SUBGROUPS = 6, 10  # all but a few pairs have no more


class Binaries:
    """Pairs as UNIFAC's arrays, each over its own subgroups and main groups. Number 0 fills the places left over."""

    def __init__(self, pairs: pd.MultiIndex) -> None:
        found = [sorted({*subgroups(one), *subgroups(other)}) for one, other in pairs]
        self.subgroups = _padded(found, MOST_SUBGROUPS)
        self.counts = np.array(
            [
                [[subgroups(cas).get(number, 0.0) for number in numbers] for cas in pair]
                for pair, numbers in zip(pairs, self.subgroups.tolist(), strict=True)
            ]
        )
        main = _padded([np.unique(PUBLISHED.main_group[numbers]).tolist() for numbers in found], MOST_GROUPS)
        self.belongs = PUBLISHED.main_group[self.subgroups][:, :, None] == main[:, None, :]
        self.cells = main[:, :, None] * len(PUBLISHED.names) + main[:, None, :]

    def _arguments(self, table: UnifacTable, points: Points) -> tuple[Floats, ...]:
        interactions = table.interactions[:2].reshape(2, -1)[:, self.cells].swapaxes(0, 1)
        sizes = np.stack([table.volume[self.subgroups], table.area[self.subgroups]], axis=1)
        by_pair = (interactions, sizes, self.counts, self.belongs)
        return *(array[points.pair] for array in by_pair), points.kelvin, points.x

    def ln_gamma(self, table: UnifacTable, points: Points) -> Floats:
        """[points, 2], from the groups alone."""
        return _values(*self._arguments(table, points))

    def derivatives(self, table: UnifacTable, points: Points) -> tuple[Floats, Floats]:
        """Of ln γ to a and b [points, 2, 2, groups, groups], and to ln R and ln Q [points, 2, 2, subgroups]."""
        arguments = self._arguments(table, points)
        to_interactions, to_sizes = _derivatives(*arguments)
        return to_interactions, to_sizes * arguments[1][:, None]


def has_few_groups(table: pd.DataFrame) -> list[bool]:
    found = [list({*subgroups(one), *subgroups(other)}) for one, other in table[PAIR].to_numpy()]
    return [len(both) <= MOST_SUBGROUPS and len(set(PUBLISHED.main_group[both])) <= MOST_GROUPS for both in found]


def _binary(interactions, sizes, counts, belongs, kelvin, x) -> jax.Array:
    (a, b), (R, Q) = interactions, sizes
    volume = counts @ R
    model = Unifac(volume**0.75, volume, (counts * Q) @ belongs, a, b, jnp.zeros_like(a))
    return ln_gamma(model.excess_gibbs(kelvin), jnp.stack([x, 1 - x]))


_values, _derivatives = in_chunks(_binary), in_chunks(jax.jacrev(_binary, argnums=(0, 1)))


def _padded(lists: list[list[int]], least: int) -> Indices:
    width = max(least, *map(len, lists))
    return np.array([numbers + [0] * (width - len(numbers)) for numbers in lists])

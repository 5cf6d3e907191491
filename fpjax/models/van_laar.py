"""Van Laar (1910), for two components: with more, its binary constants are not independent.

gE/RT = A_12 x_1 A_21 x_2 / (A_12 x_1 + A_21 x_2)
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from fpjax.models.activity import ExcessGibbs, Scalar, Vector
from fpjax.models.interaction import Interaction
from fpjax.models.parameters import PairParameters


class VanLaar(NamedTuple):
    """Van Laar's parameters for one mixture, as an `ActivityModel`. `of` collects them from its pairs."""

    A: Interaction  # 2 by 2; A[i, j] is ln γ of i at infinite dilution in j
    pooling: Float[Array, "2 n"]  # adds up a component that is listed twice

    @classmethod
    def of(cls, pairs: PairParameters) -> "VanLaar":
        is_first = pairs.pooling()[0]
        sides = [0, is_first.argmin()]
        A = jax.tree.map(lambda leaf: leaf[..., sides, :][..., sides], pairs.terms())
        pooling: Any = np.stack([is_first, 1 - is_first])
        return cls(A, pooling)

    def excess_gibbs(self, kelvin: Scalar) -> ExcessGibbs:
        sizes = self.A.at(kelvin).sum(axis=1)

        def energy(x: Vector) -> Scalar:
            volume = sizes * (self.pooling @ x)
            total = volume.sum()
            return volume[0] * volume[1] / jnp.where(total == 0, 1, total)

        return energy

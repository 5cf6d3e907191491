"""Tsuboka and Katayama (1975): Wilson less its value at zero energies, which lets a liquid split.

gE/RT = -Σ_i x_i ln Σ_j x_j Λ_ij + Σ_i x_i ln Σ_j x_j v_j / v_i
"""

from typing import NamedTuple

import jax.numpy as jnp

from fpjax.models.activity import ExcessGibbs, Scalar
from fpjax.models.parameters import PairParameters
from fpjax.models.wilson import Wilson


class TKWilson(NamedTuple):
    """Tsuboka and Katayama's parameters for one mixture, as an `ActivityModel`. `of` collects them from its pairs."""

    wilson: Wilson

    @classmethod
    def of(cls, pairs: PairParameters) -> "TKWilson":
        is_mixed = ~pairs.pooling().all(axis=1).any()
        return cls(Wilson(pairs.terms(), pairs.volumes(is_mixed), pairs.by_volume()))

    def excess_gibbs(self, kelvin: Scalar) -> ExcessGibbs:
        wilson = self.wilson.excess_gibbs(kelvin)
        v = self.wilson.volumes.at(kelvin)
        ln_v = jnp.log(v)
        return lambda x: wilson(x) + jnp.log(v @ x) - x @ ln_v

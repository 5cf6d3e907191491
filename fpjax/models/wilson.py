"""Wilson (1964). It never splits a liquid.

gE/RT = -Σ_i x_i ln Σ_j x_j Λ_ij,    Λ_ij = (v_j / v_i) exp(-e_ij / RT)
"""

from typing import NamedTuple

import jax.numpy as jnp

from fpjax.models.activity import ExcessGibbs, Matrix, Scalar
from fpjax.models.interaction import Interaction
from fpjax.models.parameters import PairParameters
from fpjax.models.volume import Volumes


class Wilson(NamedTuple):
    """Wilson's parameters for one mixture, as an `ActivityModel`. `of` collects them from its pairs."""

    ln_lambda: Interaction
    volumes: Volumes
    by_volume: Matrix  # 1 where Λ[i, j] is still to be multiplied by v[j] / v[i], 0 where it includes that

    @classmethod
    def of(cls, pairs: PairParameters) -> "Wilson":
        by_volume = pairs.by_volume()
        return cls(pairs.terms(), pairs.volumes(by_volume.any(axis=1)), by_volume)

    def excess_gibbs(self, kelvin: Scalar) -> ExcessGibbs:
        ln_v = jnp.log(self.volumes.at(kelvin))
        lambda_ = jnp.exp(self.ln_lambda.at(kelvin) + self.by_volume * (ln_v[None, :] - ln_v[:, None]))
        return lambda x: -x @ jnp.log(lambda_ @ x)

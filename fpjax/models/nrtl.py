"""Non-random two-liquid (Renon and Prausnitz, 1968).

gE/RT = Σ_i x_i (Σ_j x_j τ_ji G_ji) / (Σ_k x_k G_ki),    G_ij = exp(-α_ij τ_ij),    τ_ij = e_ij / RT
"""

from typing import NamedTuple

import jax.numpy as jnp

from fpjax.models.activity import ExcessGibbs, Matrix, Scalar
from fpjax.models.interaction import Interaction
from fpjax.models.parameters import PairParameters


class NRTL(NamedTuple):
    """NRTL's parameters for one mixture, as an `ActivityModel`. `of` collects them from its pairs."""

    tau: Interaction
    alpha: Matrix

    @classmethod
    def of(cls, pairs: PairParameters) -> "NRTL":
        return cls(pairs.terms(), pairs.field("alpha"))

    def excess_gibbs(self, kelvin: Scalar) -> ExcessGibbs:
        tau = self.tau.at(kelvin)
        G = jnp.exp(-self.alpha * tau)
        tau_G = tau * G
        return lambda x: x @ ((x @ tau_G) / (x @ G))

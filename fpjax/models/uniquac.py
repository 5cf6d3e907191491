"""UNIQUAC (Abrams and Prausnitz, 1975), with a coordination number of 10.

    gE/RT = Σ_i x_i [ln(φ_i / x_i) + 5 q_i ln(θ_i / φ_i) - q_i ln Σ_j θ_j τ_ji],    τ_ij = exp(-e_ij / RT)

φ_i = x_i r_i / Σ x r and θ_i = x_i q_i / Σ x q are the volume and area fractions.
"""

from typing import NamedTuple

import jax.numpy as jnp

from fpjax.models.activity import ExcessGibbs, Scalar, Vector
from fpjax.models.interaction import Interaction
from fpjax.models.parameters import PairParameters


class UNIQUAC(NamedTuple):
    """UNIQUAC's parameters for one mixture, as an `ActivityModel`. `of` collects them from its pairs."""

    ln_tau: Interaction
    r: Vector
    q: Vector

    @classmethod
    def of(cls, pairs: PairParameters) -> "UNIQUAC":
        return cls(pairs.terms(), *pairs.uniquac_sizes())

    def excess_gibbs(self, kelvin: Scalar) -> ExcessGibbs:
        r, q = self.r, self.q
        tau = jnp.exp(self.ln_tau.at(kelvin))
        pure = jnp.log(r) + 5 * q * jnp.log(q / r)

        def energy(x: Vector) -> Scalar:
            volume, area, areas = r @ x, q @ x, q * x
            combinatorial = x @ pure - jnp.log(volume) + 5 * area * jnp.log(volume / area)
            return combinatorial - areas @ jnp.log(areas @ tau / area)

        return energy

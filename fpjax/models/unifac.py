"""UNIFAC. The original, Dortmund's and both 2.0 versions differ only in their tables and in the size s.

    gE/RT = Σ_i x_i [ln(s_i / Σ x s) + 5 q_i ln(θ_i / φ_i)]                    combinatorial
          - Σ_k Q_k ln Σ_m Θ_m ψ_mk  -  Σ_i x_i (the same for pure i)           residual

r_i and q_i are sums over the groups of molecule i, φ and θ its volume and area fractions, and s = r in the original and
r^(3/4) in Dortmund's. Q_k is the area of main group k in one mole of liquid, Θ_k its area fraction, and
ψ_mk = exp(-(a_mk / T + b_mk + c_mk T)). Below, every term that is linear in x is summed once for each temperature.

Fredenslund, Jones and Prausnitz (1975); Weidlich and Gmehling (1987); the 2.0 tables by Hayer, Hasse and Jirasek.
"""

from typing import NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Float

from fpjax.models.activity import ExcessGibbs, Scalar, Vector


class Unifac(NamedTuple):
    """One mixture's molecules and the interactions of its main groups, as an `ActivityModel`."""

    size: Vector  # r in the original, r^(3/4) in Dortmund's
    volume: Vector  # r
    group_areas: Float[Array, "n groups"]  # Q summed over each main group: subgroups interact alike, so this is exact
    a: Float[Array, "groups groups"]  # ψ = exp(-(a/T + b + cT))
    b: Float[Array, "groups groups"]
    c: Float[Array, "groups groups"]

    def excess_gibbs(self, kelvin: Scalar) -> ExcessGibbs:
        psi = jnp.exp(-(self.a * (1 / kelvin) + self.b + self.c * kelvin))
        area = self.group_areas.sum(axis=1)

        def contacts(areas: Float[Array, "... groups"]) -> Float[Array, "..."]:
            return -(areas * jnp.log(areas @ psi)).sum(axis=-1)

        # The terms that are linear in x, which make gE vanish for each pure liquid.
        pure = contacts(self.group_areas) + area * jnp.log(area)
        linear = jnp.log(self.size) + 5 * area * jnp.log(area / self.volume) - pure

        def energy(x: Vector) -> Scalar:
            q = x @ area
            mixing = 5 * q * jnp.log(x @ self.volume) - 4 * q * jnp.log(q) - jnp.log(x @ self.size)
            return x @ linear + mixing + contacts(x @ self.group_areas)

        return energy

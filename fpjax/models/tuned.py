"""Modified UNIFAC (Dortmund) with refitted groups, plus a correction for each pair that was measured.

    gE/RT = gE/RT of UNIFAC + Σ_i x_i (Σ_j x_j G_ij τ_ij) / (Σ_j x_j G_ij)

The correction has the form of NRTL (Renon and Prausnitz, 1968), with G free of τ. In a binary it adds τ_12 + G_21 τ_21
to ln γ of 1 at infinite dilution, and a small G_12 confines τ_12 to where 1 is dilute. Between like components G is 1
and τ is 0. Each sum is linear in x, so dividing a component in two changes nothing, as it would in a Redlich-Kister
series (the Michelsen-Kistenmacher syndrome).
"""

from typing import NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Float

from fpjax.models.activity import ExcessGibbs, Matrix, Scalar, Vector
from fpjax.models.unifac import Unifac


class Corrections(NamedTuple):
    """τ runs from `tau - drift` to `tau + drift` over the temperatures of a pair's data, and is held beyond them."""

    tau: Matrix
    drift: Matrix
    middle_K: Matrix
    per_kelvin: Matrix  # 1 over the distance from the middle at which τ comes to rest
    G: Matrix

    def excess_gibbs(self, kelvin: Scalar) -> ExcessGibbs:
        u = jnp.clip((kelvin - self.middle_K) * self.per_kelvin, -1, 1)
        tau_G = (self.tau + self.drift * u * (1.5 - 0.5 * u * u)) * self.G  # the cubic is level at both ends
        return lambda x: x @ ((tau_G @ x) / (self.G @ x))


class Tuned(NamedTuple):
    """One mixture's UNIFAC parameters and the corrections of its pairs, as an `ActivityModel`."""

    size: Vector  # the first six are Unifac's
    volume: Vector
    group_areas: Float[Array, "n groups"]
    a: Float[Array, "groups groups"]
    b: Float[Array, "groups groups"]
    c: Float[Array, "groups groups"]
    corrections: Corrections

    def excess_gibbs(self, kelvin: Scalar) -> ExcessGibbs:
        groups = Unifac(self.size, self.volume, self.group_areas, self.a, self.b, self.c).excess_gibbs(kelvin)
        pairs = self.corrections.excess_gibbs(kelvin)
        return lambda x: groups(x) + pairs(x)

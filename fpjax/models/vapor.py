"""The vapor over pure liquids: how near each is to burning, and to boiling."""

import math
from collections.abc import Callable
from typing import NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Float

from fpjax.models.activity import Scalar, Vector

LN_ATMOSPHERE = math.log(101_325.0)
POLE_MARGIN_K = 5.0  # Antoine's form turns over at T = -C, where nothing evaporates anyway


class Saturation(NamedTuple):
    """Each pure liquid's vapor pressure at one temperature."""

    over_lfl: Vector  # r = Psat / (LFL · 1 atm), which is 1 at its flash point and 0 if it does not burn
    atmospheres: Vector


class Vapor(NamedTuple):
    """Each component's vapor-pressure curve, and its flash point, which fixes its flammability limit."""

    coefficients: Float[Array, "6 n"]  # ln(P/Pa) = A + B/(T + C) + D ln T + E T + F T²
    flash_K: Vector  # any finite temperature for what does not burn
    burns: Vector  # 1 or 0
    limit_decline: Vector  # relative fall of the flammability limit per kelvin above the pure flash point

    def pressure(self, kelvin: Scalar | Vector) -> Vector:
        """Vapor pressures in atmospheres."""
        a, b, c, d, e, f = self.coefficients
        antoine = a + b / jnp.maximum(kelvin + c, POLE_MARGIN_K)
        return jnp.exp(antoine + d * jnp.log(kelvin) + (e + f * kelvin) * kelvin - LN_ATMOSPHERE)

    def saturation(self) -> Callable[[Scalar], Saturation]:
        """Find the flammability limits once, and return the rest as a function of temperature."""
        limit = jnp.where(self.burns > 0, self.pressure(self.flash_K), 1.0)
        per_limit = self.burns / limit

        def at(kelvin: Scalar) -> Saturation:
            pressure = self.pressure(kelvin)
            remaining = jnp.maximum(1 - self.limit_decline * (kelvin - self.flash_K), 0.1)
            return Saturation(pressure * per_limit / remaining, pressure)

        return at

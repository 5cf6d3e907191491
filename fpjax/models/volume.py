"""Molar volumes of the pure liquids, for the two Wilson models."""

from typing import NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Float

from fpjax.models.activity import Scalar, Vector


class Volumes(NamedTuple):
    """A quadratic in T plus Rackett's equation; each component uses one and has zeros for the other."""

    polynomial: Float[Array, "3 n"]
    rackett_scale: Vector
    rackett_ln_z: Vector
    critical_K: Vector

    def at(self, kelvin: Scalar) -> Vector:
        """The molar volumes at one temperature."""
        # Held just short of the critical point, where the slope is infinite.
        distance = jnp.maximum(1 - kelvin / self.critical_K, 1e-6)
        rackett = self.rackett_scale * jnp.exp(self.rackett_ln_z * (1 + distance ** (2 / 7)))
        return self.polynomial[0] + kelvin * (self.polynomial[1] + kelvin * self.polynomial[2]) + rackett

"""How the pair parameters of every correlative model depend on temperature."""

from typing import NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Float

from fpjax.models.activity import Matrix, Scalar


class Interaction(NamedTuple):
    """(c0 + c1 θ + c2 θ² + c3 θ³) / T + e ln T for each ordered pair, without dimension.

    θ is the distance below the pair's reference temperature, or T itself where that is 0. This holds both the papers'
    energy polynomials and the simulators' a + b/T + e ln T + f T.
    """

    polynomial: Float[Array, "4 n n"]
    logarithm: Matrix
    reference_K: Matrix

    def at(self, kelvin: Scalar) -> Matrix:
        """The [n, n] terms at one temperature."""
        theta = jnp.where(self.reference_K > 0, jnp.maximum(self.reference_K - kelvin, 0), kelvin)
        c = self.polynomial
        return (c[0] + theta * (c[1] + theta * (c[2] + theta * c[3]))) / kelvin + self.logarithm * jnp.log(kelvin)

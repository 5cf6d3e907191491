"""What every activity model is, and what follows from it.

A model is a tuple of parameter arrays for one mixture, with one method: its excess Gibbs energy. It is written for a
single composition; the solver lays many side by side.
"""

from collections.abc import Callable
from typing import Protocol

import jax
from jaxtyping import Array, Float

Scalar = Float[Array, ""]
Vector = Float[Array, " n"]
Matrix = Float[Array, "n n"]

ExcessGibbs = Callable[[Vector], Scalar]
"""Mole fractions to gE/RT, at one temperature. It must be finite, with finite derivatives, at exact zeros."""


class ActivityModel(Protocol):
    """The parameters of one mixture, as a NamedTuple of arrays that knows its excess Gibbs energy."""

    def excess_gibbs(self, kelvin: Scalar) -> ExcessGibbs:
        """Do what depends on temperature alone, once, and return the rest as a function of composition."""
        ...


def ln_gamma(excess_gibbs: ExcessGibbs, x: Vector) -> Vector:
    """ln γ: the partial molar excess Gibbs energy, over RT."""
    energy, gradient = jax.value_and_grad(excess_gibbs)(x)
    return gradient + (energy - x @ gradient)

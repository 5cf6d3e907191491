"""Raoult's law: gE = 0, so every γ is 1."""

from typing import NamedTuple

import jax.numpy as jnp

from fpjax.models.activity import ExcessGibbs, Scalar


class Ideal(NamedTuple):
    """The ideal liquid, which has no parameters."""

    def excess_gibbs(self, kelvin: Scalar) -> ExcessGibbs:
        return lambda x: jnp.zeros((), x.dtype)

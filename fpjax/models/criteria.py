"""When a liquid flashes, and when it boils. Solver and derivatives both take these equations from here.

    flash:    Σ a_i Psat_i(T) / (LFL_i · 1 atm) = 1     Le Chatelier's rule over an ideal vapor
    boiling:  Σ a_i Psat_i(T) / 1 atm = 1

`a_i = x_i γ_i` is the activity, which coexisting phases share (Liaw, Lu, Gerbaud and Chen, J. Hazard. Mater. 153
(2008) 1165). The searches in `fpjax/search/` and the interval rely on both sums being linear in the activities.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Bool

from fpjax.models.activity import Scalar, Vector
from fpjax.models.vapor import Saturation


class Criterion(NamedTuple):
    """What ends the heating of a liquid. It is a number and not a branch, so that one kernel serves both kinds."""

    ignition: Any  # 1 if a flame is held over the liquid, 0 if it is only boiled

    def residual(self, activities: Vector, saturation: Saturation) -> Scalar:
        """Zero where the vapor first burns or the liquid first boils, whichever comes at the lower temperature."""
        nearest = jnp.maximum(*self._sums(activities, saturation))
        return jnp.log(nearest + jnp.finfo(nearest.dtype).tiny)

    def boils(self, activities: Vector, saturation: Saturation) -> Bool[Array, ""]:
        """Whether a root of `residual` is the boiling point."""
        flash, boiling = self._sums(activities, saturation)
        return boiling > flash

    def _sums(self, activities: Vector, saturation: Saturation) -> tuple[Scalar, Scalar]:
        return self.ignition * (activities @ saturation.over_lfl), activities @ saturation.atmospheres


FLASH, BOILING = Criterion(1.0), Criterion(0.0)

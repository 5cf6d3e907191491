"""Three-suffix Margules, in Wohl's form for any number of components, without a ternary constant.

    gE/RT = Σ_{i<j} x_i x_j [(A_ij + A_ji) + (A_ji - A_ij)(x_i - x_j)] / 2

For two components this is x_1 x_2 (A_21 x_1 + A_12 x_2). Margules (1895); Wohl (1946).
"""

from typing import NamedTuple

from fpjax.models.activity import ExcessGibbs, Matrix, Scalar, Vector
from fpjax.models.interaction import Interaction
from fpjax.models.parameters import PairParameters


class Margules(NamedTuple):
    """Margules's parameters for one mixture, as an `ActivityModel`. `of` collects them from its pairs."""

    A: Interaction  # A[i, j] is ln γ of i at infinite dilution in j
    pooling: Matrix  # adds up a component that is listed twice, which this form would otherwise tell apart

    @classmethod
    def of(cls, pairs: PairParameters) -> "Margules":
        return cls(pairs.terms(), pairs.pooling())

    def excess_gibbs(self, kelvin: Scalar) -> ExcessGibbs:
        A = self.A.at(kelvin)
        skew = A.T - A

        def energy(x: Vector) -> Scalar:
            x = self.pooling @ x
            return (x @ (A @ x) + (x * x) @ (skew @ x)) / 2

        return energy

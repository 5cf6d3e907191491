"""The parameters of a correlative model for two components."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Term:
    """One direction of a pair, without dimension: polynomial(θ) / T + logarithm · ln T.

    It is A in Margules and van Laar, τ in NRTL, ln τ in UNIQUAC and ln Λ in the Wilson models.
    """

    polynomial: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)
    logarithm: float = 0.0

    @classmethod
    def of_simulator(cls, a: float = 0.0, b: float = 0.0, e: float = 0.0, f: float = 0.0) -> "Term":
        """a + b/T + e ln T + f T"""
        return cls((b, a, f, 0.0), e)


@dataclass(frozen=True)
class Pair:
    """The parameters of one activity model for two components, as a data file or a fit gives them."""

    model: str
    components: tuple[str, str]  # each as Component.name
    forward: Term  # 12
    backward: Term  # 21
    source: str
    reference_K: float = 0.0  # θ = max(reference_K - T, 0); where this is 0, θ = T
    fields: Mapping[str, float] = field(default_factory=dict)  # what the model has beside its terms, such as alpha
    by_volume: bool = False  # Wilson models: Λ is still to be multiplied by the ratio of molar volumes

    def starting_with(self, name: str) -> "Pair":
        if self.components[0] == name:
            return self
        return replace(self, components=(name, self.components[0]), forward=self.backward, backward=self.forward)

    def at(self, kelvin: float) -> tuple[float, float]:
        theta = max(self.reference_K - kelvin, 0.0) if self.reference_K else kelvin
        forward, backward = (
            sum(c * theta**k for k, c in enumerate(term.polynomial)) / kelvin + term.logarithm * math.log(kelvin)
            for term in (self.forward, self.backward)
        )
        return forward, backward

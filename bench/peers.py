"""What fpjax is measured against: activity models from other libraries, solving f = ln Σ x γ r = 0 for T.

None of them tests for a second liquid. Each gives seconds a point; building a mixture's model is not counted.
"""

import contextlib
import math
import time
from collections.abc import Callable, Sequence

import jax
import jax.numpy as jnp
import numpy as np
from scipy.optimize import brentq

from fpjax.chemistry.pure.component import Component

Gammas = Callable[[list[float], float], Sequence[float]]
Sample = Sequence[tuple[Sequence[Component], np.ndarray]]  # mixtures, each with some compositions

BRACKET_K, TOLERANCE_K = (230.0, 350.0), 1e-6
NEWTON_STEPS, NEWTON_START_K = 4, 280.0


def baseline(sample: Sample) -> float:
    """Dortmund 2.0 from `thermo`, in a loop over SciPy's `brentq` on one core."""
    from thermo import unifac

    def model_of(components: Sequence[Component]) -> Gammas:
        fractions, tables = [1 / len(components)] * len(components), (unifac.DOUFSG, unifac.DOUF2IP)
        model = unifac.UNIFAC.from_subgroups(300.0, fractions, _subgroups(components), *tables, version=1)
        return lambda x, kelvin: model.to_T_xs(kelvin, x).gammas()

    return _in_a_loop(model_of, sample)


def yaeos(sample: Sample) -> float:
    """Fortran in the same loop, with its own Dortmund table: it has no Dortmund 2.0."""
    from yaeos import UNIFACDortmund

    def model_of(components: Sequence[Component]) -> Gammas:
        model = UNIFACDortmund(_subgroups(components))
        return lambda x, kelvin: [math.exp(value) for value in model.ln_gamma(x, kelvin)]

    return _in_a_loop(model_of, sample)


def fugacio(components: Sequence[Component], x: np.ndarray) -> float:
    """`fugacio-thermo`, in JAX, under a `vmap` of four Newton steps. It takes the Dortmund 2.0 table of `thermo`."""
    from fugacio.thermo.groupcontrib.dortmund import modified_unifac_ln_gamma

    tables = _group_tables(components)
    burning, coefficients, limits = map(np.array, zip(*_fuels(components), strict=True))
    a, b, c, d, e, f = coefficients.T

    def residual(t: jax.Array, x: jax.Array) -> jax.Array:
        ln_ratios = a + b / (t + c) + d * jnp.log(t) + (e + f * t) * t - limits
        return jnp.log(x[burning] @ jnp.exp(modified_unifac_ln_gamma(x, *tables, t)[burning] + ln_ratios))

    @jax.jit
    @jax.vmap
    def solve(x: jax.Array) -> jax.Array:
        t = jnp.asarray(NEWTON_START_K)
        for _ in range(NEWTON_STEPS):
            value, slope = jax.jvp(lambda t: residual(t, x), (t,), (jnp.ones_like(t),))
            t -= value / slope
        return t

    solve(x).block_until_ready()
    start = time.perf_counter()
    solve(x).block_until_ready()
    return (time.perf_counter() - start) / len(x)


def _in_a_loop(model_of: Callable[[Sequence[Component]], Gammas], sample: Sample) -> float:
    seconds, points = 0.0, 0
    for components, fractions in sample:
        residual, rows = _residual(model_of(components), components), fractions.tolist()
        start = time.perf_counter()
        for x in rows:
            with contextlib.suppress(ValueError):  # no root in the bracket, which only makes the peer look faster
                brentq(residual, *BRACKET_K, args=(x,), xtol=TOLERANCE_K)
        seconds, points = seconds + time.perf_counter() - start, points + len(rows)
    return seconds / points


def _residual(gammas: Gammas, components: Sequence[Component]) -> Callable[[float, list[float]], float]:
    fuels = _fuels(components)

    def residual(t: float, x: list[float]) -> float:
        gamma, ln_t, total = gammas(x, t), math.log(t), 0.0
        for i, (a, b, c, d, e, f), limit in fuels:
            total += x[i] * gamma[i] * math.exp(a + b / (t + c) + d * ln_t + (e + f * t) * t - limit)
        return math.log(total)

    return residual


def _fuels(components: Sequence[Component]) -> list[tuple[int, Sequence[float], float]]:
    """Of each that burns: its place, its vapor-pressure coefficients, and ln P at its flash point."""
    return [
        (index, c.vapor_pressure.coefficients, float(c.vapor_pressure.ln_pascal(c.flash_point.kelvin)))
        for index, c in enumerate(components)
        if c.flash_point and c.vapor_pressure
    ]


def _subgroups(components: Sequence[Component]) -> list[dict[int, int]]:
    return [dict(component.groups["dortmund"]) for component in components]


def _group_tables(components: Sequence[Component]) -> list[np.ndarray]:
    """The counts, R, Q and main group of each subgroup in the mixture, then a, b and c between the main groups."""
    from thermo import unifac

    counts = _subgroups(components)
    numbers = sorted(set().union(*counts))
    subgroups = [unifac.DOUFSG[number] for number in numbers]
    mains, main_index = np.unique([subgroup.main_group_id for subgroup in subgroups], return_inverse=True)
    terms = np.array([[unifac.DOUF2IP[m].get(n, (0, 0, 0)) for n in mains] for m in mains], float)
    by_component = np.array([[own.get(number, 0) for number in numbers] for own in counts], float)
    return [by_component, *np.array([(s.R, s.Q) for s in subgroups]).T, main_index, *terms.transpose(2, 0, 1)]

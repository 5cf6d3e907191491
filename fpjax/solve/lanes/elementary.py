"""A logarithm and an exponential in plain arithmetic, which always vectorizes. On a CPU, XLA's own often do not."""

import math
from collections.abc import Sequence

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

# By the size of a float in bytes: so many that the first term left out is below its rounding error.
_LOG_TERMS = {4: 4, 8: 10}
_EXP_TERMS = {4: 8, 8: 14}
_LN2_HIGH = 0.693359375  # so few bits that its product with an exponent is exact
_LN2_LOW = -2.1219444005469058e-4  # ln 2 less that


@jax.jit
def vectorized_log(x: Array) -> Array:
    """x = 2^exponent · mantissa, with the mantissa between √½ and √2; ln mantissa = 2 artanh s."""
    integer, fraction_bits = np.dtype(f"i{x.dtype.itemsize}"), jnp.finfo(x.dtype).nmant
    bits = lax.bitcast_convert_type(x, integer)
    exponent = (bits - np.array(math.sqrt(0.5), x.dtype).view(integer)) >> fraction_bits
    mantissa = lax.bitcast_convert_type(bits - (exponent << fraction_bits), x.dtype)
    s = (mantissa - 1) / (mantissa + 1)
    series = _polynomial([2 / (2 * k + 1) for k in range(_LOG_TERMS[x.dtype.itemsize])], s * s)
    logarithm = s * series + exponent.astype(jnp.int32).astype(x.dtype) * math.log(2)
    return jnp.where((x > 0) & (x < jnp.inf), logarithm, jnp.where(x == 0, -jnp.inf, jnp.where(x < 0, jnp.nan, x)))


@jax.jit
def vectorized_exp(x: Array) -> Array:
    """e^x = 2^exponent · e^rest, with |rest| ≤ ln √2. Within a factor of 2 of the range's ends it is 0 or infinite."""
    integer, limits = np.dtype(f"i{x.dtype.itemsize}"), jnp.finfo(x.dtype)
    exponent = jnp.floor(x * (1 / math.log(2)) + 0.5)
    rest = x - exponent * _LN2_HIGH - exponent * _LN2_LOW
    series = _polynomial([1 / math.factorial(k) for k in range(_EXP_TERMS[x.dtype.itemsize])], rest)
    # Added to 2^nmant, a small whole number stands in the last bits.
    biased = lax.bitcast_convert_type(exponent + (2.0**limits.nmant + limits.maxexp - 1), integer)
    power = series * lax.bitcast_convert_type(biased << limits.nmant, x.dtype)
    return jnp.where(exponent < limits.minexp, 0, jnp.where(exponent >= limits.maxexp, jnp.inf, power))


def _polynomial(coefficients: Sequence[float], x: Array) -> Array:
    total = jnp.full_like(x, coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = total * x + coefficient
    return total

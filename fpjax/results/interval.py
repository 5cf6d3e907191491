"""The 90% interval of a flash point. `bench/accuracy.py` calibrates its constants."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fpjax.chemistry.mixtures.models import ModelSpec
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.units import WATER
from fpjax.core.arrays import Floats, Members, by_slot
from fpjax.results.activity import activity_error_K
from fpjax.results.products import salting_K
from fpjax.results.solved import Solved

Z_90 = 1.645  # standard deviations that hold 90% of a normal distribution
MARGIN = 1.1  # the mixtures that were measured, and calibrate the weights, are easier than most

# Relative errors in a vapor pressure's slope, which count as a result moves away from the pure flash point.
MEASURED_SLOPE_ERROR, ESTIMATED_SLOPE_ERROR = 0.01, 0.06
_NO_DATA = (0.0, 0.0, 0.0, 0.0)


class ErrorSources(NamedTuple):
    """What a row's error depends on, each in kelvin."""

    pure: Floats  # the standard deviation that the pure data cause
    activity: Floats  # the standard deviation that errors in γ cause, where the model knows its own
    nonideality: Floats  # how far activity coefficients move the result
    dilution: Floats  # how far water raises the result above its ingredients' flash points
    variants: Floats  # the root-mean-square distance of the UNIFAC variants that have an answer


@dataclass(frozen=True)
class Weights:
    """The standard deviation that one kelvin of each source stands for."""

    laboratory_K: float = 1.3
    nonideality: float = 0.07
    dilution: float = 0.08
    variants: float = 0.5

    def deviation_K(self, sources: ErrorSources) -> Floats:
        """One standard deviation of each flash point, with the sources taken as independent."""
        return np.sqrt(
            sources.pure**2
            + self.laboratory_K**2
            + sources.activity**2
            + (self.nonideality * sources.nonideality) ** 2
            + (self.dilution * sources.dilution) ** 2
            + (self.variants * sources.variants) ** 2
        )


TUNED_WEIGHTS = Weights(laboratory_K=1.0, nonideality=0.05, dilution=0.08)


def weights_for(model: ModelSpec) -> Weights:
    """The weights that were calibrated for this kind of activity model."""
    return TUNED_WEIGHTS if model.is_tuned else Weights()


def interval(solved: Solved) -> tuple[Floats, Floats]:
    """The low and high ends, in kelvin. NaN where a row has no flash point."""
    kelvin, deviation = solved.rows.kelvin, weights_for(solved.solver.spec).deviation_K(error_sources(solved))
    down, up = (MARGIN * Z_90 * np.hypot(deviation, assumed) for assumed in assumed_K(solved))
    if solved.solver.spec.is_correlative:  # ChemSep's parameters can be further off than UNIFAC ever is
        down = np.fmax(down, MARGIN * Z_90 * Weights.laboratory_K - np.fmin.reduce(solved.variant_shifts_K, axis=1))
    return kelvin - down - salting_K(solved), kelvin + up


def error_sources(solved: Solved) -> ErrorSources:
    """Measure, for each row, everything that its error grows with."""
    rows, members, shares = solved.rows, solved.members, solved.shares
    pure_data = by_slot(map(_pure_data, solved.solver.species), members, _NO_DATA)
    flash_K, uncertainty_K, pure_slope, slope_error = np.moveaxis(pure_data, 2, 0)
    slope = np.where(rows.ok, np.abs(rows.slope), np.nan)[:, None]
    gradient = shares * pure_slope / slope  # dT / dTfp
    rise = solved.kelvin - flash_K
    ln_gamma = np.log(np.where(shares > 0, rows.gamma, 1.0))
    water = (rows.x * solved.flag(lambda species: species.cas == WATER)).sum(axis=1)
    shifts = solved.variant_shifts_K
    return ErrorSources(
        pure=_combined(gradient * np.hypot(uncertainty_K, slope_error * rise), members),
        activity=activity_error_K(solved),
        nonideality=(shares * np.abs(ln_gamma) / slope).sum(axis=1),
        dilution=water * np.maximum((shares * rise).sum(axis=1), 0.0),
        variants=np.sqrt(np.nansum(shifts**2, axis=1) / np.maximum(np.isfinite(shifts).sum(axis=1), 1)),
    )


def _pure_data(component: Component) -> tuple[float, float, float, float]:
    """The flash point and its uncertainty, then the slope of ln P there and its relative error."""
    flash_point, curve = component.flash_point, component.vapor_pressure
    if not (component.burns and flash_point and curve):
        return _NO_DATA
    slope_error = ESTIMATED_SLOPE_ERROR if curve.estimated else MEASURED_SLOPE_ERROR
    return flash_point.kelvin, flash_point.uncertainty_K, float(curve.ln_slope(flash_point.kelvin)), slope_error


def _combined(errors: Floats, slots: Members) -> Floats:
    """Errors add in quadrature, but two slots that hold the same component share one error."""
    variance = np.zeros(len(errors))
    for error, slot in zip(errors.T, slots.T, strict=True):
        variance += error * (errors * (slots == slot[:, None])).sum(axis=1)
    return np.sqrt(variance)


def assumed_K(solved: Solved) -> tuple[Floats, Floats]:
    """The error from what was assumed of the ingredients: one standard deviation downward, and one upward.

    An ingredient's error counts by its share of the flammable vapor.
    """
    blends, rows = solved.blends, solved.rows
    uncertainty_K = [ingredient.uncertainty_K for ingredient in blends.ingredients]
    if not any(uncertainty_K):
        return np.zeros(len(rows)), np.zeros(len(rows))
    shares = blends.fractions * blends.liquid_per_unit() * blends.by_ingredient(rows.gamma * rows.over_lfl)
    spread = np.sqrt(np.nansum((shares * by_slot(uncertainty_K, blends.members, 0)) ** 2, axis=1))
    return spread, spread

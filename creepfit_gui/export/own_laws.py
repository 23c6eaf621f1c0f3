"""Fitting a solver's built-in laws of creep and of shrinkage to the exported material."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.remarks import Remark
from creepfit_gui.export.declaration import Request, usage_note
from creepfit_gui.export.request import model_curves
from creepfit_gui.mechanics.chain_fitting import error_scale, nonnegative_amplitudes

CreepTerms = Callable[[Array, Array, float], Sequence[Array]]
"""A function that gives a law's creep terms from positive shape parameters, durations and age."""

_REACH = np.log(1e5)
"""How far the logarithm of a shape parameter may move from its starting value."""


def fit_law(
    request: Request,
    terms: CreepTerms,
    starts: Iterable[Sequence[float]] = ((),),
    *,
    least_spring: float = 0.0,
    largest_shapes: Array | float = np.inf,
) -> tuple[Array, Array]:
    """The shape parameters, and the amplitudes [1/MPa] of a spring and of the terms, that follow
    the model with the least relative error."""
    x, curves = request.durations, model_curves(request)
    scale = np.concatenate([error_scale(curve) for curve in curves])
    target, weights = curves.ravel() - least_spring, 1 / scale

    def solved(log_shapes: Array) -> tuple[Array, Array]:
        shapes = np.exp(log_shapes)
        blocks = [np.column_stack([x**0, *terms(shapes, x, age)]) for age in request.ages]
        basis = np.vstack(blocks)
        amplitudes = nonnegative_amplitudes(basis, target, scale)
        return amplitudes, (basis * weights[:, None]) @ amplitudes - target * weights

    def misfit(log_shapes: Array) -> Array:
        return solved(log_shapes)[1]

    best = _best_shapes(misfit, starts, largest_shapes)
    amplitudes = solved(best)[0]
    amplitudes[0] += least_spring
    return np.exp(best), amplitudes


def fit_shrinkage_terms(
    strain: Array, terms: Callable[[Array], Sequence[Array]], starts: Iterable[Sequence[float]]
) -> tuple[Array, Array]:
    """The positive shape parameters, and the amplitudes of their terms, that best fit `strain`."""
    size = max(float(np.abs(strain).max()), 1e-12)

    def solved(log_shapes: Array) -> tuple[Array, Array]:
        matrix = np.column_stack(terms(np.exp(log_shapes)))
        amplitudes = np.linalg.lstsq(matrix, strain, rcond=1e-6)[0].astype(float)
        return amplitudes, (matrix @ amplitudes - strain) / size

    best = _best_shapes(lambda log_shapes: solved(log_shapes)[1], starts, np.inf)
    return np.exp(best), solved(best)[0]


def _best_shapes(
    misfit: Callable[[Array], Array], starts: Iterable[Sequence[float]], largest: Array | float
) -> Array:
    """The logarithms of the shape parameters with the least misfit, sought from the best start."""
    from scipy.optimize import least_squares

    allowed = (np.log(np.minimum(start, largest)) for start in starts)
    best = min(allowed, key=lambda log_shapes: np.square(misfit(log_shapes)).sum())
    if not best.size:
        return best
    bounds = (best - _REACH, np.minimum(best + _REACH, np.log(largest)))
    return least_squares(misfit, best, bounds=bounds, max_nfev=40).x


def note_fitted(request: Request, remarks: list[Remark], law: str) -> None:
    ages = ", ".join(f"{age:.4g}" for age in request.ages)
    remarks.append(usage_note(f"This is {law}, fitted to the model for loading at {ages} d."))

"""Materials drawn from the posterior of a forecast, and from its prior."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.arrays import Array, hat_functions
from creepfit_gui.fitting.forecast.constants import CALIBRATED
from creepfit_gui.fitting.forecast.estimate import ForecastFit, estimate
from creepfit_gui.fitting.forecast.prior import ELASTIC, LogNormal, prior_of_parameters
from creepfit_gui.fitting.points import prepare
from creepfit_gui.fitting.result import FitResult, Uncertainty
from creepfit_gui.fitting.settings import effective_settings
from creepfit_gui.models.laws.forecast import FORECAST

DRAWS = 160
_SEED = 1994
_STEPS = 12
_LEAST_SINGULAR_VALUE = 1e-3
"""The singular value, relative to the noise, below which rounding decides a direction. Such
directions are faded out."""
_SHAPE_NODES = np.linspace(-3.0, 3.0, 7)
"""The nodes at which the terms are tabulated, in standard deviations of a shape parameter."""


def estimate_behind(result: FitResult) -> ForecastFit:
    """The full estimate behind a result. The result keeps only the mode, so this fits again."""
    settings = effective_settings(result.settings, FORECAST)
    points, summary = prepare(FORECAST, result.curves, settings)
    return estimate(points, summary, settings, result.shrinkage)


def posterior_draws(result: FitResult) -> Uncertainty:
    """Draws from the posterior of a forecast. They include the uncertainty about the model, and
    that of an untested size or climate."""
    return draws_from(estimate_behind(result))


def draws_from(found: ForecastFit) -> Uncertainty:
    """Draws from the estimate's posterior, by randomised maximum likelihood.

    Draws from a normal distribution of the logarithms would miss the readings, because the law adds
    up amplitudes, not their logarithms. So only the shapes are drawn from it. Each draw's
    amplitudes are then fitted to readings and a prior, both perturbed by their own uncertainty.
    """
    posterior = found.posterior
    names = posterior.prior.names
    is_amplitude = np.array([name in found.inference.response.amplitudes for name in names], bool)
    drifts = np.flatnonzero(posterior.prior.late_drift.diagonal())
    normal = _normal_draws(drifts.size + 2 * len(names))
    of_drift, of_prior, of_readings = np.hsplit(normal, [drifts.size, drifts.size + len(names)])
    logs = np.tile(posterior.mode, (DRAWS, 1))
    shapes = np.ix_(~is_amplitude, ~is_amplitude)
    root = np.linalg.cholesky(posterior.covariance[shapes])
    logs[:, ~is_amplitude] += of_prior[:, ~is_amplitude] @ root.T
    logs[:, is_amplitude] = _refitted_amplitudes(
        found, logs, is_amplitude, of_prior[:, is_amplitude], of_readings[:, is_amplitude]
    )
    drift = np.linalg.cholesky(posterior.prior.late_drift[np.ix_(drifts, drifts)])
    logs[:, drifts] += of_drift @ drift.T
    is_reported = [not (found.creep_only and name in ELASTIC) for name in names]
    return Uncertainty(names, np.exp(logs) * is_reported, posterior.scatter)


def prior_of(result: FitResult) -> FitResult:
    """The prior as a result with draws: the creep expected of a concrete this stiff, untested."""
    found = estimate_behind(result)
    prior_inputs = replace(found.prior_inputs, elastic=LogNormal(found.posterior.values["a0"], 0.0))
    creep = [p for p in found.declared if p.name not in ELASTIC]
    prior = prior_of_parameters(creep, prior_inputs, CALIBRATED)
    root = np.linalg.cholesky(prior.covariance + prior.late_drift)
    logs = prior.mean + _normal_draws(prior.mean.size) @ root.T
    return replace(
        result.with_values(prior.medians()),
        validation=None,
        uncertainty=Uncertainty(prior.names, np.exp(logs)),
    )


def _normal_draws(count: int) -> Array:
    """Standard normal draws in opposite pairs, with exactly the identity as their covariance."""
    half = np.random.default_rng(_SEED).standard_normal((count, DRAWS // 2)).T
    half = np.linalg.qr(half).Q * np.sqrt(DRAWS / 2)
    return np.stack([half, -half], axis=1).reshape(DRAWS, count)


def _refitted_amplitudes(
    found: ForecastFit,
    logs: Array,
    is_amplitude: NDArray[np.bool_],
    of_prior: Array,
    of_readings: Array,
) -> Array:
    """Each draw's log amplitudes. `of_prior` and `of_readings` are standard normal draws."""
    prior = found.posterior.prior
    block = np.ix_(is_amplitude, is_amplitude)
    centres = prior.mean[is_amplitude] + of_prior @ np.linalg.cholesky(prior.covariance[block]).T
    matrices, targets = _linear_problems(found, logs)
    # Only the noise along the directions that the amplitudes can follow makes a difference.
    left, sizes, right = np.linalg.svd(matrices.mean(axis=0), full_matrices=False)
    targets = (
        targets + of_readings @ (left * sizes / np.hypot(sizes, _LEAST_SINGULAR_VALUE) @ right).T
    )
    normal = matrices.mT @ matrices
    pull = _times(matrices.mT, targets)
    start = found.posterior.mode[is_amplitude]
    amplitudes = np.tile(start, (DRAWS, 1))
    for _ in range(_STEPS):
        factors = np.exp(amplitudes - start)
        curvature = normal * factors[:, :, None] * factors[:, None, :] + prior.precision[block]
        gradient = factors * (pull - _times(normal, factors))
        gradient += (centres - amplitudes) @ prior.precision[block]
        move = np.linalg.solve(curvature, gradient[..., None])[..., 0]
        amplitudes += 0.8 * move / np.abs(move).max(axis=1, keepdims=True, initial=1.0)
    return amplitudes


def _times(matrices: Array, vectors: Array) -> Array:
    return (matrices @ vectors[..., None])[..., 0]


def _linear_problems(found: ForecastFit, logs: Array) -> tuple[Array, Array]:
    """For each draw's shapes, the matrix and the target of the least-squares problem.

    The unknowns are the free amplitudes over those at the mode, and the noise is white.
    """
    inference, posterior = found.inference, found.posterior
    response, values, names = inference.response, posterior.values, posterior.prior.names
    roots = [np.linalg.cholesky(weight).T for weight in posterior.weights]
    is_free = np.array([name in names for name in response.amplitudes] + [False])
    sizes = np.array([values[name] for name in response.amplitudes] + [1.0])

    def white_form(changes: dict[str, float]) -> Array:
        form = response.affine_form(values | changes) * sizes
        target = inference.measured - form[:, ~is_free].sum(axis=1)
        table = np.column_stack([form[:, is_free], target])
        pairs = zip(roots, inference.noises, strict=True)
        return np.vstack([root @ table[noise.rows] for root, noise in pairs])

    middle = white_form({})
    forms = np.tile(middle, (DRAWS, 1, 1))
    for name in response.active_shapes:
        k = names.index(name)
        nodes = values[name] * np.exp(_SHAPE_NODES * np.sqrt(posterior.covariance[k, k]))
        changes = np.array([white_form({name: node}) - middle for node in nodes.tolist()])
        forms += np.tensordot(hat_functions(np.exp(logs[:, k]), nodes).T, changes, axes=1)
    return forms[..., :-1], forms[..., -1]

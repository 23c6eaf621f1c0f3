"""The forecast's posterior: the law's response, the noise model, and the search for the mode."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.binning import bin_means, first_rows
from creepfit_gui.fitting.forecast.constants import Constants
from creepfit_gui.fitting.forecast.prior import ELASTIC, Prior, inverse
from creepfit_gui.fitting.least_squares.design import Design
from creepfit_gui.fitting.points import FittedPoints, Series
from creepfit_gui.fitting.result import delayed
from creepfit_gui.models.declaration import Parameter, Values
from creepfit_gui.models.laws.forecast import FORECAST

# The law's values and derivatives at the readings

_NUDGE = 1e-5


class Prediction(NamedTuple):
    values: Array
    slopes: Array
    """The derivatives with respect to the logarithm of each free parameter, a column for each."""
    creep: Array
    """The part of the values that is not elastic."""


class LawResponse:
    """The law's response at the readings, as a function of its parameters.

    The terms are costly, so they are kept from one call of `anchor` to the next. In between, the
    amplitudes enter exactly and the shape parameters to first order.
    """

    def __init__(self, series: Sequence[Series], parameters: Sequence[Parameter]) -> None:
        count = sum(s.x.size for s in series)
        self._design = Design(FORECAST, FittedPoints(tuple(series), np.ones(count), relative=False))
        self.amplitudes = [p.name for p in parameters if p.role == "amplitude"]
        self._shapes = [p.name for p in parameters if p.role == "shape" and not p.fixed]
        names = self.amplitudes + self._shapes
        self._free = [names.index(p.name) for p in parameters if not p.fixed]
        self._is_creep = np.array([name not in ELASTIC for name in self.amplitudes], dtype=float)
        self._idle: set[str] = set()
        self._anchor = np.ones(len(self._shapes))
        self._projected: list[Array] = []

    @property
    def active_shapes(self) -> list[str]:
        """The free shapes that make a difference at these readings."""
        return [name for name in self._shapes if name not in self._idle]

    def anchor(self, values: Values) -> None:
        """Evaluate the terms at these values, and linearise in the shape parameters there."""
        columns, amplitudes = self._columns(values), self._amplitudes(values)
        total = columns @ amplitudes
        slopes = np.zeros((total.size, len(self._shapes)))
        for name in self.active_shapes:
            nudged = self._columns({**values, name: values[name] * (1 + _NUDGE)})
            if np.array_equal(nudged, columns):
                self._idle.add(name)
            slopes[:, self._shapes.index(name)] = (nudged @ amplitudes - total) / _NUDGE
        self._anchor = np.array([values[name] for name in self._shapes])
        self._projected = self._design.project(np.hstack([columns, slopes]))

    def shift(self, values: Values) -> Array:
        """How far the logarithm of each shape is from the anchor."""
        return np.log(np.array([values[name] for name in self._shapes]) / self._anchor)

    def predict(self, values: Values) -> Prediction:
        amplitudes = self._amplitudes(values)
        factors = np.concatenate([amplitudes, self.shift(values)])
        slopes = self._design.jacobian(self._projected, factors)
        slopes = slopes * np.concatenate([amplitudes, np.ones(len(self._shapes))])
        return Prediction(
            self._design.predict(self._projected, factors),
            slopes[:, self._free],
            slopes[:, : amplitudes.size] @ self._is_creep,
        )

    def affine_form(self, values: Values) -> Array:
        """The matrix that turns (amplitudes, 1) into the prediction, near these values."""
        projected = self._design.project(self._columns(values))
        amplitudes = self._amplitudes(values)
        matrix = self._design.jacobian(projected, amplitudes)
        rest = self._design.predict(projected, amplitudes) - matrix @ amplitudes
        return np.column_stack([matrix, rest])

    def _amplitudes(self, values: Values) -> Array:
        return np.array([values[name] for name in self.amplitudes])

    def _columns(self, values: Values) -> Array:
        terms = self._design.terms(values)
        return np.array([terms[name] for name in self.amplitudes]).T


# The noise model: independent scatter with heavy tails, plus errors that are correlated along each
# curve.

READINGS_PER_DECADE = 10
"""The number of bins for each factor of ten in time. Denser readings are averaged, because they
share their errors and would only outweigh the others."""
_MOST_READINGS = 200
"""The most readings kept of one curve. Only a test with many load steps has more after
averaging."""
_UNTIMED_DEVIATION = 0.5
"""The added error of a reading "at" a change of load, whose time is unknown, over the creep."""
_NOISE_OF_CREEP = 0.03
"""The share of the creep that adds to the usual scatter, so that a steep start counts for less."""
_CORRELATION_LENGTH = 1.5
"""The distance in ln x over which the correlation of the errors along a curve falls to 1/e."""
_TAIL_FREEDOM = 4.0
"""Degrees of freedom of the scatter's Student distribution."""
_NOISE_FREEDOM = 2.0
"""The weight of the prior on the size of the noise, as a number of readings."""
_SPECIMEN_STIFFNESS = 0.04
_SPECIMEN_CREEP = 0.1
"""The relative standard deviations between specimens of one test: in their whole strain, and in
their creep besides."""
_SPECIMEN_LENGTH = 6.0
"""The correlation length, in ln x, of the difference in creep between replicates."""


def thinned(series: Series) -> Series:
    """The readings that the forecast fits: averaged in bins of log time, and limited in number."""
    bins = first_rows(series.x, READINGS_PER_DECADE, series.curve.load_steps)
    x, y = bin_means(series.x, series.y, bins)
    if x.size > _MOST_READINGS:
        # Of two readings at one step, only their order tells which came after it.
        is_clear = (x == 0) | ~np.isin(x, [start for start, _ in series.curve.load_steps])
        if not is_clear.any():
            return replace(series, x=x, y=y)
        x, y = x[is_clear], y[is_clear]
        spread_in_time = np.geomspace(1, x.size, _MOST_READINGS // 2) - 1
        spread_evenly = np.linspace(0, x.size - 1, _MOST_READINGS // 2)
        keep = np.union1d(spread_in_time.round(), spread_evenly.round()).astype(np.intp)
        x, y = x[keep], y[keep]
    return replace(series, x=x, y=y)


@dataclass(frozen=True, eq=False)
class NoiseLevel:
    """What the fit infers about the noise."""

    variance: float
    """The variance of the noise, as a multiple of the usual variance."""
    robust_weights: Array
    """For each reading, the factor on the precision of its scatter: near 0 for an outlier."""


class Covariance(NamedTuple):
    """The covariance of the readings of one curve, and its parts."""

    total: Array
    inferred: Array
    """The part of the total that grows with the inferred variance."""
    scatter: Array
    """The variance of each reading on its own."""
    last_share: float
    """The standard deviation of the last reading over its value, with its correlated error."""


@dataclass(frozen=True, eq=False)
class CurveNoise:
    """The noise model of one curve. `is_untimed` marks its readings "at" a change of load."""

    series: Series
    rows: slice
    is_untimed: NDArray[np.bool_]
    replicates: int
    """How many other specimens were tested alike."""

    @cached_property
    def _distances(self) -> Array:
        log_x = np.log(np.maximum(self.series.x, 1e-12))
        return np.abs(log_x[:, None] - log_x)

    @cached_property
    def _correlation(self) -> Array:
        return np.exp(-self._distances / _CORRELATION_LENGTH)

    def covariance(
        self, size: Array, creep: Array, level: NoiseLevel, constants: Constants
    ) -> Covariance:
        """The readings' covariance. `size` is the predicted strain or stress, including its elastic
        part."""
        reach = np.abs(size)
        if self.series.curve.load_steps:  # the errors of the loaded time stay after unloading
            reach = np.maximum.accumulate(reach)
        reach = np.maximum(reach, 0.1 * reach.max())
        usual = np.hypot(constants.noise * reach, _NOISE_OF_CREEP * creep)
        deviation = usual * math.sqrt(level.variance / self.series.curve.weight)
        robust_weights = level.robust_weights[self.rows]
        # Replicates stand in one room and share its correlated errors, which do not average out.
        correlation = self._correlation * (1 + self.replicates)
        inferred = np.outer(deviation, deviation) * correlation + np.diag(
            deviation**2 / robust_weights
        )
        untimed = _UNTIMED_DEVIATION * self.is_untimed
        # The first reading may have been taken while the load was still rising.
        untimed[0] = max(untimed[0], constants.first_reading)
        timing = (untimed * creep) ** 2 / robust_weights
        total, scatter = inferred + np.diag(timing), deviation**2 / robust_weights + timing
        if self.replicates:
            strain = creep if self.series.curve.creep_only else size
            alike = np.exp(-((self._distances / _SPECIMEN_LENGTH) ** 2))
            specimen = _SPECIMEN_STIFFNESS**2 * np.outer(strain, strain)
            specimen += _SPECIMEN_CREEP**2 * np.outer(creep, creep) * alike
            total += specimen / self.series.curve.weight
        return Covariance(
            total, inferred, scatter, math.sqrt(2 * level.variance) * usual[-1] / reach[-1]
        )


def curve_noises(series: Sequence[Series], timed: Sequence[Series]) -> list[CurveNoise]:
    """Each curve's noise model. `timed` are the same readings, with a time for the untimed ones."""
    tests = [(s.curve.kind, s.curve.age, s.curve.conditions, s.curve.load_steps) for s in series]
    noises, start = [], 0
    for one, placed, test in zip(series, timed, tests, strict=True):
        rows = slice(start, start + one.x.size)
        noises.append(CurveNoise(one, rows, placed.x != one.x, tests.count(test) - 1))
        start = rows.stop
    return noises


def updated_level(
    level: NoiseLevel,
    covariances: Sequence[Covariance],
    pulls: Sequence[Array],
    precisions: Sequence[Array],
) -> NoiseLevel:
    """One step towards the noise that explains the residuals (expectation–maximisation).

    For each curve, `pulls` is its inverse covariance times its residuals, and `precisions` the
    inverse covariance of its readings with the uncertainty of the parameters included.
    """
    squares = freedom = 0.0
    excess = []
    for covariance, pull, precision in zip(covariances, pulls, precisions, strict=True):
        squares += level.variance * float(pull @ covariance.inferred @ pull)
        freedom += float(np.vdot(precision, covariance.inferred))
        excess.append(1 + covariance.scatter * (pull**2 - precision.diagonal()))
    squared_scatter = np.concatenate(excess) / level.robust_weights
    return NoiseLevel(
        variance=(_NOISE_FREEDOM + squares) / (_NOISE_FREEDOM + freedom),
        robust_weights=(_TAIL_FREEDOM + 1) / (_TAIL_FREEDOM + squared_scatter),
    )


# The most probable parameters, by Gauss–Newton steps on their logarithms.

_MOST_ROUNDS = 40
_STEPS_PER_ROUND = 3
_SETTLED = 1e-3
_STALE_ANCHOR = 0.25


@dataclass(frozen=True, eq=False)
class Posterior:
    """A normal distribution of the logarithms of the free parameters, about their mode."""

    values: dict[str, float]
    """The values of all the parameters, fixed ones included."""
    prior: Prior
    mode: Array
    covariance: Array
    noise: NoiseLevel
    weights: tuple[Array, ...]
    """The inverse covariance of each curve's readings."""
    scatter: float
    """The standard deviation of a reading about the law, over its value."""

    @property
    def freedom(self) -> float:
        """The effective number of parameters that the data, and not the prior, have determined."""
        return float(self.mode.size - np.vdot(self.covariance, self.prior.precision))

    @property
    def prior_chi_square(self) -> float:
        """The mode's squared Mahalanobis distance from the prior; about `freedom` is expected."""
        distance = self.mode - self.prior.mean
        return float(distance @ self.prior.precision @ distance)

    def variance_of(self, slopes: Array) -> Array:
        """The variances of the quantities that have these derivatives, a row for each."""
        return ((slopes @ (self.covariance + self.prior.late_drift)) * slopes).sum(axis=1)


class Inference:
    """The search for the posterior mode, given the readings and the parameters of one fit."""

    def __init__(
        self, series: Sequence[Series], parameters: Sequence[Parameter], delay: float
    ) -> None:
        """Set up the fit. A reading "at" a change of load counts as made `delay` days after it."""
        self.series, self.parameters, self.delay = tuple(series), tuple(parameters), delay
        timed = [replace(s, x=delayed(s.curve, s.x, delay)) for s in series]
        self.response = LawResponse(timed, parameters)
        self.noises = curve_noises(series, timed)
        self.measured = np.concatenate([s.y for s in series])

    def solve(
        self, prior: Prior, constants: Constants, tick: Callable[[], None] = lambda: None
    ) -> Posterior:
        values = {p.name: p.value for p in self.parameters} | prior.medians()
        usual = NoiseLevel(1.0, np.ones(self.measured.size))
        state = Posterior(values, prior, prior.mean, prior.covariance, usual, (), 0.0)
        pace, last_move = 0.8, np.zeros(prior.mean.size)
        for round_number in range(_MOST_ROUNDS):
            tick()
            self.response.anchor(state.values)
            start = state
            for _ in range(_STEPS_PER_ROUND):
                # Residuals say nothing of the noise until the law has come near the readings.
                after = self.step(state, prior, constants, pace, infer_noise=round_number > 0)
                move, state = after.mode - state.mode, after
                overshot = move @ last_move < 0
                pace, last_move = max(0.7 * pace, 0.1) if overshot else min(1.1 * pace, 1.0), move
                if np.abs(self.response.shift(state.values)).max(initial=0.0) > _STALE_ANCHOR:
                    break
            if round_number > 0 and _change(start, state) < _SETTLED:
                break
        return state

    def step(
        self,
        state: Posterior,
        prior: Prior,
        constants: Constants,
        pace: float = 1.0,
        *,
        infer_noise: bool = True,
    ) -> Posterior:
        """The posterior after one Gauss–Newton step, of which the share `pace` is taken."""
        prediction = self.response.predict(state.values)
        residual = self.measured - prediction.values
        covariances, weights = [], []
        precision = prior.precision.copy()
        gradient = prior.precision @ (prior.mean - state.mode)
        for noise in self.noises:
            rows = noise.rows
            unseen = state.values["a0"] if noise.series.curve.creep_only else 0.0
            size = prediction.values[rows] + unseen
            covariances.append(
                noise.covariance(size, prediction.creep[rows], state.noise, constants)
            )
            weights.append(inverse(covariances[-1].total))
            weighted = weights[-1] @ prediction.slopes[rows]
            precision += prediction.slopes[rows].T @ weighted
            gradient += residual[rows] @ weighted
        covariance = inverse(precision)
        move = covariance @ gradient
        level = state.noise
        if infer_noise:
            left = residual - prediction.slopes @ move
            pulls, precisions = [], []
            for noise, weight in zip(self.noises, weights, strict=True):
                weighted = weight @ prediction.slopes[noise.rows]
                pulls.append(weight @ left[noise.rows])
                precisions.append(weight - weighted @ covariance @ weighted.T)
            level = updated_level(level, covariances, pulls, precisions)
        mode = state.mode + pace * move / max(1.0, np.abs(move).max(initial=0.0))
        values = state.values | dict(zip(prior.names, np.exp(mode).tolist(), strict=True))
        scatter = float(np.mean([covariance.last_share for covariance in covariances]))
        return Posterior(values, prior, mode, covariance, level, tuple(weights), scatter)


def _change(before: Posterior, after: Posterior) -> float:
    of_noise = abs(math.log(after.noise.variance / before.noise.variance))
    return max(float(np.abs(after.mode - before.mode).max(initial=0.0)), of_noise)

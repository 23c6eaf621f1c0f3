"""Fitting Kelvin and Maxwell chains to a given compliance or relaxation function."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.core.arrays import Array
from creepfit_gui.mechanics.chains import KelvinChain, MaxwellChain, kelvin_unit
from creepfit_gui.mechanics.nonnegative import solve_nonnegative

# Chains with given times, fitted to J(x) or R(x) by non-negative least squares

Function = Callable[[Array], Array]
Chain = KelvinChain | MaxwellChain
Form = Literal["kelvin", "maxwell"]

EXACT = 1e-9
"""Relative error below which a chain is the function itself, not an approximation."""
_FEWEST_POINTS = 24
_SOON = 1e-8
"""The share of the longest duration by which a response must have begun to count as not delayed."""


def decade_times(shortest: float, longest: float, per_decade: int = 1) -> Array:
    """Times from the power of ten at or below `shortest` to the one at or above `longest`."""
    # The slack keeps 864 s, converted to days, on the same grid as 0.01 d.
    first = math.floor(math.log10(shortest) + 1e-9)
    last = max(math.ceil(math.log10(longest) - 1e-9), first)
    steps = range(first * per_decade, last * per_decade + 1)
    return np.array([10.0 ** (step / per_decade) for step in steps])


def log_grid(shortest: float, longest: float, per_decade: float) -> Array:
    """Durations from `shortest` to `longest`, equally spaced in log x."""
    count = math.ceil(per_decade * math.log10(longest / shortest) - 1e-9)
    return np.geomspace(shortest, longest, max(count, 1) + 1)


def evaluate(chain: Chain, x: Array) -> Array:
    """J of a Kelvin chain, R of a Maxwell chain."""
    return chain.compliance(x) if isinstance(chain, KelvinChain) else chain.relaxation(x)


def error_scale(values: Array) -> Array:
    """The scale of relative errors: each value's size, but at least a millionth of the largest."""
    return np.maximum(np.abs(values), max(1e-6 * np.abs(values).max(), 1e-300))


def largest_error(approximate: Array, exact: Array) -> float:
    return float(np.max(np.abs(approximate - exact) / error_scale(exact)))


def unit_basis(form: Form, x: Array, times: Array) -> Array:
    """The functions that a chain adds up, as columns: the spring's, then each unit's."""
    units = kelvin_unit(x[:, None], times) if form == "kelvin" else np.exp(-x[:, None] / times)
    return np.column_stack([np.ones(x.size), units])


def nonnegative_amplitudes(
    basis: Array, curve: Array, scale: Array, emphasis: Array | float = 1.0
) -> Array:
    """The amplitudes of zero or more that bring the columns of `basis` closest to the curve.

    Each point's error is divided by its `scale`, and multiplied by its `emphasis`.
    """
    weights = emphasis / scale
    amplitudes = solve_nonnegative(basis * weights[:, None], curve * weights)
    is_rounding_noise = amplitudes * (basis / scale[:, None]).max(axis=0) < EXACT
    return np.where(is_rounding_noise, 0.0, amplitudes)


def signed_amplitudes(basis: Array, curves: Array, scale: Array) -> Array:
    """The closest amplitudes of either sign: for one curve, or a row for each of several."""
    matrix = basis / scale[:, None]
    norms = np.linalg.norm(matrix, axis=0)
    norms[norms == 0] = 1.0
    return np.linalg.lstsq(matrix / norms, (curves / scale).T, rcond=EXACT)[0].T / norms


def chain_through(
    form: Form, x: Array, values: Array, times: Array, *, flow: bool = False
) -> Chain:
    """The chain with these times that is closest to the values in relative terms."""
    basis = np.column_stack([unit_basis(form, x, times), x * flow])
    z = nonnegative_amplitudes(basis, values, error_scale(values))
    if form == "kelvin":
        return KelvinChain(float(z[0]), times, z[1:-1], float(z[-1]))
    return MaxwellChain(float(z[0]), times, z[1:-1])


def delay(response: Function, longest: float) -> float:
    """The duration for which a response stays at zero; 0 if it still is at `longest`."""
    soon, last = response(np.array([_SOON * longest, longest]))
    if soon or not last:
        return 0.0
    low, high = 0.0, longest
    for _ in range(6):  # each round narrows it a hundredfold
        x = np.linspace(low, high, 101)
        first = 1 + int((response(x[1:]) != 0).argmax())
        low, high = x[first - 1], x[first]
    return float(high)


def probe_durations(times: Array) -> Array:
    """Durations that tell whether a function is a chain with these times, and nothing else."""
    if not times.size:
        return np.append(0.0, log_grid(1e-4, 1e5, 2))
    return np.append(0.0, log_grid(times.min() / 100, times.max() * 100, 6))


def exact_chain(form: Form, function: Function, times: Array) -> Chain | None:
    """The chain with these times that equals the function at every duration, if there is one."""
    x = probe_durations(times)
    values = function(x)
    chain = chain_through(form, x, values, times, flow=form == "kelvin")
    return chain if largest_error(evaluate(chain, x), values) < 10 * EXACT else None


def approximate_chain(
    form: Form,
    function: Function,
    shortest: float,
    longest: float,
    per_decade: int = 2,
    known_times: ArrayLike = (),
) -> Chain:
    """A chain that follows the function between two durations, with no free dashpot.

    Its times reach a factor of ten past each end. They include the `known_times`, at which the
    function may have units of its own.
    """
    x = log_grid(shortest, longest, max(12, 3 * per_decade))
    if x.size < _FEWEST_POINTS:
        x = np.geomspace(shortest, longest, _FEWEST_POINTS)
    times = np.union1d(decade_times(shortest / 10, longest * 10, per_decade), known_times)
    chain = chain_through(form, x, function(x), times)
    too_fast = chain.times.size and chain.times[0] < shortest / 8
    if isinstance(chain, KelvinChain) and not chain.instant and too_fast:
        # Over this range the fastest unit is a spring, which a chain needs to be inverted.
        return KelvinChain(float(chain.compliances[0]), chain.times[1:], chain.compliances[1:])
    return chain


# The fewest Kelvin or Maxwell units that follow some curves within a tolerance
#
# The curves share the units' times. For given times the amplitudes are non-negative least squares,
# and the times are moved by variable projection (with Kaufman's approximate Jacobian).

SLOWEST = 1e3
"""The slowest unit's time over the longest duration. Such a unit is a dashpot within 0.05 %."""
_FASTEST = 0.2
"""The fastest unit's time over the shortest duration. A faster unit acts like the spring."""
_CURVES_THAT_MOVE_TIMES = 6
_REWEIGHTINGS = 4
_WITHIN_REACH = 3.0
"""The error over the tolerance beyond which reweighting is not tried, since it gains less."""
_NEAR_THE_BEST = 1.1
"""The factor by which a chain of few units may be worse than a dense one, where no chain holds the
tolerance."""


@dataclass(frozen=True, eq=False)
class LeanUnits:
    """A few units fitted to several curves, which share the units' times [d]."""

    times: Array
    amplitudes: Array
    """The amplitudes, with a row for each curve: the spring's, then each unit's."""
    errors: Array
    """The relative errors, with a row for each curve."""

    @property
    def error(self) -> float:
        return float(np.abs(self.errors).max())


class CurveSet:
    """Curves of J (for Kelvin units) or R (for Maxwell units) at the rising durations `x`."""

    def __init__(self, form: Form, x: Array, curves: Array, slowest: float = SLOWEST) -> None:
        """Limit the times, except the model's own, to `slowest` times the longest duration."""
        self._form, self._x, self._curves = form, x, curves
        self._scales = np.array([error_scale(curve) for curve in curves])
        self._slowest = slowest * x[-1]
        self._limits = np.log([_FASTEST * x[0], self._slowest])

    def fewest_units(
        self, tolerance: float, known_times: Array, most: int | None = None
    ) -> LeanUnits:
        """The fewest units with amplitudes of zero or more that hold the tolerance.

        `known_times` are the model's own. With a limit of `most` units the tolerance may be missed.
        """
        dense = self._dense_units(tolerance, known_times)
        if dense.error > tolerance:
            tolerance = _NEAR_THE_BEST * dense.error
        best = dense
        if most is not None and dense.times.size > most:
            best = self._closest_units(most, dense.times, tolerance)
            if best.error > tolerance:
                return best
        too_few, enough = -1, best.times.size
        while enough - too_few > 1:
            count = (too_few + enough) // 2
            attempt = self._closest_units(count, dense.times, tolerance)
            if attempt.error <= tolerance:
                best, enough = attempt, attempt.times.size
            else:
                too_few = count
        return best

    def fewest_signed_units(self, tolerance: float, known_times: Array) -> LeanUnits:
        """The fewest units with amplitudes of either sign, which also follow unphysical curves."""
        # A term x·exp(−x/τ) is the difference of two units with times on either side of τ.
        choices = [known_times, np.outer(known_times, [0.98, 1.0, 1.02])]
        for per_decade in np.arange(1.0, 4.1, 0.25):
            choices.append(_rounded_times(log_grid(self._x[0] / 2, 3 * self._x[-1], per_decade)))
        attempts = [self._signed_units(np.unique(times)) for times in choices]
        reach = max(tolerance, _NEAR_THE_BEST * min(units.error for units in attempts))
        return min((a for a in attempts if a.error <= reach), key=lambda units: units.times.size)

    def _signed_units(self, times: Array) -> LeanUnits:
        basis, pairs = self._basis(times), zip(self._curves, self._scales, strict=True)
        rows = [signed_amplitudes(basis, curve, scale) for curve, scale in pairs]
        return self._with_errors(times, np.array(rows))

    def _dense_units(self, tolerance: float, known_times: Array) -> LeanUnits:
        """The units on a grid of times that is refined while that helps. Empty ones are dropped."""
        shortest, longest = self._x[0], self._x[-1]
        even = np.ones(self._x.size)
        known_times = np.unique(known_times[known_times > _FASTEST * shortest / 2])
        best = self._units_with(known_times, even)
        for per_decade in (2, 3, 5):
            if best.error < tolerance / 2:
                break
            grid = _rounded_times(log_grid(_FASTEST * shortest, 10 * longest, per_decade))
            attempt = self._units_with(np.union1d(grid, [*known_times, self._slowest]), even)
            if per_decade > 2 and attempt.error > 0.8 * best.error:
                break
            best = min(best, attempt, key=lambda units: units.error)
        return best

    def _closest_units(self, count: int, dense_times: Array, tolerance: float) -> LeanUnits:
        """The closest fit with `count` units.

        Least squares comes first. If it nearly holds the tolerance, Lawson's weights level the
        errors.
        """
        emphasis = np.ones(self._x.size)
        if count == 0:
            return self._units_with(np.zeros(0), emphasis)
        inside = np.clip(np.log(dense_times), self._limits[0] + 1, math.log(3 * self._x[-1]))
        times = np.exp(np.linspace(inside[0], inside[-1], 2 * count + 1)[1::2])
        attempts = []
        for _ in range(1 + _REWEIGHTINGS):
            times = self._moved_times(times, emphasis)
            units = self._units_with(_rounded_times(times), emphasis)
            attempts.append(units)
            if not tolerance < units.error < _WITHIN_REACH * tolerance:
                break
            emphasis *= np.sqrt(np.abs(units.errors).max(axis=0) / units.error + 0.05)
            emphasis /= emphasis.max()
        return min(attempts, key=lambda units: units.error)

    def _moved_times(self, start: Array, emphasis: Array) -> Array:
        from scipy.optimize import least_squares

        rows = np.unique(np.linspace(0, len(self._curves) - 1, _CURVES_THAT_MOVE_TIMES, dtype=int))
        jacobian = np.zeros((rows.size, self._x.size, start.size))

        def misfit(log_times: Array) -> Array:
            """The residuals. It also stores the Jacobian, which is asked for at the same point."""
            basis, slopes = self._basis(np.exp(log_times)), self._slopes(np.exp(log_times))
            residuals = []
            for place, row in enumerate(rows):
                weights = (emphasis / self._scales[row])[:, None]
                matrix, target = basis * weights, self._curves[row] * weights[:, 0]
                amplitudes = solve_nonnegative(matrix, target)
                residuals.append(matrix @ amplitudes - target)
                absorbed = np.linalg.qr(matrix[:, amplitudes > 0])[0]
                change = slopes * weights * amplitudes[1:]
                jacobian[place] = change - absorbed @ (absorbed.T @ change)
            return np.concatenate(residuals)

        def last_jacobian(log_times: Array) -> Array:
            return jacobian.reshape(-1, log_times.size).copy()

        found = least_squares(
            misfit,
            np.clip(np.log(start), *self._limits),
            jac=last_jacobian,
            bounds=tuple(self._limits),
            ftol=1e-3,
            gtol=None,
            max_nfev=30,
        )
        return np.exp(found.x)

    def _units_with(self, times: Array, emphasis: Array) -> LeanUnits:
        basis, pairs = self._basis(times), zip(self._curves, self._scales, strict=True)
        table = np.array([nonnegative_amplitudes(basis, y, scale, emphasis) for y, scale in pairs])
        used = table[:, 1:].any(axis=0)
        return self._with_errors(times[used], table[:, np.append(True, used)])

    def _with_errors(self, times: Array, amplitudes: Array) -> LeanUnits:
        errors = (amplitudes @ self._basis(times).T - self._curves) / self._scales
        return LeanUnits(times, amplitudes, errors)

    def _basis(self, times: Array) -> Array:
        return unit_basis(self._form, self._x, times)

    def _slopes(self, times: Array) -> Array:
        """The derivative of each unit's function by the logarithm of its time."""
        ratio = self._x[:, None] / times
        slopes = ratio * np.exp(-ratio)
        return -slopes if self._form == "kelvin" else slopes


def _rounded_times(times: Array) -> Array:
    """The times rounded to three digits, for easier reading. The amplitudes make up for that."""
    return np.unique([float(f"{time:.3g}") for time in times])

"""The outer problem: the search for the shape parameters and for free retardation times."""

import itertools
import math
from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.fitting.least_squares.amplitudes import Problem, Solution
from creepfit_gui.fitting.settings import MAX_TERMS
from creepfit_gui.mechanics.chain_fitting import log_grid
from creepfit_gui.models.declaration import Parameter, Values, series

# The shape parameters, by a coarse scan and then lmfit

_FULL_SCAN = 48
"""The most combinations that are scanned in full. More are scanned one parameter at a time."""
_SCAN_ROUNDS = 2
_PREFERENCE = 1e-7
"""A pull towards each parameter's usual value, too weak to matter unless the data say nothing."""


def free_shapes(problem: Problem) -> list[Parameter]:
    return [p for p in problem.parameters if p.role in ("shape", "time") and not p.fixed]


def to_unit(parameter: Parameter, value: float) -> float:
    """The value on a scale from 1 at the lower bound to 2 at the upper, in any units."""
    low, high = parameter.lower, parameter.upper
    if parameter.log:
        return 1 + math.log(value / low) / math.log(high / low)
    return 1 + (value - low) / (high - low)


def from_unit(parameter: Parameter, unit: float) -> float:
    low, high = parameter.lower, parameter.upper
    if not 1 < unit < 2:
        return low if unit <= 1 else high
    return low * (high / low) ** (unit - 1) if parameter.log else low + (high - low) * (unit - 1)


def slope(problem: Problem, shape: Parameter, values: Values, residual: Array) -> Array:
    """d residual / d shape, on the unit scale, with all else held."""
    unit = to_unit(shape, values[shape.name])
    step = 1e-6 if unit < 1.5 else -1e-6
    return (
        problem.residual({**values, shape.name: from_unit(shape, unit + step)}) - residual
    ) / step


def search(problem: Problem, values: Values) -> Solution:
    """The best shapes and amplitudes, with no starting guess."""
    best = _scan(problem, values)
    return refine(problem, best.values, best)


def _candidates(parameter: Parameter) -> list[float]:
    low, high = parameter.lower, parameter.upper
    if parameter.step:
        first, last = math.ceil(low / parameter.step - 1e-9), int(high / parameter.step + 1e-9)
        return [k * parameter.step for k in range(first, last + 1)] or [low]
    return sorted({min(max(value, low), high) for value in parameter.scan})


def _objective(shapes: list[Parameter], solution: Solution) -> Array:
    """The residual, then each shape's pull towards its usual value.

    A shape with a `prior_deviation` has a normal prior: one standard deviation away costs as much
    as one typical residual.
    """
    values, residual = solution.values, solution.residual
    typical = math.sqrt(solution.cost / residual.size)
    pulls = [
        _PREFERENCE * (to_unit(p, values[p.name]) - to_unit(p, p.value))
        + (typical * (values[p.name] - p.value) / p.prior_deviation if p.prior_deviation else 0.0)
        for p in shapes
        if p.role == "shape"
    ]
    return np.concatenate([residual, pulls])


def _cost(shapes: list[Parameter], solution: Solution) -> float:
    rows = _objective(shapes, solution)
    return float(rows @ rows)


def _scan(problem: Problem, values: Values) -> Solution:
    shapes = [p for p in free_shapes(problem) if p.scan or p.step]

    def best_of(trials: Iterable[Values]) -> Solution:
        return min(
            (problem.solve(trial) for trial in trials),
            key=lambda found: _cost(shapes, found),
        )

    grids = {p.name: _candidates(p) for p in shapes}
    if math.prod(map(len, grids.values())) <= _FULL_SCAN:
        combinations = itertools.product(*grids.values())
        return best_of({**values, **dict(zip(grids, c, strict=True))} for c in combinations)
    # Start inside the scanned range: at its usual value a shape may switch another one off.
    values = {**values, **{name: grid[len(grid) // 2] for name, grid in grids.items()}}
    finest_first = sorted(grids, key=lambda name: -len(grids[name]))
    for _ in range(_SCAN_ROUNDS):
        for name in finest_first:
            best = best_of({**values, name: value} for value in grids[name])
            values = best.values
    return best


def refine(
    problem: Problem, values: Values, solved: Solution | None = None, tolerance: float = 1e-9
) -> Solution:
    """The nearest optimum from these values. `solved` is their solution, if already known."""
    import lmfit

    best = solved or problem.solve(values, thorough=False)
    shapes = [p for p in free_shapes(problem) if not p.step]
    if not shapes:
        return best
    problem.start_from(best.values)
    lowest = _cost(shapes, best)

    def residual(unknowns: Any) -> Array:
        nonlocal best, lowest
        trial = {p.name: from_unit(p, unknowns[f"u{k}"].value) for k, p in enumerate(shapes)}
        found = problem.solve({**values, **trial}, thorough=False)
        rows = _objective(shapes, found)
        if rows @ rows < lowest * (1 - 1e-12):  # rounding must not move an idle shape
            best, lowest = found, float(rows @ rows)
        # lmfit needs more rows than unknowns.
        return np.pad(rows, (0, len(shapes) + 1)) if rows.size <= len(shapes) else rows

    unknowns = lmfit.Parameters()
    for k, shape in enumerate(shapes):
        unknowns.add(f"u{k}", value=to_unit(shape, values[shape.name]), min=1.0, max=2.0)
    exact = problem.is_linear
    with np.errstate(all="ignore"):  # lmfit's covariance, unused here, may be singular
        lmfit.Minimizer(residual, unknowns, calc_covar=False).least_squares(
            max_nfev=60 * (len(shapes) + 1),
            ftol=tolerance if exact else max(tolerance, 1e-6),
            xtol=1e-12,
            gtol=1e-15,
            x_scale=0.1,
            # An iterative inner solve is noisier than the default difference step allows.
            diff_step=None if exact else 1e-5,
        )
    return _onto_bounds(problem, shapes, best)


def _onto_bounds(problem: Problem, shapes: list[Parameter], best: Solution) -> Solution:
    """Move shapes that end next to a bound onto it, unless the fit gets worse. The search stays
    strictly inside the bounds, so it gives 1e-9 where it means 0."""
    units = {p: to_unit(p, best.values[p.name]) for p in shapes}
    ends = {p.name: from_unit(p, round(u)) for p, u in units.items() if abs(u - round(u)) < 1e-4}
    if not ends or all(best.values[name] == value for name, value in ends.items()):
        return best
    moved = problem.solve({**best.values, **ends}, thorough=False)
    return moved if moved.cost <= best.cost * (1 + 1e-9) + 1e-24 else best


# Placing a given number of retardation times.
#
# One local search from evenly spaced times tends to leave units empty or bunched. So the times
# start where a fit on a dense grid puts its weight, and the least useful unit is then moved to
# wherever it helps most, until that stops paying.


class Builder(Protocol):
    def __call__(self, times: Array, *, free: bool) -> Problem:
        """The problem with these times, free or fixed."""


_ROUGH = 1e-4
_EXCHANGES = 6


def _times(solution: Solution) -> Array:
    return np.array(series(solution.values, "tau"))


def _start(problem: Problem, known: Values) -> dict[str, float]:
    """The problem's own values, with the shapes found so far."""
    return {
        p.name: known.get(p.name, p.value) if p.role == "shape" and not p.fixed else p.value
        for p in problem.parameters
    }


class TimePlacer:
    """The search for free retardation times: a given number, or the fewest within a tolerance."""

    def __init__(self, build: Builder, span: tuple[float, float]) -> None:
        self._build, self._span = build, span
        decades = math.log10(span[1] / span[0]) + 2
        self._grid = log_grid(span[0] / 10, span[1] * 10, min(4.0, 70 / decades))
        dense = build(self._grid, free=False)
        self._dense = search(dense, _start(dense, {}))
        self._strengths = self._unit_strengths(dense, self._dense)

    @staticmethod
    def _unit_strengths(problem: Problem, solution: Solution) -> Array:
        """How much of the weighted data each unit carries."""
        norms = np.abs(problem.jacobian(solution.values)).max(axis=0)
        strengths = {f"tau{k}": 0.0 for k in range(1, _times(solution).size + 1)}
        for parameter, norm in zip(problem.linear, norms, strict=True):
            if parameter.belongs_to in strengths:
                strengths[parameter.belongs_to] += norm * solution.values[parameter.name]
        return np.array(list(strengths.values()))

    def _solve(self, times: Array, known: Values) -> Solution:
        problem = self._build(np.sort(times), free=False)
        return problem.solve(_start(problem, known))

    def _polish(self, times: Array, known: Values, tolerance: float = _ROUGH) -> Solution:
        problem = self._build(np.sort(times), free=True)
        return refine(problem, _start(problem, known), tolerance=tolerance)

    def _merged(self, terms: int) -> Array:
        """The dense fit's units, with the closest weak neighbours merged (Ward's rule)."""
        used = self._strengths > 0
        position, mass = np.log(self._grid[used]), self._strengths[used]
        while position.size > terms:
            cost = np.diff(position) ** 2 * mass[1:] * mass[:-1] / (mass[1:] + mass[:-1])
            k = int(cost.argmin())
            position[k] = np.average(position[k : k + 2], weights=mass[k : k + 2])
            mass[k] += mass[k + 1]
            position, mass = np.delete(position, k + 1), np.delete(mass, k + 1)
        times = np.exp(position)
        while times.size < terms:
            times = self._with_one_more(times, self._dense.values)
        return times

    def _with_one_more(self, times: Array, known: Values) -> Array:
        edges = np.sort(np.concatenate([times, self._grid[[0, -1]]]))
        gaps = np.sqrt(edges[1:] * edges[:-1])
        if times.size < 3:
            gaps = np.setdiff1d(np.append(gaps, self._grid[::2]), times)
        return min((np.append(times, t) for t in gaps), key=lambda t: self._solve(t, known).cost)

    def _exchanged(self, best: Solution, rank: int) -> Solution:
        """Add a unit where it helps most, then drop the one that is missed least."""
        grown = self._polish(self._with_one_more(_times(best), best.values), best.values, 1e-2)
        fewer = [np.delete(_times(grown), k) for k in range(_times(grown).size)]
        fewer.sort(key=lambda times: self._solve(times, grown.values).cost)
        return self._polish(fewer[min(rank, len(fewer) - 1)], grown.values)

    def _with_terms(self, terms: int) -> Solution:
        even = np.geomspace(*self._span, 2 * terms + 1)[1::2]
        starts = (self._merged(terms), even)
        best = min((self._polish(t, self._dense.values) for t in starts), key=lambda s: s.cost)
        failures = 0
        for _ in range(_EXCHANGES):
            if failures == 2 or best.cost <= self._dense.cost * 1.02 + 1e-20:
                break
            trial = self._exchanged(best, failures)
            failures = 0 if trial.cost < 0.99 * best.cost else failures + 1
            best = min(best, trial, key=lambda s: s.cost)
        return best

    def _fewest_within(self, tolerance: float) -> Solution:
        """The fewest times that meet the tolerance or, if none do, come close to the dense fit."""
        goal = tolerance**2 if self._dense.cost <= tolerance**2 else self._dense.cost * 1.1

        def quick(terms: int) -> Solution:
            return self._polish(self._merged(terms), self._dense.values, 1e-2)

        low, high = 0, min(MAX_TERMS, max(int((self._strengths > 0).sum()), 1))
        while high - low > 1:  # an estimate, which the careful search below can only lower
            middle = (low + high) // 2
            if quick(middle).cost <= goal:
                high = middle
            else:
                low = middle
        best = quick(high)
        for terms in range(high - 1, 0, -1):
            fewer = self._with_terms(terms)
            if fewer.cost > goal:
                break
            best = fewer
        return best

    def place(self, terms: int | None, tolerance: float | None) -> tuple[Problem, Solution]:
        rough = self._with_terms(terms) if terms else self._fewest_within(tolerance or 0.0)
        polished = self._polish(_times(rough), rough.values, 1e-8)
        problem = self._build(np.sort(_times(polished)), free=True)
        return problem, problem.solve(_start(problem, polished.values))

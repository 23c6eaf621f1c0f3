"""How far a curve may stray beyond its test, where nothing is known of the material.

In log–log axes, the curve leaves the test with the slope s of its last decade. Each edge goes on
with a slope of its own: the slow one falls from s and the fast one rises, by a constant factor
with each decade. docs/methods.md says how well that holds on measured curves.
"""

import math

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Kind
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.material import Material

_SLOW_START, _SLOW_PER_DECADE = 0.7, 0.3
_FAST_START, _FAST_PER_DECADE = 1.3, 2.5
_STEEPEST: dict[Kind, float] = {"creep": 1.0, "relaxation": 4.0}
"""Creep is at most steady flow. Relaxation may end exponentially."""
_STEP = 0.05
"""Of the integration, in decades."""


def continuation(
    result: FitResult, material: Material, kind: Kind, x: Array, age: float | None
) -> tuple[Array, Array]:
    """The lowest and the highest J or R after the durations `x`; NaN within the tests."""
    reach = _reach(result, material)
    before, last = material.response(kind, [reach / 10, reach], age, rough=True)
    beyond = x > reach
    if not (beyond.any() and before > 0 and last > 0):
        return np.full(x.shape, np.nan), np.full(x.shape, np.nan)
    slope = abs(math.log10(last / before))
    decades = np.log10(np.where(beyond, x, np.nan) / reach)
    nodes = np.arange(0.0, np.nanmax(decades) + 2 * _STEP, _STEP)
    middles = nodes[1:] - _STEP / 2
    edges = []
    for start, growth in ((_SLOW_START, _SLOW_PER_DECADE), (_FAST_START, _FAST_PER_DECADE)):
        slopes = np.minimum(slope * start * growth ** np.minimum(middles, 30), _STEEPEST[kind])
        change = np.interp(decades, nodes, np.append(0.0, np.cumsum(slopes) * _STEP))
        edges.append(last * 10.0 ** (change if kind == "creep" else -change))
    return np.minimum(*edges), np.maximum(*edges)


def _reach(result: FitResult, material: Material) -> float:
    """The longest duration that the tests show at the material's temperature [d]. A warmer test
    shows more than its own length."""
    coverage = result.coverage
    warmest = float(material.thermal_law.creep_speed(coverage.temperature_range[1]))
    return coverage.longest * warmest / material.creep_speed

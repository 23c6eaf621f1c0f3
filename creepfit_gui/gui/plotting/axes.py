"""Axis scales and their ticks.

pyqtgraph's own log mode moves only some kinds of item, so it stays off: every mark goes through
`to_view`, and the axis labels view coordinates with the values they stand for.
"""

import math

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike

from creepfit_gui.charts.drawing import Scale
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.numbers import power_of_ten


def to_view(values: ArrayLike, scale: Scale) -> Array:
    """The view coordinates of values on this scale; NaN where it has no place for a value."""
    values = np.asarray(values, dtype=float)
    if scale == "linear":
        return values
    shifted = values + 1 if scale == "log1p" else values
    return np.log10(np.where(shifted > 0, shifted, np.nan))


def from_view(position: ArrayLike, scale: Scale) -> Array:
    position = np.asarray(position, dtype=float)
    if scale == "linear":
        return position
    return 10 ** np.clip(position, -300, 300) - (scale == "log1p")


def tick_text(value: float, plain: bool = True) -> str:
    """A tick's label: 0.1, 1, 10, 100, or a power of ten beyond what reads at a glance."""
    if not value:
        return "0"
    if plain and 1e-4 <= abs(value) * (1 + 1e-9) < 1e6:
        return f"{value:.8g}".replace("-", "−")
    mantissa, exponent = f"{value:.5e}".split("e")
    power = power_of_ten(int(exponent))
    return power if float(mantissa) == 1 else f"{float(mantissa):g}×{power}".replace("-", "−")


class ScaledAxis(pg.AxisItem):
    def __init__(self, orientation: str) -> None:
        self.kind: Scale = "linear"
        self._labelled: dict[float, str] = {}
        super().__init__(orientation)
        # Left on, it writes "kd" and "µ1/MPa"; turned off later, it leaves a stale scale.
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=-4, maxTextLevel=0, textFillLimits=[(0, 2.0)])

    def set_kind(self, kind: Scale) -> None:
        if kind != self.kind:
            self.kind, self.picture = kind, None
            self.update()

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        room = _most_ticks(size, self.orientation)
        start, end = from_view([low, high], self.kind).tolist()
        if self.kind == "linear" or high - low < 0.7:
            major, minor = _round_steps(start, end, room), list[float]()
        else:
            major, minor = self._log_steps(start, end, room / (high - low))
        plain = self.kind == "linear" or all(not v or 1e-4 <= v < 1e6 for v in major)
        positions = to_view(major, self.kind).tolist()
        self._labelled = {p: tick_text(v, plain) for p, v in zip(positions, major, strict=True)}
        return [(1.0, positions), (0.1, to_view(minor, self.kind).tolist())]

    def _log_steps(
        self, start: float, end: float, per_decade: float
    ) -> tuple[list[float], list[float]]:
        first = 0 if self.kind == "log1p" else math.floor(math.log10(start))
        exponents = range(first, math.ceil(math.log10(max(end, 1e-300))) + 1)
        stride = math.ceil(1 / (1.4 * per_decade))
        leading = (1, 2, 5) if per_decade > 3.2 else (1,)
        major = [k * 10.0**e for e in exponents if e % stride == 0 for k in leading]
        if self.kind == "log1p":
            major.insert(0, 0.0)
        minor = [k * 10.0**e for e in exponents for k in range(1, 10 if stride == 1 else 2)]
        return [v for v in major if start <= v <= end], [v for v in minor if start <= v <= end]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._labelled.get(value, "") for value in values]


def _most_ticks(pixels: float, side: str) -> float:
    if side == "bottom":
        return max(pixels / 58, 2)
    # A low chart, as of residuals, needs its few ticks close together.
    return min(max(pixels / 30, min(pixels / 12, 5), 2), 14)


def _round_steps(start: float, end: float, room: float) -> list[float]:
    if not end > start:
        return []
    rough = (end - start) / room
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(k * power for k in (1, 2, 5, 10) if k * power >= rough)
    return [k * step for k in range(math.ceil(start / step), math.floor(end / step) + 1)]

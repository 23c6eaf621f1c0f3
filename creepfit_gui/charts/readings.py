"""The plots of the import dialog and the data editor: the readings, and the raw columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from creepfit_gui.charts.drawing import (
    Axis,
    Chart,
    Drawing,
    Ink,
    LegendKey,
    Mark,
    Markers,
    Rule,
    Scale,
)
from creepfit_gui.charts.inks import Inks
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.core.units import DAYS_PER
from creepfit_gui.reading.account import ColumnAccount
from creepfit_gui.reading.notation.roles import TIMES, Role
from creepfit_gui.reading.raw_columns import RawColumn, RawColumns

# The readings.

MICRO = 1e6
SHRINKAGE_LABEL = "Shrinkage [1e-6]"
_MOST_CURVES = 60
_MOST_STEPS = 20
_SYMBOLS = {
    ("creep", "axial"): "J",
    ("creep", "shear"): "Shear J",
    ("creep", "bulk"): "Bulk compliance B",
    ("relaxation", "axial"): "R",
    ("relaxation", "shear"): "Shear modulus G",
    ("relaxation", "bulk"): "Bulk modulus K",
}


def shown_as(curve: Curve) -> tuple[str, float]:
    """The label of a curve's values, and the factor from its base unit to that of the label."""
    symbol = _SYMBOLS[curve.kind, curve.loading]
    if curve.kind == "relaxation":
        return f"{symbol} [MPa]", 1.0
    return f"{'Specific creep' if curve.creep_only else symbol} [1e-6/MPa]", MICRO


def draw_readings(
    curves: Sequence[Curve], shrinkage: Sequence[ShrinkageCurve] = (), time_unit: str = "d"
) -> Drawing:
    """Draw the readings, with a chart for each quantity."""
    curves, shrinkage = curves[:_MOST_CURVES], shrinkage[:_MOST_CURVES]
    days = DAYS_PER[time_unit]
    inks, scale = Inks(curves), _scale([*curves, *shrinkage], days)
    marks: dict[str, list[Mark]] = {}
    for curve in curves:
        label, factor = shown_as(curve)
        marks.setdefault(label, []).extend(_marks(curve, inks[curve], factor, days))
    keys = inks.curve_keys(curves)
    for unloaded, ink in inks.of_shrinkage(shrinkage).items():
        x, y = unloaded.duration / days, MICRO * unloaded.strain
        points = Markers(x, y, ink, unloaded.name, size=6)
        marks.setdefault(SHRINKAGE_LABEL, []).append(points)
        if not curves:  # otherwise it shares the ink of its loaded specimen
            keys.append(LegendKey(unloaded.name, ink, "marker"))
    time = f"Duration [{time_unit}]" if shrinkage else f"Load duration [{time_unit}]"
    lowest = list(marks)[-1]
    charts = [
        Chart(tuple(own), Axis(time if label == lowest else "", scale), Axis(label))
        for label, own in marks.items()
    ]
    return Drawing(tuple(charts), tuple(keys))


def _scale(curves: Sequence[Curve | ShrinkageCurve], days: float) -> Scale:
    # log(1 + x) shows readings at zero, but would squeeze a test much shorter than 1 into a corner.
    has_zero = any(curve.duration[0] == 0 for curve in curves)
    is_long = max(curve.duration[-1] for curve in curves) > days
    return "log1p" if has_zero and is_long else "log"


def _marks(curve: Curve, ink: Ink, factor: float, days: float) -> list[Mark]:
    def markers(rows: np.ndarray, *, hollow: bool) -> Markers:
        x, y = curve.duration[rows] / days, factor * curve.value[rows]
        return Markers(x, y, ink, curve.name, hollow=hollow, size=6)

    marks: list[Mark] = [markers(~curve.excluded, hollow=False)]
    if curve.excluded.any():
        marks.append(markers(curve.excluded, hollow=True))
    return marks + [Rule(x=start / days) for start, _ in curve.load_steps[1:_MOST_STEPS]]


# A file's raw columns, on whose plot the user sets the moments of loading and unloading.

_MOST_CHARTS = 3
_MOST_COLUMNS = 12
_UNEVEN = 1.5
"""The ratio of the mean time step to the median one above which readings suit a log axis."""
_STEPS_SAMPLED = 1000
_BESIDE_THE_TEST = (*TIMES, Role.LOADING_AGE, Role.SPECIMEN, Role.CAST, Role.LOADED)


@dataclass(frozen=True, eq=False)
class PlotClock:
    """The time axis of the plot of raw columns. Dates are counted from the first reading."""

    label: str
    readings: Array
    """The distinct values of the clock, rising."""
    origin: float = 0.0
    step: float = 1.0

    @staticmethod
    def of(raw: RawColumns) -> "PlotClock":
        readings = np.unique(raw.clock.values[np.isfinite(raw.clock.values)])
        if not (raw.is_date and readings.size):
            return PlotClock(_titled(raw.clock.title, raw.clock.unit_text), readings)
        # The load usually comes soon, and in this unit a log axis sets the first readings apart.
        first_step = np.diff(readings[:2]).sum() * DAYS_PER["s"]
        unit = next((u for u in ("d", "h", "min") if DAYS_PER[u] <= 1.001 * first_step), "s")
        first = str(np.datetime64(round(readings[0]), "s")).replace("T", " ").removesuffix(":00")
        step = DAYS_PER[unit] / DAYS_PER["s"]
        return PlotClock(f"Time since {first} [{unit}]", readings, readings[0], step)

    def position(self, moment: float) -> float:
        return (moment - self.origin) / self.step

    def moment(self, position: float) -> float:
        return self.origin + position * self.step

    def nearest_reading(self, moment: float) -> float:
        return float(self.readings[np.abs(self.readings - moment).argmin()])

    @property
    def allows_log(self) -> bool:
        return self.readings.size > 1 and self.position(self.readings[0]) >= 0

    @property
    def suits_log(self) -> bool:
        steps = np.diff(self.readings)
        typical = np.median(steps[:: steps.size // _STEPS_SAMPLED + 1]) if steps.size else 0
        return self.allows_log and bool(steps.mean() > _UNEVEN * typical)

    def scale(self, logarithmic: bool) -> Scale:
        if not (logarithmic and self.allows_log):
            return "linear"
        return "log" if self.position(self.readings[0]) > 0 else "log1p"


def usual_columns(raw: RawColumns, accounts: Sequence[ColumnAccount]) -> list[int]:
    """The indices of the columns to plot at first: the signals, or all while none is known."""
    roles = {account.number - 1: account.role for account in accounts}
    plottable = [column.index for column in raw.others if column.index is not None]
    signals = [index for index in plottable if roles.get(index) in set(Role) - {*_BESIDE_THE_TEST}]
    used = [index for index in signals if roles[index] not in (Role.IGNORE, Role.UNKNOWN)]
    in_doubt = [index for index in signals if roles[index] == Role.UNKNOWN]
    return ([*used, *in_doubt] or plottable)[:_MOST_COLUMNS]


def with_room(raw: RawColumns, wanted: Sequence[int]) -> list[int]:
    """The `wanted` columns that have room: those in the first few units, as each takes a chart."""
    unit_of = {column.index: column.unit_text for column in raw.others}
    wanted = [index for index in wanted if index in unit_of]
    units = list(dict.fromkeys(unit_of[index] for index in wanted))[:_MOST_CHARTS]
    return sorted(index for index in wanted if unit_of[index] in units)


def draw_raw_columns(
    raw: RawColumns,
    timeline: PlotClock,
    accounts: Sequence[ColumnAccount],
    shown: Sequence[int],
    scale: Scale,
) -> Drawing:
    """Draw the columns whose indices are `shown`, with a chart for each unit."""
    by_index = {column.index: column for column in raw.others}
    by_unit: dict[str, list[Markers]] = {}
    for index in shown:
        if column := by_index.get(index):
            x = (_clock_of(index, raw, accounts).values - timeline.origin) / timeline.step
            marks = _markers(x, column, Ink(colour=index - 1, marker=index - 1))
            by_unit.setdefault(column.unit_text, []).append(marks)
    units = list(by_unit)
    if not units:
        return Drawing(message="Tick a column to plot it.")
    charts = [
        Chart(
            tuple(by_unit[unit]),
            Axis(timeline.label if unit == units[-1] else "", scale),
            Axis(f"[{unit}]" if unit else "No unit"),
        )
        for unit in units
    ]
    keys = [LegendKey(marks.name, marks.ink, "marker") for unit in units for marks in by_unit[unit]]
    return Drawing(tuple(charts), tuple(keys))


def _clock_of(index: int, raw: RawColumns, accounts: Sequence[ColumnAccount]) -> RawColumn:
    """The time column of a column. Curves that stand side by side each have one to their left."""
    times = [a.number - 1 for a in accounts if a.role in TIMES and a.number - 1 < index]
    if raw.is_date or not times:
        return raw.clock
    return next((column for column in raw.others if column.index == times[-1]), raw.clock)


def _markers(x: Array, column: RawColumn, ink: Ink) -> Markers:
    y = column.values
    if not (x[1:] >= x[:-1]).all() or not np.isfinite(y).all():  # a logger's file needs no sorting
        known = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
        order = known[np.argsort(x[known], kind="stable")]
        x, y = x[order], y[order]
    return Markers(x, y, ink, column.title, size=6)


def _titled(title: str, unit: str) -> str:
    return f"{title} [{unit}]" if unit and unit not in title else title

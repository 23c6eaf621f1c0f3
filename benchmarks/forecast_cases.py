"""Measured creep tests that are cut short, and the scores of forecasts of their rest."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchmarks.common import measured
from benchmarks.synthetic import trials
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.binning import bin_means, first_rows
from creepfit_gui.core.curves import Curve

_LONG_TESTS = {
    "kommendant": "Kommendant",
    "lee_wc03": "Lee",
    "lee_wc05": "Lee",
    "leroy_wc033": "Le Roy",
    "kict_wc030_sealed": "KICT",
    "kict_wc030_drying": "KICT",
}
_LOGGED = 200
"""A curve with this many readings is averaged to ten per factor of ten in time."""


class Task(StrEnum):
    FROM_3_DAYS = "3 to 160 days"
    FROM_10_DAYS = "10 to 160 days"
    FROM_30_DAYS = "30 to 160 days"
    THREEFOLD = "To 3 times the length"
    TENFOLD = "To 10 times the length"
    HUNDREDFOLD = "To 100 times the length"
    OTHER_AGES = "Other loading ages"
    COMPUTED = "Computed laws"


@dataclass(frozen=True)
class Case:
    task: Task
    laboratory: str
    seen: list[Curve]
    later: list[Curve]


Forecaster = Callable[[Case], Array]
"""Rows of J, and of the low and high end of its band, at the later readings."""


def _part(curve: Curve, keep: NDArray[np.bool_]) -> Curve:
    return Curve(curve.name, "creep", curve.duration[keep], curve.value[keep], curve.age)


def _curve(age: float, duration: Array, compliance: Array) -> Curve:
    if duration.size >= _LOGGED:
        duration, compliance = bin_means(duration, compliance, first_rows(duration, 10))
    return Curve(f"{age:g} d", "creep", duration, 1e-6 * compliance, float(age))


def long_tests() -> Iterator[tuple[str, list[Curve]]]:
    """Each concrete's laboratory and curves. Their climate is withheld."""
    for name, laboratory in _LONG_TESTS.items():
        ages, durations, values = pd.read_csv(measured(f"concrete/{name}.csv")).to_numpy().T
        yield (
            laboratory,
            [_curve(a, durations[ages == a], values[ages == a]) for a in np.unique(ages)],
        )
    durations, values = np.loadtxt(measured("concrete/luzzone_unload_reload.txt")).T
    loaded = durations < 1284
    yield "Bengougam", [_curve(90.0, durations[loaded], values[loaded])]


def _database_cases(task: Task, day: float) -> Iterator[Case]:
    """The extract has neither ages nor elastic strains, so 28 d and 1/E stand in for them."""
    for _, rows in pd.read_csv(measured("concrete/nu_first_months.csv")).groupby("test"):
        modulus = rows["E28 [MPa]"].fillna(4734 * np.sqrt(rows["fc [MPa]"]))
        values = rows["increase of J [1e-6/MPa]"] + 1e6 / modulus
        curve = _curve(28.0, rows["load duration [d]"].to_numpy(), values.to_numpy())
        early = curve.duration <= day
        if 3 <= early.sum() < early.size:
            yield Case(task, rows["source"].iloc[0], [_part(curve, early)], [_part(curve, ~early)])


def _long_cases(task: Task, factor: float) -> Iterator[Case]:
    """Each curve alone, and each concrete's curves together, cut to a share of their duration."""

    def cut(laboratory: str, curves: Sequence[Curve], least: int) -> Case:
        case = Case(task, laboratory, [], [])
        for curve in curves:
            early = curve.duration <= curve.duration[-1] / factor
            if np.count_nonzero(curve.duration[early]) >= least:
                case.seen.append(_part(curve, early))
                case.later.append(_part(curve, ~early))
        return case

    for laboratory, curves in long_tests():
        if len((together := cut(laboratory, curves, least=2)).seen) > 1:
            yield together
        alone = [cut(laboratory, [curve], least=4) for curve in curves]
        yield from (case for case in alone if case.seen)


def _other_age_cases() -> Iterator[Case]:
    """One whole curve forecasts its concrete's others, from the age of one day on."""
    for laboratory, curves in long_tests():
        hardened = [_part(c, c.duration > 0) for c in curves if c.age and c.age >= 1]
        for curve in hardened:
            if others := [other for other in hardened if other is not curve]:
                yield Case(Task.OTHER_AGES, laboratory, [curve], others)


def _computed_cases() -> Iterator[Case]:
    """Published laws, at 10 and 100 times a test's length: the only guide to a design life."""
    for trial in trials(repeats=6, seed=1):
        if trial.noise == "independent":
            x = trial.curves[0].duration[-1] * np.array([10.0, 100.0])
            later = [
                Curve(c.name, "creep", x, trial.truth.compliance(x, c.age), c.age)
                for c in trial.curves
            ]
            yield Case(Task.COMPUTED, trial.law, trial.curves, later)


def headline_cases() -> list[Case]:
    return [
        *_database_cases(Task.FROM_10_DAYS, 10.0),
        *_long_cases(Task.TENFOLD, 10.0),
        *_long_cases(Task.HUNDREDFOLD, 100.0),
    ]


def calibration_cases() -> list[Case]:
    return [
        *headline_cases(),
        *_database_cases(Task.FROM_3_DAYS, 3.0),
        *_database_cases(Task.FROM_30_DAYS, 30.0),
        *_long_cases(Task.THREEFOLD, math.sqrt(10)),
        *_other_age_cases(),
        *_computed_cases(),
    ]


def log_time_extrapolation(case: Case) -> Array:
    """A straight line in log time through each curve after a tenth of its length, with no band."""
    lines = []
    for seen, later in zip(case.seen, case.later, strict=True):
        loaded = _part(seen, seen.duration > 0)
        start = min(loaded.duration[-1] / 10, loaded.duration[-2])
        last = _part(loaded, loaded.duration >= start)
        line = np.polynomial.Polynomial.fit(np.log(last.duration), last.value, 1)
        lines.append(line(np.log(later.duration)))
    values = np.concatenate(lines)
    return np.array([values, values * np.nan, values * np.nan])


def scores(cases: Sequence[Case], forecaster: Forecaster) -> pd.DataFrame:
    """A row for each task, in per cent.

    `error` is the mean relative RMS error of J. `increase` is the mean absolute error over the
    mean rise of J since the first reading, averaged by laboratory first.
    """
    rows = []
    for case in cases:
        values, low, high = forecaster(case)
        truth = np.concatenate([curve.value for curve in case.later])
        first = {curve.age: curve.value[0] for curve in case.seen}
        rise = np.concatenate([c.value - first.get(c.age, np.nan) for c in case.later])
        rows.append(
            {
                "task": case.task,
                "laboratory": case.laboratory,
                "error": np.linalg.norm(values - truth) / np.linalg.norm(truth),
                "increase": np.abs(values - truth).mean() / np.abs(rise).mean(),
                "inside": np.mean((low <= truth) & (truth <= high)),
            }
        )
    table = pd.DataFrame(rows)
    by_task = table.groupby("task", sort=False)
    shares = {
        "error": by_task["error"].mean(),
        "worst": by_task["error"].max(),
        "increase": table.groupby(["task", "laboratory"])["increase"].mean().groupby("task").mean(),
        "in band": by_task["inside"].mean(),
    }
    return (100 * pd.DataFrame(shares)).assign(tests=by_task.size())

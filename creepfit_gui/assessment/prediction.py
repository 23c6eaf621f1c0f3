"""J or R from a fit, with what the user should know about that use of it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.assessment.physical_checks import levelling_off, physical_findings
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.wording import duration_text
from creepfit_gui.fitting.cautions import cautions, temperature_cautions
from creepfit_gui.fitting.result import Check, FitResult
from creepfit_gui.fitting.settings import Target
from creepfit_gui.material.history import History
from creepfit_gui.material.material import NO_CONVERSION, Material, missing_elastic_part

OF_CREEP = (Check.STEADY_FLOW,)
OF_RELAXATION = (*OF_CREEP, Check.NEGATIVE_RELAXATION, Check.RELAXATION_RISES)
OF_RECOVERY = (*OF_CREEP, Check.RECOVERY_REVERSES)
"""The checks that matter to each use, beside the serious ones."""


def prediction(
    result: FitResult,
    duration: ArrayLike,
    age: float | None = None,
    relaxation: bool = False,
    conditions: Conditions = UNKNOWN,
) -> tuple[Array, list[str]]:
    """J [1/MPa] or R [MPa] after the load durations [d], and the cautions."""
    x, age = checked_durations(duration), result.coverage.age_or_tested(age)
    kind: Kind = "relaxation" if relaxation else "creep"
    values = checked_response(result, result.material(conditions), kind, x, age)
    ages = () if age is None else (age,)
    checks = OF_RELAXATION if relaxation else OF_CREEP
    return values, use_cautions(result, ages, float(x.max()), conditions, checks)


def checked_durations(duration: ArrayLike) -> Array:
    try:
        x = np.asarray(duration, dtype=float)
    except (TypeError, ValueError):
        x = np.zeros(0)
    if not (x.size and np.isfinite(x).all() and (x >= 0).all()):
        raise InputError("Load durations must be numbers of days, zero or more.")
    return x


def checked_response(
    result: FitResult, material: Material, kind: Kind, x: Array, age: float | None
) -> Array:
    values = material.response(kind, x, age)
    if not np.isfinite(values).all() or (kind == "relaxation" and result.coverage.creep_only):
        raise missing_elastic_part(material.model, NO_CONVERSION)
    return values


def use_cautions(
    result: FitResult,
    ages: Sequence[float],
    longest: float,
    conditions: Conditions,
    checks: Sequence[Check],
) -> list[str]:
    """For loads from these ages on that last up to `longest` [d]. Of the physical checks, the
    serious ones count and those in `checks`."""
    found = cautions(result, ages, conditions)
    if not result.coverage.covers_duration(longest):
        found.append(
            f"The tests end at {duration_text(result.coverage.longest)} under load; "
            "the rest is extrapolated."
        )
    if longest > 0 and not result.material().model.elastic_only:
        target = Target(longest, tuple(ages))
        findings = physical_findings(result, target, result.material(conditions).conditions)
        found += [f"{f}." for f in findings if f.serious or f.check in checks]
        found += filter(None, [levelling_off(result, target, conditions)])
    return found


def history_cautions(
    result: FitResult, history: History, conditions: Conditions = UNKNOWN
) -> list[str]:
    """As for a prediction, from the history's first load to its end."""
    size = np.abs(history.load).reshape(history.age.size, -1).sum(axis=1)
    start = history.first_loading
    ages = (start,) if start else ()
    longest = 0.0 if start is None else float(history.age[-1] - start)
    unloads = history.is_stress and bool((np.diff(size) < 0).any())
    checks: Sequence[Check] = OF_RELAXATION
    if history.is_stress:
        checks = OF_RECOVERY if unloads else OF_CREEP
    conditions = conditions.updated(history.mean_climate.only(["humidity"]))
    found = use_cautions(result, ages, longest, conditions, checks)
    found += _climate_cautions(result, history)
    if unloads and not any(curve.load_steps for curve in result.curves):
        found.append("No fitted test was unloaded, so the recovery is the model's assumption.")
    return list(dict.fromkeys(found))


def _climate_cautions(result: FitResult, history: History) -> list[str]:
    model, found = result.material().model, []
    if history.temperature is not None:
        found += temperature_cautions(result, history.temperature)
    changes = history.humidity is not None and np.ptp(history.humidity) > 0
    if changes and "humidity" in model.uses and model.rate_form is None:
        found.append("This model cannot follow a changing humidity, so it takes the mean.")
    return found

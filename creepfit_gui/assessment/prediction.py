"""Using a fit: J or R under a constant load, and the response to a history."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.assessment.remarks import Action, Use, remarks_on
from creepfit_gui.assessment.shrinkage import member_shrinkage
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.remarks import Remark
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.history import History
from creepfit_gui.material.material import NO_CONVERSION, Material, missing_elastic_part
from creepfit_gui.material.simulation import Response, simulate

# J or R under a constant load


def prediction(
    result: FitResult,
    duration: ArrayLike,
    age: float | None = None,
    kind: Kind = "creep",
    conditions: Conditions = UNKNOWN,
) -> tuple[Array, tuple[Remark, ...]]:
    """J [1/MPa] or R [MPa] after the load durations [d], and the remarks on that use."""
    x, age = checked_durations(duration), result.coverage.age_or_tested(age)
    values = checked_response(result, result.material(conditions), kind, x, age)
    ages = () if age is None else (age,)
    use = Use(member=conditions, ages=ages, longest=float(x.max()), action=Action.of(kind))
    return values, remarks_on(result, use)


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


# The response to a history


def run_history(
    result: FitResult,
    history: History,
    conditions: Conditions = UNKNOWN,
    poisson: float | None = None,
    *,
    every_step: bool = False,
    progress: Callable[[float], None] | None = None,
) -> tuple[Response, tuple[Remark, ...]]:
    """The response of the member with these conditions, and the remarks on that use.

    The history's own temperature and humidity overrule the member's.
    """
    _require_axial_tests(result, history)
    if not history.is_stress and (history.expansion or history.shrinks):
        result.require_elastic_part("the stress of a restrained bar would be far too high")
    conditions = conditions.updated(history.mean_climate)
    shrinkage = member_shrinkage(result, conditions) if history.shrinks else None
    response = simulate(
        result.material(conditions),
        history,
        poisson,
        shrinkage=shrinkage.strain if shrinkage else None,
        every_step=every_step,
        progress=progress,
    )
    return response, remarks_on(result, Use.of_history(history, conditions, shrinkage))


def _require_axial_tests(result: FitResult, history: History) -> None:
    """Refuse a history that needs the axial J if the tests measured shear or bulk. Such a
    compliance taken for J would be wrong by a factor of up to three."""
    loading = result.coverage.loading
    if loading == "axial":
        return
    if history.load.ndim > 1:
        problem = "Six components need"
    elif history.expansion or history.shrinks:
        problem = "Thermal strain and shrinkage need"
    else:
        return
    raise InputError(
        f"{problem} a fit to axial tests, and these measured {loading}. Give one column of "
        f"{loading} stress or strain alone."
    )

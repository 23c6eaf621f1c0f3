"""A history run on a fit, with what the user should know about the response."""

from collections.abc import Callable

import numpy as np

from creepfit_gui.assessment.prediction import history_cautions
from creepfit_gui.assessment.shrinkage import member_shrinkage
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.history import History
from creepfit_gui.material.simulation import Response, simulate


def run_history(
    result: FitResult,
    history: History,
    conditions: Conditions = UNKNOWN,
    poisson: float | None = None,
    *,
    every_step: bool = False,
    progress: Callable[[float], None] | None = None,
) -> tuple[Response, list[str]]:
    """The response of the member with these conditions, and the cautions.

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
    cautions = history_cautions(result, history, conditions)
    if history.first_loading == 0 and result.material().is_aging:
        cautions.append(
            "The history acts from casting on, and the fit knows nothing of concrete that has "
            "not set. Start it at the age of setting, or later."
        )
    if history.expansion and not history.thermal_strain.any():
        cautions.append(
            option("expansion")
            + " has no effect: thermal strain counts from the first row's temperature, and that "
            "does not change."
        )
    if shrinkage:
        cautions += shrinkage.cautions
        if history.humidity is not None and np.ptp(history.humidity) > 0:
            cautions.append("The shrinkage is that at the history's mean humidity.")
    return response, list(dict.fromkeys(cautions))


def _require_axial_tests(result: FitResult, history: History) -> None:
    """A shear or bulk compliance taken for J would be wrong by a factor of up to three."""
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

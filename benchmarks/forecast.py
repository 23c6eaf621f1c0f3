"""How well the recommended model forecasts measured concrete, and how fast `forecast` is."""

import numpy as np

import creepfit_gui as creepfit
from benchmarks.common import measured, report, side_by_side
from benchmarks.forecast_cases import Case, Task, headline_cases, log_time_extrapolation, scores
from creepfit_gui.core.arrays import Array
from creepfit_gui.fitting.settings import Target

_TARGETS = {
    Task.FROM_10_DAYS: {
        "error": (0, 7.5),
        "worst": (0, 35),
        "increase": (0, 17.4),
        "in band": (85, 95),
    },
    Task.TENFOLD: {"error": (0, 6.5), "in band": (80, 100)},
    Task.HUNDREDFOLD: {"error": (0, 7), "in band": (80, 100)},
}
"""The least and the most of each score [%]."""


def _recommended(case: Case) -> Array:
    results = creepfit.compare(case.seen, validate=True)
    chosen = creepfit.recommend(results)[0]
    result = next(result for result in results if result.model == chosen)
    rows = [
        [creepfit.predict(result, c.duration, c.age), *creepfit.band(result, c.duration, c.age)]
        for c in case.later
    ]
    return np.hstack(rows)


def measured_concrete() -> None:
    cases = headline_cases()
    ours, extrapolated = scores(cases, _recommended), scores(cases, log_time_extrapolation)
    for task, targets in _TARGETS.items():
        for score, (least, most) in targets.items():
            value = ours[score][task]
            figure = f"{value:.1f} % over {ours['tests'][task]} tests"
            if score != "in band":
                figure += f", against {extrapolated[score][task]:.1f} % for a line in log time"
            target = f"{least} to {most} %" if least else f"{most} %"
            report(f"{task}, {score}", figure, target, least <= value <= most)


def speed() -> None:
    curves = creepfit.read(measured("concrete/kommendant.csv"))
    durations = np.geomspace(0.01, Target.design_life, 50)
    forecast, other = side_by_side(
        lambda: creepfit.band(creepfit.fit(curves, "forecast"), durations, 28.0),
        lambda: creepfit.fit(curves, "dirichlet"),
    )
    figure = f"{forecast:.2f} s, {forecast / other:.1f} times a fit of dirichlet"
    report("The forecast of kommendant.csv with its band", figure, "0.3 s", forecast <= 0.3)

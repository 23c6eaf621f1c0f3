"""On computed tests: whether the recommended model predicts, and its band holds the truth."""

import multiprocessing
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

import creepfit_gui as creepfit
from benchmarks.common import report
from benchmarks.synthetic import Trial, trials
from creepfit_gui.core.statistics import rms
from creepfit_gui.fitting.result import FitResult

REPEATS = 12
SEED = 2
"""The prior was calibrated with trials of seed 1, so these are new to it."""
_AHEAD = {"10 times the length": (10.0, 6.6), "100 times the length": (100.0, 14.6)}
"""The factor on the tests' duration, and the error [%] of the best choice without a prior."""


def _error(trial: Trial, result: FitResult, x: float) -> float:
    ratios = [
        result.material().compliance(x, c.age) / trial.truth.compliance(x, c.age)
        for c in trial.curves
    ]
    return rms(np.array(ratios) - 1)


def _share_in_band(trial: Trial, result: FitResult, x: float) -> float:
    hits = []
    for curve in trial.curves:
        low, high = creepfit.band(result, x, curve.age)
        hits.append(low <= trial.truth.compliance(x, curve.age) <= high)
    return float(np.mean(hits))


def _run(trial_number: int) -> list[dict[str, object]]:
    warnings.simplefilter("ignore", UserWarning)
    trial = list(trials(REPEATS, SEED))[trial_number]
    results = creepfit.compare(trial.curves, validate=True)
    chosen = creepfit.recommend(results)[0]
    recommended = next(result for result in results if result.model == chosen)
    closest = min((r for r in results if not r.error), key=lambda result: result.rel_rms or 0.0)
    durations = {name: trial.curves[0].duration[-1] * ahead[0] for name, ahead in _AHEAD.items()}
    return [
        {
            "ahead": name,
            "law": trial.law,
            "recommended": 100 * _error(trial, recommended, x),
            "closest fit": 100 * _error(trial, closest, x),
            "truth in band": 100 * _share_in_band(trial, recommended, x),
        }
        for name, x in durations.items()
    ]


def synthetic_tests() -> None:
    count = len(list(trials(REPEATS, SEED)))
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        table = pd.DataFrame([row for rows in pool.map(_run, range(count)) for row in rows])
    overall = table.groupby("ahead").mean(numeric_only=True)
    for name, (_, limit) in _AHEAD.items():
        error, closest, in_band = (overall[column][name] for column in overall.columns)
        figure = f"{error:.1f} % against {closest:.1f} % for the closest fit"
        figure += f", and the truth in {in_band:.0f} % of the bands"
        report(f"At {name} of computed tests", figure, f"{limit} %", error <= limit)
    print(table.groupby(["ahead", "law"], sort=False).mean().sort_index().round(1).to_string())

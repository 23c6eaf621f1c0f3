"""Calibrate the prior of `forecast` on measured concrete, and cross-validate it by laboratory.

    python -m scripts.calibrate_forecast [--folds 5] [--rounds 8]

It needs the optional test data. It prints the constants for fitting/forecast/constants.py, and
the scores for docs/forecast.md. It takes a few minutes.
"""

import argparse
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from benchmarks.forecast_cases import Case, Task, calibration_cases, scores
from creepfit_gui.assessment.bands import band
from creepfit_gui.core.arrays import Array
from creepfit_gui.fitting.forecast.constants import CALIBRATED, Constants
from creepfit_gui.fitting.forecast.draws import draws_from
from creepfit_gui.fitting.forecast.estimate import ForecastFit, estimate
from creepfit_gui.fitting.forecast.posterior import LawResponse, Posterior
from creepfit_gui.fitting.forecast.prior import prior_of_parameters
from creepfit_gui.fitting.points import prepare, select
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.models.laws.forecast import FORECAST

WEIGHTS = {
    Task.FROM_10_DAYS: 1.5,
    Task.THREEFOLD: 0.1,
    Task.TENFOLD: 0.3,
    Task.HUNDREDFOLD: 0.2,
    Task.OTHER_AGES: 0.1,
    Task.COMPUTED: 0.25,
}
"""The other tasks are only scored."""
ERROR_WEIGHT = 8.0
"""A case's loss is its negative log predictive density, plus this times its relative error."""
FIRST_GUESS = Constants(
    spectrum=0.05,
    spectrum_exponent=0.3,
    spectrum_deviation=0.6,
    flow_deviation=0.5,
    flow_drift=0.5,
    unstated_drying=0.2,
    unstated_drying_deviation=0.7,
    lasting_share=0.1,
    early_creep=5.0,
    early_elastic=0.3,
    early_deviation=0.8,
    hardening_time=1.0,
    aging_deviation=0.6,
    elastic_aging=0.1,
    noise=0.008,
    first_reading=0.1,
)
"""Round numbers. The search is pulled towards them, or it follows single laboratories too far."""
PULL = 0.08
NUDGE = 0.02
SETTLED = 1e-3


def logs_of(constants: Constants) -> Array:
    return np.log(list(asdict(constants).values()))


def constants_of(logs: Array) -> Constants:
    return Constants(*np.exp(logs).tolist())


def estimate_of(case: Case, constants: Constants) -> ForecastFit:
    settings = FitSettings()
    return estimate(*prepare(FORECAST, case.seen, settings), settings, constants=constants)


class Trial:
    """One case, fitted with one set of constants. Its band is the linearised one, for speed."""

    def __init__(self, case: Case, constants: Constants) -> None:
        self._found = estimate_of(case, constants)
        later = select(case.later, FitSettings())
        self._truth = np.concatenate([series.y for series in later])
        self._later = LawResponse(later, self._found.declared)
        self._later.anchor(self._found.posterior.values)
        self.loss = self._loss(self._found.posterior)

    def loss_near(self, constants: Constants) -> float:
        """With slightly different constants, from a few steps that start at this fit."""
        found, state = self._found, self._found.posterior
        prior = prior_of_parameters(found.declared, found.prior_inputs, constants)
        for _ in range(3):
            state = found.inference.step(state, prior, constants, pace=0.8)
        return self._loss(state)

    def _loss(self, posterior: Posterior) -> float:
        values, slopes, _ = self._later.predict(posterior.values)
        variance = posterior.variance_of(slopes / values[:, None]) + posterior.scatter**2
        # Student's distribution with six degrees of freedom and the normal one's 90 % interval
        squares = np.log(values / self._truth) ** 2 / variance
        negative_log_density = np.mean(np.log(variance) / 2 + 3.5 * np.log1p(squares / 4.3))
        error = np.linalg.norm(values - self._truth) / np.linalg.norm(self._truth)
        return float(negative_log_density + ERROR_WEIGHT * error)


def case_weights(cases: Sequence[Case]) -> Array:
    """Curves of one laboratory are alike, so its n curves count as √n."""
    counts = Counter((case.task, case.laboratory) for case in cases)
    weights = np.array([counts[case.task, case.laboratory] ** -0.5 for case in cases])
    for task, share in WEIGHTS.items():
        of_task = np.array([case.task == task for case in cases])
        weights[of_task] *= share / (weights[of_task].sum() or 1.0)
    return weights / weights.sum()


def slopes_of(trials: Sequence[Trial], logs: Array) -> Array:
    """Of each case's loss, with respect to the logarithm of each constant."""
    nudged = [constants_of(logs + NUDGE * unit) for unit in np.eye(logs.size)]
    losses = np.array([[t.loss_near(c) for c in (constants_of(logs), *nudged)] for t in trials])
    return (losses[:, 1:] - losses[:, :1]) / NUDGE


def calibrate(cases: Sequence[Case], rounds: int) -> Constants:
    """Newton steps, with the outer products of the cases' slopes for the curvature (BHHH)."""
    cases = [case for case in cases if case.task in WEIGHTS]
    weights, guess = case_weights(cases), logs_of(FIRST_GUESS)

    def tried(logs: Array) -> tuple[float, list[Trial]]:
        trials = [Trial(case, constants_of(logs)) for case in cases]
        return weights @ [t.loss for t in trials] + PULL * np.sum((logs - guess) ** 2) / 2, trials

    logs = guess
    loss, trials = tried(logs)
    for _ in range(rounds):
        slopes = slopes_of(trials, logs)
        gradient = weights @ slopes + PULL * (logs - guess)
        curvature = 0.5 * (slopes.T * weights) @ slopes + 2 * PULL * np.eye(logs.size)
        step = -np.linalg.solve(curvature, gradient)
        for length in (1.5, 0.5, 0.15):
            new_loss, new_trials = tried(logs + length * step)
            if new_loss < loss - SETTLED:
                break
        if new_loss > loss - SETTLED:
            break
        logs, loss, trials = logs + length * step, new_loss, new_trials
        print(f"  loss {loss:.4f}", flush=True)
    return constants_of(logs)


def forecast_of(case: Case, constants: Constants) -> Array:
    """J at the later readings and its band, from the same draws as a user's band."""
    found = estimate_of(case, constants)
    result = FitResult(FORECAST.id, found.values, uncertainty=draws_from(found))
    rows = [[result.on_curve(c, c.duration), *band(result, c.duration, c.age)] for c in case.later]
    return np.hstack(rows)


def cross_validate(cases: Sequence[Case], folds: int, rounds: int) -> dict[str, Constants]:
    """For each laboratory, constants calibrated from the first guess without it."""
    counts = Counter(case.laboratory for case in cases if case.task != Task.COMPUTED)
    laboratories = [name for name, _ in counts.most_common()]
    blind = {}
    for fold in range(folds):
        left_out = laboratories[fold::folds]
        print(f"Without {', '.join(left_out)}", flush=True)
        found = calibrate([case for case in cases if case.laboratory not in left_out], rounds)
        print("  " + " ".join(f"{value:.3g}" for value in asdict(found).values()), flush=True)
        blind |= dict.fromkeys(left_out, found)
    return blind


def main() -> None:
    parser = argparse.ArgumentParser(description="Calibrate the prior of `forecast`.")
    parser.add_argument("--folds", type=int, default=5, help="0 skips the cross-validation")
    parser.add_argument("--rounds", type=int, default=5, help="the most steps of each search")
    arguments = parser.parse_args()
    cases = calibration_cases()
    best = calibrate(cases, arguments.rounds)
    for name, value in asdict(best).items():
        print(f"{name} = {value:.3g} (in use: {getattr(CALIBRATED, name):.3g})")
    measured = [case for case in cases if case.task != Task.COMPUTED]
    table = scores(measured, lambda case: forecast_of(case, best))
    print(f"\nOn the tests of the calibration [%]\n{table.round(1)}\n", flush=True)
    if arguments.folds:
        blind = cross_validate(cases, arguments.folds, arguments.rounds)
        table = scores(measured, lambda case: forecast_of(case, blind[case.laboratory]))
        print(f"\nOn laboratories that were left out [%]\n{table.round(1)}")


if __name__ == "__main__":
    main()

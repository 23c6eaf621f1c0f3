"""How far the forecast's band would narrow if the test ran on.

That does not depend on what the further readings will be, to first order: only on when they are
taken, and on the noise so far. The band will then lie elsewhere, most likely inside today's.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from creepfit_gui.assessment.bands import band
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.wording import counted, listed, percent
from creepfit_gui.fitting.fit import fit_model
from creepfit_gui.fitting.forecast.constants import CALIBRATED
from creepfit_gui.fitting.forecast.draws import draws_from, estimate_behind
from creepfit_gui.fitting.forecast.estimate import ForecastFit
from creepfit_gui.fitting.forecast.posterior import READINGS_PER_DECADE, Inference, NoiseLevel
from creepfit_gui.fitting.forecast.scope import why_not_concrete
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.models.laws.forecast import FORECAST

MONTHS = (1, 3, 12)
_MONTH = 365.25 / 12


class FutureBand(NamedTuple):
    """The 90 % band after so many more months of testing, drawn about today's forecast."""

    months: int
    low: float
    high: float
    half_width: float
    """Half the band's width, as a share of the forecast."""


@dataclass(frozen=True)
class LongerTest:
    """One forecast value, with its band now and after more months of testing."""

    kind: Kind
    value: float
    """The forecast of J [1/MPa] or R [MPa]."""
    now: FutureBand
    later: tuple[FutureBand, ...]

    @property
    def summary(self) -> str:
        gains = [
            f"±{percent(future.half_width)} after {counted(future.months, 'more month')}"
            for future in self.later
        ]
        return f"The band is ±{percent(self.now.half_width)} now, and would be {listed(gains)}."


def longer_test(
    result: FitResult,
    duration: float,
    age: float | None = None,
    conditions: Conditions = UNKNOWN,
    kind: Kind = "creep",
) -> LongerTest:
    """How the band at this load `duration` and loading `age` [d] narrows if all the tests go on.

    The answer is always that of the forecast, whichever model the result is of.

    Raises:
        InputError: If the tests are not of concrete.
    """
    if reason := why_not_concrete(result.curves):
        raise InputError(f"What a longer test would gain is only known for concrete, but {reason}.")
    if not result.law.has_prior:
        result = fit_model(result.curves, FORECAST.id, result.settings, shrinkage=result.shrinkage)
    low, high = np.hstack(band(result, [duration], age, kind, conditions)).tolist()
    age = result.coverage.age_or_tested(age)
    value = float(result.material(conditions).response(kind, duration, age))
    found, bands = estimate_behind(result), []
    for months in (0, *MONTHS):
        if months:
            longer = replace(result, uncertainty=draws_from(_after(found, result, months)))
            ends = np.hstack(band(longer, [duration], age, kind, conditions)).tolist()
            # More readings cannot widen it; only the chance of the draws can.
            if ends[1] - ends[0] < high - low:
                low, high = ends
        bands.append(FutureBand(months, low, high, (high - low) / (2 * value)))
    return LongerTest(kind, value, bands[0], tuple(bands[1:]))


def _after(found: ForecastFit, result: FitResult, months: int) -> ForecastFit:
    """The estimate if further readings fell on the forecast."""
    posterior, series, robust_weights = found.posterior, [], []
    for noise in found.inference.noises:
        seen = noise.series
        x = _further_durations(float(seen.x[-1]), months)
        y = result.on_curve(seen.curve, x, rough=True) if x.size else x
        series.append(replace(seen, x=np.append(seen.x, x), y=np.append(seen.y, y)))
        robust_weights += [posterior.noise.robust_weights[noise.rows], np.ones(x.size)]
    longer = Inference(series, found.inference.parameters, found.inference.delay)
    longer.response.anchor(posterior.values)
    state = replace(
        posterior, noise=NoiseLevel(posterior.noise.variance, np.concatenate(robust_weights))
    )
    narrower = longer.step(state, posterior.prior, CALIBRATED, pace=0.0, infer_noise=False)
    return replace(found, inference=longer, posterior=narrower)


def _further_durations(last: float, months: int) -> Array:
    """The durations of further readings, even in log time. They include those of fewer months."""
    ends = last + _MONTH * np.array([m for m in MONTHS if m <= months])
    if not (ends.size and last):
        return ends
    count = int(READINGS_PER_DECADE * math.log10(ends[-1] / last))
    return np.union1d(last * 10 ** (np.arange(1, count + 1) / READINGS_PER_DECADE), ends)

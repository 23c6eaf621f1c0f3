"""Which fit to extrapolate, and which describes the test best. docs/trust.md explains the rule."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from creepfit_gui.assessment.remarks import POOR_FIT
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.statistics import rms
from creepfit_gui.core.wording import percent
from creepfit_gui.fitting.forecast.scope import why_not_concrete
from creepfit_gui.fitting.points import select
from creepfit_gui.fitting.remarks import ignored_differences
from creepfit_gui.fitting.result import Check, FitResult

CLOSE = 2.0
"""The most that a plausible model's RMS error may be, as a multiple of the lowest."""
AS_GOOD_AS_MEASURED = 0.01
"""An RMS error that is always plausible: about as well as creep can be measured."""
SPECIMEN_SCATTER = 0.05
"""The relative difference between specimens of one concrete. A model within it still fits."""
TIE = 1.15
"""The factor within which a score cannot be told apart from the best."""
EXACT = 3e-4
"""The error that marks a curve as computed. No measured curve with `SPARE_READINGS` follows a law
this closely, both in its fit and in its held-out last factor of ten in time."""
SPARE_READINGS = 8
"""How many more readings than parameters a law needs for a very close fit to count."""
DECISIVE = 4.0
"""How many times closer than the forecast a law with `SPARE_READINGS` must fit to overrule it. The
forecast's error must also exceed `CLOSE` times that of measuring, and the law must predict the
held-out later readings `CLOSE` times better."""


class Verdict(StrEnum):
    """Why a model is recommended, or is not."""

    RECOMMENDED = "recommended"
    NO_PRIOR = "fits, but has only this test to extrapolate from"
    AS_GOOD = "as good, but no simpler"
    PREDICTS_WORSE = "predicts the held-out readings worse"
    STRAYS = "strays from the other fits beyond the data"
    NOT_EXACT = "fits, but another law is exact"
    NOT_TESTED = "could not be tested on held-out readings"
    LOOSE = "fits less closely"
    TOO_RICH = "too many parameters for these readings"
    STEADY_FLOW = "a constant rate of flow makes its prediction"
    NEGATIVE_RELAXATION = "its relaxation turns negative"
    IGNORES_CLIMATE = "ignores the tests' differing climates"
    IGNORES_DRYING = "cannot tell sealed from drying"
    UNPHYSICAL = "fails a physical check"
    NOT_CONCRETE = "for concrete only"


@dataclass(frozen=True)
class Recommendation:
    """The choice among the fits to the same data. Models are given by their ids."""

    model: str | None
    """The model to extrapolate, or None if none is recommended."""
    reason: str
    plausible: tuple[str, ...] = ()
    """The models that fit closely and are sound."""
    closest: str | None = None
    """The model that describes the test best."""
    verdicts: Mapping[str, Verdict] = field(default_factory=dict)
    """The verdict on each model that is ranked."""
    same_curves: tuple[tuple[str, ...], ...] = ()
    """Groups of models that give one curve, each with the one to show first."""


def recommend(results: Sequence[FitResult]) -> Recommendation:
    """Choose the model to extrapolate, from validated results for the same data."""
    ranked = [r for r in results if r.validation and not r.error and not r.law.elastic_only]
    verdicts = {r.model: verdict for r in ranked if (verdict := _disqualification(r))}
    allowed = [r for r in ranked if r.model not in verdicts]
    if not allowed:
        return Recommendation(None, _why_none(list(verdicts.values())), verdicts=verdicts)
    # With as many parameters as readings, a close fit means nothing. A prior makes up for that.
    supported = [r for r in allowed if r.aicc is not None or r.law.has_prior] or allowed
    verdicts |= {r.model: Verdict.TOO_RICH for r in allowed if r not in supported}
    closest = min(supported, key=_error)
    flaws = {r.model: flaw for r in supported if (flaw := _flaw(r))}
    sound = [r for r in supported if r.model not in flaws]
    if any(_fits(r, closest) for r in sound):
        verdicts |= flaws
        supported = sound
    limit = max(CLOSE * min(map(_error, supported)), AS_GOOD_AS_MEASURED)
    plausible = [r for r in supported if _error(r) <= limit]
    verdicts |= {r.model: Verdict.LOOSE for r in supported if r not in plausible}
    best, reason, others = _choose(supported, plausible)
    verdicts |= others | {best.model: Verdict.RECOMMENDED}
    if TIE * _error(closest) < _error(best) and _error(best) > EXACT:
        reason += f" {_name(closest)} describes the test best ({percent(closest.rel_rms)})."
    return Recommendation(
        model=best.model,
        reason=reason + _warning(best),
        plausible=tuple(r.model for r in supported if r in plausible or r is best),
        closest=closest.model,
        verdicts=verdicts,
        same_curves=same_curves(sorted(ranked, key=lambda r: (r is not best, r.n_parameters))),
    )


def _error(result: FitResult) -> float:
    return result.rel_rms or 0.0


def _name(result: FitResult) -> str:
    return result.law.name


def _failed(result: FitResult) -> list[Check]:
    return [finding.check for finding in result.validation.findings] if result.validation else []


def _fits(result: FitResult, closest: FitResult) -> bool:
    return _error(result) <= max(CLOSE * _error(closest), SPECIMEN_SCATTER)


def _disqualification(result: FitResult) -> Verdict | None:
    """What rules a model out, whatever the others are like."""
    if any(check.is_serious for check in _failed(result)):
        return Verdict.UNPHYSICAL
    if result.law.has_prior and why_not_concrete(result.curves):
        return Verdict.NOT_CONCRETE
    if "exposure" in ignored_differences(result):
        return Verdict.IGNORES_DRYING
    return None


def _flaw(result: FitResult) -> Verdict | None:
    """What rules a model out while a sound one fits."""
    if Check.STEADY_FLOW in _failed(result):
        return Verdict.STEADY_FLOW
    if Check.NEGATIVE_RELAXATION in _failed(result):
        return Verdict.NEGATIVE_RELAXATION
    if ignored_differences(result):
        return Verdict.IGNORES_CLIMATE
    return None


def _why_none(verdicts: Sequence[Verdict]) -> str:
    if not verdicts:
        why = "none could be fitted"
    elif Verdict.IGNORES_DRYING in verdicts:
        why = "no sound one of them tells sealed from drying curves. Add the forecast or a code"
    elif set(verdicts) == {Verdict.NOT_CONCRETE}:
        why = "the forecast is for concrete, and this does not look like it"
    else:
        why = "every fit fails a physical check"
    return f"No model is recommended: {why}."


def _choose(
    supported: Sequence[FitResult], plausible: Sequence[FitResult]
) -> tuple[FitResult, str, dict[str, Verdict]]:
    """The best model, the reason, and the verdicts on the plausible ones."""
    if exact := [r for r in plausible if _is_exact(r)]:
        best = min(exact, key=lambda r: (r.n_parameters, r.rel_rms))
        verdicts = {
            r.model: Verdict.AS_GOOD if r in exact else Verdict.NOT_EXACT for r in plausible
        }
        return best, f"The curves follow {_name(best)} exactly, as computed ones do.", verdicts
    best, reason, verdicts = _best_on_this_test(plausible)
    forecast = next((r for r in supported if r.law.has_prior), None)
    if forecast is None:
        return best, reason, verdicts
    if _overrules(best, forecast):
        reason += f" The forecast follows these data far less well ({percent(forecast.rel_rms)})."
        return best, reason, verdicts
    reason = (
        "Extrapolate with Forecast, which has predicted measured concrete best; here "
        f"{_errors_text(forecast)}."
    )
    return forecast, reason, {r.model: Verdict.NO_PRIOR for r in plausible}


def _is_exact(result: FitResult) -> bool:
    if result.law.has_prior or result.holdout_time is None:
        return False
    return _has_spare_readings(result) and max(_error(result), result.holdout_time) <= EXACT


def _has_spare_readings(result: FitResult) -> bool:
    readings = sum(series.x.size for series in select(result.curves, result.settings))
    return readings >= (result.n_parameters or 0) + SPARE_READINGS


def _overrules(rival: FitResult, forecast: FitResult) -> bool:
    """Whether the rival is recommended over the forecast. A hold-out inside a short test is a weak
    guide, so it never decides alone."""
    if not _fits(forecast, rival):
        return _predicts_better(rival, forecast)
    if rival.holdout_time is None or forecast.holdout_time is None:
        return False
    return (
        _has_spare_readings(rival)
        and _error(forecast) > max(DECISIVE * _error(rival), CLOSE * AS_GOOD_AS_MEASURED)
        and forecast.holdout_time > CLOSE * rival.holdout_time
    )


def _predicts_better(one: FitResult, other: FitResult) -> bool:
    if one.holdout_time is None or other.holdout_time is None:
        return _error(other) > POOR_FIT
    return one.holdout_time < other.holdout_time


def _best_on_this_test(
    plausible: Sequence[FitResult],
) -> tuple[FitResult, str, dict[str, Verdict]]:
    """The choice without a prior, by the fit, the hold-out errors and the consensus."""
    tested = [r for r in plausible if r.holdout_time is not None]
    if not tested:
        best = min(plausible, key=lambda r: (r.n_parameters, r.rel_rms))
        reason = (
            f"{_name(best)} is the simplest close fit. The curves are too short to hold out "
            "their later readings, so the data cannot tell which model predicts best."
        )
        return best, reason, {r.model: Verdict.AS_GOOD for r in plausible}
    errors = _errors_on_this_test(tested)
    distances = distances_from_consensus(tested, [errors[r] for r in tested])
    scores = {r: math.hypot(errors[r], d) for r, d in zip(tested, distances, strict=True)}
    unbeaten = [r for r in tested if not any(_beats(other, r) for other in tested)]
    tie = TIE * min(scores[r] for r in unbeaten) + 1e-6
    level = [r for r in unbeaten if scores[r] <= tie]
    best = min(level, key=lambda r: (r.n_parameters, scores[r]))

    def verdict(result: FitResult) -> Verdict:
        if result not in scores:
            return Verdict.NOT_TESTED
        if result in level:
            return Verdict.AS_GOOD
        if errors[result] <= errors[best]:
            return Verdict.STRAYS
        return Verdict.PREDICTS_WORSE if _predicts_better(best, result) else Verdict.LOOSE

    if len(level) > 1:
        claim = "is the simplest of the fits that the data cannot tell apart"
    elif len(plausible) > 1:
        claim = f"is the safest predictor of the {len(plausible)} plausible fits"
    else:
        claim = "is the only plausible fit"
    return (
        best,
        f"{_name(best)} {claim}: {_errors_text(best)}.",
        {r.model: verdict(r) for r in plausible},
    )


def _errors_on_this_test(results: Sequence[FitResult]) -> dict[FitResult, float]:
    """The root sum of squares of each fit's RMS and hold-out errors. That for other ages counts
    only if the user has asked for further ages."""
    by_age = all(
        r.validation and r.validation.target.design_ages and r.holdout_age for r in results
    )
    return {
        r: math.hypot(_error(r), r.holdout_time or 0.0, (r.holdout_age or 0.0) if by_age else 0.0)
        for r in results
    }


def _beats(one: FitResult, other: FitResult) -> bool:
    """Whether `one` has lower fit and hold-out errors, and is no worse in any other column. With
    more parameters than `other`, its errors must be far lower."""
    margin = 1.01 if (one.n_parameters or 0) <= (other.n_parameters or 0) else CLOSE
    return (
        margin * _error(one) < _error(other)
        and margin * (one.holdout_time or 0.0) < (other.holdout_time or 0.0)
        and (one.holdout_age or 0.0) <= (other.holdout_age or 0.0)
        and set(_failed(one)) <= set(_failed(other))
    )


def _errors_text(result: FitResult) -> str:
    text = f"it fits within {percent(result.rel_rms)}"
    if result.holdout_time is None:
        return text
    held_out = percent(result.holdout_time)
    return f"{text} and predicts the rest of each test from its first tenth within {held_out}"


def _warning(best: FitResult) -> str:
    if flaw := _flaw(best):
        return f" No sound model fits, and this one is flawed: {flaw}."
    has_outliers = any(series.outliers for series in select(best.curves, best.settings))
    if _error(best) > SPECIMEN_SCATTER and has_outliers and not best.settings.robust:
        return " Readings far off their neighbours inflate the errors: see the remarks."
    if _error(best) > POOR_FIT:
        return " That is a poor fit: check that the curves are of one material and climate."
    if (best.holdout_time or 0.0) > POOR_FIT:
        return " The hold-out error is large, so mind the band beyond the data."
    if _failed(best):
        return " Mind its cautions for unloading and imposed strains."
    return ""


# Where fits to the same data agree beyond them.

_SAME = 1e-3
"""The relative difference below which two curves count as the same."""


def distances_from_consensus(results: Sequence[FitResult], errors: Sequence[float]) -> list[float]:
    """Each fit's relative distance from the median of the fits, at ten times the tests' length.

    The median is weighted by the inverse of the `errors`.
    """
    ahead = np.array([_ten_times_ahead(result) for result in results])
    ahead = ahead[:, np.isfinite(ahead).all(axis=0)]
    if not ahead.size:
        return [0.0] * len(results)
    # With one loading age several models are the same curve, which must get only one vote.
    voters = np.unique(ahead.round(4), axis=0, return_index=True)[1]
    weights = 1 / (np.array(errors)[voters] + 1e-9)
    middle = np.quantile(ahead[voters], 0.5, axis=0, weights=weights, method="inverted_cdf")
    return [rms(prediction - middle) / (rms(middle) or 1.0) for prediction in ahead]


def _ten_times_ahead(result: FitResult) -> Array:
    """Each test's response at ten times the longest duration, relative to its readings."""
    curves = [s.curve for s in select(result.curves, result.settings)]
    x = np.array([10 * max(curve.duration[-1] for curve in curves)])

    def relative(curve: Curve) -> float:
        return float(result.on_curve(curve, x, rough=True)[0]) / (np.abs(curve.value).max() or 1.0)

    return np.array([relative(curve) for curve in curves])


def same_curves(results: Sequence[FitResult]) -> tuple[tuple[str, ...], ...]:
    """The groups of two or more fits that agree in every test up to the design life, in order."""
    groups: list[list[FitResult]] = []
    for result in results:
        group = next((group for group in groups if _are_same(group[0], result)), None)
        if group is None:
            groups.append([result])
        else:
            group.append(result)
    return tuple(tuple(result.model for result in group) for group in groups if len(group) > 1)


def _are_same(one: FitResult, other: FitResult) -> bool:
    errors = one.rel_rms or 0.0, other.rel_rms or 0.0
    if not (one.validation and math.isclose(*errors, rel_tol=0.01, abs_tol=1e-6)):
        return False
    end = max(one.validation.target.design_life, one.coverage.longest)
    x = np.geomspace(one.coverage.shortest, end, 12)
    return all(
        np.allclose(
            one.on_curve(s.curve, x, rough=True), other.on_curve(s.curve, x, rough=True), _SAME, 0.0
        )
        for s in select(one.curves, one.settings)
    )

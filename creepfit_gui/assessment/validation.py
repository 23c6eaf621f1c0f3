"""Validating a fit: how well it predicts readings that it has not seen, and its physical checks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.assessment.physical_checks import levelling_off, physical_findings
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.remarks import Remark, information
from creepfit_gui.core.statistics import rms
from creepfit_gui.fitting.fit import Tick, no_tick, refit
from creepfit_gui.fitting.points import (
    fitted_series,
    in_range,
    kind_scales,
    outlier_rows,
    rounded_age,
)
from creepfit_gui.fitting.result import FitResult, HeldOut, Validation
from creepfit_gui.fitting.settings import FitSettings, Target, effective_settings

Split = tuple[list[Curve], list[Curve]]
"""Curves for the refit, and curves to predict."""


def validate(result: FitResult, target: Target, tick: Tick = no_tick) -> FitResult:
    """The result with its hold-out errors and physical checks."""
    if result.error or result.law.elastic_only:
        return replace(result, validation=Validation(target))
    known = result.validation
    if known is None:
        remarks: list[Remark] = []
        whole = replace(result, curves=tuple(_as_fitted(c, result.settings) for c in result.curves))
        time_error, by_time = _hold_out(whole, [_by_time(whole)], "later times", remarks, tick)
        age_error, by_age = _hold_out(whole, _by_age(whole), "other ages", remarks, tick)
        known = Validation(target, (), time_error, age_error, by_time, by_age, tuple(remarks))
    checked = replace(
        known,
        target=target,
        findings=physical_findings(result, target),
        levels_off=levelling_off(result, target),
    )
    return replace(result, validation=checked)


def _as_fitted(curve: Curve, settings: FitSettings) -> Curve:
    """The curve with the outliers excluded that a robust fit has set aside. A refit to part of the
    curve might not recognise them."""
    if not settings.robust:
        return curve
    excluded = curve.excluded.copy()
    excluded[outlier_rows(curve, settings)] = True
    return replace(curve, excluded=excluded)


def _part(curve: Curve, keep: NDArray[np.bool_]) -> list[Curve]:
    """A copy with these readings only, so that no others can reach a refit by any route."""
    if not keep.any():
        return []
    duration, value, excluded = curve.duration[keep], curve.value[keep], curve.excluded[keep]
    return [replace(curve, duration=duration, value=value, excluded=excluded)]


def _by_time(result: FitResult) -> Split:
    """The readings up to a tenth of each curve's last fitted duration, and the later ones."""
    early, late = [], []
    for curve in result.curves:
        fitted = curve.duration[in_range(curve, result.settings)]
        if fitted.size:
            seen = curve.duration <= fitted[-1] / 10 * (1 + 1e-9)
            early += _part(curve, seen)
            late += _part(curve, ~seen)
    return early, late


def _by_age(result: FitResult) -> list[Split]:
    ages = result.coverage.ages
    if len(ages) < 3:
        return []
    return [
        (
            [c for c in result.curves if rounded_age(c.age or 0.0) != age],
            [c for c in result.curves if rounded_age(c.age or 0.0) == age],
        )
        for age in ages
    ]


def _hold_out(
    result: FitResult, splits: Sequence[Split], what: str, remarks: list[Remark], tick: Tick
) -> tuple[float | None, tuple[HeldOut, ...]]:
    """The relative RMS error over all held-out readings, and those readings."""
    model = result.law
    settings = effective_settings(result.settings, model)
    series, predictions = [], []
    try:
        for seen, unseen in splits:
            blind = refit(seen, result.model, result.settings, tick, result.shrinkage)
            for s in fitted_series(model, unseen, settings):
                series.append(s)
                predictions.append(blind.on_curve(s.curve, s.x))
    except InputError as problem:
        remarks.append(
            information(
                "no-hold-out",
                f"No hold-out error for the {what}: the refit failed. " + problem.message,
            )
        )
        return None, ()
    if not series or not np.isfinite(np.concatenate(predictions)).all():
        return None, ()
    misfit = np.concatenate([p - s.y for p, s in zip(predictions, series, strict=True)])
    held = tuple(
        HeldOut(s.curve.name, s.curve.kind, s.curve.age, s.x, s.y, predicted)
        for s, predicted in zip(series, predictions, strict=True)
    )
    return rms(misfit / kind_scales(series)), held

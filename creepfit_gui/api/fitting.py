"""Fitting and comparing models."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from creepfit_gui.api.arguments import keywords
from creepfit_gui.assessment import recommendation, validation
from creepfit_gui.assessment.ensemble import parameter_intervals, with_draws
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.core.errors import InputError
from creepfit_gui.fitting import fit as fitter
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.fitting.settings import Target
from creepfit_gui.models.registry import find_model
from creepfit_gui.project.planning import Ends, FitChoices


def compare(
    curves: Sequence[Curve],
    models: Sequence[str] | None = None,
    *,
    shrinkage: Sequence[ShrinkageCurve] = (),
    strength: float | None = None,
    validate: bool = False,
    design_life: float = Target.design_life,
    design_ages: Sequence[float] = (),
    preset: str | None = None,
    weights: str = "auto",
    robust: bool = False,
    binning: bool = True,
    fit_range: Ends = (None, None),
    times: Sequence[float] = (),
    time_range: Ends = (None, None),
    per_decade: int | None = None,
    terms: int | None = None,
    tolerance: float | None = None,
    elastic: str = "series",
    thermal: str = "activation",
    fix: Mapping[str, float] | None = None,
    bounds: Mapping[str, Ends] | None = None,
    options: Mapping[str, str] | None = None,
) -> list[FitResult]:
    """Fit several models to the same curves. No starting values are needed.

    In `fix`, `bounds` and `options` a name goes to every model that has it, and "model.name" to
    that model alone.

    Args:
        curves: The tests of one material.
        models: Ids, as `creepfit models` lists them; by default the usual ones for these data.
        shrinkage: Measured shrinkage of the same concrete, from `read_shrinkage`.
        strength: Mean cylinder strength at 28 days [MPa], for the curves that state none.
        validate: Also refit without the last decade and without each age, and check the physics.
        design_life: Longest load duration that the checks cover [d].
        design_ages: Further loading ages that they cover [d].
        preset: "argyris-1977" for the settings of that paper.
        weights: "uniform", "relative" to divide each residual by its reading, or "auto".
        robust: Let outliers count for less.
        binning: Average a record of over 1,000 readings in bins equal in log time.
        fit_range: Shortest and longest load duration to fit [d]; None leaves an end open.
        times: Fixed retardation times [d].
        time_range: Shortest and longest fixed time [d].
        per_decade: Number of fixed times in a decade.
        terms: Fit so many units, with free times.
        tolerance: Fit the fewest units whose relative RMS error is within this, such as 0.01.
        elastic: The form of the aging elastic part: "series", "power" or "measured".
        thermal: For several temperatures: "activation", "wlf", "interpolate" or "ignore".
        fix: Values to hold, in days and MPa, such as `{"m": 0.1}`.
        bounds: Ranges, such as `{"q4": (0, 1e-5)}`. A bound frees a parameter that is held.
        options: A model's options, such as `{"mode": "predicted"}`.

    Returns:
        A result for each model, with its `parameters` in days and MPa and its relative error
        `rel_rms`. One that could not be fitted has the reason in `error`.

    Raises:
        InputError: If a model or a setting is not known.
    """
    choices = FitChoices(**keywords(locals(), but=("curves", "shrinkage", "strength", "validate")))
    if strength is not None:
        known = Conditions(strength=strength)
        curves = [replace(curve, conditions=known.updated(curve.conditions)) for curve in curves]
    planned = choices.plan(curves)
    ids = planned.models or fitter.default_models(curves, planned.settings)
    results = list(fitter.compare(curves, ids, planned.settings, shrinkage=shrinkage))
    if validate:
        return [validation.validate(result, planned.target) for result in results]
    return results


def fit(
    curves: Sequence[Curve],
    model: str,
    *,
    shrinkage: Sequence[ShrinkageCurve] = (),
    strength: float | None = None,
    validate: bool = False,
    design_life: float = Target.design_life,
    design_ages: Sequence[float] = (),
    preset: str | None = None,
    weights: str = "auto",
    robust: bool = False,
    binning: bool = True,
    fit_range: Ends = (None, None),
    times: Sequence[float] = (),
    time_range: Ends = (None, None),
    per_decade: int | None = None,
    terms: int | None = None,
    tolerance: float | None = None,
    elastic: str = "series",
    thermal: str = "activation",
    fix: Mapping[str, float] | None = None,
    bounds: Mapping[str, Ends] | None = None,
    options: Mapping[str, str] | None = None,
) -> FitResult:
    """Fit one model. No starting values are needed.

    Args:
        curves: The tests of one material.
        model: Its id, such as "forecast" or "solidification".
        shrinkage: Measured shrinkage of the same concrete, from `read_shrinkage`.
        strength: Mean cylinder strength at 28 days [MPa], for the curves that state none.
        validate: Also refit without the last decade and without each age, and check the physics.
        design_life: Longest load duration that the checks cover [d].
        design_ages: Further loading ages that they cover [d].
        preset: "argyris-1977" for the settings of that paper.
        weights: "uniform", "relative" to divide each residual by its reading, or "auto".
        robust: Let outliers count for less.
        binning: Average a record of over 1,000 readings in bins equal in log time.
        fit_range: Shortest and longest load duration to fit [d]; None leaves an end open.
        times: Fixed retardation times [d].
        time_range: Shortest and longest fixed time [d].
        per_decade: Number of fixed times in a decade.
        terms: Fit so many units, with free times.
        tolerance: Fit the fewest units whose relative RMS error is within this, such as 0.01.
        elastic: The form of the aging elastic part: "series", "power" or "measured".
        thermal: For several temperatures: "activation", "wlf", "interpolate" or "ignore".
        fix: Values to hold, in days and MPa, such as `{"m": 0.1}`.
        bounds: Ranges, such as `{"q4": (0, 1e-5)}`. A bound frees a parameter that is held.
        options: A model's options, such as `{"mode": "predicted"}`.

    Returns:
        The result, with its `parameters` in days and MPa and its relative error `rel_rms`.

    Raises:
        InputError: If the model cannot be fitted to these curves.
    """
    (result,) = compare(curves, [model], **keywords(locals(), but=("curves", "model")))
    if result.error:
        raise InputError(f"{find_model(model).name} cannot be fitted. " + result.error)
    return result


def recommend(results: Sequence[FitResult]) -> tuple[str | None, str]:
    """Choose the model to extrapolate with.

    Args:
        results: Fits to the same curves. Any that are not validated are checked for 50 years.

    Returns:
        The model's id, or None if no fit is sound, and the reason.
    """
    validated = [
        result if result.validation else validation.validate(result, Target()) for result in results
    ]
    found = recommendation.recommend(validated)
    return found.model, found.reason


def intervals(result: FitResult) -> dict[str, tuple[float, float]]:
    """Give the 90 % interval of each parameter that the data determine.

    Args:
        result: A fit.

    Returns:
        The low and the high value by the parameter's name, in days and MPa.
    """
    return parameter_intervals(with_draws(result))

"""Turning a fit and the user's options into a `Request`: exactly what is to be exported."""

import numpy as np

from creepfit_gui.assessment.bands import band_end
from creepfit_gui.assessment.moduli import static_duration
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.export.declaration import AgingSupport, Format, Request
from creepfit_gui.export.material import exported_material, exported_shrinkage
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.export.text import Units
from creepfit_gui.fitting.fit import Tick
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.fitting.settings import Target
from creepfit_gui.material.material import ANY_AGE, Material, missing_elastic_part
from creepfit_gui.mechanics.chain_fitting import decade_times, log_grid

NARROW_THE_RANGE = (
    "Narrow the range (" + option("from_duration") + " and " + option("to_duration") + ")"
)

_MOST_AGES = 8
_MOST_DECADES, _MOST_DECADES_WITH_AGING = 50, 16
"""The widest ranges of durations, in powers of ten. Beyond these a conversion takes minutes."""
_DESIGN_AGES = (3, 7, 14, 28, 56, 90, 180, 365, 730, 1825, 3650, 10_000)
_ONLY_WHERE_TAKEN = {"deck": "a test deck", "constant_bulk": "a constant bulk modulus"}


def default_span(result: FitResult, design_life: float | None) -> tuple[float, float]:
    """The default load durations [d]: from the power of ten below the first reading to the design
    life.

    The usual design life is not applied to a test of less than a day on a material without an age.
    """
    coverage, usual_life = result.coverage, Target().design_life
    shortest = float(decade_times(coverage.shortest, coverage.shortest)[0])
    life = design_life or (result.validation.target if result.validation else Target()).design_life
    if life == usual_life and not coverage.ages and coverage.longest < 1:
        life = 0.0
    return shortest, max(coverage.longest, life, 10 * shortest)


def first_age(result: FitResult) -> float:
    return result.coverage.ages[0] if result.coverage.ages else ANY_AGE


def has_model(material: Material, format: Format, options: ExportOptions, age: float) -> bool:
    return format.has_model is not None and format.has_model(material, options, age)


def make_request(result: FitResult, format: Format, options: ExportOptions, tick: Tick) -> Request:
    as_fitted = result.material(options.member)
    _refuse_unsuitable(result, format, options)
    age, span = options.age or first_age(result), _span(result, format, options)
    _refuse_wide_range(span, as_fitted)
    shrinkage = exported_shrinkage(result, options, age, span[1])
    if options.band is not None:
        result = band_end(result, options.band, options.member, age, span, tick)
    material = exported_material(result, options, age)
    native = options.native and has_model(material, format, options, age)
    aging = AgingSupport.OWN_LAW if native else format.aging
    if aging is AgingSupport.LOST and as_fitted.is_aging and options.age is None:
        _refuse_open_age(result, format)
    request = Request(
        result=result,
        material=material,
        shrinkage=shrinkage,
        options=options,
        units=Units(options.stress_unit, format.time_unit or options.time_unit),
        aging=aging,
        native=native,
        kind="creep" if native else _kind(result, format, options, material),
        age=age,
        ages=_checked_ages(result, format, options, material, aging, span[1]),
        durations=np.union1d(log_grid(*span, 20), span),
    )
    if not model_curves(request).any():
        raise InputError(
            f"This fit of {material.model.name} is zero from {span[0]:g} to {span[1]:g} d. "
            "Check its parameters and the range of load durations."
        )
    return request


def model_curves(request: Request, ages: tuple[float, ...] = ()) -> Array:
    """The function that the export must follow, with a row for each age."""
    material = request.material
    curves = np.array(
        [material.response(request.kind, request.durations, age) for age in ages or request.ages]
    )
    if not np.isfinite(curves).all():
        raise missing_elastic_part(material.model, f"it gives no finite {request.kind} curve")
    return curves


def _refuse_unsuitable(result: FitResult, format: Format, options: ExportOptions) -> None:
    for name, what in _ONLY_WHERE_TAKEN.items():
        if getattr(options, name) and name not in format.takes:
            raise InputError(
                f"The format {format.id} cannot hold {what}. Leave out " + option(name) + "."
            )
    if options.constant_bulk and result.coverage.loading == "bulk":
        raise InputError(
            "The tests measured how the bulk modulus changes, so it cannot be constant. "
            + ("Leave out " + option("constant_bulk") + ".")
        )
    if format.for_solver or format.for_design:
        result.require_elastic_part(
            f"in the format {format.id} it would not deform on loading. Only json, chain-table "
            "and creep-table can hold creep alone"
        )


def _refuse_open_age(result: FitResult, format: Format) -> None:
    tested = result.coverage.ages
    if len(tested) == 1:
        return
    ages = ", ".join(f"{age:g}" for age in tested)
    hint = f"; the tests were loaded at {ages} d." if tested else ", in days."
    raise InputError(
        f"{result.material().model.name} ages and the format {format.id} does not, so it holds "
        + ("for one age at loading. Choose that with " + option("age") + hint)
    )


def _refuse_wide_range(span: tuple[float, float], material: Material) -> None:
    shortest, longest = span
    most = _MOST_DECADES_WITH_AGING if material.is_aging else _MOST_DECADES
    if longest > shortest * 10.0**most:
        raise InputError(
            f"Load durations from {shortest:g} to {longest:g} d span over {most} powers of ten. "
            + NARROW_THE_RANGE
            + "."
        )


def _span(result: FitResult, format: Format, options: ExportOptions) -> tuple[float, float]:
    """The shortest and longest duration [d]. An end left open gives way to one that is set."""
    shortest, longest = default_span(result, options.design_life)
    longest = options.to_duration or max(longest, 10 * (options.from_duration or 0.0))
    shortest = options.from_duration or min(shortest, longest / 10)
    if format.for_design:  # the creep coefficient counts from the strain at that duration
        shortest = max(options.from_duration or 0.0, static_duration(result)) or shortest
        longest = max(longest, 2 * shortest)
    return shortest, longest


def _kind(result: FitResult, format: Format, options: ExportOptions, material: Material) -> Kind:
    """The function that the export follows, creep or relaxation. A chain for one age should repeat
    the test; with aging, either function defines both."""
    if format.kind is not None:
        return format.kind
    if options.match is not None and "match" in format.takes:
        return options.match
    measured = {curve.kind for curve in result.curves}
    if format.aging is not AgingSupport.COMPLETE and len(measured) == 1:
        return measured.pop()
    return material.model.kind


def _checked_ages(
    result: FitResult,
    format: Format,
    options: ExportOptions,
    material: Material,
    aging: AgingSupport,
    longest: float,
) -> tuple[float, ...]:
    """The ages at loading for which the export must hold."""
    first, tested = options.age or first_age(result), result.coverage.ages
    later = [age for age in tested if age > 1.001 * first]
    if aging is AgingSupport.OWN_LAW:
        return (first, *_thinned(later))
    if not material.is_aging or aging in (AgingSupport.LOST, AgingSupport.PARAMETERS):
        return (first,)
    if aging is AgingSupport.COMPLETE:
        # Stress changes all through a run, so a table must hold for loading up to its end.
        run = max(longest, first / 100)
        during_run = first + np.geomspace(min(first, run) / 30, run, 24)
        return (first, *sorted([*_thinned(later), *during_run.tolist()]))
    if format.for_design:
        usual = [float(age) for age in _DESIGN_AGES if 1.001 * first < age < first + longest]
        return (first, *sorted({*_thinned(later), *usual}))
    return (first,) if options.age is not None else (first, *later)


def _thinned(ages: list[float]) -> list[float]:
    if len(ages) <= _MOST_AGES:
        return ages
    return [ages[k] for k in np.linspace(0, len(ages) - 1, _MOST_AGES, dtype=int)]

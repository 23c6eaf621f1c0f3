"""The Python API, in days, MPa, °C and mm. docs/api.md says what of it is public."""

import inspect
import os
import textwrap
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.assessment import bands, recommendation, validation
from creepfit_gui.assessment import design_values as design
from creepfit_gui.assessment.ensemble import parameter_intervals, with_draws
from creepfit_gui.assessment.prediction import prediction, run_history
from creepfit_gui.assessment.remarks import remarks_on
from creepfit_gui.assessment.shrinkage import member_shrinkage
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import CONDITIONS, Conditions
from creepfit_gui.core.curves import Curve, Kind, ShrinkageCurve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import Option
from creepfit_gui.core.remarks import Remark, caution, serious_among, warnings_among
from creepfit_gui.export import block as blocks
from creepfit_gui.export.options import EXPORT_OPTIONS, ExportOptions
from creepfit_gui.fitting import fit as fitter
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.fitting.settings import Target
from creepfit_gui.material.chains import (
    USUAL_ORDER,
    ComplexModulus,
    complex_modulus_of,
    continuous_spectrum,
)
from creepfit_gui.material.history import History
from creepfit_gui.material.simulation import Response
from creepfit_gui.project import storage
from creepfit_gui.project.document import Dataset, Project
from creepfit_gui.project.planning import FIT_OPTIONS, FitChoices
from creepfit_gui.reading.option_kinds import Ends, member_options
from creepfit_gui.reading.options import ReadOptions, reading_options
from creepfit_gui.reading.reader import FileContents, read_source
from creepfit_gui.reading.source import load_source

# What the public functions share in taking arguments and giving warnings.

FileName = str | os.PathLike[str]


Documented = TypeVar("Documented", bound=Callable[..., Any])


class RemarkWarning(UserWarning):
    """A warning that carries its `remark`, whose code and severity a program can test."""

    def __init__(self, remark: Remark) -> None:
        super().__init__(str(remark))
        self.remark = remark

    def __reduce__(self) -> tuple[type["RemarkWarning"], tuple[Remark]]:
        return RemarkWarning, (self.remark,)


def _warn(found: Iterable[Remark]) -> None:
    """Give the warnings among the remarks. A public function must call this itself, so that each
    warning names the user's line."""
    for remark in warnings_among(found):
        warnings.warn(RemarkWarning(remark), stacklevel=3)


def _kind(relaxation: bool) -> Kind:
    return "relaxation" if relaxation else "creep"


def _with_help_on(options: Mapping[str, Option]) -> Callable[[Documented], Documented]:
    """Put an entry for each option in place of the line "{options}" in a function's docstring."""

    def fill(function: Documented) -> Documented:
        entries = (f"{name}: {o.explanation(o.kind.in_python)}" for name, o in options.items())
        lines = [textwrap.fill(entry, 88, subsequent_indent="    ") for entry in entries]
        text = textwrap.indent("\n".join(lines), "    ")
        function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace("    {options}", text)
        return function

    return fill


def _keywords(arguments: Mapping[str, Any], *, but: tuple[str, ...]) -> dict[str, Any]:
    """A function's `locals()` on entry, to hand on. Its `**others` are spread among them."""
    own = {name: value for name, value in arguments.items() if name not in (*but, "others")}
    return own | arguments.get("others", {})


def _conditions_in(arguments: Mapping[str, Any]) -> Conditions:
    """The conditions among a function's `locals()`, with its `**conditions`."""
    named = {name: value for name, value in arguments.items() if name in CONDITIONS}
    return Conditions(**named, **arguments.get("conditions", {}))


# Reading files.


@_with_help_on(reading_options())
def read(
    path: FileName,
    *,
    quantity: str | None = None,
    time_unit: str | None = None,
    value_unit: str | None = None,
    time_is: str | None = None,
    age: float | None = None,
    stress: float | None = None,
    strain: float | None = None,
    load_steps: Sequence[tuple[float, float]] | None = None,
    cast: str | None = None,
    loaded: str | None = None,
    unloaded: str | None = None,
    loading: str | None = None,
    phi_convention: str | None = None,
    temperature: float | None = None,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    curing_temperature: float | None = None,
    strength: float | None = None,
    modulus: float | None = None,
    gauge_length: float | None = None,
    gauge_factor: float | None = None,
    force: float | None = None,
    area: float | None = None,
    diameter: float | None = None,
    section: str | None = None,
    columns: Sequence[str] | None = None,
    sheets: Sequence[str] | None = None,
    first_row: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    loading_time: float | None = None,
    unloading_time: float | None = None,
    average: str | None = None,
    companion: str | None = None,
    shrinkage: str | None = None,
    zero: str | None = None,
    sign: str | None = None,
    bins: int | None = None,
    **others: Any,
) -> list[Curve]:
    """Read the creep and relaxation curves in a text file or a workbook.

    The options supply what the file leaves unsaid. None leaves the matter to the file.

    Args:
        path: The file.
        {options}

    Returns:
        The curves, with durations in days and J in 1/MPa or R in MPa. Shrinkage is not among
        them: see `read_shrinkage`.

    Raises:
        InputError: If the file cannot be read, or its meaning is in doubt. The message names the
            option that settles it.
    """
    contents = _contents(path, _keywords(locals(), but=("path",)))
    _warn(contents.remarks)
    if not contents.curves:
        text = f"{os.fspath(path)} holds only shrinkage. Read it with read_shrinkage."
        _warn([caution("only-shrinkage", text)])
    return list(contents.curves)


def read_shrinkage(
    path: FileName,
    *,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    strength: float | None = None,
    **options: Any,
) -> list[ShrinkageCurve]:
    """Read the shrinkage in a file: a table of shrinkage, or the companions of creep tests.

    Args:
        path: The file.
        humidity: Relative humidity of the air, from 0 to 1, or "sealed".
        size: Notional size, 2 × area / drying perimeter [mm].
        drying_age: Age at which drying starts [d].
        strength: Mean cylinder strength at 28 days [MPa].
        **options: Any other option of `read`.

    Returns:
        The curves, with durations in days and strains as plain numbers, shortening negative.
        Pass them to `fit` or `compare` as `shrinkage`.

    Raises:
        InputError: As `read` does.
    """
    specimen = {"humidity": humidity, "size": size, "drying_age": drying_age, "strength": strength}
    contents = _contents(path, specimen | options)
    _warn(contents.remarks)
    return list(contents.shrinkage)


def _contents(path: FileName, options: dict[str, Any]) -> FileContents:
    return read_source(load_source(os.fspath(path), ReadOptions(**options)))


# Fitting and comparing models.


@_with_help_on(FIT_OPTIONS)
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
    **others: Any,
) -> list[FitResult]:
    """Fit several models to the same curves. No starting values are needed.

    It gives no warnings, since some models fit poorly in any comparison. Ask `remarks` for those
    on a result.

    Args:
        curves: The tests of one material.
        models: Ids, as `creepfit models` lists them; by default the usual ones for these data.
        shrinkage: Measured shrinkage of the same concrete, from `read_shrinkage`.
        strength: Mean cylinder strength at 28 days [MPa], for the curves that state none.
        validate: Also refit to the first tenth of each test and without each age in turn, to
            see how well the rest is predicted, and check the physics.
        {options}

    Returns:
        A result for each model, with its `parameters` in days and MPa and its relative error
        `rel_rms`. One that could not be fitted has the reason in `error`.

    Raises:
        InputError: If a model or a setting is not known.
    """
    given = _keywords(locals(), but=("curves", "models", "shrinkage", "strength", "validate"))
    choices = FitChoices.of(models, given)
    if strength is not None:
        known = Conditions(strength=strength)
        curves = [replace(curve, conditions=known.updated(curve.conditions)) for curve in curves]
    planned = choices.plan(curves)
    ids = planned.models or fitter.default_models(curves, planned.settings)
    results = list(fitter.compare(curves, ids, planned.settings, shrinkage=shrinkage))
    if validate:
        return [validation.validate(result, planned.target) for result in results]
    return results


@_with_help_on(FIT_OPTIONS)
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
    **others: Any,
) -> FitResult:
    """Fit one model, and warn of its serious remarks. No starting values are needed.

    Args:
        curves: The tests of one material.
        model: Its id, such as "forecast" or "solidification".
        shrinkage: Measured shrinkage of the same concrete, from `read_shrinkage`.
        strength: Mean cylinder strength at 28 days [MPa], for the curves that state none.
        validate: Also refit to the first tenth of each test and without each age in turn, to
            see how well the rest is predicted, and check the physics.
        {options}

    Returns:
        The result, with its `parameters` in days and MPa and its relative error `rel_rms`.

    Raises:
        InputError: If the model cannot be fitted to these curves.
    """
    (result,) = compare(curves, [model], **_keywords(locals(), but=("curves", "model")))
    if result.error:
        raise InputError(f"{result.law.name} cannot be fitted. " + result.error)
    _warn(serious_among(remarks_on(result)))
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
    for result in validated:
        if result.model == found.model:
            _warn(serious_among(remarks_on(result)))
    return found.model, found.reason


def intervals(result: FitResult) -> dict[str, tuple[float, float]]:
    """Give the 90 % interval of each parameter that the data determine.

    Args:
        result: A fit.

    Returns:
        The low and the high value by the parameter's name, in days and MPa.
    """
    _warn(serious_among(remarks_on(result)))
    return parameter_intervals(with_draws(result))


def remarks(result: FitResult) -> list[Remark]:
    """Give all that should be known before trusting a fit, the gravest first.

    Args:
        result: A fit.

    Returns:
        Objects with a `code` for programs, a `severity` ("serious", "caution" or "information"),
        and a `text`. The functions that use a fit add their own remarks, as warnings.
    """
    return list(remarks_on(result))


# What a fit says of a member: creep, its band, design values and shrinkage.


@_with_help_on(member_options())
def predict(
    result: FitResult,
    duration: ArrayLike,
    age: float | None = None,
    *,
    relaxation: bool = False,
    temperature: float | None = None,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    curing_temperature: float | None = None,
    **conditions: float | str,
) -> Array:
    """Give the compliance J or the relaxation function R. Warns where it goes beyond the tests.

    Args:
        result: A fit.
        duration: Load durations [d].
        age: Age at loading [d]. It may be left out if one age was tested or the fit does not age.
        relaxation: Give R instead of J.
        {options}

    Returns:
        J [1/MPa] or R [MPa] at each duration.

    Raises:
        InputError: If the fit cannot answer, as when it needs an age.
    """
    member = _conditions_in(locals())
    values, found = prediction(result, duration, age, _kind(relaxation), member)
    _warn(found)
    return values


@_with_help_on(member_options())
def band(
    result: FitResult,
    duration: ArrayLike,
    age: float | None = None,
    *,
    relaxation: bool = False,
    temperature: float | None = None,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    curing_temperature: float | None = None,
    **conditions: float | str,
) -> tuple[Array, Array]:
    """Give the 90 % band of `predict`, which includes the uncertainty about the model.

    Args:
        result: A fit.
        duration: Load durations [d].
        age: Age at loading [d]. It may be left out if one age was tested or the fit does not age.
        relaxation: Give R instead of J.
        {options}

    Returns:
        The low and the high J [1/MPa] or R [MPa] at each duration.

    Raises:
        InputError: As `predict` does.
    """
    member = _conditions_in(locals())
    _, found = prediction(result, duration, age, _kind(relaxation), member)
    _warn(serious_among(found))
    return bands.band(result, duration, age, _kind(relaxation), member)


@_with_help_on(member_options())
def design_values(
    result: FitResult,
    duration: ArrayLike,
    age: float | Sequence[float] | None = None,
    *,
    convention: str = "loading",
    temperature: float | None = None,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    curing_temperature: float | None = None,
    **conditions: float | str,
) -> design.DesignValues:
    """Give E, J, φ, χ and the effective moduli for each loading age and duration.

    Args:
        result: A fit.
        duration: Load durations [d].
        age: One or several ages at loading [d]; by default the tested ones.
        convention: The modulus that φ refers to. With "loading", J = (1 + φ)/E. With "eurocode",
            J = 1/E + φ/(1.05 E(28 d)).
        {options}

    Returns:
        An object with `definition`, which says in words what φ refers to, and `rows`. A row has
        `age` and `duration` [d], and as (value, low, high) with 90 % intervals: `modulus`,
        `effective_modulus` and `age_adjusted_modulus` [MPa], `compliance` [1/MPa],
        `creep_coefficient` and `aging_coefficient`. That is None where there is too little creep.

    Raises:
        InputError: If the fit has no elastic part.
    """
    member = _conditions_in(locals())
    ages = [] if age is None else np.atleast_1d(age).astype(float).tolist()
    values = design.design_values(result, ages, duration, member, convention)
    _warn(values.remarks)
    return values


@_with_help_on(member_options())
def predict_shrinkage(
    result: FitResult,
    duration: ArrayLike,
    *,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    **conditions: float | str,
) -> tuple[Array, Array, Array]:
    """Give a member's autogenous plus drying shrinkage, counted from the start of drying.

    It follows the shrinkage that was passed to the fit. Without any it is a code's prediction,
    with a wide band and a warning.

    Args:
        result: A fit.
        duration: Durations of drying [d].
        {options}

    Returns:
        The strain at each duration, and the low and the high end of its 90 % band. Shortening is
        negative.

    Raises:
        InputError: If a duration is negative.
    """
    shrinkage = member_shrinkage(result, _conditions_in(locals()))
    ages = shrinkage.ages_after(duration)
    _warn(shrinkage.remarks)
    return shrinkage.strain(ages), *shrinkage.band(ages)


# Virtual tests.


def simulate(
    result: FitResult,
    age: ArrayLike,
    *,
    stress: ArrayLike | None = None,
    strain: ArrayLike | None = None,
    temperature: ArrayLike | None = None,
    humidity: ArrayLike | None = None,
    poisson: float | None = None,
    expansion: float | None = None,
    shrinkage: bool = False,
    size: float | None = None,
    drying_age: float | None = None,
    curing_temperature: float | None = None,
    **conditions: float | str,
) -> Response:
    """Run a fit through a history of stress or of strain.

    The history is linear between its rows and zero before the first, and a repeated age is a
    jump. Tension and lengthening are positive. A load of shape (rows, 6) has the components xx,
    yy, zz, xy, xz, yz, with engineering shear strains.

    Args:
        result: A fit.
        age: Age of the concrete at each row [d].
        stress: Stress at each row [MPa].
        strain: Strain at each row [-], instead of the stress.
        temperature: One for all rows, or one for each [°C].
        humidity: Likewise, from 0 to 1; or "sealed".
        poisson: Poisson ratio, for six components.
        expansion: Thermal strain per kelvin, counted from the first row's temperature.
        shrinkage: Add the member's shrinkage, counted from the first row's age.
        size: The member's notional size, 2 × area / drying perimeter [mm].
        drying_age: Age at which drying starts [d].
        curing_temperature: Temperature before loading [°C].
        **conditions: Any other condition of the member.

    Returns:
        An object with the arrays `age` [d], `stress` [MPa] and `strain`, and the strain's parts
        `elastic`, `delayed` and `flow`. `thermal` and `shrinkage` are None unless asked for.

    Raises:
        InputError: If the history is not valid; the message names the row.
    """
    member = Conditions(
        size=size, drying_age=drying_age, curing_temperature=curing_temperature, **conditions
    )
    if isinstance(humidity, str):
        member, humidity = member.updated(Conditions(humidity=humidity)), None
    history = History.of(age, stress, strain, temperature, humidity)
    history = history.imposing(expansion=expansion, shrinks=shrinkage)
    response, found = run_history(result, history, member, poisson)
    _warn(found)
    return response


# Spectra and the complex modulus.


def spectrum(
    result: FitResult,
    time: ArrayLike,
    age: float | None = None,
    *,
    relaxation: bool = False,
    order: int = USUAL_ORDER,
    temperature: float | None = None,
) -> Array:
    """Give the continuous retardation spectrum L, or the relaxation spectrum H.

    It is the Post–Widder approximation (Bažant 1994, eq. 19), per unit of ln τ.

    Args:
        result: A fit.
        time: Retardation or relaxation times τ [d].
        age: Age at loading [d]. It may be left out if one age was tested or the fit does not age.
        relaxation: Give H instead of L.
        order: Of the formula, from 1 to 12. A higher order resolves sharper peaks.
        temperature: [°C]; by default that of the tests.

    Returns:
        L [1/MPa] or H [MPa] at each time.

    Raises:
        InputError: If H is asked of a fit without an elastic part.
    """
    if relaxation:
        result.require_elastic_part("it has no modulus")
    _warn(serious_among(remarks_on(result)))
    return continuous_spectrum(
        result.material(Conditions(temperature=temperature)),
        "maxwell" if relaxation else "kelvin",
        time,
        result.coverage.age_or_tested(age),
        order,
    )


def complex_modulus(
    result: FitResult,
    angular_frequency: ArrayLike,
    age: float | None = None,
    *,
    temperature: float | None = None,
) -> ComplexModulus:
    """Give the complex modulus E*. With aging it holds for periods far below the age.

    Args:
        result: A fit.
        angular_frequency: ω [rad/d].
        age: Age at loading [d]. It may be left out if one age was tested or the fit does not age.
        temperature: [°C]; by default that of the tests.

    Returns:
        An object with the arrays `storage`, `loss` and `magnitude` [MPa], and `loss_factor`,
        which is tan δ.

    Raises:
        InputError: If the fit has no elastic part.
    """
    result.require_elastic_part("it has no modulus")
    _warn(serious_among(remarks_on(result)))
    material = result.material(Conditions(temperature=temperature))
    return complex_modulus_of(material, angular_frequency, result.coverage.age_or_tested(age))


# Solver blocks and tables.


@_with_help_on(EXPORT_OPTIONS | member_options())
def export_block(
    result: FitResult,
    format: str,
    *,
    age: float | None = None,
    stress_unit: str = "MPa",
    time_unit: str = "d",
    poisson: float = ExportOptions.poisson,
    from_duration: float | None = None,
    to_duration: float | None = None,
    design_life: float | None = None,
    tolerance: float | None = None,
    band: str | None = None,
    shrinkage: bool | None = None,
    expansion: float | None = None,
    name: str = "concrete",
    number: int = 1,
    note: str = "",
    deck: bool = False,
    constant_bulk: bool = False,
    match: str | None = None,
    native: bool = True,
    temperature: float | None = None,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    curing_temperature: float | None = None,
    **others: Any,
) -> blocks.Block:
    """Write a fit as the input of a solver, or as a table, and check the text against the fit.

    Arguments are in days, whatever unit the text is written in.

    Args:
        result: A fit.
        format: Such as "abaqus-umat", "oofem" or "moose-kelvin".
        {options}

    Returns:
        An object with the `text`, its largest relative `error` against the fit, its `warnings`,
        and `save(path)`, which also writes any source file that the solver needs.

    Raises:
        InputError: If the format cannot hold this fit or these options.
    """
    options = ExportOptions.of(**_keywords(locals(), but=("result", "format")))
    made = blocks.export_block(result, format, options)
    _warn(made.remarks)
    return made


# Saved projects.


def open_project(path: FileName) -> Project:
    """Open a `.creepfit` file of this or an earlier release. The file is not changed.

    Args:
        path: The file.

    Returns:
        An object with `curves`, `shrinkage`, `results` and `result(model)`. Its `member` holds
        the conditions that were chosen for forecasts: pass them on as `**project.member`.

    Raises:
        InputError: If the file is damaged, or a newer creepfit saved it.
    """
    project = storage.open_project(path)
    _warn(project.remarks_on_opening)
    return project


def save_project(path: FileName, results: Project | FitResult | Sequence[FitResult]) -> None:
    """Save a project. A failure leaves an existing file as it was.

    Args:
        path: The file, ending in `.creepfit`.
        results: An opened project, or the results of one `fit` or `compare`, which are saved
            with their data and settings.

    Raises:
        InputError: If the file cannot be written, or exists and is not a project.
    """
    if isinstance(results, FitResult):
        results = [results]
    storage.save_project(results if isinstance(results, Project) else _project_of(results), path)


def _project_of(results: Sequence[FitResult]) -> Project:
    fits = list(results)
    if not fits:
        raise InputError("There are no results to save.")
    first = fits[0]
    of_each_model = {result.model: result.settings.of_model(result.model) for result in fits}
    project = Project(
        datasets=(replace(Dataset.of(first.curves), shrinkage=first.shrinkage),),
        settings=replace(first.settings, models=of_each_model),
        target=first.validation.target if first.validation else Target(),
        models=tuple(of_each_model),
    ).with_results(fits)
    if any(map(project.is_stale, fits)) or len(of_each_model) < len(fits):
        raise InputError(
            "A project holds one fit of each model, all to the same curves with the same "
            "settings. Save these results in separate projects."
        )
    return project

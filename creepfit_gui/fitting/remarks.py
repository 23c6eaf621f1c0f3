"""The remarks that are made while fitting: on the data, and on how the fit went."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from creepfit_gui.core.conditions import CONDITIONS, Conditions
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Remark, caution, information, naming_subjects, serious
from creepfit_gui.core.wording import counted, duration_text, listed, percent
from creepfit_gui.fitting.points import DENSE, FittedPoints, Series, rounded_age
from creepfit_gui.fitting.result import FitResult, State
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.material.temperature import has_values_by_age
from creepfit_gui.models.declaration import Aging, DataSummary, Model
from creepfit_gui.models.thermal import Arrhenius
from creepfit_gui.models.thermal_parameters import HYDRATION_ACTIVATION

_MOST_NAMED = 3
_MOST_COMPARED = 40
"""The most curves that are compared, since the number of pairs grows with the square."""
_WIDE_APART = 0.12
"""The relative gap at the end of two curves that specimens of one batch seldom exceed."""
_OTHER_CONCRETE = 1.25
"""A ratio of strengths that batches of one mix seldom reach."""
_HIGH_ACTIVATION = 20_000.0
"""An unusually high activation temperature Q/R [K]: four times that of concrete."""


def data_remarks(result: FitResult, readings: FittedPoints) -> list[Remark]:
    """The remarks on the data, which hold whichever method fitted the model."""
    model, remarks = result.law, []
    if any(s.binned for s in readings.series):
        remarks.append(
            information(
                "binned",
                f"Curves with over {DENSE} readings were averaged into bins equal in log time, and "
                "the errors are those of the bins ("
                + option("binning", False)
                + " turns that off).",
            )
        )
    remarks += _outliers(readings.series, result.settings)
    remarks += _replicates_apart(readings.series)
    if ignored := ignored_differences(result):
        labels = listed([CONDITIONS[name].label.lower() for name in ignored])
        remarks.append(
            serious(
                "mixed-conditions",
                f"The curves differ in {labels}, which this model cannot tell apart: this is one "
                "fit through all of them.",
            )
        )
    remarks += material_remarks(result)
    return remarks + _by_conditions(model, result, readings.series)


def least_squares_remarks(
    result: FitResult,
    readings: FittedPoints,
    summary: DataSummary,
    settings: FitSettings,
    weighted_error: float,
) -> list[Remark]:
    model, remarks = result.law, []
    if readings.relative and settings.weights == "auto":
        remarks.append(
            information(
                "relative-weights",
                "The values span more than a factor of 100, so the weights are relative "
                "(" + option("weights", "uniform") + " turns that off).",
            )
        )
    if settings.tolerance and weighted_error > settings.tolerance:
        remarks.append(
            caution(
                "tolerance-not-met",
                f"The tolerance of {settings.tolerance:g} is not met: the error is "
                f"{weighted_error:.3g}.",
            )
        )
    if len(summary.loaded_ages) == 1 and model.aging == Aging.YES:
        remarks.append(
            information("one-age", "There is one loading age, so the data say little about aging.")
        )
    if result.zero_duration:
        remarks.append(
            information(
                "delayed-first-reading",
                "This model's spring is the limit of instant loading, so the readings at duration "
                f"0 are fitted as taken {duration_text(result.zero_duration)} after loading.",
            )
        )
    if len(summary.temperatures) > 1:
        remarks += _thermal_remarks(result)
    return remarks


def _thermal_remarks(result: FitResult) -> list[Remark]:
    remarks = []
    if has_values_by_age(result.declared) and HYDRATION_ACTIVATION in result.parameters:
        remarks.append(
            information(
                "held-activation",
                "The values of each test stand at its equivalent age, so Uc and Uh are held at "
                "those of a fit with smooth aging.",
            )
        )
    if _outruns_arrhenius(result):
        remarks.append(
            caution(
                "high-activation",
                "Temperature shifts these curves further than any usual activation energy does. "
                "For a polymer near its glass transition, try " + option("thermal", "wlf") + ".",
            )
        )
    if _seems_heated_at_loading(result):
        remarks.append(
            caution(
                "heated-at-loading",
                "Hydration seems no faster in the warm tests. If they were cured alike and heated "
                "at loading, give " + option("curing_temperature") + ".",
            )
        )
    return remarks


def ignored_differences(result: FitResult) -> list[str]:
    """The conditions of drying in which the tests differ, though the model does not read them."""
    uses, found = result.law.uses, set()
    for one, other in combinations(result.coverage.conditions, 2):
        found.update(_differences_in_drying(one, other))
    if "humidity" in uses:
        found.discard("exposure")
    return [name for name in CONDITIONS if name in found and name not in uses]


def _differences_in_drying(one: Conditions, other: Conditions) -> list[str]:
    if {one.is_drying, other.is_drying} == {True, False}:
        return ["exposure"]
    if not (one.is_drying and other.is_drying):
        return []
    stated = [name for name in ("humidity", "size") if name in one and name in other]
    return one.only(stated).differences(other.only(stated))


def _outliers(series: Sequence[Series], settings: FitSettings) -> list[Remark]:
    places = [f"'{s.curve.name}' at {x:.6g} d" for s in series for x, _ in s.outliers]
    if not places:
        return []
    named = places[:_MOST_NAMED] + (["more"] if len(places) > _MOST_NAMED else [])
    found = (
        f"The data have {counted(len(places), 'outlier')}, far off the neighbours ({listed(named)})"
    )
    if settings.robust:
        return [
            information("outliers", f"{found}, which the robust fit and its RMS errors leave out.")
        ]
    return [
        caution(
            "outliers",
            f"{found}. Correct that, leave it out, or use " + option("robust", True) + ".",
        )
    ]


def _replicates_apart(series: Sequence[Series]) -> list[Remark]:
    """A remark on the two curves of one age and climate that end furthest apart, if that is far."""
    pairs = combinations(series[:_MOST_COMPARED], 2)
    gaps = [(_gap(a, b), a, b) for a, b in pairs if _is_repeat(a.curve, b.curve)]
    if not gaps:
        return []
    gap, one, other = max(gaps, key=lambda found: found[0])
    if gap <= _WIDE_APART:
        return []
    names = [f"'{s.curve.name}'" for s in (one, other)]
    subject = listed(names) if names[0] != names[1] else f"Two curves named {names[0]}"
    return [
        caution(
            "repeats-differ",
            f"{subject} end {percent(gap)} apart, though their stated conditions are equal. "
            "If one was sealed and one drying, give "
            + option("humidity")
            + " for each. If they are different materials, fit them separately.",
        )
    ]


def _is_repeat(one: Curve, other: Curve) -> bool:
    def test(curve: Curve) -> tuple[object, ...]:
        return curve.kind, rounded_age(curve.age or 0.0), curve.load_steps, curve.creep_only

    return test(one) == test(other) and not one.conditions.differences(other.conditions)


def _gap(one: Series, other: Series) -> float:
    """The gap between two curves near the end of the shorter one, relative to the larger one."""
    end = min(one.x[-1], other.x[-1])
    if end <= max(one.x[0], other.x[0]):
        return 0.0
    first, second = (np.interp(end * np.array([0.8, 0.9, 1.0]), s.x, s.y) for s in (one, other))
    size = max(np.abs(s.y[s.x <= end]).max() for s in (one, other))
    return float(np.median(np.abs(first - second)) / size) if size else 0.0


def _by_conditions(model: Model, result: FitResult, series: Sequence[Series]) -> list[Remark]:
    """The model's remarks on each test's conditions, naming the curves that they concern."""
    if model.condition_remarks is None:
        return []
    on_conditions, curves = model.condition_remarks, [s.curve for s in series]
    return naming_subjects(
        [(f"'{c.name}'", on_conditions(result.parameters, c.conditions)) for c in curves]
    )


def _outruns_arrhenius(result: FitResult) -> bool:
    material = result.material()
    law = material.thermal_law
    if not isinstance(law, Arrhenius) or material.model.own_temperature:
        return False
    return law.creep > _HIGH_ACTIVATION and not material.is_aging


def _seems_heated_at_loading(result: FitResult) -> bool:
    law = result.material().thermal_law
    if not isinstance(law, Arrhenius) or result.coverage.stated("curing_temperature"):
        return False
    return law.hydration == 0 and result.status_of(HYDRATION_ACTIVATION).state == State.ON_BOUND


def material_remarks(result: FitResult) -> list[Remark]:
    """The remarks on what material the fit stands for. They follow from the result alone."""
    model, ages = result.law, result.coverage.ages
    found = model.age_remarks(result.parameters, ages) if model.age_remarks else []
    strengths = [tested.strength for tested in result.coverage.conditions if tested.strength]
    if strengths and max(strengths) > _OTHER_CONCRETE * min(strengths):
        found.append(
            caution(
                "mixed-strengths",
                f"The tests differ in strength, from {min(strengths):.4g} to {max(strengths):.4g} "
                "MPa, so this is for a concrete between them. Fit different concretes separately.",
            )
        )
    if result.coverage.creep_only:
        found.append(
            caution(
                "no-elastic-part",
                "The data had no elastic part, so this is creep without it ("
                + option("modulus")
                + ").",
            )
        )
    return found

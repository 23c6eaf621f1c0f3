"""The remarks on a fit, by itself or for a use.

The window, the commands, the API, the report and the header of every export all call `remarks_on`,
so none of them can leave a remark out. To add one, write a rule and list it at the end.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from creepfit_gui.assessment.moduli import Convention, EurocodeModulus, modulus_of, static_duration
from creepfit_gui.assessment.physical_checks import levelling_off, physical_findings
from creepfit_gui.assessment.shrinkage import MemberShrinkage
from creepfit_gui.core.conditions import CONDITIONS, SEALED, UNKNOWN, Conditions
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import (
    Remark,
    caution,
    gravest_first,
    information,
    serious,
    warnings_among,
)
from creepfit_gui.core.wording import duration_text, listed, percent
from creepfit_gui.fitting.points import select
from creepfit_gui.fitting.remarks import material_remarks
from creepfit_gui.fitting.result import OF_DRYING, Check, Coverage, FitResult
from creepfit_gui.fitting.settings import Target
from creepfit_gui.material.history import History
from creepfit_gui.material.temperature import SAME_TEMPERATURE
from creepfit_gui.models.concrete import DRYING_CONDITIONS

POOR_FIT = 0.1
"""The relative RMS error above which a fit, or its prediction of held-out readings, is poor."""
EXTRAPOLATED = "extrapolated"
"""The code of the remark that a use lasts longer than the tests did."""
_MOST_PAIRS = 6
_LATE_READING = 5.0
"""The multiple of the static duration beyond which a first reading leaves the modulus open."""
_CLIMATE = ("exposure", "humidity")
_OF_THE_THERMAL_LAW = ("temperature", "curing_temperature")


class Action(Enum):
    """What acts on the member. Each value lists the checks that matter besides the serious ones."""

    HELD_STRESS = (Check.STEADY_FLOW,)
    UNLOADING = (Check.STEADY_FLOW, Check.RECOVERY_REVERSES)
    IMPOSED_STRAIN = (Check.STEADY_FLOW, Check.NEGATIVE_RELAXATION, Check.RELAXATION_RISES)

    @staticmethod
    def of(kind: Kind) -> "Action":
        return Action.HELD_STRESS if kind == "creep" else Action.IMPOSED_STRAIN


@dataclass(frozen=True, kw_only=True)
class Use:
    """What a fit is used for."""

    member: Conditions = UNKNOWN
    ages: tuple[float, ...] = ()
    """The ages at loading [d]."""
    longest: float = 0.0
    """The longest load duration [d]."""
    action: Action = Action.HELD_STRESS
    convention: Convention | None = None
    """The modulus that φ refers to, if the use gives φ."""
    shrinkage: MemberShrinkage | None = None
    """The member's shrinkage, if the use includes it."""
    history: History | None = None
    """The history, if the use is a virtual test."""

    @staticmethod
    def of_history(
        history: History, member: Conditions, shrinkage: MemberShrinkage | None
    ) -> "Use":
        """A virtual test, which lasts from the history's first load to its end."""
        size = np.abs(history.load).reshape(history.age.size, -1).sum(axis=1)
        action, start = Action.IMPOSED_STRAIN, history.first_loading
        if history.is_stress:
            action = Action.UNLOADING if (np.diff(size) < 0).any() else Action.HELD_STRESS
        return Use(
            member=member,
            ages=(start,) if start else (),
            longest=0.0 if start is None else float(history.age[-1] - start),
            action=action,
            shrinkage=shrinkage,
            history=history,
        )


def remarks_on(result: FitResult, use: Use | None = None) -> tuple[Remark, ...]:
    """All that the user should know before trusting a fit for this use, the gravest first.

    Every use gets the fit's own warnings. Without a use, the information on how the fit was made
    is given too, and the physical checks are those of its validation.
    """
    found = [*result.fit_remarks, *(remark for rule in FIT_RULES for remark in rule(result))]
    if use is None:
        return gravest_first([*_validation(result), *found])
    of_use = [remark for rule in USE_RULES for remark in rule(result, use)]
    return gravest_first([*warnings_among(found), *of_use])


# The fit by itself


def _poor_fit(result: FitResult) -> Iterator[Remark]:
    if (result.rel_rms or 0.0) > POOR_FIT:
        yield serious(
            "poor-fit",
            f"{result.law.name} fits poorly, with an RMS error of {percent(result.rel_rms)}. Check "
            "that the curves are of one material and that each has its own conditions, or choose "
            "another model.",
        )
    elif (result.holdout_time or 0.0) > POOR_FIT:
        yield caution(
            "poor-hold-out",
            f"Fitted to the first tenth of each test's duration, {result.law.name} missed the rest "
            f"by {percent(result.holdout_time)}. Mind the band beyond the data.",
        )


def _correlation(result: FitResult) -> Iterator[Remark]:
    pairs = [f"{a} and {b} ({r:+.3f})" for a, b, r in result.correlated[:_MOST_PAIRS]]
    if len(result.correlated) > _MOST_PAIRS:
        pairs.append(f"and {len(result.correlated) - _MOST_PAIRS} more pairs")
    if pairs:
        text = f"Strongly correlated, so use them only together: {', '.join(pairs)}."
        yield information("correlated", text)


def _validation(result: FitResult) -> Iterator[Remark]:
    if validation := result.validation:
        yield from (finding.remark() for finding in validation.findings)
        yield from filter(None, [validation.levels_off, *validation.remarks])


# Where a use goes beyond the model's range or beyond the tests


def _range_of_model(result: FitResult, use: Use) -> Iterator[Remark]:
    model = result.law
    if model.age_remarks:
        yield from model.age_remarks(result.parameters, use.ages)
    if model.condition_remarks:
        conditions = result.material(use.member).conditions
        yield from model.condition_remarks(result.parameters, conditions)


def _other_ages(result: FitResult, use: Use) -> Iterator[Remark]:
    coverage = result.coverage
    if all(map(coverage.covers_age, use.ages)):
        return
    low, high = coverage.ages[0], coverage.ages[-1]
    tested = f"{low:g} d" if low == high else f"{low:g} to {high:g} d"
    is_aging = result.material(use.member).is_aging
    how = "are extrapolated" if is_aging else "get the same: this fit does not age"
    yield caution("untested-age", f"The tests were loaded at {tested}; other ages {how}.")


def _other_temperatures(result: FitResult, use: Use) -> Iterator[Remark]:
    asked = [] if use.member.temperature is None else [use.member.temperature]
    if use.history and use.history.temperature is not None:
        asked += [use.history.temperature.min(), use.history.temperature.max()]
    low, high = result.coverage.temperature_range
    if not all(low - SAME_TEMPERATURE <= degrees <= high + SAME_TEMPERATURE for degrees in asked):
        text = result.material().thermal_law.beyond_tests(f"{low:.4g} to {high:.4g} °C")
        yield caution("untested-temperature", text)


def _other_curing(result: FitResult, use: Use) -> Iterator[Remark]:
    cured, tested = use.member.curing_temperature, result.coverage.curing
    if cured is None:
        if tested and tested[-1] - tested[0] > SAME_TEMPERATURE:
            usual = result.coverage.usual.curing_temperature
            yield caution(
                "assumed-conditions",
                f"The tests differ in curing, and this is for {usual:.4g} °C. Give "
                + option("curing_temperature")
                + " for another.",
            )
    elif not (tested and tested[0] - SAME_TEMPERATURE <= cured <= tested[-1] + SAME_TEMPERATURE):
        yield caution(
            "untested-curing",
            f"No test is known to be cured at {cured:.4g} °C; that enters as an equivalent age.",
        )


def _other_member(result: FitResult, use: Use) -> Iterator[Remark]:
    coverage, asked, uses = result.coverage, use.member, result.law.uses
    member = result.material(asked).conditions
    changed = [
        name
        for name, value in asked.items()
        if name not in _OF_THE_THERMAL_LAW
        and not (member.is_sealed and name in DRYING_CONDITIONS)
        and not _is_within_tests(coverage, name, value)
    ]
    if "humidity" in uses:
        uses = (*uses, "exposure")
    yield from _left_open(coverage, asked, uses)
    if _dries_unlike_the_tests(coverage, member) and "humidity" in uses:
        yield _untested_exposure(member)
        changed = [name for name in changed if name not in OF_DRYING]
    yield from (_untested(coverage, name, asked) for name in changed if name in uses)
    if ignored := [name for name in changed if name not in uses]:
        yield _ignored(ignored, is_concrete=bool(coverage.ages))


def _is_within_tests(coverage: Coverage, name: str, value: float | str) -> bool:
    stated, condition = coverage.stated(name), CONDITIONS[name]
    if name == "exposure":
        return any(tested.is_drying == (value != SEALED) for tested in coverage.conditions)
    if any(condition.is_same(value, tested) for tested in stated):
        return True
    numbers = [tested for tested in stated if isinstance(tested, float)]
    return isinstance(value, float) and bool(numbers) and min(numbers) <= value <= max(numbers)


def _dries_unlike_the_tests(coverage: Coverage, member: Conditions) -> bool:
    tested = {conditions.is_drying for conditions in coverage.conditions}
    return member.is_drying is not None and tested == {not member.is_drying}


def _left_open(coverage: Coverage, asked: Conditions, uses: Sequence[str]) -> Iterator[Remark]:
    """What is assumed where the tests differ and the user has not chosen."""
    usual, member = coverage.usual, coverage.usual.updated(asked)
    drying = [tested for tested in coverage.conditions if tested.is_drying]
    some_sealed = any(tested.is_drying is False for tested in coverage.conditions)
    if drying and some_sealed and "humidity" in uses and not asked.only(OF_DRYING):
        yield caution(
            "assumed-conditions",
            "The tests were sealed and drying, and this is for drying concrete. For basic "
            "creep alone, give " + option("humidity", SEALED) + ".",
        )
    if usual.is_sealed and asked.only(DRYING_CONDITIONS) and not asked.only(_CLIMATE):
        yield caution(
            "assumed-conditions",
            "The tests were sealed, so this is for sealed concrete, on which size and drying "
            "age have no effect. For a member that dries, give " + option("humidity") + ".",
        )
    for name in DRYING_CONDITIONS if member.is_drying else ():
        condition = CONDITIONS[name]
        stated = [tested[name] for tested in drying if name in tested]
        differ = not all(condition.is_same(usual.get(name), value) for value in stated)
        if differ and name in uses and name not in asked:
            yield caution(
                "assumed-conditions",
                f"The tests differ in {condition.label.lower()}, and this is for their mean, "
                f"{condition.shown(usual[name])}. Give " + option(name) + " for another.",
            )


def _untested_exposure(member: Conditions) -> Remark:
    unknown = "No test was sealed, so how much of their creep is due to drying is not measured."
    if member.is_drying:
        unknown = "No test was drying, so the member's drying creep is not measured."
    text = f"{unknown} It rests on what other concretes show, and the band is wider for that."
    return caution("untested-exposure", text)


def _untested(coverage: Coverage, name: str, asked: Conditions) -> Remark:
    condition = CONDITIONS[name]
    label, value = condition.label.lower(), condition.shown(asked[name])
    stated = [condition.shown(tested) for tested in sorted(coverage.stated(name))]
    if stated:
        text = (
            f"The member's {label} ({value}) differs from the specimens' ({listed(stated)}). Its "
            "effect comes from the model and was not measured."
        )
    else:
        text = (
            f"The tests state no {label}, so the change to {value} is counted from an assumed one. "
            "Give " + option(name) + " for the tests too."
        )
    return caution("untested-condition", text)


def _ignored(names: Sequence[str], *, is_concrete: bool) -> Remark:
    labels = [CONDITIONS[name].label.lower() for name in names]
    text = f"The {listed(labels)} {'has' if len(labels) == 1 else 'have'} no effect on this model."
    if not all(CONDITIONS[name].of_member for name in names):
        text += " The fit stands for the concrete that was tested, and for no other."
    elif is_concrete:
        text += " It gives the creep of the specimens; Forecast and B3 carry that to a member."
    return caution("ignored-condition", text)


def _longer_than_tests(result: FitResult, use: Use) -> Iterator[Remark]:
    if not result.coverage.covers_duration(use.longest):
        end = duration_text(result.coverage.longest)
        yield caution(EXTRAPOLATED, f"The tests end at {end} under load; the rest is extrapolated.")


def _physics(result: FitResult, use: Use) -> Iterator[Remark]:
    if not use.longest or result.law.elastic_only:
        return
    target, member = Target(use.longest, use.ages), result.material(use.member).conditions
    checks = [check for check in Check if check.is_serious or check in use.action.value]
    yield from (finding.remark() for finding in physical_findings(result, target, member, checks))
    if levels_off := levelling_off(result, target, use.member):
        yield levels_off


# Uses that give φ, shrinkage or the response to a history


def _modulus(result: FitResult, use: Use) -> Iterator[Remark]:
    if use.convention is None:
        return
    static = static_duration(result)
    first = min((s.x[0] for s in select(result.curves, result.settings)), default=0.0)
    if static and first > _LATE_READING * static:
        yield caution(
            "late-first-reading",
            f"The first reading was taken {duration_text(first)} after loading, so the modulus at "
            "loading is extrapolated, and φ with it. J is not affected.",
        )
    if static and result.law.has_code_modulus and use.ages:
        modulus = modulus_of(float(result.material(use.member).compliance(0.0, use.ages[0])))
        yield caution(
            "code-modulus",
            f"The code's own E is that at duration 0, {modulus:.0f} MPa at {use.ages[0]:g} d, and "
            f"its φ includes the first {duration_text(static)}. So its E and φ differ from these, "
            "though J is the same.",
        )
    reference = EurocodeModulus.of(result)
    if use.convention is Convention.EUROCODE and reference.is_carried:
        yield caution(
            "carried-modulus",
            f"The tests do not span 28 d, so E(28 d) is carried from {reference.age:g} d by the "
            "Eurocode's law for normal cement.",
        )


def _history(result: FitResult, use: Use) -> Iterator[Remark]:
    history, model = use.history, result.law
    if history is None:
        return
    if history.humidity is not None and np.ptp(history.humidity) > 0:
        if "humidity" in model.uses and model.rate_form is None:
            text = "This model cannot follow a changing humidity, so it takes the mean."
            yield caution("mean-humidity", text)
        if use.shrinkage:
            yield caution("mean-humidity", "The shrinkage is that at the history's mean humidity.")
    if use.action is Action.UNLOADING and not any(curve.load_steps for curve in result.curves):
        text = "No fitted test was unloaded, so the recovery is the model's assumption."
        yield caution("untested-recovery", text)
    if history.first_loading == 0 and result.material().is_aging:
        yield caution(
            "loaded-at-casting",
            "The history acts from casting on, and the fit knows nothing of concrete that has "
            "not set. Start it at the age of setting, or later.",
        )
    if history.expansion and not history.thermal_strain.any():
        yield caution(
            "no-thermal-strain",
            option("expansion")
            + " has no effect: thermal strain counts from the first row's temperature, and that "
            "does not change.",
        )


def _shrinkage(result: FitResult, use: Use) -> list[Remark]:
    return use.shrinkage.remarks if use.shrinkage else []


FIT_RULES: list[Callable[[FitResult], Iterable[Remark]]] = [
    _poor_fit,
    _correlation,
    material_remarks,
]
"""The rules for the fit by itself. Their warnings go with the fit to every use."""
USE_RULES: list[Callable[[FitResult, Use], Iterable[Remark]]] = [
    _range_of_model,
    _other_ages,
    _other_temperatures,
    _other_curing,
    _other_member,
    _longer_than_tests,
    _physics,
    _modulus,
    _history,
    _shrinkage,
]

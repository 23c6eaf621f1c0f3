"""Where a use of a fit goes beyond its tests: in age, in temperature, or for another member."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.core.conditions import CONDITIONS, SEALED, UNKNOWN, Conditions
from creepfit_gui.core.messages import option
from creepfit_gui.core.wording import listed
from creepfit_gui.fitting.result import OF_DRYING, Coverage, FitResult
from creepfit_gui.material.material import Material
from creepfit_gui.material.temperature import SAME_TEMPERATURE

_CLIMATE = ("exposure", "humidity")
_ONLY_IF_DRYING = ("humidity", "size", "drying_age")
"""These make no difference to sealed concrete."""
_OF_THE_THERMAL_LAW = ("temperature", "curing_temperature")
_OTHER_CONCRETE = 1.25
"""Batches of one mix seldom differ in strength by this factor."""


def cautions(
    result: FitResult, ages: Sequence[float] = (), conditions: Conditions = UNKNOWN
) -> list[str]:
    """For a use at these loading ages [d], in a member with these conditions."""
    material = result.material(conditions)
    found = inherent_cautions(result, ages)
    if material.model.condition_cautions:
        found += material.model.condition_cautions(result.parameters, material.conditions)
    found += _other_ages(material, result.coverage, ages)
    if conditions.temperature is not None:
        found += temperature_cautions(result, conditions.temperature)
    found += _other_curing(result.coverage, conditions)
    return found + _other_member(material, result.coverage, conditions)


def inherent_cautions(result: FitResult, ages: Sequence[float]) -> list[str]:
    """Those of the fit itself, whatever the member."""
    model = result.law
    found = list(model.cautions(result.parameters, list(ages))) if model.cautions else []
    strengths = [tested.strength for tested in result.coverage.conditions if tested.strength]
    if strengths and max(strengths) > _OTHER_CONCRETE * min(strengths):
        found.append(
            f"The tests differ in strength, from {min(strengths):.4g} to {max(strengths):.4g} MPa, "
            "so this is for a concrete between them. Fit different concretes separately."
        )
    if result.coverage.creep_only:
        found.append(
            "The data had no elastic part, so this is creep without it (" + option("modulus") + ")."
        )
    return found


def temperature_cautions(result: FitResult, temperatures: ArrayLike) -> list[str]:
    low, high = result.coverage.temperature_range
    asked = np.atleast_1d(temperatures)
    if ((asked >= low - SAME_TEMPERATURE) & (asked <= high + SAME_TEMPERATURE)).all():
        return []
    return [result.material().thermal_law.beyond_tests(f"{low:.4g} to {high:.4g} °C")]


def _other_ages(material: Material, coverage: Coverage, ages: Sequence[float]) -> list[str]:
    if all(map(coverage.covers_age, ages)):
        return []
    low, high = coverage.ages[0], coverage.ages[-1]
    tested = f"{low:g} d" if low == high else f"{low:g} to {high:g} d"
    how = "are extrapolated" if material.is_aging else "get the same: this fit does not age"
    return [f"The tests were loaded at {tested}; other ages {how}."]


def _other_curing(coverage: Coverage, asked: Conditions) -> list[str]:
    cured, tested = asked.curing_temperature, coverage.curing
    if cured is None:
        if not tested or tested[-1] - tested[0] <= SAME_TEMPERATURE:
            return []
        return [
            f"The tests differ in curing, and this is for {coverage.usual.curing_temperature:.4g} "
            "°C. Give " + option("curing_temperature") + " for another."
        ]
    if tested and tested[0] - SAME_TEMPERATURE <= cured <= tested[-1] + SAME_TEMPERATURE:
        return []
    return [f"No test is known to be cured at {cured:.4g} °C; that enters as an equivalent age."]


def _other_member(material: Material, coverage: Coverage, asked: Conditions) -> list[str]:
    member, uses = material.conditions, material.model.uses
    changed = [
        name
        for name, value in asked.items()
        if name not in _OF_THE_THERMAL_LAW
        and not (member.is_sealed and name in _ONLY_IF_DRYING)
        and not _is_within_tests(coverage, name, value)
    ]
    if "humidity" in uses:
        uses = (*uses, "exposure")
    found = list(_left_open(coverage, asked, uses))
    if _dries_unlike_the_tests(coverage, member) and "humidity" in uses:
        found.append(_untested_exposure(member))
        changed = [name for name in changed if name not in OF_DRYING]
    found += [_untested(coverage, name, asked) for name in changed if name in uses]
    ignored = [name for name in changed if name not in uses and CONDITIONS[name].of_member]
    if ignored:
        found.append(_ignored(ignored, is_concrete=bool(coverage.ages)))
    return found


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


def _left_open(coverage: Coverage, asked: Conditions, uses: Sequence[str]) -> Iterator[str]:
    """What is assumed where the tests differ and the user has not chosen."""
    usual, member = coverage.usual, coverage.usual.updated(asked)
    drying = [tested for tested in coverage.conditions if tested.is_drying]
    some_sealed = any(tested.is_drying is False for tested in coverage.conditions)
    if drying and some_sealed and "humidity" in uses and not asked.only(OF_DRYING):
        yield (
            "The tests were sealed and drying, and this is for drying concrete. For basic creep "
            "alone, give " + option("humidity", SEALED) + "."
        )
    if usual.is_sealed and asked.only(_ONLY_IF_DRYING) and not asked.only(_CLIMATE):
        yield (
            "The tests were sealed, so this is for sealed concrete, on which size and drying age "
            "have no effect. For a member that dries, give " + option("humidity") + "."
        )
    for name in _ONLY_IF_DRYING if member.is_drying else ():
        condition = CONDITIONS[name]
        stated = [tested[name] for tested in drying if name in tested]
        differ = not all(condition.is_same(usual.get(name), value) for value in stated)
        if differ and name in uses and name not in asked:
            yield (
                f"The tests differ in {condition.label.lower()}, and this is for their mean, "
                f"{condition.shown(usual[name])}. Give " + option(name) + " for another."
            )


def _untested_exposure(member: Conditions) -> str:
    if member.is_drying:
        return (
            "No test was drying, so the member's drying creep is not measured. It rests on "
            "experience with other concretes, and the band is wider for that."
        )
    return (
        "No test was sealed, so how much of their creep is due to drying is not measured. It "
        "rests on experience with other concretes, and the band is wider for that."
    )


def _untested(coverage: Coverage, name: str, asked: Conditions) -> str:
    condition = CONDITIONS[name]
    label, value = condition.label.lower(), condition.shown(asked[name])
    stated = [condition.shown(tested) for tested in sorted(coverage.stated(name))]
    if not stated:
        return (
            f"The tests state no {label}, so the change to {value} is counted from an assumed one. "
            "Give " + option(name) + " for the tests too."
        )
    return f"The tests' {label} was {listed(stated)}; the change to {value} is the model's own."


def _ignored(names: Sequence[str], *, is_concrete: bool) -> str:
    labels = [CONDITIONS[name].label.lower() for name in names]
    text = f"The {listed(labels)} {'has' if len(labels) == 1 else 'have'} no effect on this model."
    if is_concrete:
        text += " It gives the creep of the specimens; Forecast and B3 carry that to a member."
    return text

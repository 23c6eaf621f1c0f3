"""Whether a fit behaves like a material, over the range the user means to predict for.

The comparison, predictions, histories and exports all check here.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.core.wording import duration_text
from creepfit_gui.fitting.result import Check, Finding, FitResult
from creepfit_gui.fitting.settings import Target
from creepfit_gui.material.material import ANY_AGE, Material
from creepfit_gui.mechanics.chain_fitting import log_grid

SLACK = 1e-3
"""The share of the function's size from which a violation counts. Less is numerical error."""
_SLACK_OF_FORMULA = SLACK / 10
_SLACK_OF_CONVERSION = 2 * SLACK
_SLACK_OF_INVERSION = 3 * SLACK
_DISTINCT_AGES = 0.02
"""The relative difference below which two ages are checked as one."""
_STEADY_RATE = 0.75
"""The share of its rate that steady flow keeps while the duration triples. Concrete keeps about a
third."""
_STEADY_SHARE = 0.1
"""The share of J that steady flow must add beyond the tests to fail the check."""


@dataclass(frozen=True, eq=False)
class _CheckOutcome:
    check: Check
    ages: Array
    durations: Array
    failed: NDArray[np.bool_]
    """Where the check fails, with a row for each age and a column for each duration."""


def physical_findings(
    result: FitResult,
    target: Target,
    conditions: Conditions = UNKNOWN,
    checks: Collection[Check] = tuple(Check),
) -> tuple[Finding, ...]:
    """The failures among `checks`, serious ones first.

    They are for the member if `conditions` say anything. Otherwise each tested temperature is
    checked, and both sealed and drying tests.
    """
    coverage = result.coverage
    x = log_grid(coverage.shortest, max(target.design_life, coverage.longest), 6)
    found: dict[Check, Finding] = {}
    for climate in [conditions] if conditions else _tested_climates(result):
        material = result.material(climate)
        known = (*coverage.ages, *target.design_ages) if material.is_aging else ()
        ages = _checked_ages(known)
        outcomes = _outcomes(_drying_from(material, ages[0]), ages, x, coverage.longest, checks)
        temperature = material.temperature if len(coverage.temperatures) > 1 else None
        for finding in _first_failures(outcome for outcome in outcomes if outcome.check in checks):
            placed = replace(finding, age=finding.age if known else None, temperature=temperature)
            found.setdefault(finding.check, placed)
    return tuple(sorted(found.values(), key=lambda finding: not finding.serious))


def table_findings(kind: Kind, ages: Array, x: Array, values: Array) -> list[Finding]:
    """The failed checks of a converted J or R, given with a row for each of the rising ages."""
    size = np.abs(values)
    margin = _SLACK_OF_CONVERSION * np.maximum(size, SLACK * size.max())
    outcomes = [*_trend_and_sign(kind, ages, x, values, margin)]
    outcomes.append(_older_softer(kind, ages, x, values, margin))
    return _first_failures(outcomes)


def _tested_climates(result: FitResult) -> list[Conditions]:
    """The conditions to check when no member is described, the usual ones first."""
    coverage = result.coverage
    climates = [UNKNOWN]
    if len(coverage.temperatures) > 1:
        others = [t for t in coverage.temperatures if t != coverage.usual.temperature]
        climates += [Conditions(temperature=temperature) for temperature in others]
    if coverage.usual.is_drying and "humidity" in result.material().model.uses:
        climates += [tested for tested in coverage.conditions if tested.is_drying is False][:1]
    return climates


def _drying_from(material: Material, age: float) -> Material:
    """The material with drying begun by this age. A start under load would truly speed creep up."""
    if not material.conditions.is_drying:
        return material
    start = min(material.conditions.number("drying_age", age), age)
    return material.under(Conditions(drying_age=start))


def _checked_ages(known: tuple[float, ...]) -> Array:
    """The known ages and two per factor of ten between them; at least two, to compare."""
    if not known:
        return np.array([ANY_AGE])
    ages = np.union1d(log_grid(min(known), max(*known, 1.1 * min(known)), 2), known)
    return ages[np.append(True, np.diff(np.log(ages)) > _DISTINCT_AGES)]


def _first_failures(outcomes: Iterable[_CheckOutcome]) -> list[Finding]:
    found = []
    for outcome in outcomes:
        if outcome.failed.any():
            column = int(outcome.failed.any(axis=0).argmax())
            age = float(outcome.ages[outcome.failed[:, column].argmax()])
            duration = float(outcome.durations[column])
            found.append(Finding(outcome.check, outcome.check.is_serious, age, duration))
    return found


def _fall(values: Array) -> Array:
    """How far each row is below its highest value so far."""
    return np.maximum.accumulate(values, axis=1) - values


def _outcomes(
    material: Material, ages: Array, x: Array, tested: float, wanted: Collection[Check]
) -> Iterator[_CheckOutcome]:
    """The outcomes of the checks. Those that are slow are run only if they are `wanted`."""
    compliance = np.array([material.response("creep", x, age, rough=True) for age in ages])
    size = np.abs(compliance)
    slack = _SLACK_OF_FORMULA if material.model.kind == "creep" else SLACK
    yield from _trend_and_sign("creep", ages, x, compliance, slack * size)
    yield _rate_rises(ages, x, compliance)
    yield _older_softer("creep", ages, x, compliance, SLACK * size)
    yield _steady_flow(ages, x, compliance, tested)

    if Check.NEGATIVE_RELAXATION in wanted or Check.RELAXATION_RISES in wanted:
        few = ages[:: max(ages.size // 3, 1)]
        relaxation = np.array([material.response("relaxation", x, age, rough=True) for age in few])
        initial = np.abs(relaxation[:, :1])
        yield _CheckOutcome(Check.NEGATIVE_RELAXATION, few, x, relaxation < -SLACK * initial)
        rises = _fall(-relaxation) > _SLACK_OF_INVERSION * initial
        yield _CheckOutcome(Check.RELAXATION_RISES, few, x, rises)

    if ages.size > 1 and Check.DIVERGES in wanted:
        # For neighbouring ages, a steady recovery is the condition ∂²J/∂t∂t' ≥ 0.
        reversal = _reversal_of_recovery(material, ages[:-1], ages[1:], x)
        yield _CheckOutcome(Check.DIVERGES, ages[:-1], x, reversal > SLACK * size[:-1])
    if ages.size > 1 and Check.RECOVERY_REVERSES in wanted:
        late = np.array([max(ages[-1], 10 * ages[0])])
        reversal = _reversal_of_recovery(material, ages[:1], late, x)
        yield _CheckOutcome(Check.RECOVERY_REVERSES, ages[:1], x, reversal > SLACK * size[:1])


def _trend_and_sign(
    kind: Kind, ages: Array, x: Array, values: Array, margin: Array
) -> Iterator[_CheckOutcome]:
    if kind == "creep":
        yield _CheckOutcome(Check.CREEP_FALLS, ages, x, _fall(values) > margin)
        yield _CheckOutcome(Check.NEGATIVE_CREEP, ages, x, values < -margin)
    else:
        yield _CheckOutcome(Check.RELAXATION_RISES, ages, x, _fall(-values) > margin)
        yield _CheckOutcome(Check.NEGATIVE_RELAXATION, ages, x, values < -margin)


def _older_softer(kind: Kind, ages: Array, x: Array, values: Array, margin: Array) -> _CheckOutcome:
    stiffness = -values if kind == "creep" else values
    return _CheckOutcome(Check.OLDER_SOFTER, ages, x, margin < _fall(stiffness.T).T)


def _rate_rises(ages: Array, x: Array, compliance: Array) -> _CheckOutcome:
    rate = np.diff(compliance, axis=1) / np.diff(x)
    excess = (rate - np.minimum.accumulate(np.maximum(rate, 0), axis=1)) * np.diff(x)
    return _CheckOutcome(Check.RATE_RISES, ages, x[1:], excess > SLACK * np.abs(compliance[:, 1:]))


def _steady_flow(ages: Array, x: Array, compliance: Array, tested: float) -> _CheckOutcome:
    """Creep that still runs at a constant rate at the end of the range, long after the tests."""
    failed = np.zeros(compliance.shape, dtype=bool)
    if x.size > 2:
        rate = np.diff(compliance, axis=1) / np.diff(x)
        earlier = max(int(np.searchsorted(x, x[-1] / 3)) - 1, 0)
        is_steady = rate[:, -1:] > _STEADY_RATE * rate[:, earlier, None]
        added = rate[:, -1:] * np.maximum(x - tested, 0.0)
        failed = is_steady & (added > _STEADY_SHARE * np.abs(compliance))
    return _CheckOutcome(Check.STEADY_FLOW, ages, x, failed)


def _reversal_of_recovery(material: Material, loaded: Array, unloaded: Array, x: Array) -> Array:
    """How far the strain J(t, t₁) − J(t, t₂) after unloading at t₂ is above its least so far."""
    remaining = [
        material.response("creep", x + end - start, start, rough=True)
        - material.response("creep", x, end, rough=True)
        for start, end in zip(loaded, unloaded, strict=True)
    ]
    return _fall(-np.array(remaining))


def levelling_off(
    result: FitResult, target: Target, conditions: Conditions = UNKNOWN
) -> Remark | None:
    """A warning if creep or relaxation stops only because the chain has no slower unit."""
    material, coverage = result.material(conditions), result.coverage
    # A time well inside the tests is one that the data themselves have seen run out.
    seen_to_end = material.times.max(initial=0.0) < coverage.longest / 3
    if seen_to_end or target.design_life <= coverage.longest:
        return None
    age = coverage.ages[0] if coverage.ages else None
    x = np.outer([coverage.shortest, coverage.longest, target.design_life], (0.9, 1.0))
    values = material.response(material.model.kind, x, age)
    _, tested_slope, late_slope = np.abs(values[:, 1] - values[:, 0])
    has_settled = tested_slope < SLACK * np.abs(values[:2]).max()
    if has_settled or late_slope > 0.1 * tested_slope:
        return None
    return caution(
        "levels-off",
        "The curve is still moving at the end of the data, and levels off before "
        f"{duration_text(target.design_life)} only because its longest time, "
        f"{material.times.max():.4g} d, runs out. The data do not show a final value.",
    )

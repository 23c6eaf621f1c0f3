"""The numbers that a design needs, for each loading age and duration, with 90 % intervals.

J = (1 + φ)/E and R = E (1 − φ/(1 + χφ)): the age-adjusted effective modulus method of Trost
(1967) and Bažant (1972). Days and MPa.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.assessment.bands import band
from creepfit_gui.assessment.design_ranges import DesignRanges
from creepfit_gui.assessment.prediction import OF_RELAXATION, checked_durations, use_cautions
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.curves import MODULUS_SYMBOLS
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.core.wording import duration_text
from creepfit_gui.fitting.fit import Tick, no_tick
from creepfit_gui.fitting.points import select
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.fitting.shrinkage import is_predicted
from creepfit_gui.material.material import Material
from creepfit_gui.models.declaration import Model
from creepfit_gui.models.laws import codes
from creepfit_gui.models.laws.forecast import FORECAST
from creepfit_gui.models.registry import find_model

STATIC_DURATION = 0.01
"""[d] The strain after this quarter of an hour counts as elastic."""
STANDARD_AGE = 28.0
_TANGENT_OVER_SECANT = 1.05
"""E_c/E_cm (EN 1992-1-1, 3.1.4)."""
_NORMAL_CEMENT = 0.25
"""The s of EN 1992-1-1 eq. 3.2."""
_LATE_READING = 5.0
"""A first reading this many times later than the static duration leaves the modulus open."""


class Convention(StrEnum):
    """The modulus that φ refers to."""

    AT_LOADING = "loading"
    EUROCODE = "eurocode"


class Estimate(NamedTuple):
    """A value and its 90 % interval."""

    value: float
    low: float
    high: float

    @property
    def inverse(self) -> "Estimate":
        return Estimate(_inverse(self.value), _inverse(self.high), _inverse(self.low))


@dataclass(frozen=True)
class DesignRow:
    age: float | None
    """At loading [d]; None for a material that has no age."""
    duration: float
    modulus: Estimate
    """At loading [MPa]."""
    compliance: Estimate
    """J [1/MPa]"""
    creep_coefficient: Estimate
    aging_coefficient: Estimate | None
    """χ; None where there is too little creep to tell."""
    effective_modulus: Estimate
    """1/J [MPa]"""
    age_adjusted_modulus: Estimate
    """E/(1 + χφ) [MPa], with the φ that refers to E at loading."""


@dataclass(frozen=True)
class DesignValues:
    rows: tuple[DesignRow, ...]
    """By age, then by duration."""
    convention: Convention
    definition: str
    """Sentences that say which modulus φ refers to."""
    modulus_symbol: str
    """E, or G or K for shear or bulk tests."""
    reference_modulus: float | None
    """The Eurocode's 1.05 E(28 d) [MPa], under that convention."""
    conditions: Conditions
    """The member's, completed by those of the tests."""
    cautions: tuple[str, ...]


def design_values(
    result: FitResult,
    ages: Sequence[float],
    durations: ArrayLike,
    conditions: Conditions = UNKNOWN,
    convention: Convention | str = Convention.AT_LOADING,
    tick: Tick = no_tick,
) -> DesignValues:
    """Without `ages`, for the tested ones."""
    x, convention = checked_durations(durations).ravel(), _checked(convention)
    material, ages = result.material(conditions), tuple(ages) or result.coverage.ages
    reference = _Reference.of(result) if convention == Convention.EUROCODE else None
    rows = [
        row
        for age in ages or (None,)
        for row in _rows(_ranges(result, material, age, x, reference, tick), age, x)
    ]
    cautions = use_cautions(result, ages, float(x.max()), conditions, OF_RELAXATION)
    cautions += _late_first_reading(result) + _unlike_the_code(result, material, rows[0].age)
    if reference and reference.is_carried:
        cautions.append(
            f"The tests do not span 28 d, so E(28 d) is carried from {reference.age:g} d by the "
            "Eurocode's law for normal cement."
        )
    symbol = MODULUS_SYMBOLS[result.coverage.loading]
    tangent = reference.modulus(material) if reference else None
    return DesignValues(
        rows=tuple(rows),
        convention=convention,
        definition=_definition(symbol, static_duration(result), tangent),
        modulus_symbol=symbol,
        reference_modulus=tangent,
        conditions=material.conditions,
        cautions=tuple(cautions),
    )


def creep_coefficients(
    result: FitResult,
    age: float | None,
    durations: ArrayLike,
    conditions: Conditions = UNKNOWN,
    convention: Convention | str = Convention.AT_LOADING,
    tick: Tick = no_tick,
) -> tuple[Array, Array, Array]:
    """φ with its low and its high end, as in the design values but without their cost."""
    x, material = checked_durations(durations).ravel(), result.material(conditions)
    is_eurocode = _checked(convention) == Convention.EUROCODE
    reference = _Reference.of(result) if is_eurocode else None
    age = result.coverage.age_or_tested(age)
    phi, low, high = _ranges(result, material, age, x, reference, tick).creep_coefficient()
    return phi, low, high


def reference_modulus(result: FitResult, conditions: Conditions = UNKNOWN) -> float:
    """The modulus that the Eurocode's φ refers to [MPa]."""
    return _Reference.of(result).modulus(result.material(conditions))


def static_duration(result: FitResult) -> float:
    """The duration [d] after which 1/J is the modulus at loading. A test of minutes, as of a
    polymer, has its own first reading instead. A design code's prediction counts creep from 0, as
    the code does, so that it can be checked by hand."""
    coverage, model = result.coverage, find_model(result.model)
    if _is_design_code(model) and is_predicted(result.model, result.settings):
        return 0.0
    if coverage.ages and coverage.longest >= 10 * STATIC_DURATION:
        return STATIC_DURATION
    return min(STATIC_DURATION, coverage.shortest)


def _is_design_code(model: Model) -> bool:
    return model in codes.MODELS and not model.asymptotic_spring


def moduli_at_loading(
    result: FitResult, conditions: Conditions = UNKNOWN, tick: Tick = no_tick
) -> list[tuple[float | None, Estimate]]:
    """The modulus [MPa] at each tested age. The data fix it even where they leave the single
    elastic terms open. Empty if the fit has no elastic part."""
    static, moduli = static_duration(result), []
    for age in result.coverage.ages or (None,):
        compliance = float(result.material(conditions).compliance(static, age))
        if result.coverage.creep_only or not compliance > 0:
            return []
        low, high = band(result, static, age, "creep", conditions, tick)
        moduli.append((age, Estimate(compliance, float(low), float(high)).inverse))
    return moduli


def _late_first_reading(result: FitResult) -> list[str]:
    first = min((s.x[0] for s in select(result.curves, result.settings)), default=0.0)
    static = static_duration(result)
    if not static or first <= _LATE_READING * static:
        return []
    return [
        f"The first reading was taken {duration_text(first)} after loading, so the modulus at "
        "loading is extrapolated, and φ with it. J is not affected."
    ]


def _unlike_the_code(result: FitResult, material: Material, age: float | None) -> list[str]:
    """For whoever checks a calibrated code's φ by hand."""
    if not (_is_design_code(material.model) and static_duration(result)):
        return []
    modulus = _inverse(float(material.compliance(0.0, age)))
    return [
        f"The code's own E is that at duration 0, {modulus:.0f} MPa at {age:g} d, and its φ "
        f"includes the first {duration_text(static_duration(result))}. So its E and φ differ from "
        "these, though J is the same."
    ]


def _inverse(compliance: float) -> float:
    return 1 / compliance if compliance > 0 else math.inf


def _checked(convention: str) -> Convention:
    if convention not in tuple(Convention):
        raise InputError(option("convention") + f" takes {' or '.join(Convention)}.")
    return Convention(convention)


def _definition(symbol: str, static: float, reference_modulus: float | None) -> str:
    elastic = f"{symbol} is the modulus at loading, 1/J after {duration_text(static)} under load."
    if not static:
        elastic = f"{symbol} is the code's own modulus at the age of loading."
    if reference_modulus is None:
        return f"φ refers to the modulus at loading: J = (1 + φ)/{symbol}. {elastic}"
    return (
        f"φ follows the Eurocode: J = 1/{symbol} + φ/{symbol}c, with {symbol}c = 1.05 "
        f"{symbol}(28 d) = {reference_modulus:.0f} MPa. {elastic}"
    )


@dataclass(frozen=True)
class _Reference:
    """The Eurocode's modulus: 1.05 times that at 28 d."""

    age: float
    """At which the fit's modulus is read."""
    static: float

    @staticmethod
    def of(result: FitResult) -> "_Reference":
        static, tested = static_duration(result), result.coverage.ages or (STANDARD_AGE,)
        nearest = min(tested, key=lambda age: abs(math.log(age / STANDARD_AGE)))
        has_own_aging = result.model == FORECAST.id or _is_design_code(find_model(result.model))
        is_known = has_own_aging or result.coverage.covers_age(STANDARD_AGE)
        return _Reference(STANDARD_AGE if is_known else nearest, static)

    @property
    def is_carried(self) -> bool:
        return self.age != STANDARD_AGE

    def modulus(self, material: Material) -> float:
        # E_cm(t) = β_cc(t)^0.3 E_cm (EN 1992-1-1 eq. 3.2 and 3.5)
        grown = math.exp(0.3 * _NORMAL_CEMENT * (1 - math.sqrt(STANDARD_AGE / self.age)))
        compliance = float(material.response("creep", self.static, self.age, rough=True))
        return _TANGENT_OVER_SECANT * _inverse(compliance) / grown


def _ranges(
    result: FitResult,
    material: Material,
    age: float | None,
    x: Array,
    reference: _Reference | None,
    tick: Tick,
) -> DesignRanges:
    # Nothing is quicker than elastic, so φ is 0 up to that duration and not negative.
    static = static_duration(result)
    durations = np.append(static, np.maximum(x, static))
    modulus = reference.modulus if reference else None
    return DesignRanges(result, material, age, durations, modulus, tick)


def _rows(ranges: DesignRanges, age: float | None, x: Array) -> list[DesignRow]:
    elastic, *compliances = _estimates(ranges.compliance())
    phis = _estimates(ranges.creep_coefficient())
    chis, adjusted_moduli = map(_estimates, ranges.aging_coefficient_and_modulus())
    return [
        DesignRow(
            age=age,
            duration=duration,
            modulus=elastic.inverse,
            compliance=compliances[k],
            creep_coefficient=phis[k],
            aging_coefficient=chis[k] if math.isfinite(chis[k].value) else None,
            effective_modulus=compliances[k].inverse,
            age_adjusted_modulus=adjusted_moduli[k],
        )
        for k, duration in enumerate(x.tolist())
    ]


def _estimates(table: Array) -> list[Estimate]:
    return [Estimate(*column) for column in table.T.tolist()]

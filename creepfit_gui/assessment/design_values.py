"""The numbers that a design needs, for each loading age and duration, with 90 % intervals.

J = (1 + φ)/E and R = E (1 − φ/(1 + χφ)): the age-adjusted effective modulus method of Trost
(1967) and Bažant (1972). Days and MPa.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.assessment.bands import band, quick_response
from creepfit_gui.assessment.ensemble import (
    Ensemble,
    Evaluator,
    Quantity,
    continuation,
    weight_beyond_tests,
    widened,
)
from creepfit_gui.assessment.moduli import Convention, EurocodeModulus, modulus_of, static_duration
from creepfit_gui.assessment.prediction import checked_durations
from creepfit_gui.assessment.remarks import Action, Use, remarks_on
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.curves import MODULUS_SYMBOLS
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Remark
from creepfit_gui.core.statistics import Estimate, Range
from creepfit_gui.core.wording import duration_text
from creepfit_gui.fitting.fit import Tick, no_tick
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.material import Material, missing_elastic_part
from creepfit_gui.mechanics.inversion import aging_coefficient


@dataclass(frozen=True)
class DesignRow:
    """The design values for one loading age and one duration, each with its 90 % interval."""

    age: float | None
    """The age at loading [d], or None for a material that has no age."""
    duration: float
    modulus: Estimate
    """The modulus at loading [MPa]."""
    compliance: Estimate
    """J [1/MPa]"""
    creep_coefficient: Estimate
    aging_coefficient: Estimate | None
    """χ, or None where there is too little creep to determine it."""
    effective_modulus: Estimate
    """1/J [MPa]"""
    age_adjusted_modulus: Estimate
    """E/(1 + χφ) [MPa], with the φ that refers to E at loading."""


@dataclass(frozen=True)
class DesignValues:
    rows: tuple[DesignRow, ...]
    """The rows, ordered by age and then by duration."""
    convention: Convention
    definition: str
    """Sentences that say which modulus φ refers to."""
    modulus_symbol: str
    """E, or G or K for shear or bulk tests."""
    reference_modulus: float | None
    """The Eurocode's 1.05 E(28 d) [MPa], under that convention."""
    conditions: Conditions
    """The member's conditions, completed by those of the tests."""
    remarks: tuple[Remark, ...]


def design_values(
    result: FitResult,
    ages: Sequence[float],
    durations: ArrayLike,
    conditions: Conditions = UNKNOWN,
    convention: Convention | str = Convention.AT_LOADING,
    tick: Tick = no_tick,
) -> DesignValues:
    """The design values at each loading age and duration [d]. Without `ages`, the tested ones."""
    x, convention = checked_durations(durations).ravel(), _checked(convention)
    material, ages = result.material(conditions), tuple(ages) or result.coverage.ages
    reference = EurocodeModulus.of(result) if convention == Convention.EUROCODE else None
    rows = [
        row
        for age in ages or (None,)
        for row in _rows(_Loading(result, material, age, x), reference, tick)
    ]
    use = Use(
        member=conditions,
        ages=ages,
        longest=float(x.max()),
        action=Action.IMPOSED_STRAIN,  # χ follows from the relaxation
        convention=convention,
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
        remarks=remarks_on(result, use),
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
    reference = EurocodeModulus.of(result) if is_eurocode else None
    age = result.coverage.age_or_tested(age)
    phi = _CreepCoefficient(_Loading(result, material, age, x), reference)
    return phi.value, *Ensemble(result, tick).interval(phi)


def moduli_at_loading(
    result: FitResult, conditions: Conditions = UNKNOWN, tick: Tick = no_tick
) -> list[tuple[float | None, Estimate]]:
    """The modulus [MPa] at each tested age. The data fix it even where they leave the single
    elastic terms open. The list is empty if the fit has no elastic part."""
    static, moduli = static_duration(result), []
    for age in result.coverage.ages or (None,):
        compliance = float(result.material(conditions).compliance(static, age))
        if result.coverage.creep_only or not compliance > 0:
            return []
        low, high = band(result, static, age, "creep", conditions, tick)
        moduli.append((age, _as_modulus(Estimate(compliance, float(low), float(high)))))
    return moduli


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


# The quantities at one loading age. φ and χ are worked out for every draw, since E, J and R move
# together.


class _Loading:
    """A member that is loaded at one age, and its compliance after the durations of interest."""

    def __init__(self, result: FitResult, material: Material, age: float | None, x: Array) -> None:
        self.result, self.material, self.stated_age, self.asked = result, material, age, x
        self.age = material.checked_age(age)
        # Nothing is quicker than elastic, so φ is 0 up to that duration and not negative.
        static = static_duration(result)
        self.x = np.maximum(x, static)
        self.durations = np.append(static, self.x)
        self.compliance = material.compliance(self.durations, age)
        """J [1/MPa] after the `durations`, of which the first counts as elastic."""
        if result.coverage.creep_only or not (self.compliance > 0).all():
            raise missing_elastic_part(result.law, "it has no modulus and no creep coefficient")

    def continued(self) -> Range:
        """The lowest and the highest J that the continuation of the curve allows."""
        return continuation(self.result, self.material, "creep", self.x, self.age)


class _CreepCoefficient(Quantity):
    """φ, which refers to the Eurocode's modulus if one is given, and else to that at loading."""

    def __init__(self, loading: _Loading, reference: EurocodeModulus | None) -> None:
        self._loading, self._reference, self.material = loading, reference, loading.material
        self.value = self._phi(self.material, loading.compliance)

    def _phi(self, material: Material, compliance: Array) -> Array:
        modulus = self._reference.modulus(material) if self._reference else 1 / compliance[0]
        return modulus * (compliance[1:] - compliance[0])

    def evaluator(self, fit: FitResult, best: Material) -> Evaluator:
        creep = quick_response(best, "creep", self._loading.durations, self._loading.age)
        return lambda material: self._phi(material, creep(material))

    def is_slow(self, best: Material) -> bool:
        return best.model.kind != "creep"

    def with_scatter(self, ends: Range, scatter: float) -> Range:
        low, high = widened((1 + ends[0], 1 + ends[1]), scatter)
        return np.maximum(low - 1, 0.0), high - 1  # scatter does not make creep run backwards

    def reference_weight(self, own: FitResult) -> Array:
        durations, age = self._loading.durations, self._loading.age
        weights = weight_beyond_tests(own, self.material, "creep", durations, age)
        return np.fmax(weights[0], weights[1:])

    def continued(self, scatter: float) -> Range:
        elastic, edges = self._loading.compliance[0], self._loading.continued()
        low, high = (self._phi(self.material, np.append(elastic, edge)) for edge in edges)
        return low, high


class _AgeAdjusted(Quantity):
    """Two rows: the aging coefficient χ, and the age-adjusted effective modulus [MPa]."""

    def __init__(self, loading: _Loading) -> None:
        self._loading, self.material = loading, loading.material
        self.value = _adjusted(loading.compliance, self.material.relaxation(loading.x, loading.age))

    def evaluator(self, fit: FitResult, best: Material) -> Evaluator:
        loading = self._loading
        creep = quick_response(best, "creep", loading.durations, loading.age)
        relaxation = quick_response(best, "relaxation", loading.x, loading.age)
        return lambda material: _adjusted(creep(material), relaxation(material))

    def is_slow(self, best: Material) -> bool:
        return True

    def with_scatter(self, ends: Range, scatter: float) -> Range:
        (low_chi, low), (high_chi, high) = ends
        low, high = widened((low, high), scatter)
        return np.array([low_chi, low]), np.array([high_chi, high])

    def continued(self, scatter: float) -> Range:
        elastic, chi = self._loading.compliance[0], self.value[0]
        stiff, soft = (_age_adjusted(elastic, edge, chi) for edge in self._loading.continued())
        return np.array([chi, soft]), np.array([chi, stiff])


def _adjusted(compliance: Array, relaxation: Array) -> Array:
    """Rows of χ and of E/(1 + χφ), from J at the elastic duration and after it."""
    elastic, total = float(compliance[0]), compliance[1:]
    chi = aging_coefficient(total, relaxation, elastic)
    return np.array([chi, _age_adjusted(elastic, total, chi)])


def _age_adjusted(elastic: float, total: Array, chi: Array) -> Array:
    # With too little creep to tell χ, it makes no difference either.
    return 1 / (elastic + np.where(np.isnan(chi), 1.0, chi) * (total - elastic))


def _rows(loading: _Loading, reference: EurocodeModulus | None, tick: Tick) -> list[DesignRow]:
    result, member = loading.result, loading.material.conditions
    ensemble = Ensemble(result, tick)
    ends = band(result, loading.durations, loading.age, "creep", member, tick)
    elastic, *compliances = _estimates(loading.compliance, *ends)
    phi, adjusted = _CreepCoefficient(loading, reference), _AgeAdjusted(loading)
    phis = _estimates(phi.value, *ensemble.interval(phi))
    chis, adjusted_moduli = map(_estimates, adjusted.value, *ensemble.interval(adjusted))
    return [
        DesignRow(
            age=loading.stated_age,
            duration=duration,
            modulus=_as_modulus(elastic),
            compliance=compliances[k],
            creep_coefficient=phis[k],
            aging_coefficient=chis[k] if math.isfinite(chis[k].value) else None,
            effective_modulus=_as_modulus(compliances[k]),
            age_adjusted_modulus=adjusted_moduli[k],
        )
        for k, duration in enumerate(loading.asked.tolist())
    ]


def _estimates(values: Array, lows: Array, highs: Array) -> list[Estimate]:
    return list(map(Estimate, values.tolist(), lows.tolist(), highs.tolist()))


def _as_modulus(compliance: Estimate) -> Estimate:
    return Estimate(*map(modulus_of, (compliance.value, compliance.high, compliance.low)))

"""The result of a fit, with the records that it holds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.cache import Cache
from creepfit_gui.core.conditions import (
    CONDITIONS,
    ROOM_TEMPERATURE,
    UNKNOWN,
    Conditions,
    ConditionValue,
)
from creepfit_gui.core.curves import Curve, Kind, Loading, ShrinkageCurve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.remarks import Remark, Severity, remark_texts
from creepfit_gui.core.wording import duration_text
from creepfit_gui.fitting.settings import FitSettings, Target
from creepfit_gui.material.material import ANY_AGE, Material, missing_elastic_part
from creepfit_gui.mechanics.superposition import Superposition, changes_of_load
from creepfit_gui.models.declaration import Model, Parameter, is_predicted
from creepfit_gui.models.registry import find_model
from creepfit_gui.models.thermal_parameters import usual_temperature

# The status of a parameter


class State(StrEnum):
    """Whether the data set a parameter's value freely, and if not, what did."""

    FREE = ""
    FIXED = "fixed"
    ON_BOUND = "on a bound"
    NOT_DETERMINED = "not determined"


@dataclass(frozen=True)
class Status:
    """A parameter's state and the reason for it. Results, projects and JSON hold it as text."""

    state: State
    reason: str = ""

    def __str__(self) -> str:
        return f"{self.state}: {self.reason}" if self.reason else str(self.state)

    @staticmethod
    def from_text(text: str) -> "Status":
        state, _, reason = text.partition(": ")
        return Status(State(state), reason) if state in tuple(State) else Status(State.FREE, text)


# The physical checks, and what a failed one records.


class Check(StrEnum):
    """The physical checks. Each value is also the code of the remark on a failure."""

    CREEP_FALLS = "creep-falls"
    OLDER_SOFTER = "older-softer"
    NEGATIVE_CREEP = "negative-creep"
    RATE_RISES = "rate-rises"
    STEADY_FLOW = "steady-flow"
    DIVERGES = "diverges"
    NEGATIVE_RELAXATION = "negative-relaxation"
    RELAXATION_RISES = "relaxation-rises"
    RECOVERY_REVERSES = "recovery-reverses"

    @property
    def badge(self) -> str:
        """The failure in a word or two, for a table."""
        return _FAILURES[self][0]

    @property
    def description(self) -> str:
        """The failure as the start of a sentence."""
        return _FAILURES[self][1]

    @property
    def is_serious(self) -> bool:
        """Whether a failure makes the creep itself wrong. Design codes fail some of the others."""
        return self in (Check.CREEP_FALLS, Check.OLDER_SOFTER, Check.NEGATIVE_CREEP)


_FAILURES = {
    Check.CREEP_FALLS: ("J falls", "Creep falls under constant load"),
    Check.OLDER_SOFTER: ("softens", "Older concrete comes out softer"),
    Check.NEGATIVE_CREEP: ("J < 0", "The compliance is negative"),
    Check.RATE_RISES: ("speeds up", "Creep speeds up"),
    Check.STEADY_FLOW: ("steady flow", "A constant rate of flow makes the prediction"),
    Check.DIVERGES: ("diverges", "Creep curves of different ages diverge"),
    Check.NEGATIVE_RELAXATION: ("R < 0", "The relaxation modulus turns negative"),
    Check.RELAXATION_RISES: ("R rises", "The relaxation modulus rises"),
    Check.RECOVERY_REVERSES: ("rebounds", "Recovery after unloading turns back"),
}


@dataclass(frozen=True)
class Finding:
    """A check that does not hold, and the first place where it does not."""

    check: Check
    serious: bool
    age: float | None
    duration: float
    temperature: float | None = None
    """The temperature [°C] of the failure, if the tests were at several."""

    def __str__(self) -> str:
        text = f"{self.check.description} after {duration_text(self.duration)}"
        if self.age is not None:
            text += f" when loaded at {self.age:.3g} d"
        if self.temperature is not None:
            text += f", at {self.temperature:.4g} °C"
        return text

    def remark(self, ending: str = ".") -> Remark:
        """The failure as a remark, with `ending` after its description."""
        severity = Severity.SERIOUS if self.serious else Severity.CAUTION
        return Remark(self.check.value, severity, f"{self}{ending}")


# What the fitted tests span, and the conditions that a fit stands for unless others are given.

SAME_TIME = 1e-3
"""The relative difference below which two ages, or two durations, count as the same."""
OF_DRYING = ("exposure", "humidity", "size", "drying_age")
"""The conditions that say whether and how concrete dries."""


@dataclass(frozen=True)
class Coverage:
    """The ages, durations and conditions that the fitted tests span, in days and °C."""

    ages: tuple[float, ...] = ()
    shortest: float = 1.0
    longest: float = 1.0
    temperatures: tuple[float, ...] = ()
    humidity: float | None = None
    """The mean of the humidities that the tests state. Projects of format 1 have no other
    conditions."""
    creep_only: bool = False
    """Whether the data had no elastic part, so that the fit has none either."""
    conditions: tuple[Conditions, ...] = ()
    """The distinct conditions of the tests."""
    loading: Loading = "axial"

    @cached_property
    def usual(self) -> Conditions:
        """The conditions that a fit stands for by default: those that the tests share.

        Where they differ, it takes drying if any of them dried, which is the safe side; the
        temperatures nearest to 20 °C; and the mean of any other number.
        """
        drying = [tested for tested in self.conditions if tested.is_drying]
        values: dict[str, ConditionValue | None] = {}
        for name, condition in CONDITIONS.items():
            stated = _stated(drying, name) if name in OF_DRYING and drying else self.stated(name)
            if len(stated) == 1:
                values[name] = stated[0]
            elif stated and not condition.choices:
                values[name] = float(np.mean(np.array(stated)))
        values["temperature"] = usual_temperature(self.temperatures)
        if self.curing:
            values["curing_temperature"] = usual_temperature(self.curing)
        if not self.conditions:
            values["humidity"] = self.humidity
        return Conditions(**values)

    @property
    def curing(self) -> list[float]:
        """The rising curing temperatures, if any test states one. The others count as the fit takes
        them: cured at their own temperature if it has several, or else at 20 °C."""
        if not self.stated("curing_temperature"):
            return []
        is_fitted = len(self.temperatures) > 1
        return sorted(
            tested.number(
                "curing_temperature",
                tested.number("temperature", ROOM_TEMPERATURE) if is_fitted else ROOM_TEMPERATURE,
            )
            for tested in self.conditions
        )

    def stated(self, name: str) -> list[ConditionValue]:
        """The distinct values that the tests state for a condition."""
        return _stated(self.conditions, name)

    @property
    def temperature_range(self) -> tuple[float, float]:
        tested = self.temperatures or (ROOM_TEMPERATURE,)
        return tested[0], tested[-1]

    def covers_age(self, age: float) -> bool:
        """Whether the age lies within the tested loading ages, or the tests have no ages."""
        if not self.ages:
            return True
        return self.ages[0] * (1 - SAME_TIME) <= age <= self.ages[-1] * (1 + SAME_TIME)

    def covers_duration(self, duration: float) -> bool:
        return duration <= self.longest * (1 + SAME_TIME)

    def age_or_tested(self, age: float | None) -> float | None:
        """The given age or, if none is given and the tests have one loading age, that age."""
        return self.ages[0] if age is None and len(self.ages) == 1 else age


def _stated(tests: Sequence[Conditions], name: str) -> list[ConditionValue]:
    return list(dict.fromkeys(tested[name] for tested in tests if name in tested))


# The result, its validation and its uncertainty


@dataclass(frozen=True, eq=False)
class HeldOut:
    """Readings that a refit did not see, and what it predicted for them."""

    name: str
    kind: Kind
    age: float | None
    duration: Array
    measured: Array
    predicted: Array


@dataclass(frozen=True, eq=False)
class Validation:
    """A fit's failed physical checks and its hold-out errors, for later times and other ages."""

    target: Target
    findings: tuple[Finding, ...] = ()
    holdout_time: float | None = None
    holdout_age: float | None = None
    by_time: tuple[HeldOut, ...] = ()
    by_age: tuple[HeldOut, ...] = ()
    remarks: tuple[Remark, ...] = ()
    """The remarks that say why a hold-out error is missing."""
    levels_off: Remark | None = None


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Samples of the parameters: a row of `draws` for each bootstrap refit or draw from a
    posterior, and a column for each of `names`.

    There are no rows if the data leave too few residuals to tell the noise.
    """

    names: tuple[str, ...]
    draws: Array
    scatter: float = 0.0
    """The standard deviation of a reading about the fit, as a share of its value."""


@dataclass(frozen=True, eq=False)
class FitResult:
    """One model's fit. If `error` is set it could not be fitted, and says why."""

    model: str
    parameters: Mapping[str, float] = field(default_factory=dict)
    n_parameters: int | None = None
    rel_rms: float | None = None
    rel_rms_creep: float | None = None
    max_error: float | None = None
    aicc: float | None = None
    curve_errors: tuple[tuple[str, float], ...] = ()
    fit_remarks: tuple[Remark, ...] = ()
    """The remarks that were made while fitting. `remarks_on` gives all that bear on the fit."""
    error: str | None = None
    declared: tuple[Parameter, ...] = ()
    status: Mapping[str, str] = field(default_factory=dict)
    """The text of each Status, for the parameters that are not simply free."""
    correlated: tuple[tuple[str, str, float], ...] = ()
    coverage: Coverage = field(default_factory=Coverage)
    validation: Validation | None = None
    uncertainty: Uncertainty | None = None
    zero_duration: float = 0.0
    """How long after a change of load the readings "at" it were taken [d], as fitted."""
    curves: tuple[Curve, ...] = field(default=(), repr=False)
    shrinkage: tuple[ShrinkageCurve, ...] = field(default=(), repr=False)
    settings: FitSettings = field(default_factory=FitSettings, repr=False)
    """The settings. A project tells by these, the curves and the shrinkage if a result is stale."""
    cache: Cache = field(default_factory=Cache, repr=False)
    """The store of its draws and other slow work, shared by the fits of a comparison or project."""

    @property
    def law(self) -> Model:
        """The declaration of the model that was fitted."""
        return find_model(self.model)

    @property
    def is_predicted(self) -> bool:
        """Whether this is a design code as it stands, which the readings have not changed."""
        return is_predicted(self.settings.of_model(self.model).options)

    @property
    def has_draws(self) -> bool:
        """Whether its uncertainty has been worked out, and the data were enough to give draws."""
        return self.uncertainty is not None and bool(self.uncertainty.draws.size)

    @property
    def notes(self) -> tuple[str, ...]:
        """The texts of the remarks that were made while fitting, the gravest first."""
        return remark_texts(self.fit_remarks)

    @property
    def holdout_time(self) -> float | None:
        return self.validation.holdout_time if self.validation else None

    @property
    def holdout_age(self) -> float | None:
        return self.validation.holdout_age if self.validation else None

    def status_of(self, name: str) -> Status:
        return Status.from_text(self.status.get(name, ""))

    def material(self, conditions: Conditions = UNKNOWN) -> Material:
        """The fitted material, in the usual conditions of the tests unless others are given."""
        model = self.law
        if self.error:
            raise InputError(f"{model.name} was not fitted. " + self.error)
        tested = self.coverage.usual.without(*self.settings.overruled_conditions(model))
        return Material(model, self.parameters, tested.updated(conditions))

    def material_of(self, curve: Curve) -> Material:
        """The material in this curve's test. A fitted test borrows no other's conditions."""
        overruled = self.settings.overruled_conditions(self.law)
        own = curve.conditions.without(*overruled)
        material = self.material(own)
        if len(self.coverage.conditions) > 1 and own in self.coverage.conditions:
            return replace(material, conditions=own)
        return material

    def require_elastic_part(self, consequence: str) -> None:
        """Refuse a use that needs the elastic part, if the data had none."""
        if self.coverage.creep_only:
            raise missing_elastic_part(self.law, consequence)

    def on_curve(self, curve: Curve, x: ArrayLike, rough: bool = False) -> Array:
        """What the fit gives for this curve's test at the rising durations `x`."""
        return under_load_of(curve, self.true_durations(curve, x), rough=rough)(
            self.material_of(curve)
        )

    def true_durations(self, curve: Curve, x: ArrayLike) -> Array:
        """The durations, with readings at a change of load moved to their fitted time after it."""
        return delayed(curve, np.asarray(x, dtype=float), self.zero_duration)

    def with_values(self, values: Mapping[str, float]) -> "FitResult":
        return replace(self, parameters={**self.parameters, **values})


def delayed(curve: Curve, x: Array, delay: float) -> Array:
    """The rising durations, with those at the very moment of a change of load `delay` later."""
    if not delay or curve.creep_only:
        return x
    later = x.copy()
    for start, _, first_row in changes_of_load(x, curve.load_steps):
        later[first_row : np.searchsorted(x, start, side="right")] += delay
    return later


def under_load_of(curve: Curve, x: Array, *, rough: bool = False) -> Callable[[Material], Array]:
    """The function that gives a material's response to this curve's load at the rising `x`."""
    superposition = Superposition(x, curve.age or ANY_AGE, curve.load_steps, curve.creep_only)

    def response(material: Material) -> Array:
        loaded = material.first_loaded_at(material.checked_age(curve.age))
        return superposition(lambda x, age: loaded.response(curve.kind, x, age, rough))

    return response

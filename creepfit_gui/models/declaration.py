"""What a model declares.

A model is a sum of terms, each an amplitude times a function of a few shape parameters. Its
terms follow from the parameter values alone (`tau1`, `tau2`, ... say how many units there are),
so a model id and a dictionary of values are a complete material.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, NamedTuple

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import ROOM_TEMPERATURE, UNKNOWN, Conditions
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.remarks import Remark
from creepfit_gui.mechanics.chain_fitting import decade_times
from creepfit_gui.mechanics.stepping import StepCoefficients
from creepfit_gui.models.sketch import Element, typeset
from creepfit_gui.models.thermal import ThermalLaw

Values = Mapping[str, float]
Columns = dict[str, Array]
ParameterRole = Literal["amplitude", "factor", "shape", "time", "smoothing", "setting"]

COMPLIANCE = "1/MPa"
MODULUS = "MPa"


class Points(NamedTuple):
    """Where a model is evaluated: arrays of one length, under one set of conditions.

    A model's terms get them on its own clocks: `x` is the reduced time that the dashpots feel,
    and `age` and the drying age are equivalent ages.
    """

    x: Array
    """Load duration [d]. Never derive it from t − t', which rounds short durations away."""
    age: Array
    """Age at loading t' [d]."""
    conditions: Conditions = UNKNOWN
    first_loading: Array | float | None = None
    """The age [d] at which curing ended, if that was an earlier load than the one at `age`."""
    aging_rate: float = 1.0
    """Equivalent age gained per unit of `x`. It is 1 at the reference temperature."""

    @property
    def aged(self) -> Array:
        """The equivalent age gained under load [d]. The age now is `age + aged`, not `age + x`."""
        return self.aging_rate * self.x

    @property
    def temperature(self) -> float:
        return self.conditions.number("temperature", ROOM_TEMPERATURE)


class Steps(NamedTuple):
    """Time steps of a history, with the conditions at their middle."""

    age: Array
    length: Array
    temperature: Array
    humidity: Array
    humidity_change: Array


@dataclass(frozen=True)
class Terms:
    """The function that each amplitude multiplies, by the part of the strain it belongs to."""

    elastic: Columns = field(default_factory=dict)
    delayed: Columns = field(default_factory=dict)
    flow: Columns = field(default_factory=dict)
    """A dashpot's strain: its rate depends on the present age alone, so none of it recovers."""
    drying: Columns = field(default_factory=dict)
    """The creep that drying adds to basic creep. A history counts it with the delayed part."""

    @property
    def parts(self) -> tuple[Columns, Columns, Columns, Columns]:
        return self.elastic, self.delayed, self.flow, self.drying

    def all(self) -> Columns:
        """Each amplitude's whole function. One amplitude may stand in several parts."""
        total: Columns = {}
        for part in self.parts:
            for name, column in part.items():
                total[name] = total[name] + column if name in total else column
        return total

    def mapped(self, change: Callable[[Columns], Columns]) -> "Terms":
        return Terms(*(change(part) for part in self.parts))


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """One number of a model.

    An "amplitude" enters linearly. A "factor" multiplies amplitudes in a product model. A "shape"
    is searched for. A "time" is a retardation or relaxation time, fixed unless the number of
    terms is chosen. A "smoothing" weight is set by cross-validation. A "setting" is never fitted.
    """

    name: str
    role: ParameterRole
    unit: str = ""
    value: float = 0.0
    """The value while fixed, and the one preferred among equally good fits."""
    lower: float = 0.0
    upper: float = math.inf
    fixed: bool = False
    log: bool = False
    scan: tuple[float, ...] = ()
    """Values of a shape that are tried before the local search."""
    step: float = 0.0
    """The step of a shape that takes only multiples of it; zero for a continuous shape."""
    ages_needed: int = 0
    """The number of loading ages that determine the parameter. With fewer it keeps its value."""
    prior_deviation: float = 0.0
    """The standard deviation of a shape's prior about `value`; zero for no prior. The prior holds
    the shape back where only two loading ages were tested, which cannot tell how aging goes on."""
    sparing: bool = False
    """Whether the amplitude is kept small: among equally good fits, the one with the least sum of
    such amplitudes is taken."""
    belongs_to: str = ""
    """The name of the time or the age that goes with this amplitude."""
    meaning: str = ""
    symbol: str = ""
    """The symbol as rich text, as in the model's formula, where the name does not spell it."""

    @property
    def typeset(self) -> str:
        """The symbol as rich text. An interpolated amplitude has its temperature's number."""
        name, _, tested = self.name.partition("@")
        symbol = self.symbol or typeset(name)
        return f"{symbol}({typeset(f'T{tested}')})" if tested else symbol


@dataclass(frozen=True)
class ModelOption:
    """A choice that changes a model's parameters. The first choice is the default."""

    name: str
    choices: tuple[str, ...]
    meaning: str


def is_predicted(options: Mapping[str, str]) -> bool:
    """Whether a model's options ask for a code's prediction, which no measurement may change."""
    return options.get("mode") == "predicted"


class Penalty(NamedTuple):
    """A sum of amplitudes that the fit keeps small, weighted like a reading at `duration`."""

    coefficients: dict[str, float]
    duration: float


@dataclass(frozen=True)
class TimeGrid:
    """The user's choice of retardation times; what is left out follows from the data."""

    times: tuple[float, ...] = ()
    shortest: float | None = None
    longest: float | None = None
    per_decade: int | None = None


class FirstLoad(NamedTuple):
    """The age, the conditions and the elastic reading at a test's first loading."""

    age: float
    conditions: Conditions
    elastic: float | None
    """The compliance [1/MPa] at x = 0, if that was read."""


@dataclass(frozen=True)
class DataSummary:
    """What a model may know of the data and the settings when it lists its parameters."""

    ages: tuple[float, ...]
    """The distinct loading ages, rising; empty if they are not known."""
    shortest: float
    longest: float
    """The longest load duration [d]. `shortest` is the shortest positive one."""
    grid: TimeGrid = TimeGrid()
    elastic: str = "series"
    first_loads: tuple[FirstLoad, ...] = ()
    """The first loading of each test that has an age."""
    least_spring: float = 0.0
    """The compliance [1/MPa] below which an asymptotic spring may not be fitted."""
    temperatures: tuple[float, ...] = ()
    humidity: float | None = None
    options: Mapping[str, str] = field(default_factory=dict)
    conditions: tuple[Conditions, ...] = ()
    """The distinct conditions of the curves."""
    last_load_change: float = 0.0
    """The oldest age at which a test's load changes after it was first loaded."""

    @property
    def loaded_ages(self) -> tuple[float, ...]:
        """The loading ages, and that of the last change of load if it is much later.

        Unloading or reloading shows the response of an older concrete.
        """
        later = self.ages and self.last_load_change > 1.5 * self.ages[-1]
        return (*self.ages, self.last_load_change) if later else self.ages

    @property
    def reference_age(self) -> float:
        """The geometric mean of the loading ages [d], or 1 if they are not known."""
        return float(np.exp(np.mean(np.log(self.ages)))) if self.ages else 1.0

    def times(self, span: tuple[float, float] | None = None, per_decade: int = 1) -> Array:
        """The times τ for data that cover `span`, by default the load durations."""
        if self.grid.times:
            return np.array(sorted(self.grid.times))
        shortest, longest = span or (self.shortest, self.longest)
        return decade_times(
            self.grid.shortest or shortest,
            self.grid.longest or longest,
            self.grid.per_decade or per_decade,
        )


def series(values: Values, prefix: str) -> list[float]:
    """The values named prefix1, prefix2, ... in order."""
    found: list[float] = []
    while (name := f"{prefix}{len(found) + 1}") in values:
        found.append(values[name])
    return found


def _own_times(values: Values) -> list[float]:
    return series(values, "tau")


class Aging(StrEnum):
    """What in a model can change with the age at loading. The values are what tables show."""

    NO = "no"
    YES = "yes"
    ELASTIC_PART = "elastic part"
    FLOW_ONLY = "flow only"
    IF_TESTED = "if tested"


@dataclass(frozen=True, kw_only=True)
class AgingUnderLoad:
    """How the delayed part goes on aging after loading, which a changing temperature needs."""

    factor: Callable[[Values, Array], Array]
    """A positive function of the present equivalent age; its scale does not matter."""
    acts_on: Literal["strain rate", "stress", "clock"]
    """The Kelvin units' quantity that `factor` multiplies: for solidification, the strain rate."""


@dataclass(frozen=True, kw_only=True)
class Expected:
    """Values of a model's J or R that were not computed with its terms. A shared test runs them."""

    source: str
    """Where the values are printed, or how they were calculated."""
    values: Values
    """The parameter values. Parameters that are left out have their defaults."""
    age: float
    responses: Mapping[float, float]
    """J [1/MPa] or R [MPa], by load duration [d]."""
    conditions: Conditions = UNKNOWN
    tolerance: float = 1e-5
    """The relative tolerance of the test."""


@dataclass(frozen=True, kw_only=True)
class Model:
    """One model. The window, the command line, the docs and the shared tests follow from this."""

    id: str
    name: str
    family: str
    formula: str
    """The formula as rich text, with <i>, <sub> and <sup> only."""
    about: str
    source: str
    deformation: str
    aging: Aging
    recovery: str
    parameters: Callable[[DataSummary], Sequence[Parameter]]
    terms: Callable[[Values, Points], Terms]
    kind: Kind = "creep"
    """Whether the terms add up to J or to R."""
    default_for: tuple[Kind, ...] = ()
    """The kinds of data whose default comparison includes the model."""
    default_for_drying: bool = False
    """Whether the model joins the default comparison of drying concrete, because it keeps basic and
    drying creep apart."""
    has_prior: bool = False
    """Whether the model is fitted under a prior that was calibrated on measured concrete. If so, it
    suits concrete only, needs no spare readings, and its draws include the model uncertainty."""
    has_code_modulus: bool = False
    """Whether this is a design code whose spring is the code's own modulus, known at every age."""
    shares_shrinkage_half_time: bool = False
    """Whether `k_t` is shared with its law of shrinkage, so that measured shrinkage fixes it."""
    needs_age: bool = True
    elastic_only: bool = False
    """Whether the model describes the readings at x = 0 and nothing else."""
    own_thermal_law: Callable[[Values], ThermalLaw] | None = None
    """The law of temperature that the model's own parameters define. A fit then adds none."""
    uses: tuple[str, ...] = ()
    """The names of the conditions that the terms read from their points."""
    asymptotic_spring: bool = False
    """Whether the spring is the limit of instant loading, far stiffer than any first reading."""
    options: tuple[ModelOption, ...] = ()
    times: Callable[[Values], Sequence[float]] = _own_times
    """The times of the exponential terms, with which the model may be a chain exactly."""
    penalties: Callable[[Values], Sequence[Penalty]] | None = None
    derived: Callable[[Values], dict[str, tuple[float, str]]] | None = None
    """The same fit in the symbols of the source, with units."""
    age_remarks: Callable[[Values, Sequence[float]], list[Remark]] | None = None
    """The remarks on using the model at the given loading ages."""
    condition_remarks: Callable[[Values, Conditions], list[Remark]] | None = None
    """The remarks on using the model in the given conditions: its range, and what it assumes."""
    stand_ins: Mapping[str, str] = field(default_factory=dict, hash=False)
    """Settings that stand for a condition where none is stated, such as {"RH": "humidity"}. One
    that the user fixes overrules what the tests state."""
    non_aging_creep: Callable[[Values, Array], Array] | None = None
    """The creep of the non-aging constituent, where the theory is built on that spectrum."""
    rate_form: Callable[[Values, Steps], StepCoefficients] | None = None
    """The model's rate equations, where superposition of J does not describe a changing climate."""
    aging_under_load: AgingUnderLoad | None = None
    """How the delayed part ages under load. It is needed where its terms read `points.aged`."""
    elements: tuple[Element, ...] = ()
    """The model's springs and dashpots, in the order in which they are drawn."""
    expected: tuple[Expected, ...] = ()

    @property
    def own_temperature(self) -> bool:
        return self.own_thermal_law is not None

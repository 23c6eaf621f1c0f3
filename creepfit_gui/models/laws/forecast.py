"""The law of the model `forecast`: solidification theory with a free spectrum, plus drying creep.

The rate of every term grows with the age at loading at equal age t, so creep curves never diverge,
recovery is monotonic and relaxation stays positive, whatever the positive amplitudes.
The prior that fixes them is in `fitting.forecast`.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import SATURATED, Conditions
from creepfit_gui.core.messages import joined, option
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.models.concrete import DRYING_CONDITIONS, Drying, Scope
from creepfit_gui.models.declaration import (
    Aging,
    AgingUnderLoad,
    Columns,
    DataSummary,
    Expected,
    Model,
    Parameter,
    Points,
    Terms,
    Values,
    series,
)
from creepfit_gui.models.parts import amplitude, kelvin_units, numbered, setting, unit_amplitudes
from creepfit_gui.models.sketch import dashpot, kelvin_chain, spring, typeset

RETARDATION_TIMES = np.geomspace(1e-4, 1e5, 19)
"""The nodes of the spectrum [d], two for each factor of ten in time."""
_SECOND_FLOW = 300.0
"""The age [d] at which a second amplitude of the flow takes over, unless the tests are long."""
REFERENCE_AGE = 28.0

_SCOPE = Scope("the forecast's calibration", strengths=(14.0, 100.0))
_NODE_WIDTH = math.log(10) / 2
# √(28/t) = ∫ √(28 μ/π) exp(−μt) d ln μ. As a sum of exponentials, the aging function integrates
# against a Kelvin unit in closed form. The sum is within 0.1 % from 0.1 d to 1000 years.
_RATES = np.geomspace(1e-12, 1e2, 29)
_ROOT_WEIGHTS = np.sqrt(REFERENCE_AGE * _RATES / math.pi) * _NODE_WIDTH


def _decay(exponent: Array) -> Array:
    """exp(−exponent), kept clear of subnormal numbers, which are slow."""
    return np.exp(-np.minimum(np.maximum(exponent, -200.0), 200.0))  # faster than np.clip


def _hardening(values: Values, age: Array) -> Array:
    """The function h, the extra compliance of the first days. It is 1 at the age of one day."""
    return _decay((age - 1) / values["t_hard"])


def _inverse_volume(values: Values, age: Array) -> Array:
    """The aging function g, which falls as more of the cement solidifies."""
    return values["alpha"] + np.sqrt(REFERENCE_AGE / age) + values["beta"] * _hardening(values, age)


def _solidifying_units(values: Values, points: Points) -> Array:
    """Δln τ ∫₀ˣ g(t' + s) dK(s, τ), a row for each τ (Bažant 1994, eq. 4 and 17)."""
    times = np.array(series(values, "tau"))
    rates = np.append(_RATES, 1 / values["t_hard"])
    weights = np.append(_ROOT_WEIGHTS, values["beta"])
    shares = weights / (1 + points.aging_rate * np.outer(times, rates))

    def to_infinity(age: Array) -> Array:
        terms = np.vstack([_decay(np.outer(_RATES, age)), _hardening(values, age)])
        return values["alpha"] + shares @ terms

    to_come = to_infinity(points.age + points.aged) * _decay(points.x / times[:, None])
    return _NODE_WIDTH * np.maximum(to_infinity(points.age) - to_come, 0.0) * (points.x > 0)


def _flow(values: Values, points: Points) -> Array:
    """ln(t/t'), split by age: the share t²/(t² + θ²) of the flow counts as later than θ."""
    gained = points.aged * (2 * points.age + points.aged)
    later_than = [np.log1p(gained / (points.age**2 + t**2)) / 2 for t in series(values, "theta")]
    parts = [*(early - late for early, late in pairwise(later_than)), later_than[-1]]
    return np.array(parts) / points.aging_rate


def dried_share(duration: Array, half_time: float | Array) -> Array:
    """F, the share of the drying that is done after a duration of drying [d]."""
    return duration / (duration + half_time)


def reference_drying(values: Values) -> Drying:
    """The drying of the tests, which also stands in for what a member does not state."""
    return Drying(humidity=values["h_ref"], size=values["D_ref"], start=values["t_dry"])


def _drying_course(values: Values, points: Points, drying: Drying) -> Array:
    """The course of drying creep, √(F(t) − F(t')), times the size factor, which is 1 in the tests.

    This is the form of model B3, with a hyperbola for F.
    Drying is diffusion, so its half-time grows with the square of the size.
    """
    thickness = drying.size / values["D_ref"]
    dried_before = points.age - drying.start
    under_load = np.maximum(points.aged + np.minimum(dried_before, 0.0), 0.0)
    half_time = values["t_half"] * thickness**2
    slowed = half_time + np.maximum(dried_before, 0.0)
    course = np.sqrt(half_time / slowed * dried_share(under_load, slowed))
    return course * values["k_size"] ** math.log10(thickness)


def _drying(values: Values, points: Points) -> Columns:
    """The drying terms: `d` for concrete known to dry, and `d_unstated` where that is unknown."""
    columns = {name: np.zeros(points.x.size) for name in ("d", "d_unstated") if name in values}
    conditions, reference = points.conditions, reference_drying(values)
    if conditions.is_drying:
        drying = reference.under(conditions)
        dryness = (SATURATED - drying.humidity) / (SATURATED - reference.humidity)
        columns["d"] = dryness ** values["k_air"] * _drying_course(values, points, drying)
    elif conditions.is_drying is None and "d_unstated" in values:
        # Nothing says when it would have begun to dry, so every load finds as much still to come.
        alike = points._replace(age=np.full(points.x.size, REFERENCE_AGE))
        drying = replace(reference.under(conditions), start=0.0)
        columns["d_unstated"] = _drying_course(values, alike, drying)
    return columns


def _condition_remarks(values: Values, conditions: Conditions) -> list[Remark]:
    drying = reference_drying(values).under(conditions) if conditions.is_drying else None
    found = _SCOPE.remarks(conditions.number("strength", _SCOPE.strengths[0]), drying)
    if drying and (assumed := drying.conditions.without(*conditions)):
        found.append(
            caution(
                "assumed-conditions",
                f"Drying is taken to be at {assumed.describe()}, for want of the real values. Give "
                + joined(", ", map(option, assumed))
                + ".",
            )
        )
    if "d_unstated" in values and conditions.is_drying is not None:
        found.append(
            caution(
                "unstated-climate",
                "Tests that do not say whether they dried leave open how much of their creep is "
                "due to drying. That rests on the prior from other concretes, and the band is "
                "wider for it. Give " + option("humidity") + " for the tests.",
            )
        )
    return found


def _terms(values: Values, points: Points) -> Terms:
    return Terms(
        elastic={
            "a0": np.ones(points.x.size),
            "a1": np.sqrt(REFERENCE_AGE / points.age),
            "a2": _hardening(values, points.age),
        },
        delayed=numbered("L", _solidifying_units(values, points)),
        flow=numbered("q", _flow(values, points)),
        drying=_drying(values, points),
    )


def _tested(conditions: Sequence[Conditions], name: str, usual: float) -> float:
    """The mean of a condition over the tests that may have dried."""
    stated = [c.number(name, usual) for c in conditions if name in c and c.is_drying is not False]
    return float(np.mean(stated)) if stated else usual


def _shape(name: str, value: float, meaning: str, unit: str = "") -> Parameter:
    return Parameter(
        name=name,
        role="shape",
        unit=unit,
        value=value,
        lower=1e-9,
        upper=1e9,
        log=True,
        scan=(value,),
        meaning=meaning,
    )


def _drying_parameters(summary: DataSummary) -> list[Parameter]:
    tests = summary.conditions
    humidity = _tested(tests, "humidity", Drying.humidity)
    size = _tested(tests, "size", Drying.size)
    start = _tested(tests, "drying_age", min((Drying.start, *summary.ages)))
    amplitudes = [amplitude("d", "final drying creep at the reference size and humidity")]
    if any(conditions.is_drying is None for conditions in tests):
        amplitudes.append(amplitude("d_unstated", "final drying creep in an unstated climate"))
    return [
        *amplitudes,
        _shape("t_half", 100.0, "half-time of drying at the reference size", "d"),
        _shape("k_size", 1.0, "factor on the final drying creep at ten times that size"),
        _shape("k_air", 1.0, "exponent of the air's dryness in the drying creep"),
        setting("D_ref", size, "mm", "reference notional size"),
        setting("h_ref", humidity, "", "reference humidity", lower=0.0, upper=SATURATED - 1e-9),
        setting("t_dry", start, "d", "age at which drying starts, unless given", lower=0.0),
    ]


def _flow_ages(summary: DataSummary) -> list[float]:
    """The ages θ [d] at which the four amplitudes of the flow take over.

    The second amplitude covers the end of a long test. The last two lie beyond the tests.
    """
    oldest = max(summary.ages, default=REFERENCE_AGE) + summary.longest
    second = max(_SECOND_FLOW, float(f"{oldest / 3:.2g}"))
    return [0.0, second, 10 * second, 100 * second]


def _parameters(summary: DataSummary) -> list[Parameter]:
    flow, takes_over = "flow per unit of ln t", "age at which it takes over"
    times, ages = RETARDATION_TIMES.tolist(), _flow_ages(summary)
    return [
        amplitude("a0", "elastic compliance at great age"),
        amplitude("a1", "elastic compliance that is lost with age"),
        amplitude("a2", "elastic compliance that is lost in the first days"),
        _shape("alpha", 0.05, "share of the delayed creep that does not age"),
        _shape("beta", 5.0, "delayed creep that is lost in the first days, over that at 28 d"),
        _shape("t_hard", 1.0, "time constant of the hardening in the first days", "d"),
        *_drying_parameters(summary),
        *(amplitude(f"q{k}", flow, belongs_to=f"theta{k}") for k, _ in enumerate(ages, 1)),
        *(setting(f"theta{k}", t, "d", takes_over, lower=0.0) for k, t in enumerate(ages, 1)),
        *unit_amplitudes("L", len(times), "the spectrum, per unit of ln τ"),
        *(setting(f"tau{i}", tau, "d", "node of L") for i, tau in enumerate(times, 1)),
    ]


def _non_aging_creep(values: Values, x: Array) -> Array:
    return _NODE_WIDTH * np.array(series(values, "L")) @ kelvin_units(values, x)


FORECAST = Model(
    id="forecast",
    name="Forecast",
    family="Series and spectra",
    formula=(
        "<i>J</i> = <i>e</i>(<i>t</i>′) + ∫∫ <i>g</i>(<i>t</i>′ + <i>s</i>) <i>L</i>(<i>τ</i>) "
        "d<i>K</i>(<i>s</i>, <i>τ</i>) d ln <i>τ</i> + ∫ <i>q</i>(<i>t</i>) d ln <i>t</i> + "
        "<i>d</i> √(<i>F</i>(<i>t</i>) − <i>F</i>(<i>t</i>′))"
    ),
    about=(
        "Solidification with a free spectrum, flow and drying creep, under a prior calibrated on "
        "measured concrete: it follows the data where there are some, and the prior beyond them. "
        "e = a₀ + a₁ (28/t′)^½ + a₂ h(t′), g = α + (28/t)^½ + β h(t), h = exp((1 − t)/t_hard), and "
        "F = s/(s + t_half) after s days of drying."
    ),
    source="Bažant (1994), eq. 4–7 and 17; drying after model B3",
    deformation="elastic + flow + delayed + drying",
    aging=Aging.YES,
    recovery="partial",
    default_for=("creep", "relaxation"),
    has_prior=True,
    uses=("exposure", *DRYING_CONDITIONS),
    asymptotic_spring=True,
    parameters=_parameters,
    terms=_terms,
    times=lambda values: (),  # solidification shifts them, so it is no chain with these times
    condition_remarks=_condition_remarks,
    non_aging_creep=_non_aging_creep,
    aging_under_load=AgingUnderLoad(factor=_inverse_volume, acts_on="strain rate"),
    elements=(
        spring(typeset("e"), ages=True),
        kelvin_chain(typeset("L"), "the solidifying constituent", ages=True),
        dashpot(typeset("q"), ages=True),
        kelvin_chain(typeset("d"), "drying creep", ages=True, drying=True),
    ),
    expected=(
        Expected(
            source="the formula's integrals by adaptive quadrature",
            values={"a0": 25e-6, "a1": 3e-6, "a2": 4e-6, "L9": 2e-6, "L13": 3e-6}
            | {"q1": 3e-6, "q2": 4e-6, "d": 10e-6, "t_half": 70.0, "t_hard": 2.0}
            | {"theta2": 300.0, "theta3": 3000.0},
            age=7.0,
            conditions=Conditions(humidity=0.5, size=150, drying_age=3),
            responses={0.1: 31.9858e-6, 10.0: 41.5510e-6, 1000.0: 65.6909e-6},
            tolerance=2e-4,
        ),
    ),
)

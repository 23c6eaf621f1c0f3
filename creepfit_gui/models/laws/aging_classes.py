"""The aging elastic model, and the five classes of aging creep of Argyris et al. (1977)."""

from dataclasses import replace
from functools import partial

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.mechanics.chain_fitting import decade_times
from creepfit_gui.models.declaration import (
    Aging,
    AgingUnderLoad,
    DataSummary,
    Expected,
    Model,
    Parameter,
    Points,
    Terms,
    Values,
    series,
)
from creepfit_gui.models.elastic import (
    AGING_SPRING,
    ELASTIC_FORMULA,
    elastic_columns,
    elastic_parameters,
)
from creepfit_gui.models.parts import (
    ARGYRIS,
    CALCULATED,
    CHAIN_FORMULA,
    FLOW_FORMULA,
    UNITS,
    chain_columns,
    chain_parameters,
    flow_exponent,
    flow_parameters,
    flow_time,
    kelvin_units,
    named,
    numbered,
    setting,
    time_parameters,
    unit_amplitudes,
)
from creepfit_gui.models.sketch import dashpot, kelvin_chain

aging_class = partial(
    Model, family="Aging classes", aging=Aging.YES, recovery="partial", default_for=("creep",)
)
_AGING_DASHPOT = dashpot("<i>f</i>, <i>m</i>", ages=True)


def wylfa(values: Values, early: float, late: float) -> tuple[Expected, ...]:
    """The expected values of a fit to Wylfa concrete whose parameters Argyris et al. print.

    `early` is the creep [1e-6/MPa] after 102 d from the age of 7 d, and `late` that after 3000 d
    from the age of 400 d.
    """
    source = "values calculated from the paper's printed parameters"
    return (
        Expected(source=source, values=values, age=7.0, responses={102.0: early * 1e-6}),
        Expected(source=source, values=values, age=400.0, responses={3000.0: late * 1e-6}),
    )


def _printed_chain(*printed: float) -> dict[str, float]:
    """The amplitudes and times of a Kelvin chain, from the values that Argyris et al. print.

    They print a/τ [1e-6/(MPa·d)], for the rates 1/τ = 3, 0.3, ... per day.
    """
    times = [10**i / 3 for i in range(len(printed))]
    amplitudes = [1e-6 * rate * tau for rate, tau in zip(printed, times, strict=True)]
    return named("a", amplitudes) | named("tau", times)


AGING_ELASTIC = aging_class(
    id="aging-elastic",
    name="Aging elastic",
    formula=f"<i>J</i> = {ELASTIC_FORMULA}",
    about="The elastic compliance alone, fitted to the readings at x = 0. It is not ranked.",
    source=f"{ARGYRIS}, eq. 3.6",
    deformation="elastic",
    recovery="–",
    elastic_only=True,
    elements=(AGING_SPRING,),
    parameters=lambda summary: elastic_parameters(
        replace(summary, elastic="series") if summary.elastic == "measured" else summary
    ),
    terms=lambda values, points: Terms(elastic_columns(values, points)),
    expected=(
        Expected(
            source="a value calculated from the paper's eq. 3.10",
            values={"a0": 0.113e-6}
            | named("e", (64.791e-6, 0.819e-6, 10.766e-6, 25.248e-6))
            | named("theta", (1 / 0.3, 1 / 0.03, 1 / 3e-4, 1 / 3e-5)),
            age=7.0,
            responses={0.0: 44.6971e-6},
        ),
    ),
)

AGING_FLOW = aging_class(
    id="aging-flow",
    name="Aging flow",
    formula=f"<i>J</i> = {ELASTIC_FORMULA} + {FLOW_FORMULA}",
    about="Class 1, the rate-of-creep method: a dashpot that stiffens with age.",
    source=f"{ARGYRIS}, eq. 3.30",
    deformation="elastic + flow",
    recovery="none",
    elements=(AGING_SPRING, _AGING_DASHPOT),
    parameters=lambda summary: elastic_parameters(summary) + flow_parameters(),
    terms=lambda values, points: Terms(
        elastic_columns(values, points), flow={"f": flow_time(points, values["m"])}
    ),
    expected=wylfa({"f": 601e-6 * 0.025, "m": 0.025}, early=44.8273, late=38.3674),
)

DELAYED_ELASTIC = aging_class(
    id="delayed-elastic",
    name="Delayed elastic",
    formula=f"<i>J</i> = {ELASTIC_FORMULA} + {CHAIN_FORMULA}",
    about="Class 2: creep that depends on the load duration alone.",
    source=f"{ARGYRIS}, eq. 2.32",
    deformation="elastic + delayed",
    aging=Aging.ELASTIC_PART,
    recovery="full",
    elements=(AGING_SPRING, kelvin_chain(UNITS)),
    parameters=lambda summary: elastic_parameters(summary) + chain_parameters(summary.times()),
    terms=lambda values, points: Terms(
        elastic_columns(values, points), chain_columns(values, points.x)
    ),
    expected=wylfa(_printed_chain(3.14, 2.56, 0.174, 0.074, 0.011), early=22.7155, late=61.8027),
)

SUMMATION = aging_class(
    id="summation",
    name="Summation",
    formula=f"<i>J</i> = {ELASTIC_FORMULA} + {FLOW_FORMULA} + {CHAIN_FORMULA}",
    about="Class 3: aging flow plus delayed elasticity that does not age.",
    source=f"{ARGYRIS}, eq. 2.35",
    deformation="elastic + flow + delayed",
    default_for=("creep", "relaxation"),
    elements=(AGING_SPRING, _AGING_DASHPOT, kelvin_chain(UNITS)),
    parameters=lambda summary: (
        elastic_parameters(summary) + flow_parameters() + chain_parameters(summary.times())
    ),
    terms=lambda values, points: Terms(
        elastic_columns(values, points),
        chain_columns(values, points.x),
        {"f": flow_time(points, values["m"])},
    ),
    expected=wylfa(
        {"f": 471e-6 * 0.025, "m": 0.025} | _printed_chain(11.7, 0.865, 0, 0.019, 0.0018),
        early=43.7646,
        late=46.7448,
    ),
)


def _effective_time_parameters(summary: DataSummary) -> list[Parameter]:
    reference = summary.reference_age
    # At m = 0 the effective clock runs reference/t' times as fast as the real one, at m = 1 as
    # fast; the times must cover the effective durations for any m between.
    span = (
        summary.shortest * reference / summary.loaded_ages[-1],
        summary.longest,
    )
    return [
        *elastic_parameters(summary),
        replace(flow_exponent(), value=0.5, meaning="exponent of the effective time"),
        setting("t_ref", reference, "d", "age at which effective time runs like real time"),
        setting("c", 0.0, "", "the c of the source; 0 takes it from t_ref", lower=0.0),
        *chain_parameters(summary.times(span)),
    ]


def _clock_scale(values: Values) -> float:
    """The factor on the effective time, which is c·m in the source."""
    return values["c"] * values["m"] if values["c"] else values["t_ref"] ** (1 - values["m"])


def _clock_rate(values: Values, age: Array) -> Array:
    """Effective time per unit of real time."""
    return _clock_scale(values) * age ** (values["m"] - 1)


def _effective_time_terms(values: Values, points: Points) -> Terms:
    effective_time = _clock_scale(values) * flow_time(points, values["m"])
    return Terms(elastic_columns(values, points), chain_columns(values, effective_time))


EFFECTIVE_TIME = aging_class(
    id="effective-time",
    name="Effective time",
    formula=(
        f"<i>J</i> = {ELASTIC_FORMULA} + Σ <i>a</i><sub>i</sub> <i>K</i>(<i>c</i> "
        "(<i>t</i><sup>m</sup> − <i>t</i>′<sup>m</sup>), <i>τ</i><sub>i</sub>)"
    ),
    about=(
        "Class 5: a Kelvin chain whose clock slows down with age. As c only rescales the τ, "
        "it is t_ref^(1 − m)/m unless set."
    ),
    source=f"{ARGYRIS}, eq. 3.41",
    deformation="elastic + time shift",
    parameters=_effective_time_parameters,
    terms=_effective_time_terms,
    aging_under_load=AgingUnderLoad(factor=_clock_rate, acts_on="clock"),
    elements=(AGING_SPRING, kelvin_chain(UNITS, "units whose dashpots stiffen", ages=True)),
    # c is missing from the scanned paper, so 100 is inferred.
    expected=wylfa(
        {"m": 0.15, "c": 100.0} | _printed_chain(26.5, 0, 0, 0, 0.51), early=43.2755, late=55.5987
    ),
)


# Class 4 of Argyris et al. (1977): a function of age times a function of duration.

_AGING = "<i>B</i><sub>j</sub>"
_MU = "<i>μ</i><sub>j</sub>"


def _aging_parameters(summary: DataSummary) -> list[Parameter]:
    if "rates" in summary.options:
        rates = [float(rate) for rate in summary.options["rates"].split()]
    else:
        rates = [0.0, *(1 / decade_times(summary.ages[0], summary.loaded_ages[-1])).tolist()]
    parameters = []
    for j, rate in enumerate(rates, 1):
        weight = Parameter(
            name=f"B{j}",
            role="factor",
            ages_needed=2 if rate else 0,
            belongs_to=f"mu{j}",
            meaning="weight of an aging term; the weights add up to 1",
        )
        parameters += [weight, setting(f"mu{j}", rate, "1/d", "aging rate", lower=0.0)]
    return parameters


def _product_parameters(summary: DataSummary) -> list[Parameter]:
    times = summary.times()
    return [
        *elastic_parameters(summary),
        *unit_amplitudes("A", times.size, "creep rate of a unit", "1/(MPa·d)"),
        *time_parameters(times, "1/λ of a unit"),
        *_aging_parameters(summary),
    ]


def _exponential_difference(x: Array, rates: Array, mu: float) -> Array:
    """[exp(−μx) − exp(−λx)]/(λ − μ) for each rate λ; x·exp(−μx) where they are equal."""
    gap = np.abs(rates - mu)
    equal = gap < 1e-12 * rates
    growth = np.where(equal, x, -np.expm1(-gap * x) / np.where(equal, 1.0, gap))
    return np.exp(-np.minimum(rates, mu) * x) * growth


def _product_terms(values: Values, points: Points) -> Terms:
    rates = 1 / np.array(series(values, "tau"))[:, None]
    units = np.zeros((rates.size, points.x.size))
    for weight, mu in zip(series(values, "B"), series(values, "mu"), strict=True):
        if weight:
            aged = weight * np.exp(-mu * points.age)
            units += aged * _exponential_difference(points.x, rates, mu * points.aging_rate)
    return Terms(elastic_columns(values, points), numbered("A", units))


def _aging_function(values: Values, age: Array) -> Array:
    """Σ Bⱼ exp(−μⱼ t)."""
    rates = np.array(series(values, "mu"))[:, None]
    return np.array(series(values, "B")) @ np.exp(-rates * age)


def _product_step_terms(values: Values, points: Points) -> Terms:
    units = _aging_function(values, points.age) * kelvin_units(values, points.x)
    return Terms(elastic_columns(values, points), numbered("a", units))


PRODUCT = aging_class(
    id="product",
    name="Product",
    formula=(
        f"<i>J</i> = {ELASTIC_FORMULA} + Σ Σ <i>A</i><sub>i</sub> {_AGING} [exp(−{_MU}<i>t</i>) − "
        f"exp(−<i>λ</i><sub>i</sub><i>x</i> − {_MU}<i>t</i>′)]/(<i>λ</i><sub>i</sub> − {_MU})"
    ),
    about=(
        "Class 4: Kelvin units, with λ = 1/τ, driven by a stress that counts for less as the "
        "concrete ages. It can fall under a constant load, so look at the physical checks."
    ),
    source=f"{ARGYRIS}, eq. 3.36",
    deformation="elastic + age × duration",
    parameters=_product_parameters,
    terms=_product_terms,
    aging_under_load=AgingUnderLoad(factor=_aging_function, acts_on="stress"),
    elements=(AGING_SPRING, kelvin_chain("<i>A</i><sub>i</sub>, <i>τ</i><sub>i</sub>", ages=True)),
    times=lambda values: series(values, "tau") + [1 / mu for mu in series(values, "mu") if mu],
    expected=wylfa(
        named("A", (4.93e-6, 0.005e-6, 0, 0, 1.03e-6, 2.92e-6, 1.56e-6))
        | named("tau", (10**i / 3 for i in range(7)))
        | named("B", (0.002, 1, 8, 0.128, 0.023))
        | named("mu", (0, 3, 0.3, 0.03, 0.003)),
        early=47.9526,
        late=41.0221,
    ),
)

PRODUCT_STEP = aging_class(
    id="product-step",
    name="Product (step)",
    formula=f"<i>J</i> = {ELASTIC_FORMULA} + [Σ {_AGING} exp(−{_MU}<i>t</i>′)] {CHAIN_FORMULA}",
    about="Class 4 for the step response: one creep curve, scaled by the age at loading.",
    source="The classical product form C = F(t′) f(x)",
    deformation="elastic + age × duration",
    parameters=lambda summary: [
        *elastic_parameters(summary),
        *chain_parameters(summary.times()),
        *_aging_parameters(summary),
    ],
    terms=_product_step_terms,
    elements=(AGING_SPRING, kelvin_chain(UNITS, ages=True)),
    expected=(
        Expected(
            source=CALCULATED,
            values={"a0": 30e-6, "a1": 10e-6, "a2": 20e-6, "tau1": 1.0, "tau2": 100.0}
            | {"B1": 0.4, "B2": 0.6, "mu1": 0.0, "mu2": 0.01},
            age=28.0,
            responses={1.0: 35.5648e-6, 300.0: 54.7543e-6},
        ),
    ),
)

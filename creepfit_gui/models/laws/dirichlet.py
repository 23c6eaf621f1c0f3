"""Dirichlet series with age-dependent coefficients (Bažant and Wu 1973)."""

import math
from functools import partial

import numpy as np

from creepfit_gui.mechanics.chains import kelvin_unit
from creepfit_gui.models.declaration import (
    MODULUS,
    Aging,
    DataSummary,
    Expected,
    Model,
    ModelOption,
    Parameter,
    Penalty,
    Points,
    Terms,
    Values,
    series,
)
from creepfit_gui.models.elastic import elastic_columns, power_elastic_parameters
from creepfit_gui.models.parts import (
    BAZANT_WU,
    CALCULATED,
    GIORLA,
    age_parameters,
    age_weights,
    aging_exponent,
    amplitude,
    chain_parameters,
    exponent,
    kelvin_units,
    numbered,
    setting,
    time_parameters,
    time_scale,
    unit_amplitudes,
)
from creepfit_gui.models.sketch import Body, Element, kelvin_chain, spring, typeset

series_model = partial(
    Model,
    family="Series and spectra",
    deformation="elastic + aging delayed",
    aging=Aging.YES,
    recovery="partial",
)
_ELASTIC = "<i>a</i><sub>0</sub> + <i>b</i><sub>0</sub> <i>t</i>′<sup>−p</sup>"
_AGING_SPRING = spring(f"{typeset('a0')}, {typeset('b0')}", ages=True)


def _dirichlet_parameters(summary: DataSummary) -> list[Parameter]:
    times = summary.times()
    if summary.options["coefficients"] == "smooth":
        return [
            *power_elastic_parameters(),
            aging_exponent("n", "aging exponent of the creep part"),
            *unit_amplitudes("b", times.size, "aging compliance of a unit", ages_needed=2),
            *chain_parameters(times),
        ]
    parameters = [
        setting(f"w{order}", 0.03, "", f"penalty on differences of order {order}", lower=0.0)
        for order in (1, 2, 3)
    ]
    for k, age in enumerate(summary.ages, 1):
        parameters.append(
            amplitude(f"e{k}", f"elastic compliance at {age:g} d", belongs_to=f"age{k}")
        )
        parameters += unit_amplitudes(f"a{k}_", times.size, f"compliance of a unit at {age:g} d")
    return parameters + age_parameters(summary.ages) + time_parameters(times)


def _dirichlet_terms(values: Values, points: Points) -> Terms:
    units = kelvin_units(values, points.x)
    if "n" in values:
        delayed = numbered("a", units) | numbered("b", units * points.age ** -values["n"])
    else:
        delayed = {}
        for k, weight in enumerate(age_weights(values, points.age), 1):
            delayed |= numbered(f"a{k}_", units * weight)
    return Terms(elastic_columns(values, points), delayed)


def differences(prefix: str, times: list[float], order: int, weight: float) -> list[Penalty]:
    """Penalties on the differences of the amplitudes prefix1, prefix2, ... along their times."""
    stencil = [weight * (-1) ** j * math.comb(order, j) for j in range(order + 1)]
    return [
        Penalty({f"{prefix}{i + j + 1}": c for j, c in enumerate(stencil)}, times[i + order // 2])
        for i in range(len(times) - order)
    ]


def _per_age_penalties(values: Values) -> list[Penalty]:
    """The penalties that smooth each tested age's amplitudes (Bažant and Wu 1973, eq. 5)."""
    return [
        penalty
        for k in range(1, len(series(values, "age")) + 1)
        for order, weight in enumerate(series(values, "w"), 1)
        for penalty in differences(f"a{k}_", series(values, "tau"), order, weight)
    ]


DIRICHLET = series_model(
    id="dirichlet",
    name="Dirichlet series",
    formula=(
        f"<i>J</i> = {_ELASTIC} + Σ (<i>a</i><sub>i</sub> + <i>b</i><sub>i</sub> "
        "<i>t</i>′<sup>−n</sup>) <i>K</i>(<i>x</i>, <i>τ</i><sub>i</sub>)"
    ),
    about=(
        "A Kelvin chain in which every unit ages in its own way. With coefficients per age, each "
        "tested age k has free amplitudes eₖ and aₖ_ᵢ, with penalties w₁, w₂, w₃ on their "
        "differences along τ, interpolated in log t′ and held constant beyond the tested ages."
    ),
    source=f"{BAZANT_WU}, eq. 3, 5 and 10",
    default_for=("creep", "relaxation"),
    options=(
        ModelOption("coefficients", ("smooth", "per-age"), "How the coefficients follow age"),
    ),
    parameters=_dirichlet_parameters,
    terms=_dirichlet_terms,
    penalties=_per_age_penalties,
    elements=(
        _AGING_SPRING,
        kelvin_chain("<i>a</i><sub>i</sub>, <i>b</i><sub>i</sub>, <i>τ</i><sub>i</sub>", ages=True),
    ),
    expected=(
        Expected(
            source=CALCULATED,
            values={"a0": 25e-6, "b0": 30e-6, "p": 0.5, "n": 0.25, "tau1": 1.0, "tau2": 100.0}
            | {"a1": 5e-6, "a2": 10e-6, "b1": 20e-6, "b2": 40e-6},
            age=16.0,
            responses={1.0: 42.2803e-6, 300.0: 76.0064e-6},
        ),
    ),
)


def _two_line_parameters(summary: DataSummary) -> list[Parameter]:
    parameters = power_elastic_parameters()
    for line, where in (("a", "before"), ("b", "after")):
        slope = f"the creep for each factor of ten in time {where} the knee"
        parameters += [
            amplitude(f"k{line}", f"lasting part of {slope}", symbol=typeset(f"k_{line}")),
            amplitude(
                f"k{line}_aging",
                f"aging part of {slope}",
                ages_needed=2,
                symbol=f"<i>k</i><sub>{line},aging</sub>",
            ),
            aging_exponent(f"p{line}", f"aging exponent of {slope}", typeset(f"p_{line}")),
        ]
    earliest_knee = summary.shortest * 3
    latest_knee = max(summary.longest / 3, earliest_knee)
    return [
        *parameters,
        time_scale("T_a", earliest_knee, latest_knee, "duration at the knee"),
        setting("x_min", summary.shortest, "d", "the first line starts below this duration"),
        setting("x_max", max(10 * summary.longest, 1e5), "d", "the second ends beyond this one"),
    ]


def _two_line_times(values: Values) -> tuple[list[float], list[float]]:
    """τ_μ = 5.63 T_a 10^μ before and after the knee (Bažant and Wu 1973, eq. 7)."""
    knee = 5.63 * values["T_a"]
    before = max(math.ceil(math.log10(knee / values["x_min"])), 1)
    after = max(math.ceil(math.log10(values["x_max"] / knee)), 0)
    times = [knee * 10.0**mu for mu in range(-before, after + 1)]
    return times[:before], times[before:]


def _two_line_terms(values: Values, points: Points) -> Terms:
    before, after = (
        kelvin_unit(points.x, np.array(times)[:, None]) for times in _two_line_times(values)
    )
    after[-1] *= 1.2  # makes up for the units that would follow
    delayed = {}
    for line, units in (("a", before.sum(axis=0)), ("b", after.sum(axis=0))):
        delayed[f"k{line}"] = units
        delayed[f"k{line}_aging"] = units * points.age ** -values[f"p{line}"]
    return Terms(elastic_columns(values, points), delayed)


TWO_LINE = series_model(
    id="two-line",
    name="Two-line series",
    formula=(
        f"<i>J</i> = {_ELASTIC} + <i>k</i><sub>a</sub> Σ<sub>μ&lt;0</sub> <i>K</i>(<i>x</i>, "
        "<i>τ</i><sub>μ</sub>) + <i>k</i><sub>b</sub> Σ<sub>μ≥0</sub> <i>K</i>(<i>x</i>, "
        "<i>τ</i><sub>μ</sub>)"
    ),
    about=(
        "Two straight lines in log time that meet at the knee T_a, with τ_μ = 5.63 T_a 10^μ and "
        "the last unit times 1.2. Each slope is k + k_aging t′^−p."
    ),
    source=f"{BAZANT_WU}, eq. 6–10",
    parameters=_two_line_parameters,
    terms=_two_line_terms,
    elements=(
        _AGING_SPRING,
        kelvin_chain(typeset("k_a"), "equal units before the knee", ages=True),
        kelvin_chain(typeset("k_b"), "equal units after the knee", ages=True),
    ),
    times=lambda values: [tau for line in _two_line_times(values) for tau in line],
    expected=(
        Expected(
            source=CALCULATED,
            values={"a0": 25e-6, "b0": 30e-6, "p": 0.5, "T_a": 2.0, "x_min": 0.1, "x_max": 1e4}
            | {"ka": 2e-6, "ka_aging": 4e-6, "pa": 0.25, "kb": 8e-6, "kb_aging": 16e-6, "pb": 0.5},
            age=16.0,
            responses={1.0: 43.9915e-6, 300.0: 70.8495e-6},
        ),
    ),
)


def _maxwell_chain_parameters(summary: DataSummary) -> list[Parameter]:
    times = summary.times()
    parameters = [
        amplitude("E_inf", "long-term modulus", MODULUS),
        *unit_amplitudes("E", times.size, "modulus of a Maxwell unit", MODULUS),
        *time_parameters(times, "relaxation time"),
    ]
    if len(ages := summary.loaded_ages) > 1:
        parameters += [
            amplitude("G_inf", "gain of the long-term modulus with age", MODULUS),
            *unit_amplitudes("G", times.size, "gain of a unit's modulus with age", MODULUS),
            time_scale("theta", ages[0], ages[-1], "age scale of the gain"),
            exponent("q", "exponent of the gain", usual=0.5, between=(0.05, 4.0), scan=(0.3, 1.0)),
        ]
    return parameters


def _maxwell_chain_terms(values: Values, points: Points) -> Terms:
    units = np.exp(-points.x / np.array(series(values, "tau"))[:, None])
    lasting, fading = {"E_inf": np.ones(points.x.size)}, numbered("E", units)
    if "theta" in values:
        maturity = (points.age / (points.age + values["theta"])) ** values["q"]
        lasting["G_inf"] = maturity
        fading |= numbered("G", units * maturity)
    return Terms(lasting, fading)


MAXWELL_CHAIN = series_model(
    id="maxwell-chain",
    name="Maxwell chain",
    formula=(
        "<i>R</i> = <i>E</i><sub>∞</sub>(<i>t</i>′) + Σ <i>E</i><sub>i</sub>(<i>t</i>′) "
        "exp(−<i>x</i>/<i>τ</i><sub>i</sub>)"
    ),
    about=(
        "A Prony series for the relaxation modulus. With several ages each modulus is "
        "E + G [t′/(t′ + θ)]^q, which rises smoothly."
    ),
    source=f"{BAZANT_WU}; {GIORLA}, eq. 16",
    kind="relaxation",
    deformation="elastic + relaxing",
    aging=Aging.IF_TESTED,
    recovery="–",
    default_for=("relaxation",),
    needs_age=False,
    parameters=_maxwell_chain_parameters,
    terms=_maxwell_chain_terms,
    elements=(
        spring(typeset("E_inf"), "the stress that never relaxes", ages=True),
        Element(
            body=Body.MAXWELL,
            label="<i>E</i><sub>i</sub>, <i>τ</i><sub>i</sub>",
            meaning="the stress that relaxes",
            ages=True,
            repeated=True,
        ),
    ),
    expected=(
        Expected(
            source=f"{GIORLA}, eq. 57",
            values={"E_inf": 10e3, "E1": 5e3, "E2": 20e3, "tau1": 1.0, "tau2": 10.0},
            age=28.0,
            responses={1.0: 29936.1, 30.0: 10995.7},
        ),
        Expected(
            source=CALCULATED,
            values={"E_inf": 5e3, "E1": 10e3, "tau1": 10.0}
            | {"G_inf": 4e3, "G1": 8e3, "theta": 10.0, "q": 2.0},
            age=30.0,
            responses={0.0: 21750.0, 10.0: 12584.3},
        ),
    ),
)

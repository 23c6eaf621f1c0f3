"""Empirical laws: a function of age times a simple function of duration."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.mechanics.chains import kelvin_unit
from creepfit_gui.models.declaration import (
    MODULUS,
    Aging,
    DataSummary,
    Expected,
    Model,
    ModelOption,
    Parameter,
    Points,
    Terms,
    Values,
)
from creepfit_gui.models.elastic import (
    AGING_SPRING,
    ELASTIC_FORMULA,
    elastic_columns,
    elastic_parameters,
)
from creepfit_gui.models.parts import (
    CALCULATED,
    SPRING,
    aging_exponent,
    amplitude,
    exponent,
    spring_column,
    spring_parameter,
    time_scale,
)
from creepfit_gui.models.sketch import Element, kelvin, kelvin_chain

_empirical = partial(
    Model,
    family="Empirical laws",
    deformation="elastic + age × duration",
    aging=Aging.YES,
    recovery="partial",
)
_SPECTRUM = kelvin_chain("<i>a</i>, <i>b</i>", "the spectrum that gives this law", ages=True)


def _duration_exponent() -> Parameter:
    scan = (0.1, 0.25, 0.6)
    return exponent("n", "duration exponent", usual=0.125, between=(0.01, 1.0), scan=scan)


def _aging_amplitudes() -> list[Parameter]:
    return [
        amplitude("a", "creep that does not age"),
        amplitude("b", "creep that ages", ages_needed=2),
    ]


def _aging_function(summary: DataSummary) -> list[Parameter]:
    if summary.options["aging"] == "power":
        return [*_aging_amplitudes(), aging_exponent("c", "aging exponent")]
    ages = summary.loaded_ages or (1.0,)
    aging_time = time_scale("t_c", ages[0], ages[-1], "aging time 1/c", ages_needed=2)
    return [*_aging_amplitudes(), aging_time]


def _law(
    *,
    id: str,
    formula: str,
    about: str,
    function: Callable[[Values, Array], Array],
    shapes: Callable[[DataSummary], list[Parameter]],
    expected: tuple[Expected, ...],
    creep_element: Element = _SPECTRUM,
) -> Model:
    def terms(values: Values, points: Points) -> Terms:
        creep = function(values, points.x)
        if "t_c" in values:
            aging = np.exp(-points.age / values["t_c"])
        else:
            aging = points.age ** -values["c"]
        return Terms(elastic_columns(values, points), {"a": creep, "b": aging * creep})

    return _empirical(
        id=id,
        name=f"{id.capitalize()} law",
        formula=f"<i>J</i> = {ELASTIC_FORMULA} + <i>F</i>(<i>t</i>′) {formula}",
        about=f"{about} F is a + b t′^−c, or a + b exp(−t′/t_c).",
        source="A classical empirical law",
        needs_age=False,
        options=(ModelOption("aging", ("power", "exponential"), "The aging function F"),),
        parameters=lambda summary: (
            elastic_parameters(summary) + _aging_function(summary) + shapes(summary)
        ),
        terms=terms,
        expected=expected,
        elements=(AGING_SPRING, creep_element),
    )


def _example(shapes: Values, responses: dict[float, float]) -> Expected:
    values = {"a0": 30e-6, "a": 5e-6, "b": 20e-6, **shapes}
    return Expected(source=CALCULATED, values=values, age=16.0, responses=responses)


LOGARITHMIC = _law(
    id="logarithmic",
    formula="ln(1 + <i>x</i>)",
    about="Creep that is straight in log time after the first day.",
    function=lambda values, x: np.log1p(x),
    shapes=lambda summary: [],
    expected=(_example({"c": 0.5}, {1.0: 36.9315e-6, 1000.0: 99.0875e-6}),),
)
POWER = _law(
    id="power",
    formula="<i>x</i><sup>n</sup>",
    about="Creep that is straight on log–log axes.",
    function=lambda values, x: x ** values["n"],
    shapes=lambda summary: [_duration_exponent()],
    expected=(_example({"c": 0.5, "n": 0.25}, {1.0: 40e-6, 10000.0: 130e-6}),),
)
HYPERBOLIC = _law(
    id="hyperbolic",
    formula="<i>x</i>/(<i>x</i><sub>h</sub> + <i>x</i>)",
    about="Creep that approaches a final value slowly.",
    function=lambda values, x: x / (values["x_h"] + x),
    shapes=lambda summary: [
        time_scale("x_h", summary.shortest, summary.longest, "half-time of creep")
    ],
    expected=(_example({"c": 0.5, "x_h": 50.0}, {50.0: 35e-6, 950.0: 39.5e-6}),),
)
EXPONENTIAL = _law(
    id="exponential",
    formula="<i>K</i>(<i>x</i>, <i>τ</i><sub>1</sub>)",
    about="Creep that approaches a final value quickly.",
    function=lambda values, x: kelvin_unit(x, values["tau1"]),
    shapes=lambda summary: [
        time_scale("tau1", summary.shortest, summary.longest, "retardation time")
    ],
    creep_element=kelvin("<i>a</i>, <i>b</i>, <i>τ</i><sub>1</sub>", ages=True),
    expected=(_example({"t_c": 32.0, "tau1": 50.0}, {50.0: 40.8286e-6, 500.0: 47.1298e-6}),),
)


def _double_power_terms(values: Values, points: Points) -> Terms:
    creep = points.x ** values["n"]
    return Terms(spring_column(points), {"a": creep, "b": points.age ** -values["m"] * creep})


def _double_power_constants(values: Values) -> dict[str, tuple[float, str]]:
    constants = {}
    if values["a0"]:
        constants["E0"] = (1 / values["a0"], MODULUS)
    if values["a0"] and values["b"]:
        constants["phi1"] = (values["b"] / values["a0"], "")
        constants["alpha"] = (values["a"] / values["b"], "")
    return constants


DOUBLE_POWER = _empirical(
    id="double-power",
    name="Double power law",
    formula=(
        "<i>J</i> = <i>a</i><sub>0</sub> + (<i>a</i> + <i>b</i> <i>t</i>′<sup>−m</sup>) "
        "<i>x</i><sup>n</sup>"
    ),
    about="Also written (1 + φ₁(t′^−m + α) xⁿ)/E₀, with E₀ = 1/a₀, φ₁ = b/a₀ and α = a/b.",
    source="Bažant and Panula's law for basic creep",
    default_for=("creep",),
    parameters=lambda summary: [
        replace(spring_parameter(), lower=summary.least_spring),
        *_aging_amplitudes(),
        replace(aging_exponent("m", "aging exponent"), value=1 / 3),
        _duration_exponent(),
    ],
    terms=_double_power_terms,
    asymptotic_spring=True,
    elements=(SPRING, _SPECTRUM),
    derived=_double_power_constants,
    expected=(
        Expected(
            source="(1 + 3 (t′^−0.3 + 0.05) x^0.125)/45000",
            values={"a0": 1 / 45000, "a": 0.15 / 45000, "b": 3 / 45000, "m": 0.3, "n": 0.125},
            age=28.0,
            responses={1.0: 50.0892e-6, 1000.0: 88.3051e-6},
        ),
    ),
)

"""The creep laws of the design codes: their formulas, and the models that are made of them."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.models.concrete import (
    ACI_209_SCOPE,
    CEB_1990_SCOPE,
    EC2_2004_SCOPE,
    MC_2010_SCOPE,
    Concrete,
    Drying,
    Scope,
    drying_of,
    strength_of,
)
from creepfit_gui.models.declaration import (
    Aging,
    DataSummary,
    Expected,
    Model,
    ModelOption,
    Parameter,
    Points,
    Terms,
    Values,
    is_predicted,
)
from creepfit_gui.models.eurocode import (
    TANGENT_OVER_SECANT,
    modulus_growth,
    secant_modulus,
    strength_growth,
)
from creepfit_gui.models.laws.b3 import B3
from creepfit_gui.models.laws.codes_parts import (
    CEMENT,
    FAMILY,
    age_remarks,
    all_sealed,
    condition_remarks,
    factor,
    sealed_and_drying,
    stand_in_settings,
    time_factor,
)
from creepfit_gui.models.parts import exponent, setting
from creepfit_gui.models.sketch import kelvin_chain, spring

# The formulas: the elastic compliance and the creep of each design code, in days, MPa and mm.
#
# Only Model Code 2010 tells basic from drying creep. For the others, basic creep is what they give
# in saturated air for a member too thick to dry, and drying creep is the rest.

_NEVER_DRIES = Drying(humidity=1.0, size=math.inf)


def _split(
    values: Values, points: Points, elastic: Array, creep: Callable[[Drying], Array]
) -> Terms:
    """The terms of a code that has one law for all creep, split into basic and drying creep.

    Drying creep has a factor of its own if the tests could tell it from basic creep.
    """
    basic = creep(_NEVER_DRIES)
    total = creep(drying_of(values, points.conditions) or _NEVER_DRIES)
    return Terms(
        elastic={"k_e": elastic},
        delayed={"k_c": basic},
        drying={"k_d" if "k_d" in values else "k_c": total - basic},
    )


def _adjusted_age(values: Values, age: Array) -> Array:
    """The loading age, adjusted for the type of cement (EN 1992-1-1 eq. B.9)."""
    return np.maximum(age * (9 / (2 + age**1.2) + 1) ** values["alpha"], 0.5)


def _age_factor(values: Values, age: Array) -> Array:
    return 1 / (0.1 + _adjusted_age(values, age) ** 0.2)


def _development(x: Array, time_constant: float, exponent: Array | float) -> Array:
    return (x / (time_constant + x)) ** exponent


def _tangent_modulus(strength: float) -> float:
    """The tangent modulus E_ci [MPa] of the Model Codes, for quartzite aggregate."""
    return 21500 * math.cbrt(strength / 10)


def ceb_1990(values: Values, points: Points) -> Terms:
    """The terms of J by CEB-FIP Model Code 1990, clause 2.1.6.4.3."""
    strength = strength_of(values, points.conditions)
    modulus = _tangent_modulus(strength)
    scale = 5.3 / math.sqrt(strength / 10) * _age_factor(values, points.age) / modulus

    def creep(drying: Drying) -> Array:
        humidity, size = drying.humidity, drying.size / 100
        phi_rh = 1 + (1 - humidity) / (0.46 * math.cbrt(size))
        beta_h = min(150 * (1 + (1.2 * humidity) ** 18) * size + 250, 1500)
        return scale * phi_rh * _development(points.x, values["k_t"] * beta_h, 0.3)

    elastic = 1 / (modulus * np.sqrt(strength_growth(points.age, values["s"])))
    return _split(values, points, elastic, creep)


def ec2_2004(values: Values, points: Points) -> Terms:
    """The terms of J by EN 1992-1-1:2004, annex B.1.

    φ refers to the tangent modulus 1.05 E_cm (clause 3.1.4).
    """
    strength = strength_of(values, points.conditions)
    modulus = secant_modulus(strength)
    ratio = min(35 / strength, 1.0)
    scale = (
        16.8
        / math.sqrt(strength)
        * _age_factor(values, points.age)
        / (TANGENT_OVER_SECANT * modulus)
    )

    def creep(drying: Drying) -> Array:
        humidity, size = drying.humidity, drying.size
        phi_rh = (1 + (1 - humidity) / (0.1 * math.cbrt(size)) * ratio**0.7) * ratio**0.2
        alpha_3 = math.sqrt(ratio)
        beta_h = min(1.5 * (1 + (1.2 * humidity) ** 18) * size + 250 * alpha_3, 1500 * alpha_3)
        return scale * phi_rh * _development(points.x, values["k_t"] * beta_h, 0.3)

    elastic = 1 / (modulus * modulus_growth(points.age, values["s"]))
    return _split(values, points, elastic, creep)


def mc_2010_drying_time(values: Values, conditions: Conditions) -> float:
    """β_h [d], the time constant of drying creep in Model Code 2010, with its factor.

    It has a factor of its own if that of basic creep was fitted to sealed tests alone.
    """
    size = conditions.number("size", values["h0"])
    alpha = math.sqrt(35 / strength_of(values, conditions))
    return values.get("k_h", values["k_t"]) * min(1.5 * size + 250 * alpha, 1500 * alpha)


def mc_2010(values: Values, points: Points) -> Terms:
    """The terms of J by fib Model Code 2010, clause 5.1.9.4.3."""
    strength = strength_of(values, points.conditions)
    drying = drying_of(values, points.conditions) or _NEVER_DRIES
    modulus = _tangent_modulus(strength)
    adjusted = _adjusted_age(values, points.age)
    phi_bc = 1.8 / strength**0.7 * np.log1p((30 / adjusted + 0.035) ** 2 * points.x / values["k_t"])
    development = _development(
        points.x,
        mc_2010_drying_time(values, points.conditions),
        1 / (2.3 + 3.5 / np.sqrt(adjusted)),
    )
    beta_rh = (1 - drying.humidity) / math.cbrt(0.1 * drying.size / 100)
    phi_dc = 412 / strength**1.4 * beta_rh * _age_factor(values, points.age) * development
    s = 0.2 if strength > 60 else values["s"]
    return Terms(
        elastic={"k_e": 1 / (modulus * np.sqrt(strength_growth(points.age, s)))},
        delayed={"k_b": phi_bc / modulus},
        drying={"k_d": phi_dc / modulus},
    )


def aci_209(values: Values, points: Points) -> Terms:
    """The terms of J by ACI 209R-92, chapter 2. Its volume/surface is half the notional size."""
    growth = points.age / (values["a"] + values["beta"] * points.age)
    strength = strength_of(values, points.conditions) * growth
    modulus = 0.043 * values["density"] ** 1.5 * np.sqrt(strength)
    ultimate = (
        2.35
        * np.minimum(values["g"] * points.age ** -values["r"], 1.0)
        * (0.82 + 0.00264 * values["slump"])
        * (0.88 + 0.0024 * values["fines"])
        * max(0.46 + 0.09 * values["air"], 1.0)
    )
    power = (points.x / values["k_t"]) ** values["psi"]
    in_standard_climate = ultimate * power / (10 + power) / modulus

    def creep(drying: Drying) -> Array:
        humidity_factor = 1.27 - 0.67 * max(drying.humidity, 0.4)
        size_factor = 2 / 3 * (1 + 1.13 * math.exp(-0.0213 * drying.size / 2))
        return humidity_factor * size_factor * in_standard_climate

    return _split(values, points, 1 / modulus, creep)


# The design codes as models: predicted from strength, humidity and size, or calibrated.

_MODE = ModelOption("mode", ("calibrated", "predicted"), "Fit the factors k, or hold them at 1")
_CURING = ModelOption("curing", ("moist", "steam"), "How the concrete was cured")
_ACI_CEMENT = ModelOption("cement", ("normal", "rapid"), "Type I or type III cement")
_USUAL_SIZE = 150.0

# (α of the adjusted loading age, s of the strength growth), alike in the three European codes
_HARDENING = {"slow": (-1.0, 0.38), "normal": (0.0, 0.25), "rapid": (1.0, 0.20)}
# a [d] and β of the strength growth t/(a + βt), ACI 209R-92 table 2.2.1
_ACI_GROWTH = {
    ("moist", "normal"): (4.0, 0.85),
    ("moist", "rapid"): (2.3, 0.92),
    ("steam", "normal"): (1.0, 0.95),
    ("steam", "rapid"): (0.7, 0.98),
}
# g and r of the loading age factor g t′^−r
_ACI_AGE_FACTOR = {"moist": (1.25, 0.118), "steam": (1.13, 0.094)}


def _factors(summary: DataSummary) -> list[Parameter]:
    """The stand-ins and factors k of a code that has one law for basic and drying creep."""
    fixed = is_predicted(summary.options)
    if sealed_and_drying(summary):
        creep = [
            factor("k_c", "basic creep", fixed=fixed),
            factor("k_d", "drying creep", fixed=fixed),
        ]
    else:
        creep = [factor("k_c", "basic and drying creep", fixed=fixed)]
    return [
        *stand_in_settings(summary, _USUAL_SIZE),
        factor("k_e", "the elastic part", fixed=fixed),
        *creep,
        time_factor("k_t", "the time constants", fixed=fixed),
    ]


def _cement_settings(summary: DataSummary) -> list[Parameter]:
    alpha, s = _HARDENING[summary.options["cement"]]
    return [
        setting("alpha", alpha, "", "cement exponent of the loading age", lower=-1.0, upper=1.0),
        setting("s", s, "", "cement coefficient of the strength growth", lower=0.0),
    ]


def _european_parameters(summary: DataSummary) -> list[Parameter]:
    return _factors(summary) + _cement_settings(summary)


def _mc_2010_parameters(summary: DataSummary) -> list[Parameter]:
    fixed = is_predicted(summary.options)
    parameters = [
        *stand_in_settings(summary, _USUAL_SIZE),
        factor("k_e", "the elastic part", fixed=fixed),
        factor("k_b", "basic creep", fixed=fixed),
        factor("k_d", "drying creep", fixed=fixed or all_sealed(summary)),
        time_factor("k_t", "the time constants", fixed=fixed),
    ]
    if all_sealed(summary):
        parameters.append(time_factor("k_h", "the time constant of drying creep", fixed=True))
    return parameters + _cement_settings(summary)


def _aci_parameters(summary: DataSummary) -> list[Parameter]:
    curing = summary.options["curing"]
    a, beta = _ACI_GROWTH[curing, summary.options["cement"]]
    g, r = _ACI_AGE_FACTOR[curing]
    psi = exponent("psi", "duration exponent", usual=0.6, between=(0.1, 1.0), scan=(0.3, 0.6))
    fines = "fine aggregate, of all aggregate by weight"
    return [
        *_factors(summary),
        replace(psi, fixed=True),
        setting("density", 2400.0, "kg/m³", "density of the concrete"),
        setting("slump", Concrete.slump, "mm", "slump", lower=0.0),
        setting("fines", Concrete.fines, "%", fines, lower=0.0, upper=100.0),
        setting("air", Concrete.air, "%", "air content", lower=0.0, upper=100.0),
        setting("a", a, "d", "strength growth t/(a + βt)"),
        setting("beta", beta, "", "strength growth t/(a + βt)"),
        setting("g", g, "", "loading age factor g t′^−r, at most 1"),
        setting("r", r, "", "loading age factor g t′^−r, at most 1"),
    ]


def _aci_youngest(values: Values) -> float:
    """The youngest loading age of ACI 209's age factor: 7 d for moist curing, 1 d for steam."""
    steam_g, _ = _ACI_AGE_FACTOR["steam"]
    return 7.0 if values["g"] > steam_g else 1.0


_OF_TIME = "(<i>x</i>/<i>k</i><sub>t</sub>, <i>t</i>′)"
_BASIC = "<i>φ</i><sub>bc</sub>"
_DRYING = "<i>φ</i><sub>dc</sub>"


def _formula(basic_factor: str, modulus: str) -> str:
    return (
        "<i>J</i> = <i>k</i><sub>e</sub>/<i>E</i>(<i>t</i>′) + "
        f"[<i>k</i><sub>{basic_factor}</sub> {_BASIC}{_OF_TIME} + "
        f"<i>k</i><sub>d</sub> {_DRYING}{_OF_TIME}]/{modulus}"
    )


_ABOUT = (
    "The code's law for the strength, humidity and size of each curve, at 20 °C and stresses "
    "below 0.4 of the strength. With every k at 1 it is the code's prediction."
)
_ABOUT_ONE_LAW = (
    f"{_ABOUT} Basic creep is its value for a thick member in saturated air, and drying creep "
    "the rest; k_d is k_c unless sealed and drying tests are fitted together."
)


def _code(
    *,
    id: str,
    scope: Scope,
    source: str,
    formula: str,
    parameters: Callable[[DataSummary], list[Parameter]],
    terms: Callable[[Values, Points], Terms],
    youngest: Callable[[Values], float],
    expected: Expected,
    about: str = _ABOUT_ONE_LAW,
    options: tuple[ModelOption, ...] = (_MODE, CEMENT),
    default_for_drying: bool = False,
) -> Model:
    return Model(
        id=id,
        name=scope.name,
        family=FAMILY,
        formula=formula,
        about=about,
        source=source,
        deformation="elastic + age × duration",
        aging=Aging.YES,
        recovery="partial",
        has_code_modulus=True,
        default_for_drying=default_for_drying,
        options=options,
        parameters=parameters,
        terms=terms,
        uses=("exposure", "humidity", "size", "strength"),
        stand_ins={"fcm": "strength", "RH": "humidity", "h0": "size"},
        age_remarks=age_remarks(scope, youngest),
        condition_remarks=partial(condition_remarks, scope),
        elements=(
            spring("<i>E</i>(<i>t</i>′)", ages=True),
            kelvin_chain(_BASIC, "basic creep", ages=True),
            kelvin_chain(_DRYING, "drying creep", ages=True, drying=True),
        ),
        expected=(expected,),
    )


def _example(source: str, responses: dict[float, float]) -> Expected:
    conditions = Conditions(strength=45.0, humidity=0.7, size=200.0)
    return Expected(source=source, values={}, age=14.0, conditions=conditions, responses=responses)


CEB_1990 = _code(
    id="ceb-1990",
    scope=CEB_1990_SCOPE,
    source="CEB-FIP Model Code 1990, clause 2.1.6.4",
    formula=_formula("c", "<i>E</i><sub>ci</sub>"),
    parameters=_european_parameters,
    terms=ceb_1990,
    youngest=lambda values: 0.5,
    expected=_example(
        "the code's equations, evaluated one by one",
        {1.0: 38.5647e-6, 100.0: 63.4050e-6, 10000.0: 88.2032e-6},
    ),
)
ACI_209 = _code(
    id="aci-209",
    scope=ACI_209_SCOPE,
    source="ACI 209R-92, chapter 2",
    formula=_formula("c", "<i>E</i>(<i>t</i>′)"),
    parameters=_aci_parameters,
    terms=aci_209,
    youngest=_aci_youngest,
    expected=_example(
        "the code's equations, evaluated one by one",
        {1.0: 35.1632e-6, 100.0: 56.6504e-6, 10000.0: 70.9927e-6},
    ),
    options=(_MODE, _ACI_CEMENT, _CURING),
)
EC2_2004 = _code(
    id="ec2-2004",
    scope=EC2_2004_SCOPE,
    source="EN 1992-1-1:2004, annex B",
    formula=_formula("c", "(1.05 <i>E</i><sub>cm</sub>)"),
    parameters=_european_parameters,
    terms=ec2_2004,
    youngest=lambda values: 0.5,
    expected=_example(
        "structuralcodes 0.7.2", {1.0: 37.8082e-6, 100.0: 59.9266e-6, 10000.0: 81.3624e-6}
    ),
)
MC_2010 = _code(
    id="mc-2010",
    scope=MC_2010_SCOPE,
    source="fib Model Code 2010, clause 5.1.9.4.3",
    formula=_formula("b", "<i>E</i><sub>ci</sub>"),
    about=_ABOUT,
    default_for_drying=True,
    parameters=_mc_2010_parameters,
    terms=mc_2010,
    youngest=lambda values: 1.0,
    expected=_example(
        "structuralcodes 0.7.2", {1.0: 38.1657e-6, 100.0: 60.5773e-6, 10000.0: 83.5109e-6}
    ),
)

CODES_AND_B3 = (CEB_1990, ACI_209, EC2_2004, MC_2010, B3)

"""Model B3 (Bažant and Baweja): the basic creep of solidification theory, plus drying creep.

In the mode "fitted" its amplitudes are q1 to q5. Otherwise they are factors k on the values of q
that the model predicts from the strength and the mix. The units are days, MPa, mm and kg/m³.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.models.concrete import (
    B3_SCOPE,
    CURINGS,
    STAND_INS,
    Concrete,
    Drying,
    drying_of,
    strength_of,
)
from creepfit_gui.models.declaration import (
    COMPLIANCE,
    Aging,
    AgingUnderLoad,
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
from creepfit_gui.models.laws.codes_parts import (
    CEMENT,
    FAMILY,
    age_remarks,
    all_sealed,
    condition_remarks,
    factor,
    stand_in_settings,
    stated_mean,
    time_factor,
)
from creepfit_gui.models.laws.continuous import solidification_terms
from creepfit_gui.models.parts import amplitude, setting
from creepfit_gui.models.shrinkage import ALPHA_1, ALPHA_2, b3_time_constant, b3_ultimate_shrinkage
from creepfit_gui.models.sketch import dashpot, kelvin_chain, spring, typeset

_M, _N = 0.5, 0.1
"""The exponents of age and of duration, which B3 fixes."""

_MODE = ModelOption(
    "mode",
    ("fitted", "predicted", "calibrated"),
    "Fit each q; predict them from strength and mix; or fit factors k on that prediction",
)
_CURING = ModelOption("curing", CURINGS, "How the concrete was cured")


class Compliances(NamedTuple):
    """The five amplitudes of B3 [1/MPa]."""

    q1: float
    q2: float
    q3: float
    q4: float
    q5: float


def _time_constant(values: Values, conditions: Conditions, drying: Drying) -> float:
    """The time constant of drying τ_sh [d], times its factor `k_t`."""
    strength = strength_of(values, conditions)
    return values["k_t"] * b3_time_constant(strength, values["ks"], drying)


def _as_if_drying(values: Values, conditions: Conditions) -> Drying:
    """The drying that the conditions would give if the concrete were not sealed."""
    drying = drying_of(values, conditions.without("exposure"))
    assert drying is not None
    return drying


def _predicted(values: Values, conditions: Conditions) -> Compliances:
    strength, drying = strength_of(values, conditions), _as_if_drying(values, conditions)
    ultimate = b3_ultimate_shrinkage(
        strength,
        values["w"],
        values["alpha1"] * values["alpha2"],
        drying.start + _time_constant(values, conditions, drying),
    )
    q2 = 185.4e-6 * math.sqrt(values["c"]) * strength**-0.9
    return Compliances(
        q1=0.6 / (4734 * math.sqrt(strength)),
        q2=q2,
        q3=0.29 * (values["w"] / values["c"]) ** 4 * q2,
        q4=20.3e-6 * (values["agg"] / values["c"]) ** -0.7,
        q5=0.757 / (strength * float(ultimate) ** 0.6),
    )


def compliances(values: Values, conditions: Conditions = UNKNOWN) -> Compliances:
    """q1 to q5, whether they were fitted or predicted."""
    predicted = _predicted(values, conditions)
    q5 = values["q5"] if "q5" in values else values["k_d"] * predicted.q5
    if "q1" in values:
        return Compliances(values["q1"], values["q2"], values["q3"], values["q4"], q5)
    q2, q3, q4 = (values["k_b"] * q for q in (predicted.q2, predicted.q3, predicted.q4))
    return Compliances(values["k_e"] * predicted.q1, q2, q3, q4, q5)


def drying_creep(points: Points, drying: Drying, time_constant: float) -> Array:
    """√(e^−8H(t) − e^−8H(t′)), with H = 1 − (1 − h) S and S = tanh √((t − t₀)/τ_sh).

    Both differences are rearranged so that they keep their digits for short load durations.
    """
    dried = points.age - drying.start
    before = np.maximum(dried, 0.0) / time_constant
    under_load = np.maximum(points.aged + np.minimum(dried, 0.0), 0.0) / time_constant
    root_before, root_now = np.sqrt(before), np.sqrt(before + under_load)
    root_gain = under_load / np.maximum(root_before + root_now, np.finfo(float).tiny)
    # tanh a − tanh b = 2 (e^−2b − e^−2a)/((1 + e^−2a)(1 + e^−2b))
    decay_before, decay_now = np.exp(-2 * root_before), np.exp(-2 * root_now)
    share_gain = (
        -2 * decay_before * np.expm1(-2 * root_gain) / ((1 + decay_before) * (1 + decay_now))
    )
    dryness = 1 - drying.humidity
    pores_at_loading = 1 - dryness * np.tanh(root_before)
    return np.sqrt(np.exp(-8 * pores_at_loading) * np.expm1(8 * dryness * share_gain))


def _terms(values: Values, points: Points) -> Terms:
    conditions = points.conditions
    predicted = _predicted(values, conditions)
    terms = solidification_terms(points, _M, _N)
    if "q1" not in values:
        delayed = predicted.q2 * terms.delayed["q2"] + predicted.q3 * terms.delayed["q3"]
        terms = Terms(
            elastic={"k_e": predicted.q1 * terms.elastic["q1"]},
            delayed={"k_b": delayed},
            flow={"k_b": predicted.q4 * terms.flow["q4"]},
        )
    added = np.zeros(points.x.size)
    if drying := drying_of(values, conditions):
        added = drying_creep(points, drying, _time_constant(values, conditions, drying))
    return replace(terms, drying={"q5": added} if "q5" in values else {"k_d": predicted.q5 * added})


def _amplitudes(summary: DataSummary) -> list[Parameter]:
    fitted, predicted = summary.options["mode"] == "fitted", is_predicted(summary.options)
    if fitted:
        basic = [
            replace(amplitude("q1", "asymptotic elastic compliance"), lower=summary.least_spring),
            amplitude("q2", "aging viscoelastic compliance"),
            amplitude("q3", "non-aging viscoelastic compliance"),
            amplitude("q4", "flow compliance"),
        ]
    else:
        basic = [
            factor("k_e", "the predicted q1", fixed=predicted),
            factor("k_b", "the predicted q2, q3 and q4", fixed=predicted),
        ]
    if fitted and not all_sealed(summary):
        return [*basic, amplitude("q5", "drying creep compliance")]
    return [*basic, factor("k_d", "the predicted q5", fixed=predicted or all_sealed(summary))]


def _parameters(summary: DataSummary) -> list[Parameter]:
    half_time = time_factor(
        "k_t", "the half-time of drying", fixed=is_predicted(summary.options) or all_sealed(summary)
    )
    start = stated_mean(summary, "drying_age", min((Drying.start, *summary.ages)))
    shape = "shape: 1 for a slab, 1.15 for a cylinder, 1.25 for a prism"
    return [
        *_amplitudes(summary),
        # A test that ends before drying does could trade any half-time against q5.
        replace(half_time, lower=0.1, upper=10.0, scan=(0.2, 0.5, 1.0, 2.0, 5.0)),
        *stand_in_settings(summary, Drying.size),
        setting("t0", start, "d", "age at which drying starts, where none is stated", 1e-9, 1e9),
        replace(setting("ks", Concrete.shape_factor, "", shape), symbol=typeset("k_s")),
        setting("c", Concrete.cement_content, "kg/m³", "cement content"),
        setting("w", Concrete.water, "kg/m³", "water content"),
        setting("agg", Concrete.aggregate, "kg/m³", "aggregate content"),
        setting("alpha1", ALPHA_1[summary.options["cement"]], "", "cement type"),
        setting("alpha2", ALPHA_2[summary.options["curing"]], "", "kind of curing"),
    ]


def _derived(values: Values) -> dict[str, tuple[float, str]]:
    derived = {
        name: (q, COMPLIANCE)
        for name, q in compliances(values)._asdict().items()
        if name not in values
    }
    drying = _as_if_drying(values, UNKNOWN)
    return derived | {"tau_sh": (_time_constant(values, UNKNOWN, drying), "d")}


def _mix_remarks(values: Values) -> list[Remark]:
    cement, water, aggregate = values["c"], values["w"], values["agg"]
    found = []
    if (cement, water, aggregate) == (Concrete.cement_content, Concrete.water, Concrete.aggregate):
        found.append(
            caution(
                "assumed-mix",
                f"B3 predicts from a usual mix: c = {cement:g}, w = {water:g} and agg = "
                f"{aggregate:g} kg/m³. Set these to your concrete's.",
            )
        )
    for name, value, lowest, highest in (
        ("cement content [kg/m³]", cement, 160, 720),
        ("water-cement ratio", water / cement, 0.35, 0.85),
        ("aggregate-cement ratio", aggregate / cement, 2.5, 13.5),
    ):
        if not lowest <= value <= highest:
            found.append(
                caution(
                    "outside-range",
                    f"The {name} of {value:.3g} is outside the range of B3, {lowest:g} to "
                    f"{highest:g}.",
                )
            )
    return found


def _condition_remarks(values: Values, conditions: Conditions) -> list[Remark]:
    uses_the_mix = "q1" not in values or ("q5" not in values and not conditions.is_sealed)
    if uses_the_mix:
        return condition_remarks(B3_SCOPE, values, conditions) + _mix_remarks(values)
    if conditions.is_sealed:
        return []
    # The strength then only scales the half-time, whose factor is fitted.
    at_own_strength = conditions.updated(Conditions(strength=Concrete.strength))
    return condition_remarks(B3_SCOPE, values, at_own_strength)


def _inverse_volume(values: Values, age: Array) -> Array:
    """q₂/v(t), where v is the volume that has solidified."""
    q = compliances(values)
    return q.q2 * age**-_M + q.q3


B3 = Model(
    id="b3",
    name=B3_SCOPE.name,
    family=FAMILY,
    formula=(
        "<i>J</i> = <i>q</i><sub>1</sub> + <i>q</i><sub>2</sub> <i>Q</i>(<i>t</i>, <i>t</i>′) + "
        "<i>q</i><sub>3</sub> ln(1 + <i>x</i><sup>0.1</sup>) + <i>q</i><sub>4</sub> "
        "ln(<i>t</i>/<i>t</i>′) + <i>q</i><sub>5</sub> [e<sup>−8<i>H</i>(<i>t</i>)</sup> − "
        "e<sup>−8<i>H</i>(<i>t</i>′)</sup>]<sup>1/2</sup>"
    ),
    about=(
        "Solidification for basic creep, plus drying creep. H = 1 − (1 − h) tanh √((t − t₀)/τ_sh) "
        "is the mean humidity in the pores. τ_sh grows with the square of the size, and is that "
        "of the measured shrinkage if there is any. Without a drying test, q5 is predicted."
    ),
    source="Bažant and Baweja, model B3",
    deformation="elastic + flow + delayed + drying",
    aging=Aging.YES,
    recovery="partial",
    options=(_MODE, CEMENT, _CURING),
    parameters=_parameters,
    terms=_terms,
    uses=("exposure", "humidity", "size", "drying_age", "strength"),
    stand_ins=STAND_INS,
    asymptotic_spring=True,
    default_for_drying=True,
    shares_shrinkage_half_time=True,
    derived=_derived,
    age_remarks=age_remarks(B3_SCOPE, youngest=lambda values: 1.0),
    condition_remarks=_condition_remarks,
    non_aging_creep=lambda values, x: compliances(values).q2 * np.log1p(x**_N),
    aging_under_load=AgingUnderLoad(factor=_inverse_volume, acts_on="strain rate"),
    elements=(
        spring(typeset("q1"), "asymptotic elastic strain"),
        kelvin_chain(f"{typeset('q2')}, {typeset('q3')}", "the solidifying constituent", ages=True),
        dashpot(typeset("q4"), ages=True),
        kelvin_chain(typeset("q5"), "drying creep", ages=True, drying=True),
    ),
    expected=(
        Expected(
            source="the model's equations, with Q by adaptive quadrature",
            values={"q1": 20e-6, "q2": 120e-6, "q3": 3e-6, "q4": 7e-6, "q5": 400e-6},
            age=28.0,
            conditions=Conditions(strength=45.0, humidity=0.5, size=100.0, drying_age=7.0),
            responses={1.0: 39.7328e-6, 100.0: 70.7538e-6, 10000.0: 139.4723e-6},
        ),
    ),
)

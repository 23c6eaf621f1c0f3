"""Models with a continuous retardation spectrum (Bažant 1994)."""

from dataclasses import replace

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.models.declaration import (
    AgingUnderLoad,
    DataSummary,
    Expected,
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
from creepfit_gui.models.laws.dirichlet import differences, series_model
from creepfit_gui.models.parts import (
    CALCULATED,
    aging_exponent,
    amplitude,
    exponent,
    flow_time,
    kelvin_units,
    numbered,
    setting,
    unit_amplitudes,
)
from creepfit_gui.models.sketch import dashpot, kelvin_chain, spring, typeset

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


def solidification_integral(x: Array, age: Array, m: float, n: float) -> Array:
    """Q = ∫ from t' to t of s^−m d ln(1 + (s − t')ⁿ), times in days (Bažant 1994, eq. 4–7).

    In u = (s − t')ⁿ the integrand is smooth but for a bend where s = 2t'. Gauss–Legendre takes
    the part before the bend in u and the part after it in ln u.
    """
    bend = np.minimum(x, age)
    u = bend[:, None] ** n * _NODES
    elapsed = bend[:, None] * _NODES ** (1 / n)
    total = bend**n * (((age[:, None] + elapsed) ** -m / (1 + u)) @ _WEIGHTS)
    late = x > age
    if late.any():
        log_span = np.log(x[late] / age[late])
        elapsed = age[late, None] * np.exp(log_span[:, None] * _NODES)
        u = elapsed**n
        total[late] += n * log_span * (((age[late, None] + elapsed) ** -m * u / (1 + u)) @ _WEIGHTS)
    return total


def solidification_terms(points: Points, m: float, n: float) -> Terms:
    """The functions that q1 to q4 multiply."""
    # With the age t' + r·s under the integral, r comes out of it as r^−m.
    rate = points.aging_rate
    solidifying = rate**-m * solidification_integral(points.x, points.age / rate, m, n)
    return Terms(
        elastic={"q1": np.ones(points.x.size)},
        delayed={"q2": solidifying, "q3": np.log1p(points.x**n)},
        flow={"q4": flow_time(points, 0.0)},
    )


def _solidification_parameters(summary: DataSummary) -> list[Parameter]:
    m = exponent("m", "aging exponent", usual=0.5, between=(0.05, 1.5), scan=(0.2, 0.5, 1.0))
    n = exponent("n", "duration exponent", usual=0.1, between=(0.04, 0.9), scan=(0.1, 0.3, 0.6))
    return [
        replace(amplitude("q1", "asymptotic elastic compliance"), lower=summary.least_spring),
        amplitude("q2", "aging viscoelastic compliance"),
        amplitude("q3", "non-aging viscoelastic compliance"),
        amplitude("q4", "flow compliance"),
        replace(m, fixed=True),
        replace(n, fixed=True),
    ]


def _inverse_volume(values: Values, age: Array) -> Array:
    """q₂/v(t), where v is the volume that has solidified."""
    return values["q2"] * age ** -values["m"] + values["q3"]


SOLIDIFICATION = series_model(
    id="solidification",
    name="Solidification",
    formula=(
        "<i>J</i> = <i>q</i><sub>1</sub> + <i>q</i><sub>2</sub> <i>Q</i>(<i>t</i>, <i>t</i>′) + "
        "<i>q</i><sub>3</sub> ln(1 + <i>x</i><sup>n</sup>) + <i>q</i><sub>4</sub> "
        "ln(<i>t</i>/<i>t</i>′)"
    ),
    about=(
        "Basic creep of model B3: a constituent that does not age solidifies over time. "
        "Q = ∫ s^−m d ln(1 + (s − t′)ⁿ) from t′ to t, with λ₀ = 1 day."
    ),
    source="Bažant (1994), eq. 4–7",
    deformation="elastic + flow + delayed",
    default_for=("creep", "relaxation"),
    asymptotic_spring=True,
    parameters=_solidification_parameters,
    terms=lambda values, points: solidification_terms(points, values["m"], values["n"]),
    aging_under_load=AgingUnderLoad(factor=_inverse_volume, acts_on="strain rate"),
    elements=(
        spring(typeset("q1"), "asymptotic elastic strain"),
        kelvin_chain(f"{typeset('q2')}, {typeset('q3')}", "the solidifying constituent", ages=True),
        dashpot(typeset("q4"), ages=True),
    ),
    non_aging_creep=lambda values, x: values["q2"] * np.log1p(x ** values["n"]),
    expected=(
        Expected(
            source="the formula, with Q by adaptive quadrature",
            values={"q1": 20e-6, "q2": 110e-6, "q3": 4e-6, "q4": 7e-6},
            age=28.0,
            responses={1.0: 37.4100e-6, 10000.0: 86.0699e-6},
        ),
        Expected(
            source="the two clocks of eq. 27–28, by adaptive quadrature",
            values={"q1": 20e-6, "q2": 110e-6, "q3": 4e-6, "q4": 7e-6}
            | {"Uc": 5000.0, "Uh": 2700.0, "T0": 20.0},
            age=28.0,
            responses={100.0: 63.85e-6, 3650.0: 125.85e-6},
            conditions=Conditions(temperature=60.0),
            tolerance=1e-4,
        ),
    ),
)


def _spectrum_parameters(summary: DataSummary) -> list[Parameter]:
    times = summary.times(per_decade=4)
    share = exponent(
        "w", "share of the creep that ages", usual=0.0, between=(0.0, 1.0), scan=(0.4, 0.9)
    )
    smoothing = Parameter(
        name="smoothing",
        role="smoothing",
        value=0.3,
        scan=tuple(np.geomspace(1e-3, 1e3, 13).tolist()),
        meaning="weight of the penalty on the spectrum's curvature",
    )
    return [
        *elastic_parameters(summary),
        replace(share, ages_needed=2),
        aging_exponent("c", "aging exponent of the creep part"),
        setting("t_ref", summary.reference_age, "d", "age at which F = 1"),
        smoothing,
        *unit_amplitudes("L", times.size, "the spectrum, per unit of ln τ"),
        *(setting(f"tau{i}", tau, "d", "node of L") for i, tau in enumerate(times.tolist(), 1)),
    ]


def _spectrum_terms(values: Values, points: Points) -> Terms:
    log_times = np.log(series(values, "tau"))
    widths = np.abs(np.gradient(log_times)) if log_times.size > 1 else np.ones(1)
    aging = 1 - values["w"] + values["w"] * (points.age / values["t_ref"]) ** -values["c"]
    units = kelvin_units(values, points.x) * widths[:, None] * aging
    return Terms(elastic_columns(values, points), numbered("L", units))


SPECTRUM = series_model(
    id="spectrum",
    name="Free spectrum",
    formula=(
        f"<i>J</i> = {ELASTIC_FORMULA} + <i>F</i>(<i>t</i>′) ∫ <i>L</i>(<i>τ</i>) "
        "<i>K</i>(<i>x</i>, <i>τ</i>) d ln <i>τ</i>"
    ),
    about=(
        "A smooth spectrum of any shape, on four nodes for each factor of ten in time, with "
        "F = 1 − w + w (t′/t_ref)^−c. Generalised cross-validation sets the smoothing."
    ),
    source="Bažant (1994), eq. 17",
    needs_age=False,
    parameters=_spectrum_parameters,
    terms=_spectrum_terms,
    elements=(AGING_SPRING, kelvin_chain("<i>F</i> <i>L</i>(<i>τ</i>)", ages=True)),
    penalties=lambda values: differences("L", series(values, "tau"), 2, values["smoothing"]),
    expected=(
        Expected(
            source=CALCULATED,
            values={"a0": 30e-6, "w": 0.5, "c": 0.5, "t_ref": 28.0}
            | {"L1": 2e-6, "L2": 3e-6, "L3": 4e-6, "tau1": 1.0, "tau2": 10.0, "tau3": 100.0},
            age=7.0,
            responses={1.0: 35.4900e-6, 300.0: 60.3971e-6},
        ),
    ),
)

"""The logarithmic creep model of BlackBear (Giorla 2017)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.mechanics.chains import kelvin_unit
from creepfit_gui.mechanics.stepping import StepCoefficients, UnitCoefficients
from creepfit_gui.models.declaration import (
    COMPLIANCE,
    MODULUS,
    Aging,
    DataSummary,
    Expected,
    Model,
    Parameter,
    Points,
    Steps,
    Terms,
    Values,
)
from creepfit_gui.models.parts import (
    GIORLA,
    SPRING,
    amplitude,
    setting,
    spring_column,
    spring_parameter,
    time_scale,
)
from creepfit_gui.models.sketch import dashpot, kelvin
from creepfit_gui.models.thermal import Arrhenius
from creepfit_gui.models.thermal_parameters import activation_parameter, reference_temperature


def _parameters(summary: DataSummary) -> list[Parameter]:
    activation = activation_parameter("U")
    if len(summary.temperatures) < 2:
        activation = replace(activation, value=0.0, fixed=True)
    return [
        spring_parameter(),
        amplitude("a1", "recoverable compliance 1/E_r"),
        amplitude("f", "flow per unit of ln time, τ_v/(E η_v)"),
        time_scale("tau1", summary.shortest, summary.longest, "retardation time τ_r"),
        time_scale("t_v", summary.shortest, summary.longest + summary.ages[-1], "flow time τ_v"),
        setting("t_start", summary.ages[0], "d", "age at which the clock s is 0", lower=0.0),
        setting("d", 0.0, COMPLIANCE, "drying creep 1/(E η_d), per unit of humidity", lower=0.0),
        activation,
        reference_temperature(summary.temperatures),
    ]


def _thermal_law(values: Values) -> Arrhenius:
    """The model's law of Arrhenius. The clock s runs in real time at any temperature."""
    return Arrhenius(creep=values["U"], hydration=0.0, reference=values["T0"])


def _terms(values: Values, points: Points) -> Terms:
    humidity = points.conditions.number("humidity", 1.0)
    clock = np.maximum(points.age - values["t_start"], 0.0)
    return Terms(
        spring_column(points),
        {"a1": humidity * kelvin_unit(points.x, values["tau1"])},
        {"f": humidity * np.log1p(points.aged / (values["t_v"] + clock)) / points.aging_rate},
    )


def _rate_form(values: Values, steps: Steps) -> StepCoefficients:
    """The rate equations (Giorla 2017, eq. 45–55), with humidity, temperature and s at mid-step."""
    speed = _thermal_law(values).creep_speed(steps.temperature)
    clock = np.maximum(steps.age - values["t_start"], 0.0)
    flow = values["f"] * steps.humidity * steps.length / (values["t_v"] + clock)
    unit = UnitCoefficients(
        amplitudes=np.full((speed.size, 1), values["a1"]),
        reduced_steps=(speed * steps.length / values["tau1"])[:, None],
        drive=steps.humidity[:, None],
    )
    return StepCoefficients(
        instant=np.full(speed.size, values["a0"]),
        units=(unit,),
        flow=speed * (flow + values["d"] * np.abs(steps.humidity_change)),
    )


def _solver_constants(values: Values) -> dict[str, tuple[float, str]]:
    springs = {"E": values["a0"], "E_r": values["a1"]}
    constants = {name: (1 / value, MODULUS) for name, value in springs.items() if value}
    if values["f"]:
        constants["eta_v"] = (values["t_v"] * values["a0"] / values["f"], "d")
    return constants


def _age_remarks(values: Values, ages: Sequence[float]) -> list[Remark]:
    if ages and min(ages) < values["t_start"]:
        return [
            caution(
                "outside-range",
                f"The model's clock starts at {values['t_start']:g} d, so loading at {min(ages):g} "
                "d is treated like loading then. Set t_start to an earlier age.",
            )
        ]
    return []


def _example(equation: int, conditions: Conditions, responses: dict[float, float]) -> Expected:
    """The expected values from one equation of Giorla's report, for the concrete used there.

    Its equations print the amplitudes to four digits or five.
    """
    values = {"a0": 1 / 30000, "a1": 1 / 40000, "f": 1 / 300000, "tau1": 2.0, "t_v": 1.0}
    return Expected(
        source=f"{GIORLA}, eq. {equation}",
        values=values | {"t_start": 28.0, "U": 1000.0, "T0": 20.0},
        age=28.0,
        conditions=conditions,
        responses=responses,
        tolerance=1e-4,
    )


LOG_CREEP = Model(
    id="log-creep",
    name="Logarithmic creep",
    family="Empirical laws",
    formula=(
        "<i>J</i> = <i>a</i><sub>0</sub> + <i>h</i> <i>a</i><sub>1</sub> <i>K</i>(<i>A</i><i>x</i>,"
        " <i>τ</i><sub>1</sub>) + <i>A</i> <i>h</i> <i>f</i> ln[(<i>t</i><sub>v</sub> + <i>s</i>)"
        "/(<i>t</i><sub>v</sub> + <i>s</i>′)]"
    ),
    about=(
        "A Kelvin unit and a dashpot that stiffens on the clock s = t − t_start, with humidity h "
        "and A = exp(U (1/T₀ − 1/T)). In a virtual test a change of humidity adds the strain "
        "A σ d |Δh|; tests at constant humidity cannot identify d, so it is yours to set."
    ),
    source=f"{GIORLA}, eq. 45–55",
    deformation="elastic + flow + delayed",
    aging=Aging.FLOW_ONLY,
    recovery="partial",
    own_thermal_law=_thermal_law,
    uses=("humidity",),
    elements=(
        SPRING,
        kelvin("<i>a</i><sub>1</sub>, <i>τ</i><sub>1</sub>"),
        dashpot("<i>f</i>, <i>t</i><sub>v</sub>", ages=True),
    ),
    parameters=_parameters,
    terms=_terms,
    derived=_solver_constants,
    age_remarks=_age_remarks,
    rate_form=_rate_form,
    expected=(
        _example(58, Conditions(), {1.0: 45.4800e-6, 100.0: 73.7152e-6}),
        # With A = 2.38134; the 2.38157 that is printed is a slip.
        _example(59, Conditions(temperature=120), {1.0: 56.2341e-6, 100.0: 94.9632e-6}),
        _example(60, Conditions(humidity=0.5), {1.0: 39.4065e-6, 100.0: 53.5241e-6}),
    ),
)

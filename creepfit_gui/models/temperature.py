"""Temperature for any model: an activation energy, or amplitudes interpolated between tests.

The values say which: `Uc` for the first, and the tested temperatures `T1`, `T2`, ... for the
second, whose amplitudes are named `a0@1`, `a0@2`, ...
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.data.curves import ABSOLUTE_ZERO, Array
from creepfit_gui.models.declaration import (
    Columns,
    Layout,
    Model,
    Parameter,
    Penalty,
    Points,
    Terms,
    Values,
    series,
)
from creepfit_gui.models.parts import hat_functions, setting

ROOM_TEMPERATURE = 20.0
SAME_TEMPERATURE = 2.0
"""Tests closer than this [K] are one temperature: a climate room holds no better."""


def distinct_temperatures(temperatures: Sequence[float]) -> tuple[float, ...]:
    groups: list[list[float]] = []
    for temperature in sorted(temperatures):
        if groups and temperature - groups[-1][0] <= SAME_TEMPERATURE:
            groups[-1].append(temperature)
        else:
            groups.append([temperature])
    return tuple(float(np.mean(group)) for group in groups)


def arrhenius(activation: float, reference: float, temperature: ArrayLike) -> Array:
    """exp(U (1/T₀ − 1/T)) with U = Q/R in kelvin (Bažant 1994, eq. 27–28); arguments in °C."""
    kelvin = np.subtract(temperature, ABSOLUTE_ZERO)
    return np.exp(activation * (1 / (reference - ABSOLUTE_ZERO) - 1 / kelvin))


def activation_parameter(name: str, meaning: str) -> Parameter:
    scan = (1000.0, 5000.0, 15000.0)
    return Parameter(name, "shape", "K", 5000.0, 0.0, 40000.0, scan=scan, meaning=meaning)


def usual_temperature(tested: Sequence[float]) -> float:
    """Room temperature, or the nearest that the rising temperatures `tested` cover."""
    return min(max(ROOM_TEMPERATURE, tested[0]), tested[-1]) if tested else ROOM_TEMPERATURE


def reference_temperature(tested: Sequence[float]) -> Parameter:
    value = usual_temperature(tested)
    return setting("T0", value, "°C", "reference temperature", lower=ABSOLUTE_ZERO + 1)


def with_activation(model: Model, layout: Layout, expected: float) -> list[Parameter]:
    """The parameters, with times that cover the durations as `expected` [K] would shift them."""
    reference = reference_temperature(layout.temperatures)
    speeds = arrhenius(expected, reference.value, layout.temperatures)
    shifted = replace(
        layout, shortest=layout.shortest * speeds[0], longest=layout.longest * speeds[-1]
    )
    parameters = [
        *model.parameters(shifted),
        activation_parameter("Uc", "activation temperature Q/R of creep"),
        reference,
    ]
    if model.aging != "no" and layout.ages:
        meaning = "activation temperature Q/R of hydration; the codes use 4000 K"
        hydration = Parameter("Uh", "shape", "K", 0.0, 0.0, 1e4, scan=(0.0, 4000.0))
        parameters.append(replace(hydration, ages_needed=2, meaning=meaning))
    return parameters


def with_interpolation(model: Model, layout: Layout) -> list[Parameter]:
    parameters = []
    for parameter in model.parameters(layout):
        if parameter.role != "amplitude":
            parameters.append(parameter)
            continue
        for k, temperature in enumerate(layout.temperatures, 1):
            meaning = f"{parameter.meaning}, at {temperature:.4g} °C"
            parameters.append(replace(parameter, name=f"{parameter.name}@{k}", meaning=meaning))
    return parameters + [
        setting(f"T{k}", temperature, "°C", "tested temperature", lower=ABSOLUTE_ZERO)
        for k, temperature in enumerate(layout.temperatures, 1)
    ]


def creep_speed(values: Values, temperature: ArrayLike) -> Array:
    """How much faster than at the reference temperature the creep clock runs."""
    activation = values.get("Uc", values.get("U", 0.0))
    return arrhenius(activation, values.get("T0", ROOM_TEMPERATURE), temperature)


def hydration_speed(values: Values, temperature: ArrayLike) -> Array:
    return arrhenius(values.get("Uh", 0.0), values.get("T0", ROOM_TEMPERATURE), temperature)


def terms_at(model: Model, values: Values, points: Points) -> Terms:
    """The model's terms at the points' temperatures, each held since casting."""
    if "Uc" in values:
        points = points._replace(
            x=points.x * creep_speed(values, points.temperature),
            age=points.age * hydration_speed(values, points.temperature),
        )
    terms = model.terms(values, points)
    if "T1" not in values:
        return terms
    # Argyris et al. 1977, eq. 3.48
    weights = hat_functions(points.temperature, series(values, "T"))

    def spread(columns: Columns) -> Columns:
        return {
            f"{name}@{k}": column * weight
            for name, column in columns.items()
            for k, weight in enumerate(weights, 1)
        }

    return Terms(spread(terms.elastic), spread(terms.delayed), spread(terms.flow))


def penalties_at(model: Model, values: Values) -> list[Penalty]:
    penalties = list(model.penalties(values)) if model.penalties else []
    if "T1" not in values:
        return penalties
    return [
        Penalty({f"{name}@{k}": c for name, c in penalty.coefficients.items()}, penalty.duration)
        for penalty in penalties
        for k in range(1, len(series(values, "T")) + 1)
    ]


def isothermal_values(values: Values, temperature: float) -> dict[str, float]:
    """Interpolated amplitudes under their plain names; other values as they are."""
    plain = {name: value for name, value in values.items() if "@" not in name}
    tested = series(values, "T")
    for name in values:
        if name.endswith("@1"):
            stem = name.removesuffix("1")
            plain[stem[:-1]] = float(np.interp(temperature, tested, series(values, stem)))
    for k in range(1, len(tested) + 1):
        del plain[f"T{k}"]
    return plain

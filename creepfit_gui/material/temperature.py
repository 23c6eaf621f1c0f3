"""Temperature for any model: which law a fit has, its parameters, and the terms under it.

A fit stores its law among its values: `Uc`, `Uh` and `T0` for Arrhenius's, `C1`, `C2` and `T0`
for WLF, or the tested temperatures `T1`, `T2`, ... with amplitudes named `a0@1`, `a0@2`, ...
`thermal_law` turns those values into a law.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import ABSOLUTE_ZERO, CONDITIONS, ROOM_TEMPERATURE, Conditions
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.models.declaration import (
    Aging,
    Columns,
    DataSummary,
    FirstLoad,
    Model,
    Parameter,
    Penalty,
    Points,
    Terms,
    Values,
    series,
)
from creepfit_gui.models.elastic import elastic_by_age, tested_ages, with_exponent_apart
from creepfit_gui.models.parts import setting
from creepfit_gui.models.thermal import WLF, Arrhenius, Interpolated, ThermalLaw
from creepfit_gui.models.thermal_parameters import (
    CREEP_ACTIVATION,
    HYDRATION_ACTIVATION,
    activation_parameter,
    hydration_parameter,
    reference_temperature,
    wlf_parameters,
)

SAME_TEMPERATURE = CONDITIONS["temperature"].same_within


def distinct_temperatures(temperatures: Sequence[float]) -> tuple[float, ...]:
    """The temperatures in rising order. Those too close for a climate room become their mean."""
    groups: list[list[float]] = []
    for temperature in sorted(temperatures):
        if groups and temperature - groups[-1][0] <= SAME_TEMPERATURE:
            groups[-1].append(temperature)
        else:
            groups.append([temperature])
    return tuple(float(np.mean(group)) for group in groups)


def thermal_law(model: Model, values: Values) -> ThermalLaw:
    """The law that these values hold."""
    if model.own_thermal_law is not None:
        return model.own_thermal_law(values)
    if "T0" in values and CREEP_ACTIVATION in values:
        hydration = values.get(HYDRATION_ACTIVATION, 0.0)
        return Arrhenius(
            creep=values[CREEP_ACTIVATION], hydration=hydration, reference=values["T0"]
        )
    if "T0" in values and "C1" in values and "C2" in values:
        return WLF(c1=values["C1"], c2=values["C2"], reference=values["T0"])
    if "T1" in values and any("@" in name for name in values):
        return Interpolated(tested=tuple(series(values, "T")))
    return ThermalLaw()


def parameters_with_law(
    model: Model, summary: DataSummary, mode: str, expected: ThermalLaw | None = None
) -> list[Parameter]:
    """The model's parameters, and those of the law of temperature if the tests have several.

    `mode` is the fit setting: "activation", "wlf", "interpolate" or "ignore". The model's times
    cover the durations as the `expected` law would shift them; by default, the usual one.
    Values that belong to a tested age stand at its equivalent age under that law.
    """
    if model.own_temperature:
        parameters = _own_parameters(model, summary)
    elif len(summary.temperatures) < 2 or mode == "ignore":
        parameters = _own_parameters(model, _in_equivalent_ages(summary, ThermalLaw()))
    elif mode == "interpolate":
        parameters = _with_interpolation(model, _in_equivalent_ages(summary, ThermalLaw()))
    else:
        added = _wlf(model, summary) if mode == "wlf" else _activation(model, summary)
        law = expected or thermal_law(model, {p.name: p.value for p in added})
        speeds = law.creep_speed(summary.temperatures)
        reduced = replace(
            summary, shortest=summary.shortest * speeds[0], longest=summary.longest * speeds[-1]
        )
        parameters = _own_parameters(model, reduced)
        if has_values_by_age(parameters):
            parameters = _own_parameters(model, _in_equivalent_ages(reduced, law))
        parameters += added
    for name, count in Counter(p.name for p in parameters).items():
        if count > 1:
            raise InputError(f"The model has two parameters named {name} with these settings.")
    return parameters


def _own_parameters(model: Model, summary: DataSummary) -> list[Parameter]:
    return with_exponent_apart(model.parameters(summary))


def has_values_by_age(parameters: Sequence[Parameter]) -> bool:
    """Whether each tested age has values of its own, in place of a smooth law of aging."""
    return bool(tested_ages({p.name: p.value for p in parameters}))


def count_of_ages(model: Model, summary: DataSummary) -> int:
    """The number of loading ages in the data. Tests that were cured differently differ in age."""
    cured = [tested.number("curing_temperature", ROOM_TEMPERATURE) for tested in summary.conditions]
    if model.own_temperature or len(distinct_temperatures(cured)) < 2:
        return len(summary.loaded_ages)
    return len(_in_equivalent_ages(summary, ThermalLaw()).loaded_ages)


def _in_equivalent_ages(summary: DataSummary, law: ThermalLaw) -> DataSummary:
    """The summary with equivalent ages in place of real ones."""
    if not summary.ages or not summary.first_loads:
        return summary
    speeds = [law.curing_speed(load.conditions) for load in summary.first_loads]
    loads = tuple(
        load._replace(age=speed * load.age)
        for speed, load in zip(speeds, summary.first_loads, strict=True)
    )
    return replace(
        summary,
        ages=tuple(sorted({load.age for load in loads})),
        last_load_change=max(speeds) * summary.last_load_change,
        first_loads=loads,
    )


def _activation(model: Model, summary: DataSummary) -> list[Parameter]:
    parameters = [
        activation_parameter(CREEP_ACTIVATION),
        reference_temperature(summary.temperatures),
    ]
    if _can_age(model, summary):
        parameters.append(hydration_parameter())
    elif model.aging != Aging.NO and summary.ages:
        parameters.append(replace(hydration_parameter(), value=0.0, fixed=True))
    return parameters


def _can_age(model: Model, summary: DataSummary) -> bool:
    """Whether the fit may depend on age. With one loading age, most models hold aging at 0."""
    if model.aging == Aging.NO or not summary.ages:
        return False
    if len(summary.loaded_ages) > 1:
        return True
    parameters = _own_parameters(model, summary)
    points = Points(x=np.full(2, summary.longest), age=summary.ages[0] * np.array([1.0, 2.0]))
    columns = model.terms({p.name: p.value for p in parameters}, points).all()
    free = [p.name for p in parameters if p.role == "amplitude" and p.ages_needed < 2]
    return any(np.ptp(columns[name]) > 1e-9 * np.abs(columns[name]).max() for name in free)


def _wlf(model: Model, summary: DataSummary) -> list[Parameter]:
    if _can_age(model, summary):
        raise InputError(
            "The model ages, and WLF is a law for materials that do not. Choose "
            + option("thermal", "activation")
            + ", or a model without aging."
        )
    return [*wlf_parameters(summary.temperatures), reference_temperature(summary.temperatures)]


def _with_interpolation(model: Model, summary: DataSummary) -> list[Parameter]:
    """The parameters with each amplitude once for each temperature. All others are shared."""
    sheets = [
        _own_parameters(model, _at_temperature(summary, temperature))
        for temperature in summary.temperatures
    ]
    parameters = []
    for versions in zip(*sheets, strict=True):
        if versions[0].role != "amplitude":
            parameters.append(versions[0])
            continue
        for k, (own, temperature) in enumerate(zip(versions, summary.temperatures, strict=True), 1):
            meaning = f"{own.meaning}, at {temperature:.4g} °C"
            parameters.append(replace(own, name=f"{own.name}@{k}", meaning=meaning))
    return parameters + [
        setting(f"T{k}", temperature, "°C", "tested temperature", lower=ABSOLUTE_ZERO)
        for k, temperature in enumerate(summary.temperatures, 1)
    ]


def _at_temperature(summary: DataSummary, temperature: float) -> DataSummary:
    """The summary with one temperature's elastic readings, interpolated to the ages it lacks."""
    is_same = CONDITIONS["temperature"].is_same
    own = elastic_by_age(
        [load for load in summary.first_loads if is_same(load.conditions.temperature, temperature)]
    )
    if not own:
        return summary
    ages = list(elastic_by_age(summary.first_loads))
    readings = np.interp(np.log(ages), np.log(list(own)), list(own.values())).tolist()
    at = Conditions(temperature=temperature)
    loads = (FirstLoad(age, at, reading) for age, reading in zip(ages, readings, strict=True))
    return replace(summary, first_loads=tuple(loads))


def values_at(law: ThermalLaw, values: Values, temperature: float) -> Values:
    """The values as the model names them: interpolated amplitudes are those at `temperature`."""
    if not isinstance(law, Interpolated):
        return values
    plain = {name: value for name, value in values.items() if "@" not in name}
    for name in values:
        stem, _, number = name.partition("@")
        if number == "1":
            plain[stem] = float(np.interp(temperature, law.tested, series(values, f"{stem}@")))
    for k in range(1, len(law.tested) + 1):
        del plain[f"T{k}"]
    return plain


def terms_at(model: Model, values: Values, points: Points) -> Terms:
    """The function that each of these values multiplies, at points in real time."""
    law = thermal_law(model, values)
    terms = terms_under(law, model, values_at(law, values, points.temperature), points)
    if not isinstance(law, Interpolated):
        return terms
    shares = law.shares(points.temperature)
    return terms.mapped(
        lambda columns: {
            f"{name}@{k}": column * share
            for name, column in columns.items()
            for k, share in enumerate(shares, 1)
        }
    )


def terms_under(law: ThermalLaw, model: Model, values: Values, points: Points) -> Terms:
    """The model's own terms, with the points in the law's reduced times and equivalent ages."""
    conditions = points.conditions
    if not law.shifts_time and conditions.curing_temperature is None:
        return model.terms(values, points)
    first_loading = points.age if points.first_loading is None else points.first_loading
    creep_speed = float(law.creep_speed(points.temperature))
    reduced = Points(
        x=points.x * creep_speed,
        age=law.equivalent_age(points.age, first_loading, conditions),
        conditions=conditions,
        aging_rate=float(law.hydration_speed(points.temperature)) / creep_speed,
    )
    if conditions.drying_age is None or "drying_age" not in model.uses or not points.x.size:
        return model.terms(values, reduced)
    drying_ages = law.equivalent_age(conditions.drying_age, first_loading, conditions)
    return _by_drying_age(model, values, reduced, np.broadcast_to(drying_ages, points.x.shape))


def _by_drying_age(model: Model, values: Values, points: Points, drying_ages: Array) -> Terms:
    """The model's terms, evaluated separately for each equivalent age at which drying starts.

    Where drying starts after curing ends, that age differs from point to point.
    """
    distinct, group = np.unique(drying_ages, return_inverse=True)
    total: Terms | None = None
    for k, drying_age in enumerate(distinct.tolist()):
        rows = group == k
        conditions = with_drying_age(points.conditions, drying_age)
        some = points._replace(x=points.x[rows], age=points.age[rows], conditions=conditions)
        terms = model.terms(values, some)
        total = total or terms.mapped(lambda columns: _zeros_like(columns, points.x.size))
        for whole, part in zip(total.parts, terms.parts, strict=True):
            for name, column in part.items():
                whole[name][rows] = column
    assert total is not None
    return total


def with_drying_age(conditions: Conditions, equivalent_age: float) -> Conditions:
    """The conditions with this equivalent age as the drying age, kept within its allowed range.

    Near absolute zero an equivalent age is less than any that a user may give.
    """
    limits = CONDITIONS["drying_age"]
    drying_age = min(max(equivalent_age, limits.lowest), limits.highest)
    return conditions.updated(Conditions(drying_age=drying_age))


def _zeros_like(columns: Columns, size: int) -> Columns:
    return {name: np.zeros(size) for name in columns}


def penalties_at(model: Model, values: Values) -> list[Penalty]:
    """The model's penalties, repeated for each temperature of an interpolation."""
    penalties = list(model.penalties(values)) if model.penalties else []
    law = thermal_law(model, values)
    if not isinstance(law, Interpolated):
        return penalties
    return [
        Penalty({f"{name}@{k}": c for name, c in penalty.coefficients.items()}, penalty.duration)
        for penalty in penalties
        for k in range(1, len(law.tested) + 1)
    ]

"""The aging elastic compliance e(t') that many models share, in its three forms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from creepfit_gui.core.arrays import hat_functions
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.mechanics.chain_fitting import decade_times
from creepfit_gui.models.declaration import (
    Columns,
    DataSummary,
    FirstLoad,
    Parameter,
    Points,
    Values,
    series,
)
from creepfit_gui.models.parts import (
    age_parameters,
    aging_exponent,
    amplitude,
    numbered,
    setting,
    spring_column,
    spring_parameter,
)
from creepfit_gui.models.sketch import spring

ELASTIC_FORMULA = "<i>e</i>(<i>t</i>′)"
AGING_SPRING = spring(ELASTIC_FORMULA, ages=True)

_EXPONENT = aging_exponent("p", "aging exponent of the elastic part")
_RENAMED_EXPONENT = "p_e"


@dataclass(frozen=True)
class SeriesElastic:
    """a₀ + Σ eₖ exp(−t'/θₖ) (Argyris et al. 1977, eq. 3.6), a constant if there is no θ [d]."""

    aging_times: tuple[float, ...]

    def columns(self, points: Points) -> Columns:
        lost = np.exp(-points.age / np.array(self.aging_times)[:, None])
        return spring_column(points) | numbered("e", lost)


@dataclass(frozen=True)
class PowerElastic:
    """a₀ + b₀ t'^−p (Bažant and Wu 1973, eq. 10)."""

    exponent: float

    def columns(self, points: Points) -> Columns:
        return spring_column(points) | {"b0": points.age**-self.exponent}


@dataclass(frozen=True)
class MeasuredElastic:
    """A value eₖ at each tested age [d], interpolated in log t' and constant beyond them."""

    ages: tuple[float, ...]

    def columns(self, points: Points) -> Columns:
        return numbered("e", hat_functions(np.log(points.age), np.log(self.ages)))


ElasticLaw = SeriesElastic | PowerElastic | MeasuredElastic


def elastic_law(values: Values) -> ElasticLaw:
    """The form of e(t') that these parameter values describe.

    A form is known by an amplitude together with its shape, so that a model may use a name such as
    `p` or `theta1` for a parameter of its own.
    """
    if "a0" not in values:
        return MeasuredElastic(tuple(tested_ages(values)))
    if "b0" in values and "p" in values:
        return PowerElastic(values.get(_RENAMED_EXPONENT, values["p"]))
    count = len(series(values, "e"))
    return SeriesElastic(tuple(series(values, "theta")[:count]))


def tested_ages(values: Values) -> list[float]:
    """The loading ages [d] between which amplitudes are interpolated, if any are."""
    return series(values, "age")


def elastic_columns(values: Values, points: Points) -> Columns:
    """The terms of e(t') [1/MPa]."""
    return elastic_law(values).columns(points)


def elastic_parameters(summary: DataSummary) -> list[Parameter]:
    """The parameters of e(t'), in the form that the settings ask for."""
    if summary.elastic == "measured":
        return _measured_parameters(summary)
    if summary.elastic == "power":
        return power_elastic_parameters()
    return _series_parameters(summary.loaded_ages)


def power_elastic_parameters() -> list[Parameter]:
    aging = amplitude("b0", "aging part of the elastic compliance", ages_needed=2)
    return [spring_parameter(), aging, _EXPONENT]


def with_exponent_apart(parameters: Sequence[Parameter]) -> list[Parameter]:
    """The parameters, with the elastic exponent renamed if the model has a `p` of its own."""
    if [p.name for p in parameters].count(_EXPONENT.name) < 2:
        return list(parameters)
    return [replace(p, name=_RENAMED_EXPONENT) if p is _EXPONENT else p for p in parameters]


def _series_parameters(ages: Sequence[float]) -> list[Parameter]:
    parameters = [spring_parameter()]
    if len(ages) > 1:
        for k, theta in enumerate(decade_times(ages[0], ages[-1]).tolist(), 1):
            lost = amplitude(f"e{k}", "elastic compliance that is lost with age")
            parameters.append(replace(lost, sparing=True, belongs_to=f"theta{k}"))
            parameters.append(setting(f"theta{k}", theta, "d", "aging time of the elastic part"))
    return parameters


def elastic_by_age(first_loads: Sequence[FirstLoad]) -> dict[float, float]:
    """The mean compliance at x = 0 for each loading age that has one, from the youngest on."""
    found: dict[float, list[float]] = {}
    for load in first_loads:
        if load.elastic is not None:
            found.setdefault(load.age, []).append(load.elastic)
    return {age: float(np.mean(found[age])) for age in sorted(found)}


def _measured_parameters(summary: DataSummary) -> list[Parameter]:
    measured = elastic_by_age(summary.first_loads)
    missing = [age for age in summary.ages if age not in measured]
    if missing or not summary.ages:
        where = f"the curve loaded at {missing[0]:g} d" if missing else "a curve with an age"
        raise InputError(
            f"The measured elastic part needs a reading at duration 0 on {where}. "
            "Choose another elastic part (" + option("elastic", "series") + ")."
        )
    parameters = age_parameters(summary.ages)
    for k, age in enumerate(summary.ages, 1):
        reading = amplitude(f"e{k}", "reading at x = 0", belongs_to=f"age{k}")
        parameters.append(replace(reading, value=measured[age], fixed=True))
    return parameters

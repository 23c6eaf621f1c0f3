"""Pieces that several models are built from."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from creepfit_gui.core.arrays import Array, hat_functions
from creepfit_gui.mechanics.chain_fitting import decade_times
from creepfit_gui.mechanics.chains import kelvin_unit
from creepfit_gui.models.declaration import (
    COMPLIANCE,
    Columns,
    Parameter,
    Points,
    Values,
    series,
)
from creepfit_gui.models.sketch import spring, typeset

ARGYRIS = "Argyris, Pister, Szimmat and Willam (1977)"
BAZANT_WU = "Bažant and Wu (1973)"
GIORLA = "Giorla (2017)"
CALCULATED = "a separate calculation of the formula"

ABOVE_ZERO = 1e-300
"""The lower bound of a setting that must be positive."""

CHAIN_FORMULA = "Σ <i>a</i><sub>i</sub> <i>K</i>(<i>x</i>, <i>τ</i><sub>i</sub>)"
FLOW_FORMULA = "<i>f</i> (<i>t</i><sup>m</sup> − <i>t</i>′<sup>m</sup>)/<i>m</i>"

SPRING = spring(typeset("a0"))
UNITS = "<i>a</i><sub>i</sub>, <i>τ</i><sub>i</sub>"


def amplitude(
    name: str,
    meaning: str,
    unit: str = COMPLIANCE,
    *,
    ages_needed: int = 0,
    belongs_to: str = "",
    symbol: str = "",
) -> Parameter:
    return Parameter(
        name=name,
        role="amplitude",
        unit=unit,
        ages_needed=ages_needed,
        belongs_to=belongs_to,
        meaning=meaning,
        symbol=symbol,
    )


def setting(
    name: str,
    value: float,
    unit: str,
    meaning: str,
    lower: float = ABOVE_ZERO,
    upper: float = np.inf,
    symbol: str = "",
) -> Parameter:
    return Parameter(
        name=name,
        role="setting",
        unit=unit,
        value=value,
        lower=lower,
        upper=upper,
        fixed=True,
        meaning=meaning,
        symbol=symbol,
    )


def exponent(
    name: str, meaning: str, *, usual: float, between: tuple[float, float], scan: tuple[float, ...]
) -> Parameter:
    """A shape parameter without a unit."""
    lower, upper = between
    return Parameter(
        name=name, role="shape", value=usual, lower=lower, upper=upper, scan=scan, meaning=meaning
    )


def aging_exponent(name: str, meaning: str, symbol: str = "") -> Parameter:
    """The shape parameter p of an aging function t'^−p."""
    shape = exponent(name, meaning, usual=0.5, between=(0.01, 3.0), scan=(0.15, 0.5, 1.3))
    return replace(shape, ages_needed=2, prior_deviation=0.4, symbol=symbol)


def time_scale(
    name: str, shortest: float, longest: float, meaning: str, *, ages_needed: int = 0
) -> Parameter:
    """A time that is searched for, from `shortest`/100 to 100 times `longest`."""
    per_decade = 2 if longest < 1e8 * shortest else 1
    return Parameter(
        name=name,
        role="shape",
        unit="d",
        value=float(np.sqrt(shortest * longest)),
        lower=shortest / 100,
        upper=longest * 100,
        log=True,
        scan=tuple(decade_times(shortest, longest, per_decade).tolist()),
        ages_needed=ages_needed,
        meaning=meaning,
    )


def time_parameters(times: Array, meaning: str = "retardation time") -> list[Parameter]:
    return [
        Parameter(
            name=f"tau{i}",
            role="time",
            unit="d",
            value=tau,
            lower=float(times.min()) / 100,
            upper=float(times.max()) * 100,
            fixed=True,
            log=True,
            meaning=meaning,
        )
        for i, tau in enumerate(times.tolist(), 1)
    ]


def unit_amplitudes(
    prefix: str, count: int, meaning: str, unit: str = COMPLIANCE, *, ages_needed: int = 0
) -> list[Parameter]:
    return [
        amplitude(f"{prefix}{i}", meaning, unit, ages_needed=ages_needed, belongs_to=f"tau{i}")
        for i in range(1, count + 1)
    ]


def chain_parameters(times: Array) -> list[Parameter]:
    return unit_amplitudes("a", times.size, "compliance of a Kelvin unit") + time_parameters(times)


def kelvin_units(values: Values, x: Array) -> Array:
    """K(x, τᵢ), a row for each unit."""
    return kelvin_unit(x, np.array(series(values, "tau"))[:, None])


def numbered(prefix: str, rows: Array) -> Columns:
    """The rows under the names prefix1, prefix2, ..."""
    return {f"{prefix}{i}": row for i, row in enumerate(rows, 1)}


def named(prefix: str, values: Iterable[float]) -> dict[str, float]:
    """The values under the names prefix1, prefix2, ..."""
    return {f"{prefix}{i}": float(value) for i, value in enumerate(values, 1)}


def chain_columns(values: Values, x: Array) -> Columns:
    return numbered("a", kelvin_units(values, x))


def spring_parameter() -> Parameter:
    return amplitude("a0", "elastic compliance")


def spring_column(points: Points) -> Columns:
    return {"a0": np.ones(points.x.size)}


def age_parameters(ages: Sequence[float]) -> list[Parameter]:
    return [setting(f"age{k}", age, "d", "tested loading age") for k, age in enumerate(ages, 1)]


def age_weights(values: Values, age: Array) -> Array:
    """The weights that interpolate in log t' between the tested ages, a row for each of them."""
    return hat_functions(np.log(age), np.log(series(values, "age")))


def flow_exponent() -> Parameter:
    return exponent("m", "flow exponent", usual=0.2, between=(0.0, 1.0), scan=(0.0, 0.2, 0.5, 0.85))


def flow_parameters() -> list[Parameter]:
    return [amplitude("f", "flow; the b·m of the source"), flow_exponent()]


def flow_time(points: Points, m: float) -> Array:
    """(t^m − t'^m)/m with t in days, in a form that goes smoothly to ln(t/t') at m = 0.

    It is ∫ t^(m − 1) dx, the strain of a dashpot that stiffens with the equivalent age t.
    """
    log_ratio = np.log1p(points.aged / points.age)
    if m < 1e-12:
        return log_ratio / points.aging_rate
    return points.age**m * np.expm1(m * log_ratio) / (m * points.aging_rate)

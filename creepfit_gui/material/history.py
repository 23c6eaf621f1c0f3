"""A history of load and climate, and the checks of its columns."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import CONDITIONS, Conditions
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option

COMPONENTS = 6
"""The number of components of a load: xx, yy, zz, xy, xz, yz, with engineering shear strain."""
LARGEST_EXPANSION = 1e-3
"""The largest thermal strain per kelvin that is accepted. Rubber has a third of it, so a larger
number was meant in millionths."""


@dataclass(frozen=True, eq=False)
class History:
    """Rows of ages [d] with a stress [MPa] or a strain, in one column or six.

    It is linear between its rows and zero before the first, and a repeated age is a jump.
    Tension and lengthening are positive.
    """

    age: Array
    load: Array
    is_stress: bool
    temperature: Array | None = None
    humidity: Array | None = None
    expansion: float = 0.0
    """Thermal strain per kelvin, counted from the first row's temperature."""
    shrinks: bool = False
    """Whether the concrete shrinks, from the first row on."""

    @staticmethod
    def of(
        age: ArrayLike,
        stress: ArrayLike | None = None,
        strain: ArrayLike | None = None,
        temperature: ArrayLike | None = None,
        humidity: ArrayLike | None = None,
    ) -> "History":
        """A checked history. Temperature [°C] and humidity [0 to 1] may be single numbers."""
        if (stress is None) == (strain is None):
            raise InputError("A history needs either a stress or a strain, and not both.")
        ages = np.atleast_1d(_numbers("age", age))
        load = np.atleast_1d(_numbers("load", strain if stress is None else stress))
        shapes = (ages.shape, (ages.size, COMPONENTS))
        if ages.ndim != 1 or not ages.size or load.shape not in shapes:
            raise InputError("A history needs one load, or six components, for each age.")
        return History(
            age=_checked("age", ages),
            load=_checked("load", load),
            is_stress=strain is None,
            temperature=_climate("temperature", temperature, ages),
            humidity=_climate("humidity", humidity, ages),
        )

    def imposing(self, *, expansion: float | None = None, shrinks: bool = False) -> "History":
        """The same rows, with a thermal strain per kelvin and with shrinkage, or without."""
        expansion = expansion or 0.0
        if not abs(expansion) <= LARGEST_EXPANSION:
            raise InputError(
                option("expansion")
                + f" cannot be {expansion:g}. Give the strain per kelvin, about 1e-5 for concrete."
            )
        return replace(self, expansion=float(expansion), shrinks=shrinks)

    @property
    def thermal_strain(self) -> Array:
        """The thermal strain α ΔT at each row (Argyris et al. 1977, eq. 4.18)."""
        if self.temperature is None:
            return np.zeros(self.age.size)
        return self.expansion * (self.temperature - self.temperature[0])

    @property
    def mean_climate(self) -> Conditions:
        """The temperature and humidity as means over time, for whatever cannot follow a change."""
        return Conditions(
            temperature=self._mean(self.temperature), humidity=self._mean(self.humidity)
        )

    def _mean(self, column: Array | None) -> float | None:
        if column is None:
            return None
        if self.age[0] == self.age[-1]:
            return float(column[-1])
        mean = np.average((column[:-1] + column[1:]) / 2, weights=np.diff(self.age))
        return float(np.clip(mean, column.min(), column.max()))  # against rounding

    @property
    def first_loading(self) -> float | None:
        """The age from which there may be a stress, if there ever is."""
        stressed = self.load.reshape(self.age.size, -1).any(axis=1)
        if not self.is_stress:
            stressed |= self.shrinks | (self.thermal_strain != 0)
        if not stressed.any():
            return None
        # A ramp starts at the row before the first that is loaded.
        return float(self.age[max(int(stressed.argmax()) - 1, 0)])


class Fault(NamedTuple):
    """A cell of a history that is not allowed."""

    row: int
    """The cell's row, counted from 0."""
    problem: str
    """The problem, in words that follow the name of the cell, such as "is negative"."""


def first_fault(name: str, column: Array) -> Fault | None:
    """The first fault, if any, in a history's ages, loads, temperatures or humidities."""
    faults = {"is not a number": ~np.isfinite(column).reshape(len(column), -1).all(axis=1)}
    if name == "age":
        faults["is negative"] = column < 0
        falls = np.diff(column, prepend=-np.inf) < 0
        faults["is less than the age above it; ages must not fall"] = falls
    elif name in CONDITIONS:
        condition = CONDITIONS[name]
        span = f"{condition.scale * condition.lowest:.4g} to {condition.shown(condition.highest)}"
        faults[f"is outside {span}"] = (column < condition.lowest) | (column > condition.highest)
    for problem, rows in faults.items():
        if rows.any():
            return Fault(int(rows.argmax()), problem)
    return None


def _numbers(name: str, values: ArrayLike | None) -> Array:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"The {name} of a history must be given as numbers.") from None


def _checked(name: str, column: Array) -> Array:
    if fault := first_fault(name, column):
        raise InputError(f"Row {fault.row + 1} of the history: the {name} {fault.problem}.")
    return column


def _climate(name: str, values: ArrayLike | None, ages: Array) -> Array | None:
    if values is None:
        return None
    column = _numbers(name, values)
    if column.shape not in ((), ages.shape):
        raise InputError(f"A history needs one {name}, or one for each age.")
    return _checked(name, np.full(ages.shape, column))

"""A model with values for its parameters: it gives J and R at any duration and age."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import ROOM_TEMPERATURE, UNKNOWN, Conditions
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.material.temperature import terms_under, thermal_law, values_at
from creepfit_gui.mechanics.chain_fitting import (
    Chain,
    delay,
    evaluate,
    exact_chain,
    probe_durations,
)
from creepfit_gui.mechanics.chains import KelvinChain
from creepfit_gui.mechanics.inversion import invert
from creepfit_gui.models.declaration import Columns, Model, Points, Terms, Values
from creepfit_gui.models.thermal import ThermalLaw

ANY_AGE = 28.0
"""The age [d] that is used where the age makes no difference."""


class Parts(NamedTuple):
    """The parts that add up to a model's J or R."""

    elastic: Array
    delayed: Array
    flow: Array
    drying: Array

    @staticmethod
    def of(terms: Terms, values: Values, shape: tuple[int, ...]) -> "Parts":
        def total(columns: Columns) -> Array:
            result = np.zeros(shape).ravel()
            for name, column in columns.items():
                result += values[name] * column
            return result.reshape(shape)

        return Parts(*(total(part) for part in terms.parts))

    @property
    def total(self) -> Array:
        return self.elastic + self.delayed + self.flow + self.drying


@dataclass(frozen=True, eq=False)
class Material:
    """A model with values for its parameters, in given conditions. Units are days, MPa and °C.

    `under` gives the same material in other conditions.
    """

    model: Model
    values: Values
    conditions: Conditions = UNKNOWN
    first_loading: float | None = None
    """The age [d] at which the curing temperature gives way to that under load. By default each
    age that is asked for is a first loading."""

    @cached_property
    def thermal_law(self) -> ThermalLaw:
        return thermal_law(self.model, self.values)

    @cached_property
    def own_values(self) -> Values:
        """The values as the model names them, with its amplitudes at this temperature."""
        return values_at(self.thermal_law, self.values, self.temperature)

    @property
    def creep_speed(self) -> float:
        """The factor by which the dashpots run faster than at the reference temperature."""
        return float(self.thermal_law.creep_speed(self.temperature))

    @property
    def runs_in_real_time(self) -> bool:
        """Whether `own_values` describe the material, with no time shifted by temperature."""
        law = self.thermal_law
        hydration = float(law.hydration_speed(self.temperature))
        speeds = (self.creep_speed, hydration, law.curing_speed(self.conditions))
        return bool(np.allclose(speeds, 1.0, rtol=0.0, atol=1e-12))

    @property
    def temperature(self) -> float:
        return self.conditions.number("temperature", ROOM_TEMPERATURE)

    @property
    def humidity(self) -> float:
        return self.conditions.number("humidity", 1.0)

    def under(self, changes: Conditions) -> "Material":
        return replace(self, conditions=self.conditions.updated(changes))

    def first_loaded_at(self, age: float) -> "Material":
        """The material for superposing loads from `age` on, unless it was loaded before."""
        if self.first_loading is not None or self.conditions.curing_temperature is None:
            return self
        return replace(self, first_loading=age)

    def compliance(self, x: ArrayLike, age: float | None = None) -> Array:
        """J [1/MPa] after the load durations `x`."""
        return self.response("creep", x, age)

    def relaxation(self, x: ArrayLike, age: float | None = None) -> Array:
        """R [MPa] after the load durations `x`."""
        return self.response("relaxation", x, age)

    def response(self, kind: Kind, x: ArrayLike, age: float | None, rough: bool = False) -> Array:
        """J or R. `rough` trades an error of about 0.1 % for speed where one must be inverted."""
        x = np.asarray(x, dtype=float)
        age = self.checked_age(age)
        if kind == self.model.kind:
            return self.kernel(x, age)
        chain = None if self.is_aging else self.own_chain(age)
        if isinstance(chain, KelvinChain):
            if chain.instant:
                return evaluate(chain.to_maxwell(), x)
        elif chain is not None and chain.instant_modulus:
            return evaluate(chain.to_kelvin(), x)
        restart = 0.0
        if "drying_age" in self.model.uses and x.size:
            restart = delay(lambda x: self.drying_part(x, age), x.max())
        kernel = self.first_loaded_at(age).kernel
        return invert(kernel, x, age, per_decade=3 if rough else 7, restart=restart)

    def kernel(self, x: ArrayLike, age: ArrayLike) -> Array:
        """The function that the model declares, J or R, for arrays of durations and ages."""
        return self.parts(x, age).total

    def parts(self, x: ArrayLike, age: ArrayLike) -> Parts:
        """The model's J or R, split into its elastic, delayed, flow and drying parts."""
        x, age = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(age, dtype=float))
        points = Points(x.ravel(), age.ravel(), self.conditions, self.first_loading)
        terms = terms_under(self.thermal_law, self.model, self.own_values, points)
        return Parts.of(terms, self.own_values, x.shape)

    def drying_part(self, x: ArrayLike, age: float | None = None) -> Array:
        """The part of J [1/MPa] that drying adds. The rest is the elastic part and basic creep."""
        return self.parts(x, self.checked_age(age)).drying

    def checked_age(self, age: float | None) -> float:
        if age is None and self.is_aging:
            raise InputError(
                f"{self.model.name} ages, so it needs an age at loading (" + option("age") + ")."
            )
        if age is not None and not 0 < age < np.inf:
            raise InputError(f"The age at loading is {age:g} d. Give an age above zero.")
        return ANY_AGE if age is None else age

    @cached_property
    def is_aging(self) -> bool:
        """Whether the age at loading matters with these values."""
        ages = np.geomspace(0.1, 1e5, 7)[:, None]
        values = self.kernel(probe_durations(self.times)[::4], ages)
        return bool((np.ptp(values, axis=0) > 1e-12 * np.abs(values).max(axis=0)).any())

    @cached_property
    def times(self) -> Array:
        """The times of the model's exponential terms at this temperature [d]."""
        return np.unique(self.model.times(self.own_values)) / self.creep_speed

    def own_chain(self, age: float) -> Chain | None:
        """The Kelvin chain that J is at this age, or the Maxwell chain that R is, if exact."""
        return exact_chain(
            "kelvin" if self.model.kind == "creep" else "maxwell",
            lambda x: self.kernel(x, age),
            self.times,
        )

    def derived(self) -> dict[str, tuple[float, str]]:
        """The fit in the symbols of the model's source, each with its unit."""
        return self.model.derived(self.own_values) if self.model.derived else {}


NO_CONVERSION = "creep cannot be turned into relaxation or back"
"""The usual `consequence` of a missing elastic part."""


def missing_elastic_part(model: Model, consequence: str) -> InputError:
    """The refusal of a use that needs the elastic part. `consequence` follows the word "so"."""
    return InputError(
        f"This fit of {model.name} has no elastic part, so {consequence}. Read the data again "
        "with the elastic modulus (" + option("modulus") + "), or choose another model."
    )

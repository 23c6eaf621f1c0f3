"""Measured curves of creep, relaxation and shrinkage, in days, MPa and °C."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.cache import Cache
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.errors import InputError

# Creep and relaxation

Kind = Literal["creep", "relaxation"]


Loading = Literal["axial", "shear", "bulk"]
STATIC_DURATION = 0.01
"""The load duration [d], a quarter of an hour, up to which the strain counts as elastic."""
MODULUS_SYMBOLS: dict[Loading, str] = {"axial": "E", "shear": "G", "bulk": "K"}


@dataclass(frozen=True, eq=False, init=False)
class Curve:
    """Readings of J [1/MPa] or R [MPa] against load duration [d], for one specimen and age.

    The readings are sorted on construction, so the order of a file's rows cannot reach a fit.

    Args:
        name: What tables and legends call it.
        kind: "creep" for a compliance J, or "relaxation" for a relaxation function R.
        duration: Times since the first loading [d].
        value: J [1/MPa] or R [MPa] at each duration.
        age: Age at first loading [d].
        temperature: Temperature under load [°C].
        humidity: Relative humidity of the air, from 0 to 1, or "sealed".
        load_steps: (duration, level) pairs of a test whose load changes. A level holds from its
            duration on, and is relative to the load that `value` is divided by: ((0, 1), (100, 0))
            is a creep test unloaded after 100 days. A reading at the very duration of a later step
            counts as taken just before it, unless it is the last of several there.
        creep_only: The values leave out the elastic part (specific creep without a modulus).
        excluded: True for each reading that is left out of the fit.
        weight: Factor on this curve's squared residuals.
        source: The file, and the sheet if any, that the readings came from.
        loading: "axial", "shear" or "bulk": which modulus the test measures.
        conditions: Any conditions by name, such as `{"size": 75, "drying_age": 7}`, in mm, days,
            MPa and °C. `temperature` and `humidity` overrule those given here.

    Raises:
        InputError: If the readings or the conditions cannot be those of a test.
    """

    name: str
    kind: Kind
    duration: Array
    value: Array
    age: float | None
    load_steps: tuple[tuple[float, float], ...]
    creep_only: bool
    excluded: NDArray[np.bool_]
    weight: float
    source: str
    loading: Loading
    conditions: Conditions

    def __init__(
        self,
        name: str,
        kind: Kind,
        duration: ArrayLike,
        value: ArrayLike,
        age: float | None = None,
        temperature: float | None = None,
        humidity: float | str | None = None,
        load_steps: Iterable[tuple[float, float]] = (),
        creep_only: bool = False,
        excluded: ArrayLike = (),
        weight: float = 1.0,
        source: str = "",
        *,
        loading: Loading = "axial",
        conditions: Mapping[str, object] = UNKNOWN,
    ) -> None:
        try:
            climate = Conditions(temperature=temperature, humidity=humidity)
            known = Conditions(**conditions).updated(climate)
        except InputError as problem:
            raise InputError(f"Curve '{name}': " + problem.message) from None
        # The class is frozen, so plain assignment is not possible.
        vars(self).update(
            name=name,
            kind=kind,
            age=age,
            load_steps=tuple((float(start), float(level)) for start, level in load_steps),
            creep_only=creep_only,
            weight=weight,
            source=source,
            loading=loading,
            conditions=known,
        )
        self._take_readings(
            np.array(duration, dtype=float),
            np.array(value, dtype=float),
            np.array(excluded, dtype=bool),
        )

    @property
    def temperature(self) -> float | None:
        """Temperature under load [°C]."""
        return self.conditions.temperature

    @property
    def humidity(self) -> float | None:
        """Relative humidity of the air, from 0 to 1. A sealed specimen has none."""
        return self.conditions.humidity

    @cached_property
    def cache(self) -> Cache:
        """The cache for results that are slow to work out from a logger's million readings."""
        return Cache()

    def _take_readings(self, duration: Array, value: Array, excluded: NDArray[np.bool_]) -> None:
        if not excluded.size:
            excluded = np.zeros(duration.shape, dtype=bool)
        self._check(duration, value, excluded)
        if not (duration[1:] > duration[:-1]).all():
            order = self._order(duration, value)
            duration, value, excluded = duration[order], value[order], excluded[order]
        for array in (duration, value, excluded):
            array.flags.writeable = False
        vars(self).update(duration=duration, value=value, excluded=excluded)

    def _order(self, duration: Array, value: Array) -> NDArray[np.intp]:
        # Two readings at a load step are "before" and "after": only their order tells which.
        if self.load_steps:
            return np.argsort(duration, kind="stable")
        return np.lexsort((value, duration))

    def _check(self, duration: Array, value: Array, excluded: NDArray[np.bool_]) -> None:
        starts = [start for start, _ in self.load_steps]
        if self.kind not in ("creep", "relaxation"):
            problem = f"its kind is {self.kind!r}; use 'creep' or 'relaxation'"
        elif duration.ndim != 1 or not duration.shape == value.shape == excluded.shape:
            problem = "it needs one value for each duration"
        elif not duration.size:
            problem = "it has no readings"
        elif not (np.isfinite(duration).all() and np.isfinite(value).all()):
            problem = "a reading is not a finite number; remove it"
        elif duration.min() < 0:
            problem = "a load duration is negative; remove the readings before loading"
        elif self.age is not None and not 0 < self.age < np.inf:
            problem = f"its age at loading is {self.age:g} d; give an age above zero"
        elif self.loading not in get_args(Loading):
            problem = f"its loading is {self.loading!r}; use 'axial', 'shear' or 'bulk'"
        elif not 0 < self.weight < np.inf:
            problem = f"its weight is {self.weight:g}; give a weight above zero"
        elif starts and not (
            np.isfinite(self.load_steps).all() and starts[0] == 0 and (np.diff(starts) > 0).all()
        ):
            problem = "its load steps must start at duration 0 and follow in order of time"
        else:
            return
        raise InputError(f"Curve '{self.name}': {problem}.")


# Shrinkage


@dataclass(frozen=True, eq=False)
class ShrinkageCurve:
    """The strain of an unloaded specimen; shortening is negative.

    `duration` [d] counts from the age `start`, and `strain` from the length at that age. A file of
    shrinkage starts when drying does. The unloaded companion of a creep test is often first read
    at loading, which is later.

    Args:
        name: What tables and legends call it.
        duration: Times since `start` [d].
        strain: The strain at each duration, as a plain number such as -0.0004.
        conditions: By name, such as `{"humidity": 0.5, "size": 75, "drying_age": 7}`, in mm and
            days.
        start: The age of the first reading's zero [d]; None is the age at which drying starts.
        source: The file, and the sheet if any, that the readings came from.
    """

    name: str
    duration: Array
    strain: Array
    conditions: Conditions = UNKNOWN
    start: float | None = None
    source: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "conditions", Conditions(**self.conditions))
        duration = np.array(self.duration, dtype=float)
        strain = np.array(self.strain, dtype=float)
        self._check(duration, strain)
        if not (duration[1:] > duration[:-1]).all():
            order = np.lexsort((strain, duration))
            duration, strain = duration[order], strain[order]
        for name, array in (("duration", duration), ("strain", strain)):
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    def _check(self, duration: Array, strain: Array) -> None:
        if duration.ndim != 1 or duration.shape != strain.shape or not duration.size:
            problem = "it needs one strain for each duration"
        elif not (np.isfinite(duration).all() and np.isfinite(strain).all()):
            problem = "a reading is not a finite number; remove it"
        elif duration.min() < 0:
            problem = "a duration is negative; remove the readings before the start"
        elif self.start is not None and not 0 <= self.start < np.inf:
            problem = f"it starts at the age {self.start:g} d; give an age of zero or more"
        else:
            return
        raise InputError(f"Shrinkage '{self.name}': {problem}.")

"""Any material as the time stepper needs it: a spring, Kelvin units and a dashpot for each step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.material.material import Material, Parts
from creepfit_gui.material.temperature import values_at, with_drying_age
from creepfit_gui.mechanics.chain_fitting import (
    EXACT,
    decade_times,
    delay,
    error_scale,
    log_grid,
    probe_durations,
    signed_amplitudes,
)
from creepfit_gui.mechanics.chains import kelvin_unit
from creepfit_gui.mechanics.stepping import StepCoefficients, UnitCoefficients, driving_factor
from creepfit_gui.models.declaration import Model, Points, Steps, Values
from creepfit_gui.models.elastic import tested_ages
from creepfit_gui.models.thermal import Interpolated

# Kelvin units tabulated over the loading age

Part = Callable[[Array, Array], tuple[Array, Array]]
"""A function of durations and ages that gives a part of J or R, and the whole function that the
part's errors are relative to."""

_AGES_PER_DECADE = 40
_DASHPOT = 1e12
"""The time of the unit that stands for a free dashpot, as a multiple of the whole history."""
_MOST_DECADES = 24
"""The most factors of ten that the durations span. Anything faster counts as instantaneous."""


@dataclass(frozen=True, eq=False)
class UnitTable:
    """A part of J or R as Kelvin units that vary with loading age: Σ amplitudes(t')·K(x, times).

    The amplitudes come from plain least squares and may be negative, so this also serves
    relaxation functions, and creep laws that no physical chain follows.
    """

    ages: Array
    times: Array
    amplitudes: Array
    """The units' amplitudes, with a row for each age."""

    def units(self, age: Array, elapsed: Array) -> UnitCoefficients:
        """The coefficients for steps with these mid-step ages and lengths, in the units' time."""
        return UnitCoefficients(
            amplitudes=interpolated(self.ages, self.amplitudes, age),
            reduced_steps=elapsed[:, None] / self.times,
        )


def age_grid(youngest: float, oldest: float, kinks: Sequence[float] | Array) -> Array:
    """Ages close enough for linear interpolation, with the `kinks` that lie among them."""
    grid = log_grid(youngest, max(oldest, youngest * 1.001), _AGES_PER_DECADE)
    return np.union1d(grid, [age for age in kinks if youngest < age < oldest])


def interpolated(ages: Array, table: Array, at: Array) -> Array:
    """The rows of a table, linear in log age between its ages and constant beyond."""
    position = np.interp(np.log(at), np.log(ages), np.arange(ages.size))
    below = np.minimum(position.astype(np.intp), ages.size - 2)
    weight = (position - below)[:, None]
    return table[below] * (1 - weight) + table[below + 1] * weight


def tabulate_units(part: Part, ages: Array, steps: Array, own_times: Array) -> UnitTable:
    """Units that follow the part through steps of these lengths: with the model's `own_times`
    if it is a chain, or else with four retardation times per factor of ten in time."""
    longest = float(steps.sum()) or 1.0
    shortest = max(steps[steps > 0].min(initial=longest) / 30, longest * 10.0**-_MOST_DECADES)
    dashpot = _DASHPOT * max(longest, *own_times, 1.0)
    # One very fast unit stands for all that is over before the shortest step.
    dense = np.hstack([shortest * 1e-6, decade_times(shortest, longest * 10, 4), dashpot])
    attempts = (
        (np.append(own_times, dashpot), probe_durations(own_times)),
        (dense, log_grid(shortest, longest, 14)),
    )
    for times, x in attempts:
        values, whole = part(np.append(0.0, x), ages[:, None])
        values = values[:, 1:] - values[:, :1]
        if not values.any():
            return UnitTable(ages, np.zeros(0), np.zeros((ages.size, 0)))
        scale = error_scale(whole[ages.size // 2, 1:])
        basis = kelvin_unit(x[:, None], times)
        amplitudes = signed_amplitudes(basis, values, scale)
        if np.abs((amplitudes @ basis.T - values) / scale).max() < 10 * EXACT:
            break
    return UnitTable(ages, times, amplitudes)


# The coefficients of each step
#
# Everything here runs on the two clocks of the law of temperature: ages are equivalent ages, and
# durations are reduced times.

_FROZEN = 1e-14
"""An aging rate at which nothing ages under load."""
_TINY = 1e-280


class _Clocks(NamedTuple):
    """Time steps, measured in equivalent age and in reduced time."""

    start: Array
    """The equivalent age at each step's start."""
    aged: Array
    """The equivalent age gained in each step."""
    reduced: Array
    """Each step's length in reduced time."""

    @property
    def middle(self) -> Array:
        return self.start + self.aged / 2

    @property
    def end(self) -> Array:
        return self.start + self.aged


def rate_form(
    material: Material, steps: Steps, cured_until: float | None = None
) -> Callable[[slice], StepCoefficients]:
    """A function that gives the coefficients for any range of these steps.

    Curing lasts until the age `cured_until`, or else until the first step.
    """
    model, law = material.model, material.thermal_law
    if (own := model.rate_form) is not None:
        return lambda rows: own(material.values, Steps(*(column[rows] for column in steps)))
    clocks, conditions = _on_clocks(material, steps, cured_until)
    if isinstance(law, Interpolated):
        temperatures, shares = law.tested, law.shares(steps.temperature)
    else:
        temperatures, shares = (material.temperature,), np.ones((1, steps.age.size))
    sheets = [
        (
            _ChainTable(_Kernel(model, values_at(law, material.values, at), conditions), clocks),
            share,
        )
        for at, share in zip(temperatures, shares, strict=True)
        if share.any()
    ]

    def coefficients(rows: slice) -> StepCoefficients:
        # Each tested temperature has its own chain; the strain rate is their weighted mean.
        block = _Clocks(*(column[rows] for column in clocks))
        chains = [sheet.coefficients(block).scaled(share[rows]) for sheet, share in sheets]
        return StepCoefficients.in_series(chains)

    return coefficients


def _on_clocks(
    material: Material, steps: Steps, cured_until: float | None
) -> tuple[_Clocks, Conditions]:
    """The steps and the conditions, with equivalent ages for real ones."""
    law, conditions = material.thermal_law, material.conditions
    # Without a curing temperature, the first one has held since casting.
    curing = law.curing_speed(conditions.updated(Conditions(temperature=steps.temperature[0])))
    is_curing = steps.age < (cured_until or 0.0)
    aged = steps.length * np.where(is_curing, curing, law.hydration_speed(steps.temperature))
    real = np.cumsum([0.0, steps.age[0] - steps.length[0] / 2, *steps.length])
    equivalent = np.cumsum([0.0, curing * real[1], *aged])
    if (drying_age := conditions.drying_age) is not None:
        after_the_end = max(drying_age - real[-1], 0.0)
        drying_age = float(np.interp(drying_age, real, equivalent)) + after_the_end
        conditions = with_drying_age(conditions, drying_age)
    # No model is defined at age 0, so a history from casting starts just after it.
    earliest = equivalent[equivalent > 0].min(initial=1.0) / 2
    start = np.maximum(equivalent[1:-1], earliest)
    return _Clocks(start, aged, law.creep_speed(steps.temperature) * steps.length), conditions


@dataclass(frozen=True)
class _Kernel:
    """A model's J or R at the reference temperature."""

    model: Model
    values: Values
    conditions: Conditions
    aging_rate: float = 1.0

    def __call__(self, x: ArrayLike, age: ArrayLike) -> Parts:
        x, age = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(age, dtype=float))
        points = Points(x.ravel(), age.ravel(), self.conditions, aging_rate=self.aging_rate)
        return Parts.of(self.model.terms(self.values, points), self.values, x.shape)

    def aging_factor(self, age: Array) -> Array:
        """The factor of the model's aging under load at these ages, or 1 if it has none."""
        if self.model.aging_under_load is None:
            return np.ones(age.shape)
        factor = self.model.aging_under_load.factor(self.values, age.ravel())
        return np.maximum(factor, _TINY).reshape(age.shape)


class _ChainTable:
    """The chain for one set of amplitudes, tabulated over the ages of a history."""

    def __init__(self, kernel: _Kernel, clocks: _Clocks) -> None:
        self._kernel = kernel
        aging = kernel.model.aging_under_load
        self._acts_on = aging.acts_on if aging else None
        self._ages = age_grid(clocks.start.min(), clocks.end.max(), tested_ages(kernel.values))
        self._springs = kernel(0.0, self._ages).total
        self._has_flow = bool(kernel(self._ages, self._ages).flow.any())
        aged, reduced = clocks.aged.sum(), clocks.reduced.sum()
        typical = replace(kernel, aging_rate=aged / reduced if reduced else 1.0)
        self._delayed = self._tabulate_delayed(typical, clocks)
        self._drying = _DryingUnits.of(typical, clocks)

    def coefficients(self, clocks: _Clocks) -> StepCoefficients:
        units = [self._delayed_units(clocks)]
        if self._drying is not None:
            units.append(self._drying.units(clocks))
        instant = interpolated(self._ages, self._springs[:, None], clocks.middle)[:, 0]
        return StepCoefficients(instant, tuple(units), self._flow(clocks))

    def _flow(self, clocks: _Clocks) -> Array:
        """The dashpot's strain in each step, per unit stress.

        It is the model's flow over the age gained, times the reduced time per age gained.
        """
        if not self._has_flow:
            return np.zeros(clocks.start.size)
        ratio = clocks.reduced / np.maximum(clocks.aged, _TINY)
        return self._kernel(clocks.aged, clocks.start).flow * ratio

    def _tabulate_delayed(self, typical: _Kernel, clocks: _Clocks) -> UnitTable:
        """The delayed part as Kelvin units, with any aging under load taken out of them."""
        kernel = typical if self._acts_on is None else replace(typical, aging_rate=_FROZEN)

        def delayed(x: Array, age: Array) -> tuple[Array, Array]:
            factor = kernel.aging_factor(age)
            if self._acts_on == "clock":
                parts = kernel(x / factor, age)
                return parts.delayed, parts.total
            parts = kernel(x, age)
            return parts.delayed / factor, parts.total / factor

        own_times = np.unique(kernel.model.times(kernel.values))
        return tabulate_units(delayed, self._ages, self._elapsed(clocks), own_times)

    def _elapsed(self, clocks: _Clocks) -> Array:
        if self._acts_on == "clock":
            return clocks.reduced * self._kernel.aging_factor(clocks.middle)
        return clocks.reduced

    def _delayed_units(self, clocks: _Clocks) -> UnitCoefficients:
        units = self._delayed.units(clocks.middle, self._elapsed(clocks))
        factor = self._kernel.aging_factor
        if self._acts_on == "strain rate":
            return replace(units, share=factor(clocks.middle)[:, None])
        if self._acts_on == "stress":
            drive = driving_factor(factor(clocks.start), factor(clocks.end), units.reduced_steps)
            return replace(units, drive=drive)
        return units


@dataclass(frozen=True)
class _DryingUnits:
    """Drying creep as Kelvin units, which do not move until drying starts."""

    table: UnitTable
    onset: float
    """The age from which there is drying creep."""
    follows_age: bool
    """Whether it runs in equivalent age, as a process of the concrete, and not in reduced time."""

    @staticmethod
    def of(kernel: _Kernel, clocks: _Clocks) -> "_DryingUnits | None":
        youngest, oldest = clocks.start.min(), clocks.end.max()
        plain = replace(kernel, aging_rate=1.0)
        final = float(plain(oldest - youngest, youngest).drying)
        if not final:
            return None
        twice_as_fast = replace(kernel, aging_rate=2.0)((oldest - youngest) / 2, youngest).drying
        follows_age = bool(np.isclose(twice_as_fast, final, rtol=1e-9, atol=0.0))
        kernel = plain if follows_age else kernel
        onset = youngest + delay(lambda x: plain(x, youngest).drying, oldest - youngest)

        def drying(x: Array, age: Array) -> tuple[Array, Array]:
            parts = kernel(x, age)
            return parts.drying, parts.total

        # Just after the onset the curves change quickly with the age at loading.
        ages = age_grid(onset, oldest, onset * (1 + np.geomspace(1e-6, 1.0, 60)))
        table = tabulate_units(drying, ages, _drying_time(clocks, onset, follows_age), np.zeros(0))
        return _DryingUnits(table, onset, follows_age)

    def units(self, clocks: _Clocks) -> UnitCoefficients:
        elapsed = _drying_time(clocks, self.onset, self.follows_age)
        return replace(self.table.units(clocks.middle, elapsed), is_drying=True)


def _drying_time(clocks: _Clocks, onset: float, follows_age: bool) -> Array:
    after_onset = np.clip(clocks.aged - np.maximum(onset - clocks.start, 0.0), 0.0, None)
    if follows_age:
        return after_onset
    return clocks.reduced * after_onset / np.maximum(clocks.aged, _TINY)

"""The response of a material to a history of stress or strain, and the time steps to compute it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.material.history import History
from creepfit_gui.material.material import Material
from creepfit_gui.material.rate_form import rate_form
from creepfit_gui.mechanics.stepping import (
    STRAIN_PARTS,
    Scheme,
    Stepper,
    isotropic_compliance,
    plan_steps,
)
from creepfit_gui.models.declaration import Steps

# The time steps

Shrinkage = Callable[[Array], Array]
"""The free shrinkage strain at ages [d]. Shortening is negative."""

# The most that one step may change.
_TEMPERATURE_STEP = 0.5
_HUMIDITY_STEP = 0.005
_SHRINKAGE_STEP = 0.002
"""The most shrinkage in one step, as a share of all the shrinkage."""
_MOST_HALVINGS = 30


@dataclass(frozen=True, eq=False)
class Schedule:
    """A history at the ends of its steps, after a first entry for the unloaded state."""

    age: Array
    temperature: Array
    humidity: Array
    load: Array
    """The stress or strain, with a column for each component."""
    is_row: NDArray[np.bool_]
    """Whether each entry is a row of the history."""

    @staticmethod
    def of_rows(material: Material, history: History) -> "Schedule":
        """The schedule with one step to each row. The material's climate is the default."""

        def column(given: Array | None, default: float) -> Array:
            values = np.full(history.age.size, default) if given is None else given
            return np.append(values[0], values)

        load = history.load.reshape(history.age.size, -1)
        return Schedule(
            age=np.append(history.age[0], history.age),
            temperature=column(history.temperature, material.temperature),
            humidity=column(history.humidity, material.humidity),
            load=np.vstack([np.zeros_like(load[0]), load]),
            is_row=np.arange(history.age.size + 1) > 0,
        )

    @property
    def steps(self) -> Steps:
        """The time steps. A jump of temperature precedes a load that jumps with it."""
        length = np.diff(self.age)
        return Steps(
            age=_middles(self.age),
            length=length,
            temperature=np.where(length > 0, _middles(self.temperature), self.temperature[1:]),
            humidity=_middles(self.humidity),
            humidity_change=np.diff(self.humidity),
        )

    def divided(self, step: NDArray[np.intp], fraction: Array) -> "Schedule":
        """A copy with new entries inside the given steps, at rising fractions below 1 of each."""

        def column(values: Array) -> Array:
            share = fraction.reshape(-1, *[1] * (values.ndim - 1))
            between = values[step] + share * (values[step + 1] - values[step])
            return np.insert(values, step + 1, between, axis=0)

        return replace(
            self,
            age=column(self.age),
            temperature=column(self.temperature),
            humidity=column(self.humidity),
            load=column(self.load),
            is_row=np.insert(self.is_row, step + 1, False),
        )


def automatic_schedule(
    material: Material, history: History, shrinkage: Shrinkage | None
) -> Schedule:
    """Steps that are short after each abrupt change, and grow while little happens."""
    schedule = Schedule.of_rows(material, history)
    drying_age = material.conditions.drying_age
    if drying_age is not None:
        schedule = _with_entry_at(schedule, drying_age)
    lengths = np.diff(schedule.age)
    heating = np.diff(schedule.temperature)
    # Drying creep and shrinkage start like a square root.
    abrupt = (schedule.age[:-1] == drying_age) | ((lengths == 0) & (heating != 0))
    abrupt[0] |= shrinkage is not None
    climate = np.maximum(
        np.abs(heating) / _TEMPERATURE_STEP, np.abs(np.diff(schedule.humidity)) / _HUMIDITY_STEP
    )
    thermal = history.expansion * (schedule.temperature - schedule.temperature[0])
    driving = schedule.load if history.is_stress else np.column_stack([schedule.load, thermal])
    hottest = material.under(Conditions(temperature=schedule.temperature.max()))
    step, fraction = plan_steps(
        schedule.age,
        driving,
        least_steps=np.maximum(np.ceil(climate), 1),
        abrupt=abrupt,
        first_after_jump=hottest.times.min(initial=np.inf) / 30,
    )
    schedule = schedule.divided(step, fraction)
    return schedule if shrinkage is None else _refined_for_shrinkage(schedule, shrinkage)


def _middles(values: Array) -> Array:
    return (values[:-1] + values[1:]) / 2


def _with_entry_at(schedule: Schedule, age: float) -> Schedule:
    starts, ends = schedule.age[:-1], schedule.age[1:]
    step = np.flatnonzero((starts < age) & (age < ends))
    divided = schedule.divided(step, (age - starts[step]) / (ends[step] - starts[step]))
    divided.age[step + 1] = age  # exactly, whatever the rounding
    return divided


def _refined_for_shrinkage(schedule: Schedule, shrinkage: Shrinkage) -> Schedule:
    """The schedule with its steps halved until none holds much of the shrinkage."""
    for _ in range(_MOST_HALVINGS):
        changes = np.abs(np.diff(shrinkage(schedule.age)))
        step = np.flatnonzero(changes > _SHRINKAGE_STEP * changes.sum())
        if not step.size:
            break
        schedule = schedule.divided(step, np.full(step.size, 0.5))
    return schedule


# The response

_BLOCK = 2000
"""The number of steps whose coefficients are in memory at once."""
_NORMAL_COMPONENTS = np.array([1.0, 1.0, 1.0, 0.0, 0.0, 0.0])


@dataclass(frozen=True, eq=False)
class Response:
    """Stress [MPa] and strain at each age [d]. Tension and lengthening are positive.

    The strain is `elastic + delayed + flow`, plus `thermal` and `shrinkage` where they were asked
    for; otherwise those two are None. `drying` is the share of `delayed` that is drying creep,
    and None if there is none.
    """

    age: Array
    stress: Array
    strain: Array
    elastic: Array
    delayed: Array
    flow: Array
    drying: Array | None = None
    thermal: Array | None = None
    shrinkage: Array | None = None

    @property
    def columns(self) -> dict[str, Array]:
        """The arrays that it holds, by name."""
        return {name: column for name, column in vars(self).items() if column is not None}


def simulate(
    material: Material,
    history: History,
    poisson: float | None = None,
    *,
    shrinkage: Shrinkage | None = None,
    every_step: bool = False,
    scheme: Scheme = "exponential",
    progress: Callable[[float], None] | None = None,
) -> Response:
    """The response at the history's rows, or at every step taken.

    A history that shrinks needs `shrinkage`. Backward Euler takes the rows themselves as its
    steps, as a solver would.
    """
    if history.shrinks != (shrinkage is not None):
        raise ValueError("a law of shrinkage goes with a history that shrinks, and only with one")
    coupling = _coupling(history, poisson)
    material = material.under(history.mean_climate)
    _refuse_loading_at_casting(material, history)
    if scheme == "exponential":
        schedule = automatic_schedule(material, history, shrinkage)
    else:
        schedule = Schedule.of_rows(material, history)
    imposed = _imposed_strains(history, schedule, shrinkage)
    load = schedule.load
    if not history.is_stress:
        load = (load - sum(imposed.values())) @ np.linalg.inv(coupling)
    stress, parts = _march(material, history, schedule, np.diff(load, axis=0), scheme, progress)
    if not (np.isfinite(stress).all() and np.isfinite(parts).all()):
        raise InputError(
            f"This fit of {material.model.name} has no elastic part, so a jump of strain would "
            "take an infinite stress. Spread the jump over a short time, or prescribe the stress."
        )

    kept = np.arange(1, schedule.age.size) if every_step else np.flatnonzero(schedule.is_row)

    def at_kept(values: Array) -> Array:
        return values[kept].reshape(-1, *history.load.shape[1:])

    elastic, delayed, flow, drying = (at_kept(part @ coupling) for part in parts)
    imposed = {name: at_kept(strain) for name, strain in imposed.items()}
    strain = elastic + delayed + flow + drying + sum(imposed.values())
    return Response(
        age=schedule.age[kept],
        stress=at_kept(schedule.load if history.is_stress else stress),
        strain=strain if history.is_stress else at_kept(schedule.load),
        elastic=elastic,
        delayed=delayed + drying,
        flow=flow,
        drying=drying if drying.any() else None,
        **imposed,
    )


def _coupling(history: History, poisson: float | None) -> Array:
    """The matrix that gives the components of strain from those of stress, per unit of J."""
    if history.load.ndim == 1:
        return np.ones((1, 1))
    if poisson is None or not -1 < poisson < 0.5:
        raise InputError(
            "Six components need a Poisson ratio above −1 and below 0.5. Give "
            + option("poisson")
            + "."
        )
    return isotropic_compliance(poisson)


def _refuse_loading_at_casting(material: Material, history: History) -> None:
    at_casting = history.age == 0
    heated = not history.is_stress and history.thermal_strain[at_casting].any()
    loaded = history.load[at_casting].any() or heated
    if loaded and material.is_aging and material.model.rate_form is None:
        raise InputError(
            f"The history loads the concrete at age 0, where {material.model.name} has no "
            "stiffness. Count the age from casting and start later."
        )


def _imposed_strains(
    history: History, schedule: Schedule, shrinkage: Shrinkage | None
) -> dict[str, Array]:
    """The strains without stress that were asked for, by their fields in a Response."""
    free = {}
    if history.expansion:
        free["thermal"] = history.expansion * schedule.temperature
    if shrinkage is not None:
        free["shrinkage"] = shrinkage(schedule.age)
    components = np.ones(1) if history.load.ndim == 1 else _NORMAL_COMPONENTS
    return {name: np.outer(strain - strain[0], components) for name, strain in free.items()}


def _march(
    material: Material,
    history: History,
    schedule: Schedule,
    load_steps: Array,
    scheme: Scheme,
    progress: Callable[[float], None] | None,
) -> tuple[Array, Array]:
    """The stress at each entry of the schedule, and the STRAIN_PARTS along a first axis."""
    # A history that gives temperatures gives them from its first row on.
    cured_until = history.first_loading if history.temperature is None else None
    coefficients = rate_form(material, schedule.steps, cured_until)
    in_creep_form = material.model.kind == "creep"
    count, components = load_steps.shape
    stepper = Stepper(components, scheme)
    stress = np.zeros((count + 1, components))
    parts = np.zeros((len(STRAIN_PARTS), count + 1, components))
    for start in range(0, count, _BLOCK):
        steps, ends = slice(start, start + _BLOCK), slice(start + 1, start + 1 + _BLOCK)
        chain = coefficients(steps)
        with np.errstate(divide="ignore", invalid="ignore"):
            cause, effect = stepper.advance(
                chain, load_steps[steps], stress_given=history.is_stress == in_creep_form
            )
            if in_creep_form:
                stress[ends], parts[:, ends] = cause, effect
            else:
                # A relaxation function does not tell flow from delayed elasticity.
                stress[ends] = effect.sum(axis=0)
                elastic = stress[ends] / chain.instant[:, None]
                parts[:2, ends] = elastic, cause - elastic
        if progress:
            progress(start / count)
    return stress.cumsum(axis=0), parts.cumsum(axis=1)

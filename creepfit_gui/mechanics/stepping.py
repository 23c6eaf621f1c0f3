"""Time stepping through a chain, with no stored history, and the automatic choice of the steps.

The exponential algorithm of Bažant and Wu (1973, eq. 24–29) is exact for a load that is linear
within the step, and stable for any step. Backward Euler is what MOOSE does (Giorla 2017, eq. 5).
Names are those of creep; a relaxation function in the same form swaps stress and strain.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.arrays import Array

Scheme = Literal["exponential", "backward-euler"]

STRAIN_PARTS = ("elastic", "delayed", "flow", "drying")


@dataclass(frozen=True, eq=False)
class UnitCoefficients:
    """Kelvin units at the middle of each of some steps: rows are steps, columns are units."""

    amplitudes: Array
    """The units' compliances 1/Ê [1/MPa], for the stress added in this step."""
    reduced_steps: Array
    """The step's length over each unit's retardation time, Δt/τ."""
    drive: Array | float = 1.0
    """Factor on the stress that the units feel, such as the humidity."""
    share: Array | float = 1.0
    """Factor on their strain rate, such as the inverse of the solidified volume."""
    is_drying: bool = False


@dataclass(frozen=True, eq=False)
class StepCoefficients:
    """A spring, groups of Kelvin units and a dashpot in series, for each of some steps."""

    instant: Array
    """Elastic compliance [1/MPa]."""
    units: tuple[UnitCoefficients, ...]
    flow: Array
    """Strain of the dashpot over the step, per unit stress [1/MPa]."""

    def scaled(self, factor: Array) -> "StepCoefficients":
        """A copy whose strain rate is multiplied by a factor for each step."""
        units = (replace(group, share=group.share * factor[:, None]) for group in self.units)
        return StepCoefficients(self.instant * factor, tuple(units), self.flow * factor)

    @staticmethod
    def in_series(chains: Sequence["StepCoefficients"]) -> "StepCoefficients":
        return StepCoefficients(
            instant=np.sum([chain.instant for chain in chains], axis=0),
            units=tuple(group for chain in chains for group in chain.units),
            flow=np.sum([chain.flow for chain in chains], axis=0),
        )

    def of_units(self, name: str) -> Array:
        """A field of the UnitCoefficients, with a column for each unit of all groups."""
        return np.hstack(
            [np.broadcast_to(getattr(group, name), group.amplitudes.shape) for group in self.units]
        )


class Stepper:
    """The state of a material point, advanced a block of steps at a time."""

    def __init__(self, components: int, scheme: Scheme = "exponential") -> None:
        self._scheme = scheme
        self._stress = np.zeros(components)
        self._target: Array | None = None
        self._strain: Array | None = None

    def advance(
        self, chain: StepCoefficients, increments: Array, *, stress_given: bool
    ) -> tuple[Array, Array]:
        """Apply increments of stress or strain, shaped (steps, components).

        Returns the stress increments, and those of the STRAIN_PARTS along a new first axis.
        """
        amplitudes, drive, share = map(chain.of_units, ("amplitudes", "drive", "share"))
        steps, units = amplitudes.shape
        if self._target is None or self._strain is None:
            self._target = np.zeros((self._stress.size, units))
            self._strain = np.zeros((self._stress.size, units))
        stress, target, strain, flow = self._stress, self._target, self._strain, chain.flow
        decay, response, theta = self._factors(chain.of_units("reduced_steps"))
        response = response * amplitudes * drive
        compliance = chain.instant + (response * share).sum(axis=1) + theta * flow

        stress_steps = np.array(increments, dtype=float)
        unit_steps = np.empty((steps, stress.size, units))
        stress_before = np.empty_like(stress_steps)
        for k in range(steps):
            creep = decay[k] * (drive[k] * target - strain)
            if not stress_given:
                stress_steps[k] -= creep @ share[k] + flow[k] * stress
                if compliance[k] or stress_steps[k].any():
                    stress_steps[k] /= compliance[k]
            added = stress_steps[k, :, None]
            unit_steps[k] = creep + added * response[k]
            strain += unit_steps[k]
            target += added * amplitudes[k]
            stress_before[k] = stress
            stress += stress_steps[k]

        unit_steps *= share[:, None, :]
        is_drying = chain.of_units("is_drying")[0].astype(bool)
        parts = (
            chain.instant[:, None] * stress_steps,
            unit_steps[..., ~is_drying].sum(axis=2),
            flow[:, None] * (stress_before + theta * stress_steps),
            unit_steps[..., is_drying].sum(axis=2),
        )
        return stress_steps, np.stack(parts)

    def _factors(self, y: Array) -> tuple[Array, Array, float]:
        """The scheme's factors for y = Δt/τ: the share of a unit's remaining creep that occurs, the
        share of the new stress that it takes up, and the weight θ of that stress in the flow."""
        if self._scheme == "backward-euler":
            return y / (1 + y), y / (1 + y), 1.0
        return -np.expm1(-y), _ramp_response(y), 0.5


def _ramp_response(y: Array) -> Array:
    """1 − λ, with λ = (1 − e^−y)/y: a unit's strain at the end of a unit ramp of length yτ."""
    small = y < 1e-4  # 1 − λ cancels there
    return np.where(small, y / 2 - y * y / 6, 1 + np.expm1(-y) / np.where(small, 1, y))


def driving_factor(start: Array, end: Array, reduced_steps: Array) -> Array:
    """The constant drive that moves each unit as far as one going linearly from start to end.

    A slow unit feels the mean, and a fast one the end.
    """
    y = np.maximum(reduced_steps, 1e-12)
    return start[:, None] + (end - start)[:, None] * _ramp_response(y) / -np.expm1(-y)


# Automatic steps through a history that is linear between its rows

GROWTH = 0.07
"""The longest step as a fraction of the time since the load last changed abruptly."""
AGE_GROWTH = 0.04
"""The longest step as a fraction of the age, so that mid-step moduli serve for the whole step."""
_LAST_STEP = 1.2
"""The factor by which the last step of an interval may be longer, so that no tiny step is left."""
_NOTICEABLE = 2e-3
"""The smallest change of load that matters, as a share of the largest load."""
_SHORTEST = 1e-15
"""The shortest step as a share of its interval. A shorter one would be lost to rounding."""


def plan_steps(
    age: Array,
    load: Array,
    *,
    least_steps: Array,
    abrupt: NDArray[np.bool_],
    first_after_jump: float,
) -> tuple[NDArray[np.intp], Array]:
    """The points at which to divide a history whose first row is the state before it starts.

    `load` has a column per component. `least_steps` has an entry per interval between rows, and
    so has `abrupt`, which marks those that start with a sudden change of something else.
    Returns, for each division, the interval that it lies in and the fraction of it covered.
    """
    lengths = np.diff(age)
    restarts = _restart_steps(lengths, load, abrupt, first_after_jump)
    intervals: list[int] = []
    fractions: list[float] = []
    step = math.inf
    rows = zip(
        age[:-1].tolist(), lengths.tolist(), restarts.tolist(), least_steps.tolist(), strict=True
    )
    for interval, (start, length, restart, least) in enumerate(rows):
        step = min(step, restart)
        covered = 0.0
        while length > 0:
            aging = AGE_GROWTH * max(start + covered, 1e-3 * length)
            taken = min(step, aging, length / least)
            if covered + _LAST_STEP * taken >= length:
                break
            covered += taken
            step += GROWTH * taken
            intervals.append(interval)
            fractions.append(covered / length)
        step += GROWTH * (length - covered)
    return np.array(intervals, dtype=np.intp), np.array(fractions)


def _restart_steps(
    lengths: Array, load: Array, abrupt: NDArray[np.bool_], first_after_jump: float
) -> Array:
    """The longest step that may start each interval: short after a jump or a sharp bend."""
    moving = lengths > 0
    changes = np.diff(load, axis=0)
    slopes = changes / np.where(moving, lengths, np.inf)[:, None]
    bends = np.abs(np.diff(slopes, axis=0, prepend=0.0)).max(axis=1)
    jumps = np.where(moving, 0.0, np.abs(changes).max(axis=1))
    # A bend matters from the time it takes to move the load by a noticeable part of its size.
    noticeable = _NOTICEABLE * np.abs(load).max()
    restart = np.divide(noticeable, bends, out=np.full(bends.shape, np.inf), where=bends > 0)
    restart = np.where(moving, np.maximum(restart, 1e-9 * lengths), np.inf)
    next_moving = np.where(moving, np.arange(lengths.size), lengths.size)
    next_length = np.append(lengths, np.inf)[np.minimum.accumulate(next_moving[::-1])[::-1]]
    jumped = abrupt | (jumps > 0.1 * noticeable)
    restart[jumped] = np.minimum(first_after_jump, 1e-6 * next_length[jumped])
    return np.maximum(restart, _SHORTEST * np.where(np.isfinite(next_length), next_length, 0.0))


def isotropic_compliance(poisson: float) -> Array:
    """Strain per unit of J for the stresses xx, yy, zz, xy, xz, yz, with engineering shear.

    A constant Poisson ratio makes the deviatoric compliance 2(1 + ν)J and the volumetric one
    3(1 − 2ν)J.
    """
    matrix = np.zeros((6, 6))
    matrix[:3, :3] = (1 + poisson) * np.eye(3) - poisson
    matrix[3:, 3:] = 2 * (1 + poisson) * np.eye(3)
    return matrix

"""The prior: a normal distribution of the logarithms of the parameters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.fitting.forecast import constants as fixed
from creepfit_gui.fitting.forecast.constants import Constants
from creepfit_gui.models.declaration import Parameter, Values
from creepfit_gui.models.laws.forecast import RETARDATION_TIMES

ELASTIC = ("a0", "a1", "a2")
_FLOW = ("q1", "q2", "q3", "q4")
_TIED = 0.01
"""The standard deviation of a parameter's logarithm about that of another which it follows."""
_BELOW_KNEE = {
    f"L{i}": min(math.log(tau / fixed.KNEE), 0.0) for i, tau in enumerate(RETARDATION_TIMES, 1)
}


def inverse(matrix: Array) -> Array:
    return np.asarray(np.linalg.inv(matrix), dtype=float)


class LogNormal(NamedTuple):
    """A log-normal distribution, by its median and the standard deviation of its logarithm."""

    median: float
    deviation: float


@dataclass(frozen=True)
class PriorInputs:
    """What is known of this concrete besides its creep readings."""

    elastic: LogNormal
    """The prior of the elastic compliance a₀ [1/MPa]."""
    half_time: LogNormal
    """The prior of the half-time of drying at the reference size [d]."""
    dryness: float
    """How far the reference air is below saturation, relative to air of 60 % humidity."""
    strength: float


@dataclass(frozen=True, eq=False)
class Prior:
    """A joint normal distribution of the logarithms of the named parameters."""

    names: tuple[str, ...]
    mean: Array
    covariance: Array
    late_drift: Array
    """A further covariance, for how the flow may change beyond the tests. It widens the band, but
    the fit does not use it, or a bend in the last readings would run away at long times."""

    @cached_property
    def precision(self) -> Array:
        return inverse(self.covariance)

    def given(self, values: Values) -> "Prior":
        """The prior of the other parameters, conditional on these values."""
        if not values:
            return self
        given = [self.names.index(name) for name in values]
        rest = [k for k, name in enumerate(self.names) if name not in values]
        shared = self.covariance[np.ix_(rest, given)]
        gain = shared @ inverse(self.covariance[np.ix_(given, given)])
        return Prior(
            names=tuple(self.names[k] for k in rest),
            mean=self.mean[rest] + gain @ (np.log(list(values.values())) - self.mean[given]),
            covariance=self.covariance[np.ix_(rest, rest)] - gain @ shared.T,
            late_drift=self.late_drift[np.ix_(rest, rest)],
        )

    def medians(self) -> dict[str, float]:
        return dict(zip(self.names, np.exp(self.mean).tolist(), strict=True))


def prior_of_parameters(
    parameters: Sequence[Parameter], prior_inputs: PriorInputs, constants: Constants
) -> Prior:
    """The prior of the free parameters, conditional on the fixed ones.

    Each has a standard deviation of its own. Besides, all amplitudes scale with a₀, all creep
    shares one level, the spectrum tilts as a whole, and the flow drifts with each factor of ten in
    age.
    """
    # A value of zero has no logarithm. It says nothing of the others.
    known = [p for p in parameters if p.role != "setting" and (p.value > 0 or not p.fixed)]
    beliefs = _marginal_priors(prior_inputs, constants)
    # What is not listed belongs to the law of temperature.
    own = [beliefs.get(p.name) or LogNormal(p.value, fixed.THERMAL_DEVIATION) for p in known]
    names = tuple(p.name for p in known)
    is_amplitude = np.array([p.role == "amplitude" for p in known], dtype=float)
    is_creep = is_amplitude * [name not in ELASTIC for name in names]
    tilt = np.array([_BELOW_KNEE.get(name, 0.0) for name in names])
    is_early = np.array([name in ("beta", "a2") for name in names], dtype=float)
    is_flow = np.array([name in _FLOW for name in names], dtype=float)
    decades = np.array([_FLOW.index(name) if name in _FLOW else 0 for name in names])
    shared_decades = np.minimum.outer(decades, decades)
    late_decades = np.maximum(shared_decades - 1, 0)
    mean = (
        np.log([belief.median for belief in own])
        + is_amplitude * math.log(prior_inputs.elastic.median)
        + is_creep * math.log(_strength_factor(prior_inputs))
    )
    covariance = (
        np.diag([belief.deviation**2 for belief in own])
        + prior_inputs.elastic.deviation**2 * np.outer(is_amplitude, is_amplitude)
        + fixed.LEVEL_DEVIATION**2 * np.outer(is_creep, is_creep)
        + fixed.EXPONENT_DEVIATION**2 * np.outer(tilt, tilt)
        + constants.early_deviation**2 * np.outer(is_early, is_early)
        + constants.flow_deviation**2 * np.outer(is_flow, is_flow)
        + constants.flow_drift**2 * np.minimum(shared_decades, 1)
        + _TIED**2 * late_decades
    )
    whole = Prior(names, mean, covariance, fixed.LATE_FLOW_DRIFT**2 * late_decades)
    return whole.given({p.name: p.value for p in known if p.fixed})


def _strength_factor(prior_inputs: PriorInputs) -> float:
    """The factor by which this strength raises the creep above that at the usual strength."""
    return float((prior_inputs.strength / fixed.USUAL_STRENGTH) ** fixed.STRENGTH_EXPONENT)


def _marginal_priors(prior_inputs: PriorInputs, constants: Constants) -> dict[str, LogNormal]:
    rise = (RETARDATION_TIMES / fixed.KNEE) ** constants.spectrum_exponent
    spectrum = 2 * constants.spectrum * rise / (1 + rise)
    drying = fixed.DRYING * prior_inputs.dryness * _strength_factor(prior_inputs)
    return {
        "a0": LogNormal(1.0, 0.0),
        "a1": LogNormal(constants.elastic_aging, fixed.ELASTIC_DEVIATION),
        "a2": LogNormal(constants.early_elastic, constants.aging_deviation),
        "alpha": LogNormal(constants.lasting_share, constants.aging_deviation),
        "beta": LogNormal(constants.early_creep, constants.aging_deviation),
        "t_hard": LogNormal(constants.hardening_time, constants.aging_deviation),
        **{name: LogNormal(fixed.FLOW, 0.0) for name in _FLOW},
        "d": LogNormal(drying, fixed.DRYING_DEVIATION),
        "d_unstated": LogNormal(constants.unstated_drying, constants.unstated_drying_deviation),
        "t_half": prior_inputs.half_time,
        "k_size": LogNormal(fixed.SIZE_FACTOR, fixed.SIZE_DEVIATION),
        "k_air": LogNormal(1.0, fixed.AIR_DEVIATION),
        **{
            f"L{i}": LogNormal(median, constants.spectrum_deviation)
            for i, median in enumerate(spectrum.tolist(), 1)
        },
    }

"""The laws by which temperature changes creep. Temperatures are in °C, ages in days.

There are two clocks (Bažant 1994, eq. 27–28). Every dashpot runs `creep_speed` times as fast as
at the reference temperature. Every function of age reads the equivalent age, which grows
`hydration_speed` times as fast as the real one, under load too.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.core.arrays import Array, hat_functions
from creepfit_gui.core.conditions import ABSOLUTE_ZERO, ROOM_TEMPERATURE, Conditions

CODE_HYDRATION = 4000.0
"""The activation temperature Q/R [K] of the codes' maturity, Σ Δt exp(13.65 − 4000/T) (EN 1992-1-1
eq. B.10)."""
_MOST_DECADES = 60.0
"""The largest shift of time, in powers of ten. Without this limit WLF's shift would reach its pole,
and Arrhenius's would overflow."""


def arrhenius(activation: float, reference: float, temperature: ArrayLike) -> Array:
    """exp(U (1/T₀ − 1/T)), where `activation` is U = Q/R in kelvin."""
    kelvin = np.subtract(temperature, ABSOLUTE_ZERO)
    exponent = activation * (1 / (reference - ABSOLUTE_ZERO) - 1 / kelvin)
    limit = _MOST_DECADES * np.log(10)
    return np.exp(np.clip(exponent, -limit, limit))


@dataclass(frozen=True)
class ThermalLaw:
    """The law of a fit to one temperature: only the curing counts, by the codes' maturity."""

    shifts_time: ClassVar[bool] = False
    """Whether curves at different temperatures fall on one master curve in reduced time."""

    @property
    def depends_on_temperature(self) -> bool:
        """Whether the temperature under load makes any difference."""
        return False

    def creep_speed(self, temperature: ArrayLike) -> Array:
        """Reduced time per unit of real time."""
        return np.ones(np.shape(temperature))

    def hydration_speed(self, temperature: ArrayLike) -> Array:
        """Equivalent age per unit of real time, under load."""
        return np.ones(np.shape(temperature))

    def curing_speed(self, conditions: Conditions) -> float:
        """Equivalent age per unit of real time, before the first loading."""
        cured = conditions.number("curing_temperature", ROOM_TEMPERATURE)
        return float(arrhenius(CODE_HYDRATION, ROOM_TEMPERATURE, cured))

    def equivalent_age(
        self, age: ArrayLike, first_loading: ArrayLike, conditions: Conditions
    ) -> Array:
        """The equivalent age, with curing until `first_loading` and one temperature after that."""
        curing = self.curing_speed(conditions)
        loaded = float(self.hydration_speed(conditions.number("temperature", ROOM_TEMPERATURE)))
        if curing == loaded:
            return np.multiply(age, loaded)
        cured = np.minimum(age, first_loading)
        return curing * cured + loaded * np.subtract(age, cured)

    def beyond_tests(self, tested: str) -> str:
        """What this law does outside the range of temperatures `tested`, as a sentence."""
        return "This fit does not depend on temperature: that needs tests at two temperatures."


@dataclass(frozen=True, kw_only=True)
class Arrhenius(ThermalLaw):
    """The law of Arrhenius, with activation temperatures Q/R [K] for creep and for hydration.

    Without a curing temperature, the temperature under load is taken to have held since casting.
    """

    shifts_time: ClassVar[bool] = True

    creep: float
    hydration: float = 0.0
    reference: float = ROOM_TEMPERATURE

    @property
    def depends_on_temperature(self) -> bool:
        return bool(self.creep or self.hydration)

    def creep_speed(self, temperature: ArrayLike) -> Array:
        return arrhenius(self.creep, self.reference, temperature)

    def hydration_speed(self, temperature: ArrayLike) -> Array:
        return arrhenius(self.hydration, self.reference, temperature)

    def curing_speed(self, conditions: Conditions) -> float:
        loaded = conditions.number("temperature", ROOM_TEMPERATURE)
        return float(self.hydration_speed(conditions.number("curing_temperature", loaded)))

    def beyond_tests(self, tested: str) -> str:
        if not self.depends_on_temperature:
            return super().beyond_tests(tested)
        return f"The tests cover {tested}; beyond that the activation energy is extrapolated."


@dataclass(frozen=True, kw_only=True)
class WLF(ThermalLaw):
    """Williams, Landel and Ferry's log₁₀ a_T = −C₁ (T − T₀)/(C₂ + T − T₀), with C₂ in K, for
    materials that do not age. Times are multiplied by a_T, so creep is 1/a_T times as fast."""

    shifts_time: ClassVar[bool] = True

    c1: float
    c2: float
    reference: float

    @property
    def depends_on_temperature(self) -> bool:
        return bool(self.c1)

    def creep_speed(self, temperature: ArrayLike) -> Array:
        warmer = np.subtract(temperature, self.reference)
        # At and below the pole T₀ − C₂ the material is frozen.
        decades = self.c1 * warmer / np.maximum(self.c2 + warmer, 1e-9)
        return 10.0 ** np.clip(decades, -_MOST_DECADES, _MOST_DECADES)

    def beyond_tests(self, tested: str) -> str:
        return (
            f"The tests cover {tested}; beyond that the WLF shift is extrapolated. It stops all "
            f"creep at {self.reference - self.c2:.4g} °C."
        )


@dataclass(frozen=True, kw_only=True)
class Interpolated(ThermalLaw):
    """Amplitudes that are linear in temperature between those `tested`, and constant beyond
    (Argyris et al. 1977, eq. 3.48)."""

    tested: tuple[float, ...]

    @property
    def depends_on_temperature(self) -> bool:
        return True

    def shares(self, temperature: ArrayLike) -> Array:
        """The weight of each tested temperature, along a new first axis."""
        return hat_functions(np.asarray(temperature, dtype=float), self.tested)

    def beyond_tests(self, tested: str) -> str:
        return f"The tests cover {tested}; beyond that the nearest one's amplitudes are used."

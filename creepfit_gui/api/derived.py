"""Spectra and the complex modulus."""

from numpy.typing import ArrayLike

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.chains import (
    USUAL_ORDER,
    ComplexModulus,
    complex_modulus_of,
    continuous_spectrum,
)


def spectrum(
    result: FitResult,
    time: ArrayLike,
    age: float | None = None,
    *,
    relaxation: bool = False,
    order: int = USUAL_ORDER,
    temperature: float | None = None,
) -> Array:
    """Give the continuous retardation spectrum L, or the relaxation spectrum H.

    It is the Post–Widder approximation (Bažant 1994, eq. 19), per unit of ln τ.

    Args:
        result: A fit.
        time: Retardation or relaxation times τ [d].
        age: Age at loading [d]. It may be left out if one age was tested or the fit does not age.
        relaxation: Give H instead of L.
        order: Of the formula, from 1 to 12. A higher order resolves sharper peaks.
        temperature: [°C]; by default that of the tests.

    Returns:
        L [1/MPa] or H [MPa] at each time.

    Raises:
        InputError: If H is asked of a fit without an elastic part.
    """
    if relaxation:
        result.require_elastic_part("it has no modulus")
    return continuous_spectrum(
        result.material(Conditions(temperature=temperature)),
        "maxwell" if relaxation else "kelvin",
        time,
        result.coverage.age_or_tested(age),
        order,
    )


def complex_modulus(
    result: FitResult,
    angular_frequency: ArrayLike,
    age: float | None = None,
    *,
    temperature: float | None = None,
) -> ComplexModulus:
    """Give the complex modulus E*. With aging it holds for periods far below the age.

    Args:
        result: A fit.
        angular_frequency: ω [rad/d].
        age: Age at loading [d]. It may be left out if one age was tested or the fit does not age.
        temperature: [°C]; by default that of the tests.

    Returns:
        An object with the arrays `storage`, `loss` and `magnitude` [MPa], and `loss_factor`,
        which is tan δ.

    Raises:
        InputError: If the fit has no elastic part.
    """
    result.require_elastic_part("it has no modulus")
    material = result.material(Conditions(temperature=temperature))
    return complex_modulus_of(material, angular_frequency, result.coverage.age_or_tested(age))

"""What a fit says of a member: creep, its band, design values and shrinkage."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.api.arguments import conditions_in, warn
from creepfit_gui.assessment import design_values as design
from creepfit_gui.assessment.bands import band as member_band
from creepfit_gui.assessment.prediction import prediction
from creepfit_gui.assessment.shrinkage import member_shrinkage
from creepfit_gui.core.arrays import Array
from creepfit_gui.fitting.result import FitResult


def predict(
    result: FitResult,
    duration: ArrayLike,
    age: float | None = None,
    *,
    relaxation: bool = False,
    temperature: float | None = None,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    curing_temperature: float | None = None,
    **conditions: float | str,
) -> Array:
    """Give the compliance J or the relaxation function R. Warns where it goes beyond the tests.

    Args:
        result: A fit.
        duration: Load durations [d].
        age: Age at loading [d]. It may be left out if one age was tested or the fit does not age.
        relaxation: Give R instead of J.
        temperature: The member's temperature [°C]. This and the following are by default those
            of the tests.
        humidity: Relative humidity of the air, from 0 to 1, or "sealed".
        size: Notional size, 2 × area / drying perimeter [mm].
        drying_age: Age at which drying starts [d].
        curing_temperature: Temperature before loading [°C].
        **conditions: Any other condition of the member.

    Returns:
        J [1/MPa] or R [MPa] at each duration.

    Raises:
        InputError: If the fit cannot answer, as when it needs an age.
    """
    values, cautions = prediction(result, duration, age, relaxation, conditions_in(locals()))
    warn(cautions)
    return values


def band(
    result: FitResult,
    duration: ArrayLike,
    age: float | None = None,
    *,
    relaxation: bool = False,
    temperature: float | None = None,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    curing_temperature: float | None = None,
    **conditions: float | str,
) -> tuple[Array, Array]:
    """Give the 90 % band of `predict`, which includes the doubt about the model.

    Args:
        result: A fit.
        duration: Load durations [d].
        age: Age at loading [d]. It may be left out if one age was tested or the fit does not age.
        relaxation: Give R instead of J.
        temperature: The member's temperature [°C]. This and the following are by default those
            of the tests.
        humidity: Relative humidity of the air, from 0 to 1, or "sealed".
        size: Notional size, 2 × area / drying perimeter [mm].
        drying_age: Age at which drying starts [d].
        curing_temperature: Temperature before loading [°C].
        **conditions: Any other condition of the member.

    Returns:
        The low and the high J [1/MPa] or R [MPa] at each duration.

    Raises:
        InputError: As `predict` does.
    """
    member = conditions_in(locals())
    return member_band(result, duration, age, "relaxation" if relaxation else "creep", member)


def design_values(
    result: FitResult,
    duration: ArrayLike,
    age: float | Sequence[float] | None = None,
    *,
    convention: str = "loading",
    temperature: float | None = None,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    curing_temperature: float | None = None,
    **conditions: float | str,
) -> design.DesignValues:
    """Give E, J, φ, χ and the effective moduli for each loading age and duration.

    Args:
        result: A fit.
        duration: Load durations [d].
        age: One or several ages at loading [d]; by default the tested ones.
        convention: The modulus that φ refers to. With "loading", J = (1 + φ)/E. With "eurocode",
            J = 1/E + φ/(1.05 E(28 d)).
        temperature: The member's temperature [°C]. This and the following are by default those
            of the tests.
        humidity: Relative humidity of the air, from 0 to 1, or "sealed".
        size: Notional size, 2 × area / drying perimeter [mm].
        drying_age: Age at which drying starts [d].
        curing_temperature: Temperature before loading [°C].
        **conditions: Any other condition of the member.

    Returns:
        An object with `definition`, which says in words what φ refers to, and `rows`. A row has
        `age` and `duration` [d], and as (value, low, high) with 90 % intervals: `modulus`,
        `effective_modulus` and `age_adjusted_modulus` [MPa], `compliance` [1/MPa],
        `creep_coefficient` and `aging_coefficient`. That is None where there is too little creep.

    Raises:
        InputError: If the fit has no elastic part.
    """
    member = conditions_in(locals())
    ages = [] if age is None else np.atleast_1d(age).astype(float).tolist()
    values = design.design_values(result, ages, duration, member, convention)
    warn(values.cautions)
    return values


def predict_shrinkage(
    result: FitResult,
    duration: ArrayLike,
    *,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    **conditions: float | str,
) -> tuple[Array, Array, Array]:
    """Give a member's autogenous plus drying shrinkage, counted from the start of drying.

    It follows the shrinkage that was passed to the fit. Without any it is a code's prediction,
    with a wide band and a warning.

    Args:
        result: A fit.
        duration: Durations of drying [d].
        humidity: Relative humidity of the air, from 0 to 1, or "sealed". This and the following
            are by default those of the tests.
        size: Notional size, 2 × area / drying perimeter [mm].
        drying_age: Age at which drying starts [d].
        **conditions: Any other condition of the member.

    Returns:
        The strain at each duration, and the low and the high end of its 90 % band. Shortening is
        negative.

    Raises:
        InputError: If a duration is negative.
    """
    shrinkage = member_shrinkage(result, conditions_in(locals()))
    ages = shrinkage.ages_after(duration)
    warn(shrinkage.cautions)
    return shrinkage.strain(ages), *shrinkage.band(ages)

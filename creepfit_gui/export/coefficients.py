"""The material as programs for bridges and buildings take it: a modulus and a curve of the creep
coefficient for each age at loading."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from creepfit_gui.assessment.moduli import static_duration
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.remarks import Remark
from creepfit_gui.export.declaration import Law, Request, usage_note
from creepfit_gui.export.text import to_digits
from creepfit_gui.mechanics.chain_fitting import decade_times

DESIGN_PROGRAMS = "Bridge and building programs"
_ROWS_PER_DECADE = 10
"""The rows per factor of ten in time. Linear interpolation is within a few tenths of a per cent."""


@dataclass(frozen=True, eq=False)
class CoefficientCurve:
    """The creep coefficient φ for one age at loading, with J = (1 + φ)/E, in days and MPa."""

    age: float
    modulus: float
    durations: Array
    coefficients: Array


def coefficient_curves(request: Request, remarks: list[Remark]) -> list[CoefficientCurve]:
    static, (shortest, longest) = static_duration(request.result), request.span
    remarks.append(
        usage_note(
            "The creep coefficient refers to the modulus at loading: J = (1 + phi)/E, where E is "
            f"1/J after {request.units.spelled(static)} under load. For a program that refers it "
            "to the modulus at 28 d, multiply it by E(28 d)/E."
        )
    )
    grid = decade_times(shortest, longest, _ROWS_PER_DECADE)
    inside = [to_digits(time, 2) for time in grid if 1.05 * shortest < time < longest / 1.05]
    durations = np.array([shortest, *inside, longest])
    curves = []
    for age in request.ages:
        compliance = request.material.compliance(np.append(static, durations), age)
        coefficients = compliance[1:] / compliance[0] - 1
        curves.append(CoefficientCurve(age, 1 / compliance[0], durations, coefficients))
    return curves


def coefficient_law(
    curves: Sequence[CoefficientCurve], shrinkage: tuple[Array, Array] | None
) -> Law:
    """The law that takes, for each age at loading, the curve of the nearest age.

    `shrinkage` has ages [d] and strains. Both it and the curves are interpolated linearly, as such
    programs do.
    """

    def creep(x: Array, age: float) -> Array:
        curve = min(curves, key=lambda curve: abs(curve.age - age))
        return (1 + np.interp(x, curve.durations, curve.coefficients)) / curve.modulus

    if shrinkage is None:
        return Law(creep=creep)
    return Law(creep=creep, shrinkage=lambda ages: np.interp(ages, *shrinkage))

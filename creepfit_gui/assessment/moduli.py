"""The moduli that the creep coefficient refers to: at loading, or the Eurocode's at 28 d."""

import math
from dataclasses import dataclass
from enum import StrEnum

from creepfit_gui.core.curves import STATIC_DURATION
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.material import Material
from creepfit_gui.models.eurocode import STANDARD_AGE, TANGENT_OVER_SECANT, modulus_growth


class Convention(StrEnum):
    """The modulus that φ refers to."""

    AT_LOADING = "loading"
    EUROCODE = "eurocode"


def static_duration(result: FitResult) -> float:
    """The duration [d] after which 1/J is the modulus at loading. A test of minutes, as of a
    polymer, has its own first reading instead. A design code's prediction counts creep from 0, as
    the code does, so that it can be checked by hand."""
    coverage = result.coverage
    if result.law.has_code_modulus and result.is_predicted:
        return 0.0
    if coverage.ages and coverage.longest >= 10 * STATIC_DURATION:
        return STATIC_DURATION
    return min(STATIC_DURATION, coverage.shortest)


def modulus_of(compliance: float) -> float:
    return 1 / compliance if compliance > 0 else math.inf


@dataclass(frozen=True)
class EurocodeModulus:
    """How the Eurocode's reference modulus, 1.05 E(28 d), is found from a fit."""

    age: float
    """The age [d] at which the fit's modulus is read: 28 d, or else the nearest tested one."""
    static: float
    """The duration [d] that counts as elastic."""

    @staticmethod
    def of(result: FitResult) -> "EurocodeModulus":
        tested = result.coverage.ages or (STANDARD_AGE,)
        nearest = min(tested, key=lambda age: abs(math.log(age / STANDARD_AGE)))
        knows_aging = result.law.has_prior or result.law.has_code_modulus
        is_known = knows_aging or result.coverage.covers_age(STANDARD_AGE)
        return EurocodeModulus(STANDARD_AGE if is_known else nearest, static_duration(result))

    @property
    def is_carried(self) -> bool:
        """Whether the Eurocode's law of hardening carries the modulus to 28 d."""
        return self.age != STANDARD_AGE

    def modulus(self, material: Material) -> float:
        """The reference modulus [MPa] of the fitted material, or of one of its draws."""
        compliance = float(material.response("creep", self.static, self.age, rough=True))
        return TANGENT_OVER_SECANT * modulus_of(compliance) / float(modulus_growth(self.age))

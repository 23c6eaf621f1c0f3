"""The strength and the modulus of concrete by EN 1992-1-1:2004, in days and MPa."""

import math

import numpy as np

from creepfit_gui.core.arrays import Array

STANDARD_AGE = 28.0
NORMAL_CEMENT = 0.25
"""The coefficient s of eq. 3.2 for cement of class N."""
TANGENT_OVER_SECANT = 1.05
"""E_c/E_cm. The creep coefficient refers to the tangent modulus E_c (clause 3.1.4)."""


def strength_growth(age: Array | float, s: float = NORMAL_CEMENT) -> Array:
    """β_cc, the strength at an age over that at 28 d (eq. 3.2). Below an hour it is constant."""
    return np.exp(s * (1 - np.sqrt(STANDARD_AGE / np.maximum(age, 1 / 24))))


def secant_modulus(strength: float) -> float:
    """The secant modulus E_cm at 28 d, from the mean compressive strength (table 3.1)."""
    return 22000 * math.pow(strength / 10, 0.3)


def modulus_growth(age: Array | float, s: float = NORMAL_CEMENT) -> Array:
    """The secant modulus at an age over that at 28 d (eq. 3.5)."""
    return strength_growth(age, s) ** 0.3


def mean_tensile_strength(strength: float) -> float:
    """The mean tensile strength f_ctm, from the mean compressive strength (table 3.1)."""
    characteristic = max(strength - 8, strength / 2)
    if characteristic <= 50:
        return 0.3 * characteristic ** (2 / 3)
    return 2.12 * math.log1p(strength / 10)

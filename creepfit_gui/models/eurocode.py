"""The strengths that some solvers want beside the creep."""

import math


def mean_tensile_strength(strength: float) -> float:
    """f_ctm of the mean compressive strength, both in MPa (EN 1992-1-1 table 3.1)."""
    characteristic = max(strength - 8, strength / 2)
    if characteristic <= 50:
        return 0.3 * characteristic ** (2 / 3)
    return 2.12 * math.log1p(strength / 10)

"""Whether curves can be those of concrete, the only material that the prior knows."""

from collections.abc import Sequence

import numpy as np

from creepfit_gui.core.curves import Curve

_MODULI = (4e3, 1e5)
"""The range of a hardened concrete's first reading, as a modulus [MPa]."""
_YOUNG = 3.0
_SOFTEST_YOUNG = 500.0
"""The lowest modulus [MPa] of concrete that is loaded at an age of up to `_YOUNG` days."""
_SPECIFIC_CREEP = (1e-7, 1e-3)
"""The range of the largest reading of specific creep [1/MPa]."""
_TEMPERATURES = (-40.0, 200.0)


def why_not_concrete(curves: Sequence[Curve]) -> str | None:
    """Why these are not taken for tests of concrete, as a clause; None if they are."""
    for curve in curves:
        if curve.age is None:
            return f"'{curve.name}' has no age at loading"
        temperature = curve.temperature
        if temperature is not None and not _TEMPERATURES[0] <= temperature <= _TEMPERATURES[1]:
            return f"'{curve.name}' was tested at {temperature:.0f} °C"
    reasons = [_implausible_stiffness(curve) for curve in curves]
    # One odd specimen among others does not make it another material.
    odd = [reason for reason in reasons if reason]
    return odd[0] if 2 * len(odd) > len(curves) else None


def _implausible_stiffness(curve: Curve) -> str | None:
    values = curve.value[~curve.excluded]
    values = values[values > 0]
    if not values.size:
        return None
    if curve.creep_only:
        if _SPECIFIC_CREEP[0] <= values.max() <= _SPECIFIC_CREEP[1]:
            return None
        return f"'{curve.name}' creeps by {1e6 * values.max():.3g} µm/m per MPa"
    first = float(np.median(values[:3]))
    modulus = 1 / first if curve.kind == "creep" else first
    softest = _SOFTEST_YOUNG if curve.age is not None and curve.age <= _YOUNG else _MODULI[0]
    if softest <= modulus <= _MODULI[1]:
        return None
    return f"'{curve.name}' starts at a modulus of {modulus / 1000:.3g} GPa"

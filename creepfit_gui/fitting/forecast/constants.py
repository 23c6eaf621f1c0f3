"""The constants of the prior for concrete. docs/forecast.md gives the origin of each number.

Compliances are relative to the elastic compliance a₀. A standard deviation is that of the natural
logarithm, unless it is said to be otherwise.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """The constants that `scripts/calibrate_forecast.py` estimates."""

    spectrum: float = 0.051
    """The spectrum L at the knee, τ = 3 d. It levels off at twice that."""
    spectrum_exponent: float = 0.41
    """The power of τ with which L grows below the knee."""
    spectrum_deviation: float = 0.77
    """The standard deviation of each node of the spectrum on its own."""
    flow_deviation: float = 0.49
    """The standard deviation of the flow against the other creep."""
    flow_drift: float = 0.58
    """The standard deviation of the change in the flow at the age of about a year."""
    unstated_drying: float = 0.19
    """Final drying creep of a test that does not say whether it dried."""
    unstated_drying_deviation: float = 0.7
    lasting_share: float = 0.1
    """α, the share of the delayed creep that does not age."""
    early_creep: float = 5.2
    """β, what the hardening of the first days adds to the delayed creep at one day."""
    early_elastic: float = 0.28
    """a₂, what that hardening adds to the elastic compliance at one day."""
    early_deviation: float = 0.73
    """The standard deviation that β and a₂ share, since some concretes set late."""
    hardening_time: float = 1.1
    """The time constant [d] of the hardening of the first days."""
    aging_deviation: float = 0.63
    """The standard deviation of α, β, a₂ and the hardening time, each on its own."""
    elastic_aging: float = 0.087
    """a₁, the elastic compliance at 28 d that fades with the root of the age."""
    noise: float = 0.0082
    """The usual scatter of a reading over its value. A correlated error of that size is added."""
    first_reading: float = 0.091
    """The uncertainty of a curve's first reading, over the creep up to then."""


CALIBRATED = Constants()

KNEE = 3.0
"""The retardation time [d] at the knee of the spectrum."""
EXPONENT_DEVIATION = 0.1
"""The standard deviation of the spectrum's exponent itself, not of its logarithm."""
LEVEL_DEVIATION = 0.8
"""The standard deviation of all creep together. It is wide, so the readings alone set the level."""
FLOW = 0.15
"""The flow per unit of ln t. The other constants are calibrated about it, since forecasts hardly
depend on the level."""
ELASTIC_DEVIATION = 1.3
"""The standard deviation of a₁."""
LATE_FLOW_DRIFT = 0.5
"""The standard deviation of the flow's change with each further factor of ten in age. The
calibration tests cannot determine it."""

DRYING = 1.0
"""Final drying creep of a 150 mm cylinder in air of 60 %."""
DRYING_DEVIATION = 0.5
HALF_TIME = 100.0
"""The half-time [d] of the drying of a 150 mm cylinder."""
HALF_TIME_DEVIATION = 0.85
SIZE_FACTOR = 0.7
"""The factor on final drying creep at ten times the tested size: 1 in B3, 0.46 in Model Code
2010."""
SIZE_DEVIATION = 0.4
AIR_DEVIATION = 0.3
"""The standard deviation of `k_air`, the exponent of the air's dryness."""

USUAL_STRENGTH = 45.0
"""The strength [MPa] that the constants stand for, which is assumed if none is stated."""
STRENGTH_EXPONENT = -0.7
"""The power of the strength with which basic creep over the elastic strain varies, and also drying
creep over basic creep (Model Code 2010, clause 5.1.9.4.3)."""

THERMAL_DEVIATION = 0.5
"""The standard deviation of the activation temperatures about the usual ones of concrete."""

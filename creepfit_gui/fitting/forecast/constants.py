"""What experience says of concrete. docs/forecast.md gives the origin of each number.

Compliances are relative to the elastic compliance a₀. A spread is a standard deviation of a
natural logarithm.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """The constants that `scripts/calibrate_forecast.py` estimates."""

    spectrum: float = 0.051
    """The spectrum L at the knee, τ = 3 d. It levels off at twice that."""
    spectrum_exponent: float = 0.41
    """Below the knee, L grows as this power of τ."""
    spectrum_deviation: float = 0.77
    """Of each node of the spectrum on its own."""
    flow_deviation: float = 0.49
    flow_drift: float = 0.58
    """The spread of the change in the flow at the age of about a year."""
    unstated_drying: float = 0.19
    """Final drying creep of a test that does not say whether it dried."""
    unstated_drying_deviation: float = 0.7
    lasting_share: float = 0.1
    """α, the share of the delayed creep that does not age."""
    early_creep: float = 5.2
    """β, what the hardening of the first days adds to the delayed creep at one day."""
    early_elastic: float = 0.28
    """a₂, what it adds to the elastic compliance at one day."""
    early_deviation: float = 0.73
    """Of both together: some concretes set late."""
    hardening_time: float = 1.1
    """Its time constant [d]."""
    aging_deviation: float = 0.63
    """Of α, β, a₂ and that time, each on its own."""
    elastic_aging: float = 0.087
    """a₁, the elastic compliance at 28 d that fades with the root of the age."""
    noise: float = 0.0082
    """The usual scatter of a reading over its value. Waves of the same size come on top."""
    first_reading: float = 0.091
    """The doubt of a curve's first reading, over the creep up to then."""


CALIBRATED = Constants()

KNEE = 3.0
"""[d]"""
EXPONENT_DEVIATION = 0.1
"""The standard deviation of the spectrum's exponent."""
LEVEL_DEVIATION = 0.8
"""Of all creep together. It is wide, so that the readings alone set the level."""
FLOW = 0.15
"""Per unit of ln t. The others are calibrated about it: forecasts hardly depend on the level."""
ELASTIC_DEVIATION = 1.3
"""Of a₁."""
LATE_FLOW_DRIFT = 0.5
"""The spread of the flow's change with each further decade of age. No test here can tell it."""

DRYING = 1.0
"""Final drying creep of a 150 mm cylinder in air of 60 %."""
DRYING_DEVIATION = 0.5
HALF_TIME = 100.0
"""Of the drying of a 150 mm cylinder [d]."""
HALF_TIME_DEVIATION = 0.85
SIZE_FACTOR = 0.7
"""On the final drying creep at ten times the tested size: 1 in B3, 0.46 in Model Code 2010."""
SIZE_DEVIATION = 0.4
AIR_DEVIATION = 0.3
"""Of the exponent of the air's dryness."""

USUAL_STRENGTH = 45.0
"""[MPa]"""
STRENGTH_EXPONENT = -0.7
"""Basic creep over the elastic strain goes with this power of the strength, and so does drying
creep over basic creep (Model Code 2010, clause 5.1.9.4.3)."""

THERMAL_DEVIATION = 0.5
"""Of the activation temperatures, about the usual ones of concrete."""

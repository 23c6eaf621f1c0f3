"""A concrete, how it dries, and the ranges in which the design codes and B3 are valid."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from creepfit_gui.core.conditions import CONDITIONS, Conditions
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.core.wording import listed

CEMENTS = ("normal", "slow", "rapid")
CURINGS = ("moist", "steam", "sealed")
_POSSIBLE = {
    "strength": (1e-3, 1e3),
    "cement_content": (1.0, 4000.0),
    "water": (1.0, 1000.0),
    "aggregate": (1.0, 8000.0),
    "slump": (0.0, 1000.0),
    "fines": (0.0, 100.0),
    "air": (0.0, 100.0),
    "shape_factor": (0.1, 10.0),
}
"""The limits beyond which a value is impossible. A law's range is much narrower: see `Scope`."""


@dataclass(frozen=True, kw_only=True)
class Concrete:
    """A concrete's strength, mix and curing.

    The defaults are an ordinary structural concrete, and ACI 209's standard conditions.
    """

    strength: float = 38.0
    """Mean cylinder strength at 28 d [MPa]."""
    cement: str = "normal"
    """How fast the cement hardens: "slow", "normal" or "rapid"."""
    curing: str = "moist"
    """The kind of curing: "moist", "steam" or "sealed"."""
    cement_content: float = 350.0
    water: float = 175.0
    aggregate: float = 1850.0
    """The aggregate content [kg/m³]. `cement_content` and `water` have the same unit."""
    slump: float = 70.0
    """The slump of the fresh concrete [mm]."""
    fines: float = 50.0
    """Fine aggregate, in % of all aggregate by weight."""
    air: float = 6.0
    """The air content [%]."""
    shape_factor: float = 1.15
    """B3's k_s: 1 for a slab, 1.15 for a cylinder, 1.25 for a square prism."""

    def __post_init__(self) -> None:
        for name, choices in (("cement", CEMENTS), ("curing", CURINGS)):
            if getattr(self, name) not in choices:
                raise InputError(f"The option '{name}' takes {listed(choices, 'or')}.")
        for name, (lowest, highest) in _POSSIBLE.items():
            value = getattr(self, name)
            if not lowest <= value <= highest:
                raise InputError(
                    f"The concrete's {name.replace('_', ' ')} cannot be {value:g}. Give a value "
                    f"from {lowest:g} to {highest:g}, in MPa, kg/m³, mm or %."
                )


@dataclass(frozen=True, kw_only=True)
class Drying:
    """How a cross-section dries. The defaults are a cylinder of 150 mm in a laboratory."""

    humidity: float = 0.6
    """The relative humidity of the air, from 0 to 1."""
    size: float = 75.0
    """Notional size, 2 × area / drying perimeter [mm]."""
    start: float = 7.0
    """The age at which drying starts [d]."""

    def under(self, conditions: Conditions) -> "Drying":
        """A copy in which the values that `conditions` state replace these."""
        return Drying(
            humidity=conditions.number("humidity", self.humidity),
            size=conditions.number("size", self.size),
            start=conditions.number("drying_age", self.start),
        )

    @property
    def conditions(self) -> Conditions:
        return Conditions(humidity=self.humidity, size=self.size, drying_age=self.start)


DRYING_CONDITIONS = ("humidity", "size", "drying_age")
"""The names of the conditions that make up a `Drying`."""

_LOWEST_HUMIDITY = 0.4
_SIZES = (20.0, 2000.0)
"""The range of notional sizes [mm] that is accepted without a caution. The laws state no limits,
but no specimen or member that they rest on lies outside."""


@dataclass(frozen=True)
class Scope:
    """The concretes and climates that a law was made for."""

    name: str
    strengths: tuple[float, float] = (0.0, math.inf)
    """The lowest and the highest mean strength [MPa]."""

    def remarks(self, strength: float, drying: Drying | None) -> list[Remark]:
        """A caution for each value outside the range. `drying` is None for sealed concrete."""
        found = []
        weakest, strongest = self.strengths
        if not weakest <= strength <= strongest:
            found.append(
                caution(
                    "outside-range",
                    f"A strength of {strength:g} MPa is outside the range of {self.name}, "
                    f"{weakest:g} to {strongest:g} MPa.",
                )
            )
        if drying is None:
            return found
        if drying.humidity < _LOWEST_HUMIDITY:
            found.append(
                caution(
                    "outside-range",
                    f"A humidity of {100 * drying.humidity:.4g} % is outside the range of "
                    f"{self.name}, {100 * _LOWEST_HUMIDITY:g} to 100 %.",
                )
            )
        thinnest, thickest = _SIZES
        if not thinnest <= drying.size <= thickest:
            found.append(
                caution(
                    "outside-range",
                    f"A notional size of {drying.size:g} mm is outside the range of {self.name}, "
                    f"{thinnest:g} to {thickest:g} mm. Sizes are in mm.",
                )
            )
        return found


CEB_1990_SCOPE = Scope("CEB 1990", (20.0, 88.0))
ACI_209_SCOPE = Scope("ACI 209")
EC2_2004_SCOPE = Scope("Eurocode 2 (2004)", (20.0, 98.0))
MC_2010_SCOPE = Scope("Model Code 2010", (20.0, 130.0))
B3_SCOPE = Scope("B3", (17.0, 70.0))

STAND_INS = {"fcm": "strength", "RH": "humidity", "h0": "size", "t0": "drying_age"}
"""The parameters of these laws that stand for a condition where none is stated."""


def stand_in_conditions(values: Mapping[str, float]) -> Conditions:
    """The conditions that the `STAND_INS` among `values` stand for."""
    return Conditions(
        **{
            condition: values[name] / CONDITIONS[condition].scale
            for name, condition in STAND_INS.items()
            if name in values
        }
    )


def strength_of(values: Mapping[str, float], conditions: Conditions) -> float:
    return conditions.number("strength", values["fcm"])


def drying_of(values: Mapping[str, float], conditions: Conditions) -> Drying | None:
    """The drying that `conditions` state, completed from the parameters; None if sealed."""
    if conditions.is_sealed:
        return None
    start = values.get("t0", Drying.start)
    return Drying(humidity=values["RH"] / 100, size=values["h0"], start=start).under(conditions)

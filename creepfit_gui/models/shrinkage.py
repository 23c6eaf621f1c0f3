"""The laws of shrinkage of the design codes and B3, and the form that they share.

    ε(t) = k_a ε_a(t/k_ta) + k_d ε_∞ S((t − t₀)/(k_t τ))

The first term is autogenous shrinkage, which is a property of the concrete. The second is drying
shrinkage, which belongs to the cross-section. Shortening is negative, and times are in days.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.remarks import Remark
from creepfit_gui.models.concrete import (
    ACI_209_SCOPE,
    B3_SCOPE,
    CEB_1990_SCOPE,
    CEMENTS,
    EC2_2004_SCOPE,
    MC_2010_SCOPE,
    Concrete,
    Drying,
    Scope,
)

Numbers = float | Array


class Factors(NamedTuple):
    """The factors that calibrate a law. With all of them at 1, the law is a pure prediction.

    Factors that are column vectors give one curve in each row.
    """

    autogenous: Numbers = 1.0
    """The factor k_a on autogenous shrinkage."""
    autogenous_time: Numbers = 1.0
    """The factor k_ta on the time scale of autogenous shrinkage."""
    drying: Numbers = 1.0
    """The factor k_d on drying shrinkage."""
    drying_time: Numbers = 1.0
    """The factor k_t on the time constant of drying."""


AS_PREDICTED = Factors()


class Development(NamedTuple):
    """How drying shrinkage grows from 0 to 1."""

    share: Callable[[Array], Array]
    """The function S, whose argument is the duration of drying over the time constant."""
    half: float
    """The argument at which S is 1/2."""


@dataclass(frozen=True, kw_only=True)
class ShrinkageLaw:
    """One law of shrinkage, as the parts of the formula at the top of this module."""

    id: str
    """The id, which is that of the creep model from the same source."""
    scope: Scope
    source: str
    final: Callable[[Concrete, Drying, Numbers], Numbers]
    """The final drying shrinkage ε_∞, given the time constant."""
    time_constant: Callable[[Concrete, Drying], float]
    """The time constant τ of drying [d]."""
    development: Development
    autogenous: Callable[[Concrete, Array], Array] | None = None
    """The autogenous shrinkage ε_a by age. A law without it counts all shrinkage as drying."""
    follows_diffusion: bool = True
    """Whether the time constant grows with the square of the size."""

    @property
    def name(self) -> str:
        return self.scope.name

    def autogenous_strain(
        self, concrete: Concrete, ages: ArrayLike, factors: Factors = AS_PREDICTED
    ) -> Array:
        reduced = np.asarray(ages, dtype=float) / factors.autogenous_time
        if self.autogenous is None:
            return np.zeros_like(reduced)
        return factors.autogenous * self.autogenous(concrete, reduced)

    def drying_strain(
        self,
        concrete: Concrete,
        drying: Drying | None,
        ages: ArrayLike,
        factors: Factors = AS_PREDICTED,
    ) -> Array:
        """The drying shrinkage at the ages. `drying` is None for sealed concrete."""
        ages = np.asarray(ages, dtype=float)
        if drying is None:
            return np.zeros_like(ages)
        time_constant = factors.drying_time * self.time_constant(concrete, drying)
        share = self.development.share(np.maximum(ages - drying.start, 0.0) / time_constant)
        return factors.drying * self.final(concrete, drying, time_constant) * share

    def strain(
        self,
        concrete: Concrete,
        drying: Drying | None,
        ages: ArrayLike,
        factors: Factors = AS_PREDICTED,
    ) -> Array:
        """The sum of autogenous and drying shrinkage since casting."""
        autogenous = self.autogenous_strain(concrete, ages, factors)
        return autogenous + self.drying_strain(concrete, drying, ages, factors)

    def half_time(
        self, concrete: Concrete, drying: Drying, factors: Factors = AS_PREDICTED
    ) -> float:
        """The days of drying after which half of the drying shrinkage has taken place."""
        time_constant = factors.drying_time * self.time_constant(concrete, drying)
        return float(self.development.half * time_constant)


# Shrinkage in the design codes. Days, MPa and mm; shortening is negative.

_HYPERBOLA = Development(share=lambda time: time / (1 + time), half=1.0)
_ROOT_OF_HYPERBOLA = Development(share=lambda time: np.sqrt(time / (1 + time)), half=1 / 3)

_BETA_SC = {"slow": 4.0, "normal": 5.0, "rapid": 8.0}
_ALPHA_BS = {"slow": 800.0, "normal": 700.0, "rapid": 600.0}
_ALPHA_DS1 = {"slow": 3.0, "normal": 4.0, "rapid": 6.0}
# Per MPa. The two codes differ for rapid cement.
_ALPHA_DS2_OF_EUROCODE = {"slow": 0.013, "normal": 0.012, "rapid": 0.011}
_ALPHA_DS2_OF_MODEL_CODE = {"slow": 0.013, "normal": 0.012, "rapid": 0.012}


def _humidity_factor(humidity: float, swelling_from: float = math.inf) -> float:
    """The humidity factor β_RH of the European codes."""
    return 0.25 if humidity >= swelling_from else -1.55 * (1 - humidity**3)


def _model_code_time(concrete: Concrete, drying: Drying) -> float:
    return 0.035 * drying.size**2


def _hydration(ages: Array) -> Array:
    """The share of autogenous shrinkage that has taken place."""
    return -np.expm1(-0.2 * np.sqrt(ages))


def _ceb_1990_final(concrete: Concrete, drying: Drying, time_constant: Numbers) -> float:
    # Far above the code's range of strengths the formula would turn to swelling.
    notional = max(160 + _BETA_SC[concrete.cement] * (90 - concrete.strength), 10.0)
    return 1e-6 * notional * _humidity_factor(drying.humidity, swelling_from=0.99)


def _eurocode_final(concrete: Concrete, drying: Drying, time_constant: Numbers) -> float:
    """The final drying shrinkage k_h ε_cd,0 (table 3.3 and eq. B.11)."""
    k_h = float(np.interp(drying.size, [100, 200, 300, 500], [1.0, 0.85, 0.75, 0.7]))
    decay = math.exp(-_ALPHA_DS2_OF_EUROCODE[concrete.cement] * concrete.strength)
    notional = 0.85e-6 * (220 + 110 * _ALPHA_DS1[concrete.cement]) * decay
    return k_h * notional * _humidity_factor(drying.humidity)


def _eurocode_autogenous(concrete: Concrete, ages: Array) -> Array:
    """The autogenous shrinkage (eq. 3.11 to 3.13)."""
    characteristic_strength = concrete.strength - 8
    return -2.5e-6 * max(characteristic_strength - 10, 0.0) * _hydration(ages)


def _mc_2010_final(concrete: Concrete, drying: Drying, time_constant: Numbers) -> float:
    decay = math.exp(-_ALPHA_DS2_OF_MODEL_CODE[concrete.cement] * concrete.strength)
    notional = 1e-6 * (220 + 110 * _ALPHA_DS1[concrete.cement]) * decay
    # A strong concrete dries itself, and so takes up water from air that is not saturated.
    beta_s1 = min((35 / concrete.strength) ** 0.1, 1.0)
    return notional * _humidity_factor(drying.humidity, swelling_from=0.99 * beta_s1)


def _mc_2010_autogenous(concrete: Concrete, ages: Array) -> Array:
    """The autogenous shrinkage, which the code calls basic shrinkage."""
    strength_factor = (concrete.strength / (60 + concrete.strength)) ** 2.5
    return -1e-6 * _ALPHA_BS[concrete.cement] * strength_factor * _hydration(ages)


def _aci_final(concrete: Concrete, drying: Drying, time_constant: Numbers) -> float:
    """The final shrinkage: 780e-6 times the correction factors γ, whose product is at least 0.2."""
    humidity, fines = drying.humidity, concrete.fines
    moist_curing = 1.202 - 0.2337 * math.log10(max(drying.start, 1.0))
    corrections = (
        1.0 if concrete.curing == "steam" else moist_curing,
        1.2 * math.exp(-0.00472 * drying.size / 2),
        0.89 + 0.00161 * concrete.slump,
        0.30 + 0.014 * fines if fines <= 50 else 0.90 + 0.002 * fines,
        0.75 + 0.00061 * concrete.cement_content,
        max(0.95 + 0.008 * concrete.air, 1.0),
    )
    air = 1.40 - 1.02 * humidity if humidity <= 0.8 else 3.0 - 3.0 * humidity
    # The floor must not make concrete shrink in saturated air.
    return -780e-6 * max(air * math.prod(corrections), min(air, 0.2))


def _aci_time(concrete: Concrete, drying: Drying) -> float:
    """The time constant [d] from the volume-to-surface ratio, which is half the notional size.

    A fixed 35 d would serve one size only.
    """
    exponent = min(0.0142 * drying.size / 2, 100.0)  # against overflow
    return 26.0 * math.exp(exponent)


CEB_1990_SHRINKAGE = ShrinkageLaw(
    id="ceb-1990",
    scope=CEB_1990_SCOPE,
    source="CEB-FIP Model Code 1990, clause 2.1.6.4.4",
    final=_ceb_1990_final,
    time_constant=_model_code_time,
    development=_ROOT_OF_HYPERBOLA,
)
ACI_209_SHRINKAGE = ShrinkageLaw(
    id="aci-209",
    scope=ACI_209_SCOPE,
    source="ACI 209R-92, as given in ACI 209.2R-08, appendix A.1.1",
    final=_aci_final,
    time_constant=_aci_time,
    development=_HYPERBOLA,
    follows_diffusion=False,
)
EC2_2004_SHRINKAGE = ShrinkageLaw(
    id="ec2-2004",
    scope=EC2_2004_SCOPE,
    source="EN 1992-1-1:2004, clause 3.1.4 and annex B.2",
    final=_eurocode_final,
    time_constant=lambda concrete, drying: 0.04 * drying.size**1.5,
    development=_HYPERBOLA,
    autogenous=_eurocode_autogenous,
    follows_diffusion=False,
)
MC_2010_SHRINKAGE = ShrinkageLaw(
    id="mc-2010",
    scope=MC_2010_SCOPE,
    source="fib Model Code 2010, clause 5.1.9.4.4",
    final=_mc_2010_final,
    time_constant=_model_code_time,
    development=_ROOT_OF_HYPERBOLA,
    autogenous=_mc_2010_autogenous,
)


# Shrinkage in model B3 (Bažant and Baweja), whose time constant its drying creep shares.

ALPHA_1 = {"normal": 1.0, "slow": 0.85, "rapid": 1.1}
"""B3's factor α₁, for cement of type I, II and III."""
ALPHA_2 = {"moist": 1.0, "steam": 0.75, "sealed": 1.2}


def b3_time_constant(strength: float, shape_factor: float, drying: Drying) -> float:
    """The time constant τ_sh [d], for a strength in MPa and a size in mm."""
    return 0.085 * drying.start**-0.08 * strength**-0.25 * (shape_factor * drying.size) ** 2


def b3_ultimate_shrinkage(strength: float, water: float, alpha: float, age: Numbers) -> Numbers:
    """The ultimate shrinkage ε_sh∞ [1e-6], for water in kg/m³, α = α₁α₂ and `age` t₀ + τ_sh [d]."""
    of_the_mix = alpha * (0.019 * water**2.1 * strength**-0.28 + 270)
    return of_the_mix * _relative_modulus(607.0) / _relative_modulus(age)


def _relative_modulus(age: Numbers) -> Numbers:
    return (age / (4 + 0.85 * age)) ** 0.5


def _b3_humidity_factor(humidity: float) -> float:
    """The humidity factor k_h. Under water the concrete swells."""
    if humidity <= 0.98:
        return 1 - humidity**3
    return float(np.interp(humidity, [0.98, 1.0], [1 - 0.98**3, -0.2]))


def _b3_final(concrete: Concrete, drying: Drying, time_constant: Numbers) -> Numbers:
    alpha = ALPHA_1[concrete.cement] * ALPHA_2[concrete.curing]
    age = drying.start + time_constant
    ultimate = b3_ultimate_shrinkage(concrete.strength, concrete.water, alpha, age)
    return -1e-6 * ultimate * _b3_humidity_factor(drying.humidity)


B3_SHRINKAGE = ShrinkageLaw(
    id="b3",
    scope=B3_SCOPE,
    source="Bažant and Baweja, model B3",
    final=_b3_final,
    time_constant=lambda concrete, drying: b3_time_constant(
        concrete.strength, concrete.shape_factor, drying
    ),
    development=Development(share=lambda time: np.tanh(np.sqrt(time)), half=math.atanh(0.5) ** 2),
)


# Every law of shrinkage. Of laws that fit alike, the first is preferred.

SHRINKAGE_LAWS: dict[str, ShrinkageLaw] = {
    law.id: law
    for law in (
        MC_2010_SHRINKAGE,
        B3_SHRINKAGE,
        CEB_1990_SHRINKAGE,
        EC2_2004_SHRINKAGE,
        ACI_209_SHRINKAGE,
    )
}


def find_shrinkage_law(id: str) -> ShrinkageLaw:
    if id not in SHRINKAGE_LAWS:
        raise InputError(
            f"There is no law of shrinkage '{id}'. Choose from {', '.join(SHRINKAGE_LAWS)}."
        )
    return SHRINKAGE_LAWS[id]


# Predicted shrinkage in place of a measurement.

STAND_IN_EXAMPLE = "fcm=38 rh=60 h0=150 ts=7"
"""An example of the text that `ShrinkageStandIn.parse` reads: strength [MPa], humidity [%],
notional size [mm] and the age at which drying starts [d]."""
_STRONGEST = 120.0


@dataclass(frozen=True)
class ShrinkageStandIn:
    """Shrinkage as CEB 1990 predicts it, in place of an unmeasured unloaded companion."""

    concrete: Concrete
    drying: Drying

    @staticmethod
    def parse(text: str) -> "ShrinkageStandIn":
        """Read text like the example, which "cement=slow" or "cement=rapid" may follow.

        Raises:
            ValueError: If the text is incomplete, or its values cannot be a concrete's.
        """
        given = dict(part.split("=") for part in text.lower().replace(",", " ").split())
        cement = given.pop("cement", "normal")
        if set(given) != {"fcm", "rh", "h0", "ts"} or cement not in CEMENTS:
            raise ValueError(text)
        strength, percent, size, start = (float(given[key]) for key in ("fcm", "rh", "h0", "ts"))
        # A humidity of 1 or less is a fraction, given where per cent is meant.
        in_range = 0 < strength < _STRONGEST and 1 < percent <= 100
        if not (in_range and 0 < size < math.inf and 0 <= start < math.inf):
            raise ValueError(text)
        return ShrinkageStandIn(
            Concrete(strength=strength, cement=cement),
            Drying(humidity=percent / 100, size=size, start=start),
        )

    def remarks(self) -> list[Remark]:
        """Cautions where the concrete or its climate is outside the code's range."""
        return CEB_1990_SHRINKAGE.scope.remarks(self.concrete.strength, self.drying)

    def shortening(self, ages: Array) -> Array:
        """The shrinkage since drying started, with shortening positive."""
        return -CEB_1990_SHRINKAGE.strain(self.concrete, self.drying, ages)

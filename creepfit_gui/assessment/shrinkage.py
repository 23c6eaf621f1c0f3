"""The shrinkage of a member: the choice of its law, its band, its remarks and a table of laws."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import CONDITIONS, SEALED, UNKNOWN, Conditions
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.core.statistics import central_range
from creepfit_gui.core.tables import Column, RowStyle, Table
from creepfit_gui.core.wording import listed, percent
from creepfit_gui.fitting.forecast.scope import why_not_concrete
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.fitting.shrinkage import (
    ShrinkageFit,
    ShrinkageTests,
    assumption,
    compare_shrinkage,
    fit_shrinkage,
    fixed_values,
    mentions_of,
    predicted_shrinkage,
    shrinkage_tests,
)
from creepfit_gui.models.concrete import Drying, stand_in_conditions
from creepfit_gui.models.shrinkage import SHRINKAGE_LAWS, Factors, find_shrinkage_law

_DRAWS = 400
"""The number of draws for each plausible law."""
_CLOSER = 0.9
"""The share of an earlier listed law's error below which a later law displaces it."""
_MUCH_CLOSER = 0.5
"""The share `_CLOSER` for a law whose half-time does not grow with the square of the size."""
_PLAUSIBLE_EXCESS = 0.05
"""The most by which a law's error may exceed the chosen law's for it to be in the band."""

# What the tests cannot tell, as standard deviations of a factor's logarithm. Set by judgement.
_BETWEEN_SPECIMENS = 0.06
_AMOUNT_PER_HUMIDITY = 0.5
_AMOUNT_PER_LOG_SIZE = 0.08
_TIME_PER_LOG_SIZE = 0.25
_UNSTATED_HUMIDITY = 0.15
_UNSTATED_SIZE = 0.8
_UNSEPARATED_AUTOGENOUS = 0.6


@dataclass(frozen=True, eq=False)
class MemberShrinkage:
    """A member's shrinkage. Strains are plain numbers, shortening is negative, ages are in days."""

    fit: ShrinkageFit
    plausible: tuple[ShrinkageFit, ...]
    """The laws that the band takes in, `fit` among them."""
    conditions: Conditions
    """What is stated of the member."""

    @property
    def name(self) -> str:
        """The name of the law."""
        return self.fit.law.name

    @property
    def is_measured(self) -> bool:
        """Whether the law was calibrated on any reading."""
        return self.fit.is_calibrated

    @property
    def drying(self) -> Drying | None:
        """How the member dries, with assumed values where none is stated; None if it is sealed."""
        return None if self.conditions.is_sealed else self._assumed_drying

    @property
    def start(self) -> float:
        """The age from which strains count unless another is given: that at which drying starts.

        Where that is not stated for a sealed member, it is the age of the tests' first reading.
        """
        tests = self.fit.tests
        is_stated = "drying_age" in self.conditions or "drying_age" in tests.usual
        if self.drying is None and tests.specimens and not is_stated:
            return min(specimen.start for specimen in tests.specimens)
        return self._assumed_drying.start

    @property
    def climate(self) -> Conditions:
        """The conditions for which the law is evaluated."""
        return self.drying.conditions if self.drying else Conditions(exposure=SEALED)

    def ages_after(self, days: ArrayLike) -> Array:
        """The ages after so many days of drying."""
        days = np.asarray(days, dtype=float)
        if not (np.isfinite(days).all() and (days >= 0).all()):
            raise InputError("A duration of drying must be zero or more days.")
        return self.start + days

    @cached_property
    def remarks(self) -> list[Remark]:
        return shrinkage_remarks(self.fit, self.conditions, self.drying, self.start)

    def by_fit(self, fit: ShrinkageFit) -> "MemberShrinkage":
        """The same member by this law alone."""
        return MemberShrinkage(fit, (fit,), self.conditions)

    def strain(self, ages: ArrayLike, since: float | None = None) -> Array:
        """Autogenous plus drying shrinkage at the ages, counted from the age `since`."""
        return self._strain(self.fit, self.fit.factors, ages, since)

    def autogenous_part(self, ages: ArrayLike, since: float | None = None) -> Array:
        without_drying = self.fit.factors._replace(drying=0.0)
        return self._strain(self.fit, without_drying, ages, since)

    def drying_part(self, ages: ArrayLike, since: float | None = None) -> Array:
        without_autogenous = self.fit.factors._replace(autogenous=0.0)
        return self._strain(self.fit, without_autogenous, ages, since)

    def band(self, ages: ArrayLike, since: float | None = None) -> tuple[Array, Array]:
        """The 90 % band of `strain`. Its low end is the greater shortening."""
        draws = [self._strain(fit, factors, ages, since) for fit, factors in self._draws]
        low, high = central_range(np.concatenate(draws))
        strain = self.strain(ages, since)
        return np.minimum(low, strain), np.maximum(high, strain)

    @property
    def _assumed_drying(self) -> Drying:
        tests = self.fit.tests
        tested = tests.drying[0] if tests.drying else Drying().under(tests.usual)
        return tested.under(self.conditions)

    def _strain(
        self, fit: ShrinkageFit, factors: Factors, ages: ArrayLike, since: float | None
    ) -> Array:
        ages = np.asarray(ages, dtype=float)
        at = np.append(self.start if since is None else since, ages)
        if not (np.isfinite(at).all() and (at >= 0).all()):
            raise InputError("Shrinkage needs ages of zero or more days.")
        strain = fit.law.strain(fit.tests.concrete, self.drying, at, factors)
        change = strain[..., 1:] - strain[..., :1]
        return change.reshape(change.shape[:-1] + ages.shape)

    @cached_property
    def _draws(self) -> list[tuple[ShrinkageFit, Factors]]:
        """For each plausible law, columns of factors drawn from its posterior."""
        normal = np.random.default_rng(0).standard_normal((len(Factors._fields), _DRAWS // 2))
        normal = np.hstack([normal, -normal])
        unknown = np.diag(np.array(self._transfer_deviation()) ** 2)
        draws = []
        for fit in self.plausible:
            deviations = np.linalg.cholesky(fit.covariance + unknown) @ normal
            drawn = np.array(fit.factors)[:, None] * np.exp(deviations)
            draws.append((fit, Factors(*drawn[:, :, None])))
        return draws

    def _transfer_deviation(self) -> Factors:
        """The standard deviation of each log factor that passing from specimen to member adds. It
        grows with the distance from the nearest specimen."""
        amount, time = [_BETWEEN_SPECIMENS], [_BETWEEN_SPECIMENS]
        member, tests = self._assumed_drying, self.fit.tests
        if tests.drying:
            size_step = min(abs(math.log(member.size / tested.size)) for tested in tests.drying)
            humidity_step = min(abs(member.humidity - tested.humidity) for tested in tests.drying)
            amount += [_AMOUNT_PER_LOG_SIZE * size_step, _AMOUNT_PER_HUMIDITY * humidity_step]
            time.append(_TIME_PER_LOG_SIZE * size_step)
        if self._rests_on_a_guess("humidity"):
            amount.append(_UNSTATED_HUMIDITY)
        if self._rests_on_a_guess("size"):
            time.append(_UNSTATED_SIZE)
        # In a drying member, what one part lacks the other makes up.
        unseparated = self.drying is None and tests.drying and not tests.has_sealed
        return Factors(
            autogenous=_UNSEPARATED_AUTOGENOUS if unseparated else _BETWEEN_SPECIMENS,
            autogenous_time=_BETWEEN_SPECIMENS,
            drying=math.hypot(*amount),
            drying_time=math.hypot(*time),
        )

    def _rests_on_a_guess(self, name: str) -> bool:
        tests, member_states_it = self.fit.tests, name in self.conditions
        if name in tests.usual:
            return False
        if tests.drying:
            # The specimens' value is a guess, which cancels out if the member shares it.
            return member_states_it
        return not member_states_it


def shrinkage_applies(result: FitResult, conditions: Conditions = UNKNOWN) -> bool:
    """Whether shrinkage is worth showing: it was measured, or the member is drying concrete."""
    if result.shrinkage:
        return True
    dries = result.material(conditions).conditions.is_drying
    return bool(dries) and why_not_concrete(result.curves) is None


def member_shrinkage(result: FitResult, conditions: Conditions = UNKNOWN) -> MemberShrinkage:
    """The shrinkage of the member that `result.material(conditions)` describes.

    A design code or B3 brings its own law. For any other model the measured shrinkage chooses
    the law, and without measurements it is the prediction of Model Code 2010.

    Raises:
        InputError: If the measured shrinkage cannot be shrinkage, or if none was measured and the
            creep tests are not of concrete.
    """
    if not result.shrinkage and (reason := why_not_concrete(result.curves)):
        raise InputError(
            f"No shrinkage was measured, and it can be predicted for concrete only: {reason}. "
            "Open a file of measured shrinkage with the tests."
        )
    material = result.material(conditions)
    tests = shrinkage_tests(result.shrinkage, result.curves, result.settings, result.cache)
    if result.model not in SHRINKAGE_LAWS:
        return forecast_shrinkage(tests, material.conditions)
    # The member is that of the creep, unless that would set a mere default against a specimen.
    stand_ins = fixed_values(result.model, result.settings) if tests.drying else material.values
    member = stand_in_conditions(stand_ins).updated(material.conditions)
    if result.is_predicted:
        fit = predicted_shrinkage(SHRINKAGE_LAWS[result.model], tests)
        return MemberShrinkage(fit, (fit,), member)
    return forecast_shrinkage(tests, member, result.model)


def forecast_shrinkage(
    tests: ShrinkageTests, member: Conditions = UNKNOWN, law: str | None = None
) -> MemberShrinkage:
    """The member's shrinkage by the law with the id `law`, or else the one that the tests favour.

    Where `member` states nothing, the conditions of the shrinkage specimens hold.
    """
    if member.is_drying is None and tests.has_sealed and not tests.drying:
        member = member.updated(Conditions(exposure=SEALED))
    candidates = compare_shrinkage(tests)
    if member.is_sealed:
        candidates = [fit for fit in candidates if fit.law.autogenous]
    fit = fit_shrinkage(find_shrinkage_law(law), tests) if law else _favoured(candidates)
    if not fit.is_calibrated:
        return MemberShrinkage(fit, (fit,), member)
    others = [other for other in candidates if _is_plausible_beside(other, fit)]
    return MemberShrinkage(fit, (fit, *others), member)


def _favoured(fits: Sequence[ShrinkageFit]) -> ShrinkageFit:
    """The fit that the drying tests favour. Specimens of one size cannot test a law's size effect,
    so the laws that follow diffusion theory are preferred."""
    best = fits[0]
    if not best.tests.drying:
        return best
    for fit in fits[1:]:
        share = _CLOSER if fit.law.follows_diffusion else _MUCH_CLOSER
        if _error(fit) < share * _error(best):
            best = fit
    return best


def _is_plausible_beside(fit: ShrinkageFit, chosen: ShrinkageFit) -> bool:
    # The size effect of ACI 209 is far from any other, and would swamp the band of a thick member.
    if fit.law.id == chosen.law.id or not fit.law.follows_diffusion:
        return False
    return _error(fit) <= _error(chosen) + _PLAUSIBLE_EXCESS


def _error(fit: ShrinkageFit) -> float:
    return fit.rel_rms or 0.0


# Where the shrinkage of a member goes beyond its tests or its law.

_USUAL_TEMPERATURES = (5.0, 30.0)
"""The range of temperatures [°C] of the Model Codes' laws."""
_POOR_FIT = 0.1


def shrinkage_remarks(
    fit: ShrinkageFit, member: Conditions, drying: Drying | None, start: float
) -> list[Remark]:
    """The remarks on a member's shrinkage. `member` holds its stated conditions, and `drying` those
    for which the law is evaluated."""
    strength = fit.tests.concrete.strength
    found = fit.tests.remarks() if fit.is_calibrated else []
    found += _sealed_remarks(fit, start) if drying is None else _drying_remarks(fit, member, drying)
    found += fit.law.scope.remarks(strength, drying)
    if fit.is_calibrated:
        found += _fit_remarks(fit)
    coldest, warmest = _USUAL_TEMPERATURES
    if member.temperature is not None and not coldest <= member.temperature <= warmest:
        found.append(
            caution(
                "outside-range",
                f"The laws of shrinkage are for {coldest:g} to {warmest:g} °C. They take no "
                f"account of the member's {member.temperature:.4g} °C.",
            )
        )
    return list(dict.fromkeys(found))


def _fit_remarks(fit: ShrinkageFit) -> list[Remark]:
    found = []
    for drying in fit.tests.drying:
        found += fit.law.scope.remarks(fit.tests.concrete.strength, drying)
    if fit.borrows_autogenous:
        found.append(
            caution(
                "borrowed-autogenous-shrinkage",
                f"{fit.law.name} has no autogenous shrinkage, so that of Model Code 2010 was "
                "fitted with it.",
            )
        )
    if (fit.rel_rms or 0.0) > _POOR_FIT:
        found.append(
            caution(
                "poor-shrinkage-fit",
                f"{fit.law.name} misses the measured shrinkage by {percent(fit.rel_rms)}.",
            )
        )
    return found


def _prediction(fit: ShrinkageFit, part: str) -> Remark:
    tests = fit.tests
    text = (
        f"The {part} shrinkage rests on no measurement. It is the prediction of {fit.law.name} "
        f"for a strength of {tests.concrete.strength:.4g} MPa, with a wide band."
    )
    if not tests.strength_is_known:
        text += " Give " + option("strength") + " with the tests, and fit again."
    return caution("predicted-shrinkage", text)


def _sealed_remarks(fit: ShrinkageFit, start: float) -> list[Remark]:
    remedy = " For a member that dries, give " + option("humidity") + " and " + option("size") + "."
    if fit.law.autogenous is None:
        return [
            caution(
                "sealed-member",
                f"The member is sealed, and {fit.law.name} has no autogenous shrinkage." + remedy,
            )
        ]
    found = [
        caution(
            "sealed-member",
            "The member is sealed, so it has only autogenous shrinkage, counted here from the age "
            f"of {start:.4g} d." + remedy,
        )
    ]
    if not fit.is_calibrated:
        found.append(_prediction(fit, "autogenous"))
    elif not fit.tests.has_sealed:
        found.append(
            caution(
                "inferred-autogenous-shrinkage",
                "No sealed specimen was measured. The autogenous shrinkage is inferred from the "
                "shape of the drying curves, and the band is widened for that.",
            )
        )
    return found


def _drying_remarks(fit: ShrinkageFit, member: Conditions, drying: Drying) -> list[Remark]:
    tested = fit.tests.drying if fit.is_calibrated else []
    if not tested:
        assumed = drying.conditions.without(*member, *fit.tests.usual)
        found = [_prediction(fit, "drying")]
        if assumed:
            found.append(
                caution(
                    "assumed-conditions",
                    f"For its shrinkage the member is taken to have {assumption(assumed)}. Give "
                    + mentions_of(assumed)
                    + ".",
                )
            )
        return found
    measured, wanted = [], []
    for name in ("size", "humidity"):
        condition, value = CONDITIONS[name], drying.conditions[name]
        values = [specimen.conditions[name] for specimen in tested]
        if not any(condition.is_same(value, other) for other in values):
            shown = listed(list(dict.fromkeys(map(condition.shown, values))), "or")
            article = "a" if name in fit.tests.usual else "an assumed"
            measured.append(f"{article} {name} of {shown}")
            wanted.append(condition.shown(value))
    if not wanted:
        return []
    return [
        caution(
            "untested-shrinkage",
            f"Shrinkage was measured at {listed(measured)}. {fit.law.name} carries it to "
            f"{listed(wanted)}, and the band is widened for that.",
        )
    ]


# The laws side by side


def shrinkage_table(member: MemberShrinkage, design_life: float) -> Table[ShrinkageFit]:
    """A table of the laws for the member. Strains count from drying, over the design life."""
    tests, drying, age = member.fit.tests, member.drying, member.start + design_life

    def strain(fit: ShrinkageFit) -> float:
        return float(member.by_fit(fit).strain(age))

    def is_used(fit: ShrinkageFit) -> bool:
        return fit.law.id == member.fit.law.id

    def is_in_band(fit: ShrinkageFit) -> bool:
        return any(fit.law.id == other.law.id for other in member.plausible)

    two_decimals = partial(Column, format="{:.2f}".format)
    in_millionths = partial(Column, unit="10⁻⁶", scale=1e6, format=lambda x: str(round(x)))
    columns: list[Column[ShrinkageFit]] = [
        Column("", lambda fit: fit.law.id, key="law"),
        Column("Law", lambda fit: fit.law.name, key="name", meaning="The law of shrinkage"),
        two_decimals(
            "RMS",
            lambda fit: fit.rel_rms,
            key="rel_rms",
            unit="%",
            scale=100,
            meaning="RMS of fit − data, over RMS of the data, with readings even in log time",
        ),
        two_decimals(
            "Autogenous ×",
            lambda fit: float(fit.factors.autogenous) if fit.law.autogenous else None,
            key="autogenous_factor",
            meaning="The fitted factor on the law's autogenous shrinkage",
        ),
        two_decimals(
            "Drying ×",
            lambda fit: float(fit.factors.drying) if tests.drying else None,
            key="drying_factor",
            meaning="The fitted factor on the law's drying shrinkage",
        ),
        Column(
            "Half-time",
            lambda fit: fit.law.half_time(tests.concrete, drying, fit.factors) if drying else None,
            key="half_time",
            unit="d",
            format=lambda days: f"{days:.0f}" if 100 <= days < 1e6 else f"{days:.3g}",
            meaning="When the member has half of its drying shrinkage",
        ),
        in_millionths(
            "Member",
            strain,
            key="strain",
            meaning="The member's shrinkage after the design life, by the fitted law",
        ),
        in_millionths(
            "Unfitted",
            lambda fit: strain(predicted_shrinkage(SHRINKAGE_LAWS[fit.law.id], tests)),
            key="predicted_strain",
            meaning="The same as the law predicts it from the strength, without the tests",
        ),
        Column("", is_used, key="used"),
        Column("", is_in_band, key="in_band"),
        Column(
            "Use",
            lambda fit: "used" if is_used(fit) else "in the band" if is_in_band(fit) else "",
            meaning="Whether the member's shrinkage is by this law, or its band takes the law in",
        ),
    ]
    fits = [member.fit if is_used(fit) else fit for fit in compare_shrinkage(tests)]
    return Table(columns, fits, lambda fit: RowStyle.STRONG if is_used(fit) else RowStyle.PLAIN)

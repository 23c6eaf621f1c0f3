"""Calibrating the laws of shrinkage on measured curves, and passing the half-time on to creep."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.binning import bin_means, first_rows
from creepfit_gui.core.cache import Cache
from creepfit_gui.core.conditions import CONDITIONS, UNKNOWN, Conditions
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import joined, option
from creepfit_gui.core.outliers import find_outliers
from creepfit_gui.core.remarks import Remark, caution, information
from creepfit_gui.core.statistics import rms
from creepfit_gui.core.wording import counted, listed
from creepfit_gui.fitting.settings import Constraint, FitSettings
from creepfit_gui.models.concrete import DRYING_CONDITIONS, Concrete, Drying, stand_in_conditions
from creepfit_gui.models.declaration import Model, is_predicted
from creepfit_gui.models.shrinkage import (
    AS_PREDICTED,
    MC_2010_SHRINKAGE,
    SHRINKAGE_LAWS,
    Factors,
    ShrinkageLaw,
)

# Preparing the measured shrinkage: its concrete, and how each specimen dried

BINS_PER_DECADE = 10
_LEAST_OUTLIER = 50e-6
"""The least jump in strain that can be an outlier. Shrinkage starts at zero, where a gauge's last
digit is a large share of the reading."""

# The parameters of the codes and of B3 that describe the concrete, and their fields in Concrete
_CONCRETE_SETTINGS = {
    "fcm": "strength",
    "c": "cement_content",
    "w": "water",
    "agg": "aggregate",
    "slump": "slump",
    "fines": "fines",
    "air": "air",
    "ks": "shape_factor",
}
_CONCRETE_OPTIONS = ("cement", "curing")


@dataclass(frozen=True, eq=False)
class ShrinkageSpecimen:
    """The fitted points of one shrinkage curve."""

    curve: ShrinkageCurve
    drying: Drying | None
    """How the specimen dried, or None if it is sealed."""
    start: float
    """The age that its durations and strains count from [d]."""
    duration: Array
    strain: Array
    assumed: Conditions
    """The conditions that it needs and does not state."""
    outliers: NDArray[np.intp]
    """The rows of the curve that are left out, since no specimen can have given them."""

    @property
    def ages(self) -> Array:
        return self.start + self.duration


@dataclass(frozen=True, eq=False)
class ShrinkageTests:
    """All that is known of a concrete's shrinkage. There may be no specimens."""

    specimens: tuple[ShrinkageSpecimen, ...]
    concrete: Concrete
    strength_is_known: bool
    usual: Conditions
    """How the drying specimens dried, those under load included, as far as that is stated."""
    fits: Cache = field(default_factory=Cache, repr=False)
    """The cached fit of each law to these tests."""

    @property
    def has_sealed(self) -> bool:
        return any(specimen.drying is None for specimen in self.specimens)

    @property
    def drying(self) -> list[Drying]:
        return [specimen.drying for specimen in self.specimens if specimen.drying]

    def remarks(self) -> list[Remark]:
        """What was assumed or left out, for which curve, and how to put it right."""
        assumed = [
            caution(
                "assumed-conditions",
                f"Shrinkage '{specimen.curve.name}' does not state all its conditions, so it is "
                f"taken to have {assumption(specimen.assumed)}. Give "
                + mentions_of(specimen.assumed)
                + " with that test, and fit again.",
            )
            for specimen in self.specimens
            if specimen.assumed
        ]
        return assumed + [_left_out(s) for s in self.specimens if s.outliers.size]


def _left_out(specimen: ShrinkageSpecimen) -> Remark:
    curve, first = specimen.curve, specimen.outliers[0]
    return caution(
        "outliers",
        f"Shrinkage '{curve.name}' is fitted without {counted(specimen.outliers.size, 'reading')} "
        f"far off the curve, such as {1e6 * curve.strain[first]:.0f} µm/m after "
        f"{curve.duration[first]:.4g} d. Check the file.",
    )


def assumption(assumed: Conditions) -> str:
    """The assumed conditions in words, such as "humidity 60 % and size 75 mm"."""
    return listed([assumed.only([name]).describe() for name in assumed])


def mentions_of(conditions: Conditions) -> str:
    """The options that set these conditions, as a list for a message."""
    return joined(", ", (option(name) for name in conditions))


def shrinkage_tests(
    shrinkage: Sequence[ShrinkageCurve],
    curves: Sequence[Curve],
    settings: FitSettings,
    cache: Cache,
) -> ShrinkageTests:
    """The measured shrinkage, ready to be fitted.

    The creep `curves` and the values fixed for the codes supply what the shrinkage does not state.
    """
    stated = [curve.conditions for curve in shrinkage] + [curve.conditions for curve in curves]
    strengths = [known.strength for known in stated if known.strength is not None]
    described: dict[str, float | str] = {"strength": float(np.mean(strengths))} if strengths else {}
    described |= _set_by_user(settings)
    concrete = Concrete(**described)  # type: ignore[arg-type]
    stated += [stand_in_conditions(fixed_values(model, settings)) for model in SHRINKAGE_LAWS]
    inputs = (tuple(shrinkage), concrete, "strength" in described, _usual_drying(stated))
    return cache.get("shrinkage tests", inputs, lambda: _tests(*inputs))


def _tests(
    shrinkage: tuple[ShrinkageCurve, ...],
    concrete: Concrete,
    strength_is_known: bool,
    usual: Conditions,
) -> ShrinkageTests:
    specimens = (_specimen(curve, usual) for curve in shrinkage)
    with_readings = tuple(specimen for specimen in specimens if specimen.duration.size)
    return ShrinkageTests(with_readings, concrete, strength_is_known, usual)


def _set_by_user(settings: FitSettings) -> dict[str, float | str]:
    """What the user has set of the concrete. There is only one, so it holds for every law."""
    described: dict[str, float | str] = {}
    for model in reversed(SHRINKAGE_LAWS):
        fixed, options = fixed_values(model, settings), settings.of_model(model).options
        described |= {
            field: fixed[name] for name, field in _CONCRETE_SETTINGS.items() if name in fixed
        }
        described |= {name: options[name] for name in _CONCRETE_OPTIONS if name in options}
    return described


def fixed_values(model: str, settings: FitSettings) -> dict[str, float]:
    constraints = settings.of_model(model).constraints
    return {name: given.value for name, given in constraints.items() if given.value is not None}


def _usual_drying(stated: Sequence[Conditions]) -> Conditions:
    """Each condition from the first specimen that states it, drying specimens first."""
    usual = UNKNOWN
    for conditions in sorted(stated, key=lambda known: known.is_sealed):
        usual = conditions.only(DRYING_CONDITIONS).updated(usual)
    return usual


def _specimen(curve: ShrinkageCurve, usual: Conditions) -> ShrinkageSpecimen:
    drying = Drying().under(usual).under(curve.conditions)
    if curve.start and "drying_age" not in usual:
        # A drying companion is not read before it dries.
        drying = replace(drying, start=min(drying.start, curve.start))
    needed = list(DRYING_CONDITIONS)
    if curve.conditions.is_sealed:
        needed = ["drying_age"] if curve.start is None else []
    missing = [name for name in CONDITIONS if name in needed and name not in curve.conditions]
    outliers = find_outliers(curve.duration, curve.strain, least_jump=_LEAST_OUTLIER)
    duration, strain = np.delete(curve.duration, outliers), np.delete(curve.strain, outliers)
    duration, strain = bin_means(duration, strain, first_rows(duration, BINS_PER_DECADE))
    return ShrinkageSpecimen(
        curve=curve,
        drying=None if curve.conditions.is_sealed else drying,
        start=drying.start if curve.start is None else curve.start,
        duration=duration[duration > 0],
        strain=strain[duration > 0],
        assumed=drying.conditions.only(missing),
        outliers=outliers,
    )


# Calibrating a law
#
# While drying shrinkage grows with the root of time, the readings fix k_d²/k_t and neither factor
# alone. So each factor has a log-normal prior around the law's prediction, and the fit is the mode
# of the posterior. The prior's pull fades as the law fits better, and exact curves are recovered.

PRIOR_DEVIATION = Factors(autogenous=0.6, autogenous_time=1.0, drying=0.35, drying_time=1.0)
"""The standard deviation of each factor's logarithm before any test. Set by judgement."""
_PRIOR = np.array(PRIOR_DEVIATION)
_FARTHEST = 12.0
"""The limit of the search for each factor, in standard deviations of its prior."""
_INDEPENDENT_PER_DECADE = 3.0
"""The most independent readings in a factor of ten in time. Neighbours share their error."""
_LEAST_NOISE = 0.02
"""The least noise for the posterior's width, over the RMS reading. No law has the true shape."""
_PASSES = 8


@dataclass(frozen=True, eq=False)
class ShrinkageFit:
    """One law, calibrated on the tests. Without specimens it is the law's prediction."""

    law: ShrinkageLaw
    tests: ShrinkageTests
    factors: Factors
    covariance: Array
    """The covariance of the logarithms of the factors."""
    is_calibrated: bool

    def on_specimen(self, specimen: ShrinkageSpecimen, duration: Array) -> Array:
        """The strain since the specimen's start."""
        ages = specimen.start + np.append(0.0, duration)
        strain = self.law.strain(self.tests.concrete, specimen.drying, ages, self.factors)
        return strain[1:] - strain[0]

    def misfit(self) -> Array:
        return np.concatenate(
            [self.on_specimen(s, s.duration) - s.strain for s in self.tests.specimens]
        )

    @property
    def rel_rms(self) -> float | None:
        """RMS(fit − data)/RMS(data) of all specimens, with ten bins per factor of ten in time."""
        scale = _typical_strain(self.tests)
        return rms(self.misfit()) / scale if scale else None

    @property
    def borrows_autogenous(self) -> bool:
        return self.law is not SHRINKAGE_LAWS[self.law.id]


def predicted_shrinkage(law: ShrinkageLaw, tests: ShrinkageTests) -> ShrinkageFit:
    """The law as its source gives it, whatever was measured."""
    return ShrinkageFit(law, tests, AS_PREDICTED, np.diag(_PRIOR**2), is_calibrated=False)


def compare_shrinkage(tests: ShrinkageTests) -> list[ShrinkageFit]:
    return [fit_shrinkage(law, tests) for law in SHRINKAGE_LAWS.values()]


def fit_shrinkage(law: ShrinkageLaw, tests: ShrinkageTests) -> ShrinkageFit:
    """The law, calibrated on the tests. Raises InputError if they cannot be shrinkage."""
    return tests.fits.get(law.id, law, lambda: _calibrated(law, tests))


def _calibrated(law: ShrinkageLaw, tests: ShrinkageTests) -> ShrinkageFit:
    from scipy.optimize import least_squares

    for specimen in tests.specimens:
        _check_plausible(specimen)
    scale = _typical_strain(tests)
    if not scale:
        return predicted_shrinkage(law, tests)
    if law.autogenous is None and tests.has_sealed:
        law = replace(law, autogenous=MC_2010_SHRINKAGE.autogenous)
    prior = predicted_shrinkage(law, tests)
    weights = np.concatenate([_weights(specimen) for specimen in tests.specimens]) / scale

    def with_scores(scores: Array) -> ShrinkageFit:
        """The fit for these scores: the log factors over their prior standard deviations."""
        return replace(prior, factors=Factors(*np.exp(scores * _PRIOR).tolist()))

    def rows(scores: Array, noise: float) -> Array:
        return np.concatenate([weights * with_scores(scores).misfit() / noise, scores])

    # The noise is what the fit leaves over, so the two are found in turns.
    scores, noise = np.zeros(_PRIOR.size), _LEAST_NOISE
    for _ in range(_PASSES):
        found = least_squares(rows, scores, args=(noise,), bounds=(-_FARTHEST, _FARTHEST))
        scores, assumed_noise = found.x, noise
        noise = max(rms(with_scores(scores).misfit()) / scale, 1e-6)
        if math.isclose(noise, assumed_noise, rel_tol=0.05):
            break
    sensitivity = np.asarray(found.jac)[: weights.size] * assumed_noise / max(noise, _LEAST_NOISE)
    of_scores = np.linalg.inv(sensitivity.T @ sensitivity + np.eye(_PRIOR.size))
    covariance = of_scores * np.outer(_PRIOR, _PRIOR)
    return replace(with_scores(scores), covariance=covariance, is_calibrated=True)


def _typical_strain(tests: ShrinkageTests) -> float:
    if not tests.specimens:
        return 0.0
    return rms(np.concatenate([specimen.strain for specimen in tests.specimens]))


def _weights(specimen: ShrinkageSpecimen) -> Array:
    count = specimen.duration.size
    decades = math.log10(specimen.duration[-1] / specimen.duration[0])
    independent = min(1 + _INDEPENDENT_PER_DECADE * decades, count)
    return np.full(count, math.sqrt(independent / count))


_LARGEST = 0.01
"""The largest plausible strain. Even cement paste alone shrinks less."""
_CLEAR_SWELLING = 20e-6
_DRY_AIR = 0.85
"""The humidity below which no law lets concrete swell."""


def _check_plausible(specimen: ShrinkageSpecimen) -> None:
    name, last = specimen.curve.name, float(specimen.strain[-1])
    largest = float(np.abs(specimen.strain).max())
    if largest > _LARGEST:
        raise InputError(
            f"Shrinkage '{name}' reaches {100 * largest:.3g} %, which no concrete does. "
            "Check its unit."
        )
    if specimen.drying and specimen.drying.humidity < _DRY_AIR and last > _CLEAR_SWELLING:
        raise InputError(
            f"Shrinkage '{name}' grows longer by {1e6 * last:.3g} µm/m while it dries. "
            "Shortening must be negative: check its sign and its humidity."
        )


# In model B3 drying creep and shrinkage share one half-time, which shrinkage tells best.


def shared_half_time(
    model: Model,
    curves: Sequence[Curve],
    shrinkage: Sequence[ShrinkageCurve],
    settings: FitSettings,
) -> tuple[FitSettings, list[Remark]]:
    """The settings with the factor k_t fixed by the measured shrinkage, and a remark on that."""
    chosen = settings.of_model(model.id)
    if (
        not model.shares_shrinkage_half_time
        or "k_t" in chosen.constraints
        or is_predicted(chosen.options)
    ):
        return settings, []
    tests = shrinkage_tests(shrinkage, curves, settings.only_for(model.id), Cache())
    if not tests.drying:
        return settings, []
    try:
        fit = fit_shrinkage(SHRINKAGE_LAWS[model.id], tests)
    except InputError as problem:
        return settings, [
            caution("shrinkage-not-used", "The measured shrinkage was not used. " + problem.message)
        ]
    fixed = {**chosen.constraints, "k_t": Constraint(float(fit.factors.drying_time))}
    drying = tests.drying[0]
    remark = information(
        "shared-half-time",
        "Drying creep shares its half-time with the measured shrinkage: "
        f"{fit.law.half_time(tests.concrete, drying, fit.factors):.3g} d at a size of "
        f"{drying.size:g} mm.",
    )
    return settings.with_model(model.id, replace(chosen, constraints=fixed)), [remark]

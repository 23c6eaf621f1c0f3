"""The material as the chain that a solver takes: for one age, or as a table over the ages."""

import math
from bisect import insort
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.core.units import DAYS_PER
from creepfit_gui.core.wording import counted, percent
from creepfit_gui.export.declaration import Law, Request, usage_note
from creepfit_gui.export.request import model_curves
from creepfit_gui.export.text import Units, to_digits
from creepfit_gui.material.chains import exact_chain_of
from creepfit_gui.mechanics.chain_fitting import (
    SLOWEST,
    Chain,
    CurveSet,
    Form,
    LeanUnits,
    error_scale,
    evaluate,
    largest_error,
    signed_amplitudes,
)
from creepfit_gui.mechanics.chains import KelvinChain, MaxwellChain, kelvin_unit

# The material as a chain for one age, in the form and within the limits that a solver has.

FORM_OF: dict[Kind, Form] = {"creep": "kelvin", "relaxation": "maxwell"}
RATIO_DIGITS = 13
"""The digits for solvers that find the long-term modulus as a difference, which loses digits."""

_SHARE_OF_TOLERANCE = 0.97
"""The share of the tolerance that a chain may use. The rest is left for rounding the numbers."""
_LEAST_SPRING = 1e-4
"""The least elastic compliance, as a share of the compliance at the shortest duration."""
_LEAST_LONG_TERM = 1e-9
"""The least long-term modulus, as a share of the instantaneous modulus."""


def lean_chain(request: Request, remarks: list[Remark], most: int | None = None) -> Chain:
    """The Kelvin chain with the model's J, or the Maxwell chain with its R, in few units."""
    form = FORM_OF[request.kind]
    exact = exact_chain_of(request.material, form, request.age)
    if exact is not None and most is not None and exact.times.size > most:
        exact = None
    if exact is not None and request.options.tolerance is None and _is_short(exact, request):
        return exact
    known_times = request.material.times if exact is None else exact.times
    curves = CurveSet(form, request.durations, model_curves(request, (request.age,)))
    lean = curves.fewest_units(_SHARE_OF_TOLERANCE * request.tolerance, known_times, most)
    if not lean.amplitudes.any():
        raise InputError(
            f"No chain of springs and dashpots has this fit's {request.kind} over these load "
            "durations, because it is not positive. Choose another range, age or model."
        )
    if exact is not None and exact.times.size <= lean.times.size:
        return exact
    if lean.error <= request.tolerance:
        remarks.append(usage_note(fewest_units_note(request, lean.times.size)))
    build = KelvinChain if form == "kelvin" else MaxwellChain
    return build(float(lean.amplitudes[0, 0]), lean.times, lean.amplitudes[0, 1:])


def _is_short(chain: Chain, request: Request) -> bool:
    """Whether the chain has at most about one unit for each factor of ten in time. Users choose
    such chains, and expect to see them again."""
    shortest, longest = request.span
    return chain.times.size <= math.log10(longest / shortest) + 2


def fewest_units_note(request: Request, count: int) -> str:
    return (
        f"The chain has {counted(count, 'unit')}, the fewest that were found to hold "
        + f"{percent(request.tolerance)} ("
        + option("tolerance")
        + "). Creep that is over before the valid range starts counts as elastic."
    )


def chain_error(request: Request, chain: Chain) -> float:
    found = chain_law(chain).response(request.kind, request.durations, request.age)
    return largest_error(found, model_curves(request, (request.age,))[0])


def as_kelvin(chain: Chain) -> KelvinChain:
    return chain if isinstance(chain, KelvinChain) else chain.to_kelvin()


def as_maxwell(chain: Chain) -> MaxwellChain:
    return chain if isinstance(chain, MaxwellChain) else chain.to_maxwell()


def solver_chain(request: Request, remarks: list[Remark], most: int | None = None) -> Chain:
    """A chain with the elastic spring that solvers need. Its two forms are the same material."""
    chain = lean_chain(request, remarks, most)
    if isinstance(chain, MaxwellChain):
        return chain
    least = _least_spring(request)
    if chain.instant >= least:
        return chain
    over = chain.times < request.span[0] / 8
    spring = chain.instant + float(chain.compliances[over].sum())
    if spring >= least:
        remarks.append(
            usage_note(
                "The fit has no elastic part, so the creep that is over before the valid range "
                "starts stands in for it."
            )
        )
    spring = with_spring(spring, request, remarks)
    return KelvinChain(spring, chain.times[~over], chain.compliances[~over], chain.fluidity)


def _least_spring(request: Request) -> float:
    first = np.abs(model_curves(request, request.ages[-1:])[0])
    return _LEAST_SPRING * float(error_scale(first)[0])


def with_spring(spring: float, request: Request, remarks: list[Remark]) -> float:
    """The elastic compliance [1/MPa], raised with a caution if a solver could not invert it."""
    least = _least_spring(request)
    if spring >= least:
        return spring
    modulus = 1 / (least * request.units.mpa)
    remarks.append(
        caution(
            "stiff-spring",
            "There is no elastic part, which the solver needs, so this export adds a very stiff "
            f"spring of {modulus:.3g} {request.units.stress}. That is not the material's modulus: "
            "a step without creep will be far too stiff. Fix the elastic part and fit again, or "
            "start the range later ("
            + option("from_duration")
            + ") so that fast creep counts as elastic.",
        )
    )
    return least


def _with_long_term(chain: MaxwellChain, request: Request, remarks: list[Remark]) -> MaxwellChain:
    """The chain with a positive long-term modulus, so that its Prony ratios sum to below 1."""
    floor = _LEAST_LONG_TERM * chain.instant_modulus
    if request.options.constant_bulk:
        floor *= 2 * (1 + request.options.poisson) / 3  # a bar ends with E = 3G
    if chain.long_term >= floor:
        return chain
    remarks.append(
        caution(
            "long-term-floor",
            "The material relaxes completely, which this solver does not allow, so this export "
            f"adds a floor: a long-term modulus of {_LEAST_LONG_TERM:g} of the instantaneous one.",
        )
    )
    moduli = chain.moduli * (chain.instant_modulus - floor) / chain.moduli.sum()
    return MaxwellChain(floor, chain.times, moduli)


def shear_chain(request: Request, remarks: list[Remark], most: int | None) -> MaxwellChain:
    """The chain of G(x) [MPa] that gives a bar the model's response, or else G as measured."""
    chain, poisson = solver_chain(request, remarks, most), request.options.poisson
    if request.keeps_measured_shear:
        remarks.append(
            usage_note(
                "Constant bulk modulus: the shear modulus is as fitted, and the Poisson ratio "
                "rises from its instantaneous value. The error is that of the shear modulus."
            )
        )
    if request.keeps_measured_shear or not request.options.constant_bulk:
        return _scaled(as_maxwell(chain), 1 / (2 * (1 + poisson)))
    remarks.append(
        usage_note(
            "Constant bulk modulus: only shear creeps, by as much as gives a bar the model's "
            "response, and the Poisson ratio rises from its instantaneous value."
        )
    )
    # A bar has J = J_G/3 + 1/(9K), so shear takes three times its creep.
    bar = as_kelvin(chain)
    instant = 2 * (1 + poisson) * bar.instant
    return KelvinChain(instant, bar.times, 3 * bar.compliances, 3 * bar.fluidity).to_maxwell()


def _scaled(chain: MaxwellChain, factor: float) -> MaxwellChain:
    return MaxwellChain(factor * chain.long_term, chain.times, factor * chain.moduli)


def prony_series(
    request: Request, remarks: list[Remark], most: int | None
) -> tuple[float, Array, Array]:
    """The instantaneous modulus, the shear ratios and their times, in the solver's units."""
    shear = _with_long_term(shear_chain(request, remarks, most), request, remarks)
    young = 2 * (1 + request.options.poisson) * shear.instant_modulus / request.units.mpa
    return young, shear.moduli / shear.instant_modulus, shear.times / request.units.days


def chain_law(chain: Chain) -> Law:
    return Law(
        creep=lambda x, age: as_kelvin(chain).compliance(x),
        relaxation=lambda x, age: as_maxwell(chain).relaxation(x),
    )


def bar_law(shear: MaxwellChain, bulk: MaxwellChain) -> Law:
    """The response of a bar, J = J_G/3 + J_K/9, from the relaxation of G and of K."""
    g, k = shear.to_kelvin(), bulk.to_kelvin()
    # Times that differ only by rounding are one unit, or the chain could not be converted.
    if k.times.size == g.times.size and np.allclose(k.times, g.times, rtol=1e-9, atol=0):
        k = replace(k, times=g.times)
    bar = KelvinChain(
        g.instant / 3 + k.instant / 9,
        np.append(g.times, k.times),
        np.append(g.compliances / 3, k.compliances / 9),
        g.fluidity / 3 + k.fluidity / 9,
    )
    return replace(chain_law(bar), in_shear=chain_law(_scaled(shear, g.instant / bar.instant)))


def prony_law(
    young: float, poisson: float, shear: tuple[Array, Array], bulk: tuple[Array, Array]
) -> Law:
    """A bar's law from the instantaneous modulus [MPa] and each series' ratios and times [d]."""
    g, k = (
        MaxwellChain(modulus * (1 - ratios.sum()), times, modulus * ratios)
        for modulus, (ratios, times) in (
            (young / (2 * (1 + poisson)), shear),
            (young / (3 * (1 - 2 * poisson)), bulk),
        )
    )
    return bar_law(g, k)


# The material as a table of chains over the ages of a run, with one set of times.

SHARE_FOR_UNITS, SHARE_FOR_AGES = 0.75, 0.2
"""The shares of the tolerance for fitting the units and for interpolating between ages. A row costs
a solver nothing, while a unit costs six state variables."""


@dataclass(frozen=True, eq=False)
class AgingTable:
    """Chains with one set of times, for rising ages at loading; interpolate in log age.

    Kelvin: J(x, t') = spring + Σ units·K(x, τ) [1/MPa].
    Maxwell: R(x, t') = spring + Σ units·exp(−x/τ) [MPa].
    """

    form: Form
    times: Array
    ages: Array
    amplitudes: Array
    """The amplitudes, with a row for each age: the spring's, then those of the units."""

    @staticmethod
    def of_chain(chain: Chain, age: float) -> "AgingTable":
        """A table of one row, for a material that does not age and has no free dashpot."""
        ages = np.array([age])
        if isinstance(chain, KelvinChain):
            row = np.append(chain.instant, chain.compliances)
            return AgingTable("kelvin", chain.times, ages, row[None])
        row = np.append(chain.long_term, chain.moduli)
        return AgingTable("maxwell", chain.times, ages, row[None])

    @staticmethod
    def of_units(request: Request, ages: Array, units: LeanUnits) -> "AgingTable":
        return AgingTable(FORM_OF[request.kind], units.times, ages, units.amplitudes)

    def at(self, age: float) -> Chain:
        log_ages = np.log(self.ages)
        row = np.array([np.interp(np.log(age), log_ages, column) for column in self.amplitudes.T])
        build = KelvinChain if self.form == "kelvin" else MaxwellChain
        return build(float(row[0]), self.times, row[1:])

    def law(self, shift: float = 0.0) -> Law:
        """The table as a law. The solver takes the concrete for `shift` days older than it is."""
        if self.ages.size == 1:
            return chain_law(self.at(self.ages[0]))

        def response(x: Array, age: float) -> Array:
            return evaluate(self.at(age + shift), x)

        return Law(creep=response) if self.form == "kelvin" else Law(relaxation=response)

    def ages_with_negative_springs(self) -> Array:
        """The ages where the equivalent rate-type Kelvin chain has a spring E = Ê − τ dÊ/dt < 0.

        Ê is the inverse of a unit's amplitude (Bažant and Wu 1973, eq. 16).
        """
        if self.form != "kelvin" or self.ages.size < 2:
            return np.zeros(0)
        units = self.amplitudes[:, 1:]
        moduli = 1 / np.where(units > 0, units, np.nan)
        springs = moduli - self.times * np.gradient(moduli, self.ages, axis=0)
        return self.ages[(springs < 0).any(axis=1)]


def curves_at(request: Request, ages: Array, slowest: float = SLOWEST) -> CurveSet:
    curves = model_curves(request, tuple(ages))
    return CurveSet(FORM_OF[request.kind], request.durations, curves, slowest)


def table_ages(request: Request, most: int, tolerance: float, *, also_linear: bool) -> Array:
    """Ages up to the end of the run, closest where the model changes fastest.

    Starting from the tested ages, the interval in which interpolation is worst is halved until
    all are within the relative `tolerance`: in log age, and if `also_linear` in age as well.
    """
    first, last = request.age, request.ages[-1]
    tested = [age for age in request.result.coverage.ages if 1.001 * first < age < last / 1.001]
    ages = np.union1d(tested if len(tested) < most / 3 else [], [first, last]).tolist()

    @cache
    def curve(age: float) -> Array:
        return model_curves(request, (age,))[0]

    @cache
    def error(low: float, high: float) -> float:
        if high > 4 * low:  # too wide to be judged by its middle
            return high / low
        between = (curve(low) + curve(high)) / 2
        in_log = largest_error(between, curve(math.sqrt(low * high)))
        if also_linear:
            return max(in_log, largest_error(between, curve((low + high) / 2)))
        return in_log

    while len(ages) < most:
        low, high = max(pairwise(ages), key=lambda ends: error(*ends))
        if error(low, high) < tolerance:
            break
        insort(ages, math.sqrt(low * high))
    return np.array(ages)


# Very slow Kelvin units in a solver that takes 1 − exp(−Δt/τ) as it is written.
#
# The exponential algorithm gives a unit the compliance J (1 − λ) in a step, with λ = (τ/Δt)(1 −
# exp(−Δt/τ)). In double precision the difference is off by up to 2⁻⁵⁴, so each change of load
# leaves a false strain of up to J τ 2⁻⁵⁴/Δt. A unit that stands for steady flow has a huge J and a
# huge τ, and then that outgrows the elastic strain. code_aster does this (its routine nmgran).

LOADING_TIME = DAYS_PER["s"]
"""The length of the loading step [d]. Users apply a load in a step of one second."""
MOST_STAND_INS = 3
_ROUNDING = 2.0**-54


def rounded_compliance(chain: KelvinChain, x: Array, units: Units) -> Array:
    """J [1/MPa] with the false strain that a load applied in one second leaves."""
    ratio = (LOADING_TIME / units.days) / (chain.times / units.days)
    false = (-np.expm1(-ratio) - (1 - np.exp(-ratio))) / ratio * chain.compliances
    return chain.compliance(x) + np.exp(-x[:, None] / chain.times) @ false


def rounding_error(chain: KelvinChain, request: Request) -> float:
    """The largest false strain of a load applied in one second, over the first true strain."""
    false = _ROUNDING * (np.abs(chain.compliances) @ chain.times) / LOADING_TIME
    return float(false / error_scale(chain.compliance(request.durations))[0])


def least_step(chain: KelvinChain, request: Request) -> float:
    """The shortest change of load [d] whose false strain stays within the tolerance."""
    return LOADING_TIME * rounding_error(chain, request) / request.tolerance


def explain_rounding(chain: KelvinChain, request: Request, remarks: list[Remark], who: str) -> None:
    if not chain.times.size:
        return
    seconds = least_step(chain, request) / DAYS_PER["s"]
    remarks.append(
        usage_note(
            f"The least step in which the load may change is {seconds:.2g} s: in a shorter one, "
            f"{who} loses more than {percent(request.tolerance)} to rounding in 1 - exp(-dt/tau). "
            "The conversion error includes that rounding for a load applied in one second."
        )
    )
    if (chain.compliances < 0).any():
        remarks.append(
            usage_note(
                "The slowest units together stand for steady flow, and one of them is negative. "
                "A single unit would have to be so slow that rounding would swamp it."
            )
        )


def without_slow_units(chain: KelvinChain, request: Request, most: int | None) -> KelvinChain:
    """The chain with its dashpot and its too slow units replaced by up to three faster ones.

    One unit bends away from steady flow unless it is hundreds of times slower than the range.
    Two or three, of alternating sign, are as straight with times close to the range.
    """
    x = request.durations
    exact = chain.compliance(x)
    scale = error_scale(exact)

    def worst_error(candidate: KelvinChain) -> float:
        return largest_error(candidate.compliance(x), exact) + rounding_error(candidate, request)

    good_enough = request.tolerance / 4
    if not chain.fluidity and worst_error(chain) <= good_enough:
        return chain
    fast = chain.times <= x[-1]
    kept = KelvinChain(chain.instant, chain.times[fast], chain.compliances[fast])
    slow_creep = exact - kept.compliance(x)

    def with_stand_ins(fastest: float, count: int) -> KelvinChain:
        times = to_digits(fastest, 2) * 2.0 ** np.arange(count)
        found = signed_amplitudes(kelvin_unit(x[:, None], times), slow_creep, scale)
        return KelvinChain(
            kept.instant, np.append(kept.times, times), np.append(kept.compliances, found)
        )

    room = MOST_STAND_INS if most is None else min(MOST_STAND_INS, most - kept.times.size)
    best, least_error = chain, math.inf if chain.fluidity else worst_error(chain)
    for count in range(1, room + 1):
        candidates = (with_stand_ins(time, count) for time in x[-1] * np.geomspace(0.3, 3e3, 25))
        candidate = min(candidates, key=worst_error)
        if worst_error(candidate) < least_error:
            best, least_error = candidate, worst_error(candidate)
        if least_error <= good_enough:
            break
    return best

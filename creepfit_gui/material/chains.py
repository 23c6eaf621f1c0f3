"""A material's Kelvin and Maxwell chains, spectra, complex modulus and aging coefficient χ."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.errors import InputError
from creepfit_gui.material.material import NO_CONVERSION, Material, missing_elastic_part
from creepfit_gui.mechanics import inversion
from creepfit_gui.mechanics.chain_fitting import (
    Chain,
    Form,
    Function,
    approximate_chain,
    evaluate,
    largest_error,
    log_grid,
)
from creepfit_gui.mechanics.chains import KelvinChain, MaxwellChain, post_widder

# Kelvin and Maxwell chains for loading at one age

_GOOD_ENOUGH = 1e-3
"""The largest relative error below which a chain gets no more units."""
_WORTH_MORE_UNITS = 0.7
"""The share of the best error so far that a denser chain must stay below to be taken."""


@dataclass(frozen=True, eq=False)
class Conversion:
    """A chain that stands for a material at one loading age, with its error."""

    chain: Chain
    error: float
    """The largest relative error of J (Kelvin) or R (Maxwell) over the range."""


def response_function(material: Material, form: Form, age: float) -> Function:
    """The response as a function of duration: J for the Kelvin form, R for the Maxwell form."""

    def function(x: Array) -> Array:
        values = material.response("creep" if form == "kelvin" else "relaxation", x, age)
        if not np.isfinite(values).all():
            raise missing_elastic_part(material.model, NO_CONVERSION)
        return values

    return function


def exact_chain_of(material: Material, form: Form, age: float) -> Chain | None:
    """The chain that is the material's J (Kelvin) or R (Maxwell) at this age, if there is one."""
    chain = material.own_chain(age)
    if chain is None or isinstance(chain, KelvinChain) == (form == "kelvin"):
        return chain
    if material.is_aging:
        return None
    if isinstance(chain, KelvinChain):
        return chain.to_maxwell() if chain.instant else None
    return chain.to_kelvin() if chain.instant_modulus else None


def to_chain(
    material: Material, form: Form, age: float | None, span: tuple[float, float]
) -> Conversion:
    """The chain with the material's J (Kelvin) or R (Maxwell) for loading at one age.

    It is exact where the model is a chain; a Kelvin chain may then have a free dashpot, or no
    spring. Otherwise it holds for the durations in `span`. With aging the two forms are
    different materials: each has only its own function right.
    """
    age = material.checked_age(age)
    exact = exact_chain_of(material, form, age)
    if exact is not None:
        return Conversion(exact, 0.0)
    function = response_function(material, form, age)
    x = log_grid(*span, 25)
    values = function(x)

    def attempt(per_decade: int) -> Conversion:
        chain = approximate_chain(form, function, *span, per_decade)
        return Conversion(chain, largest_error(evaluate(chain, x), values))

    best = attempt(1)
    for per_decade in (2, 3, 4):
        if best.error < _GOOD_ENOUGH:
            break
        denser = attempt(per_decade)
        if denser.error < _WORTH_MORE_UNITS * best.error:
            best = denser
    return best


# Spectra, the complex modulus and χ
#
# The Kelvin form of a spectrum is the retardation spectrum L [1/MPa], and the Maxwell form is the
# relaxation spectrum H [MPa]. Both are per unit of ln τ. Times and ages are in days.

USUAL_ORDER = 3
"""The default order of the Post–Widder formula, as in Bažant (1994)."""
HIGHEST_ORDER = 12
_DENSE = 10
"""The number of units per factor of ten in time, in a chain that stands for a function."""
_MARGIN = 30.0
"""The factor by which such a chain reaches beyond the times that are asked for."""
_LOSS_MARGIN = 1000.0
"""The margin for the loss modulus, to which a unit still adds 1/1000 of its modulus there."""


@dataclass(frozen=True, eq=False)
class DiscreteSpectrum:
    """The units of a chain."""

    times: Array
    amplitudes: Array
    """Compliances [1/MPa] or moduli [MPa]."""
    densities: Array
    """The amplitudes over their spacing in ln τ, which puts them on a continuous spectrum."""
    error: float
    """The chain's largest relative error; 0 if it is the model itself."""


@dataclass(frozen=True, eq=False)
class ComplexModulus:
    """E* = storage + i·loss [MPa] at each angular frequency [rad/d]."""

    angular_frequency: Array
    storage: Array
    loss: Array

    @property
    def magnitude(self) -> Array:
        """|E*| [MPa]."""
        return np.hypot(self.storage, self.loss)

    @property
    def loss_factor(self) -> Array:
        """tan δ = loss/storage."""
        return self.loss / self.storage


def discrete_spectrum(
    material: Material, form: Form, span: tuple[float, float], age: float | None = None
) -> DiscreteSpectrum:
    """The chain that gives J or R over the durations in `span`."""
    conversion = to_chain(material, form, age, span)
    chain = conversion.chain
    is_own_form = (form == "kelvin") == (material.model.kind == "creep")
    # The model's own empty units count for the spacing.
    grid = chain.times
    if is_own_form and not conversion.error:
        grid = np.union1d(grid, material.times)
    spacing = np.ones(chain.times.size)
    if grid.size > 1:
        spacing = np.gradient(np.log(grid))[np.searchsorted(grid, chain.times)]
    densities = chain.amplitudes / spacing
    return DiscreteSpectrum(chain.times, chain.amplitudes, densities, conversion.error)


def continuous_spectrum(
    material: Material,
    form: Form,
    tau: ArrayLike,
    age: float | None = None,
    order: int = USUAL_ORDER,
) -> Array:
    """The Post–Widder spectrum at the times `tau`."""
    age = material.checked_age(age)
    if chain := exact_chain_of(material, form, age):
        return post_widder(chain, _checked_times(tau, order), order)
    return spectrum_of(response_function(material, form, age), form, tau, order, material.times)


def constituent_spectrum(
    material: Material, tau: ArrayLike, order: int = USUAL_ORDER
) -> Array | None:
    """The retardation spectrum of the constituent that does not age, if the model has one."""
    creep = material.model.non_aging_creep
    if creep is None:
        return None
    values, speed = material.own_values, material.creep_speed
    return spectrum_of(lambda x: creep(values, speed * x), "kelvin", tau, order, material.times)


def spectrum_of(
    function: Function, form: Form, tau: ArrayLike, order: int, known_times: ArrayLike = ()
) -> Array:
    """The Post–Widder spectrum of any J(x) or R(x), which may have units at the `known_times`."""
    times = _checked_times(tau, order)
    shortest, longest = times.min() / _MARGIN, times.max() * order * _MARGIN
    chain = approximate_chain(form, function, shortest, longest, _DENSE, known_times)
    return post_widder(chain, times, order)


def complex_modulus_of(
    material: Material, angular_frequency: ArrayLike, age: float | None = None
) -> ComplexModulus:
    """The complex modulus of the Maxwell chain that gives R.

    With aging it holds for periods far below the age.
    """
    omega = _positive(angular_frequency, "Angular frequencies")
    span = (1 / (omega.max() * _LOSS_MARGIN), _LOSS_MARGIN / omega.min())
    chain = to_chain(material, "maxwell", age, span).chain
    assert isinstance(chain, MaxwellChain)
    modulus = chain.complex_modulus(omega)
    return ComplexModulus(omega, modulus.real, modulus.imag)


def aging_coefficient(
    material: Material, x: ArrayLike, age: float | None, static_duration: float
) -> Array:
    """χ after the durations `x`, where the strain after `static_duration` counts as elastic.

    NaN where there is too little creep to tell, or no elastic strain.
    """
    elastic = float(material.compliance(static_duration, age))
    if not elastic > 0:
        return np.full(np.shape(x), np.nan)
    return inversion.aging_coefficient(
        material.compliance(x, age), material.relaxation(x, age), elastic
    )


def _checked_times(tau: ArrayLike, order: int) -> Array:
    if not (isinstance(order, Integral) and 1 <= order <= HIGHEST_ORDER):
        raise InputError(f"The order of a spectrum is a whole number from 1 to {HIGHEST_ORDER}.")
    return _positive(tau, "The times of a spectrum")


def _positive(values: ArrayLike, what: str) -> Array:
    numbers = np.asarray(values, dtype=float)
    if not (numbers.size and np.isfinite(numbers).all() and (numbers > 0).all()):
        raise InputError(f"{what} must be numbers above zero.")
    return numbers

"""Kelvin and Maxwell chains without aging, the exact conversion between them, and their spectra."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from creepfit_gui.core.arrays import Array


def kelvin_unit(x: ArrayLike, tau: ArrayLike) -> Array:
    """The creep function of one Kelvin unit: K(x, τ) = 1 − exp(−x/τ)."""
    return -np.expm1(-np.divide(x, tau))


@dataclass(frozen=True, eq=False)
class KelvinChain:
    """A spring, Kelvin units and a dashpot in series.

    J(x) = instant + Σ compliances·K(x, times) + fluidity·x, in 1/MPa and days.
    """

    instant: float
    times: Array
    compliances: Array
    fluidity: float = 0.0

    def __post_init__(self) -> None:
        times, compliances = _merged_units(self.times, self.compliances)
        object.__setattr__(self, "times", times)
        object.__setattr__(self, "compliances", compliances)

    @property
    def amplitudes(self) -> Array:
        return self.compliances

    def compliance(self, x: ArrayLike) -> Array:
        x = np.asarray(x, dtype=float)
        units = kelvin_unit(x[..., None], self.times) @ self.compliances
        return self.instant + units + self.fluidity * x

    def to_maxwell(self) -> "MaxwellChain":
        """The same material as a Maxwell chain. Needs an instantaneous compliance.

        With s = −1/ρ the Carson transform of J is g(ρ) = instant + Σ aρ/(ρ − τ) − fluidity·ρ.
        Its roots, one below each τ and one above the last if there is flow, are the relaxation
        times, and the residues of 1/g give the moduli.
        """
        if self.instant <= 0:
            raise ValueError("a chain without instantaneous compliance has no Maxwell form")
        tau, a, fluidity = self.times, self.compliances, self.fluidity
        final = self.instant + a.sum()
        if not tau.size:
            if fluidity:
                return MaxwellChain(0.0, np.array([final / fluidity]), np.array([1 / final]))
            return MaxwellChain(1 / final, tau, a)

        def transform(rho: Array) -> Array:
            return self.instant + (rho[:, None] / (rho[:, None] - tau)) @ a - fluidity * rho

        edges = [min(tau[0] / 2, self.instant / (2 * (a / tau).sum() + fluidity)), *tau]
        if fluidity:
            edges.append(max(2 * tau[-1], 2 * final / fluidity))
        rho = _falling_roots(transform, np.array(edges))
        with np.errstate(divide="ignore"):
            slope = (tau / (rho[:, None] - tau) ** 2) @ a + fluidity
        return MaxwellChain(0.0 if fluidity else 1 / final, rho, 1 / (rho * slope))


@dataclass(frozen=True, eq=False)
class MaxwellChain:
    """A spring and Maxwell units in parallel.

    R(x) = long_term + Σ moduli·exp(−x/times), in MPa and days.
    """

    long_term: float
    times: Array
    moduli: Array

    def __post_init__(self) -> None:
        times, moduli = _merged_units(self.times, self.moduli)
        object.__setattr__(self, "times", times)
        object.__setattr__(self, "moduli", moduli)

    @property
    def amplitudes(self) -> Array:
        return self.moduli

    @property
    def instant_modulus(self) -> float:
        return float(self.long_term + self.moduli.sum())

    def relaxation(self, x: ArrayLike) -> Array:
        x = np.asarray(x, dtype=float)
        return self.long_term + np.exp(-x[..., None] / self.times) @ self.moduli

    def complex_modulus(self, omega: ArrayLike) -> NDArray[np.complex128]:
        """Storage + i·loss modulus [MPa] at the angular frequency `omega` [rad/d]."""
        scaled = 1j * np.asarray(omega, dtype=float)[..., None] * self.times
        return self.long_term + (scaled / (1 + scaled)) @ self.moduli

    def to_kelvin(self) -> KelvinChain:
        """The same material as a Kelvin chain.

        The retardation times are the roots of h(τ) = long_term + Σ Eρ/(ρ − τ), one above each ρ.
        Without a long-term modulus the last root is at infinity: a free dashpot.
        """
        if self.instant_modulus <= 0:
            raise ValueError("a chain without stiffness has no Kelvin form")
        rho, viscosities = self.times, self.moduli * self.times
        if not rho.size:
            return KelvinChain(1 / self.long_term, rho, self.moduli)

        def negated_transform(tau: Array) -> Array:
            return (1 / (tau[:, None] - rho)) @ viscosities - self.long_term

        edges = list(rho)
        if self.long_term:
            edges.append(max(2 * rho[-1], 2 * viscosities.sum() / self.long_term))
        tau = _falling_roots(negated_transform, np.array(edges))
        with np.errstate(divide="ignore"):
            slope = (1 / (tau[:, None] - rho) ** 2) @ viscosities
        fluidity = 0.0 if self.long_term else float(1 / viscosities.sum())
        return KelvinChain(1 / self.instant_modulus, tau, 1 / (tau * slope), fluidity)


def _merged_units(times: ArrayLike, amplitudes: ArrayLike) -> tuple[Array, Array]:
    """Sort the units, merge those with one time, and drop the empty ones."""
    distinct, index = np.unique(np.asarray(times, dtype=float), return_inverse=True)
    merged = np.zeros(distinct.size)
    np.add.at(merged, index, np.asarray(amplitudes, dtype=float))
    return distinct[merged != 0], merged[merged != 0]


def _falling_roots(function: Callable[[Array], Array], edges: Array) -> Array:
    """The root between each pair of edges of a function that falls between them.

    Bisection on a log scale, all brackets at once: expanding the polynomial instead would lose
    every digit when the times span many factors of ten.
    """
    low, high = edges[:-1], edges[1:]
    with np.errstate(divide="ignore", invalid="ignore"):
        for _ in range(62):
            middle = np.sqrt(low) * np.sqrt(high)
            above = function(middle) > 0
            low, high = np.where(above, middle, low), np.where(above, high, middle)
    return np.sqrt(low) * np.sqrt(high)


# Continuous spectra


def post_widder(chain: KelvinChain | MaxwellChain, tau: Array, order: int) -> Array:
    """The Post–Widder spectrum of order k per unit of ln τ, in the unit of the chain's amplitudes.

    L_k(τ) = −(−kτ)^k Φ⁽ᵏ⁾(kτ)/(k − 1)!  (Bažant 1994, eq. 19). Φ is given as a chain, whose
    derivatives are exact, because finite differences of order k would drown in rounding.
    A Maxwell chain gives the relaxation spectrum by the same sum.
    """
    ratio = order * tau[..., None] / chain.times
    spectrum = np.exp(order * np.log(ratio) - ratio - math.lgamma(order)) @ chain.amplitudes
    if order == 1 and isinstance(chain, KelvinChain):
        return spectrum + chain.fluidity * tau
    return spectrum

"""The quantities of a design at one loading age, each as rows of values, low ends and high ends.

φ and χ are worked out for every draw, since E, J and R move together.
"""

from collections.abc import Callable

import numpy as np

from creepfit_gui.assessment import bands
from creepfit_gui.assessment.continuation import continuation
from creepfit_gui.assessment.witnesses import reference_weight, witnesses
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.fitting.fit import Tick
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.material import Material
from creepfit_gui.mechanics.inversion import aging_coefficient


class DesignRanges:
    """`durations` [d] start with the one that counts as elastic. `reference` gives the modulus
    that φ refers to, if that is not the one at loading."""

    def __init__(
        self,
        result: FitResult,
        material: Material,
        age: float | None,
        durations: Array,
        reference: Callable[[Material], float] | None,
        tick: Tick,
    ) -> None:
        self._result, self._material, self._age = result, material, material.checked_age(age)
        self._durations, self._x = durations, durations[1:]
        self._reference, self._tick = reference, tick
        self._compliance = material.compliance(durations, age)
        if result.coverage.creep_only or not (self._compliance > 0).all():
            raise InputError(
                f"This fit of {material.model.name} has no elastic part, so it has no modulus and "
                "no creep coefficient. Give the modulus when reading the data ("
                + option("modulus")
                + "), or choose another model."
            )
        self._panel = witnesses(result, material, tick)

    def compliance(self) -> Array:
        """J [1/MPa] after all the durations, the elastic one too."""
        conditions = self._material.conditions
        ends = bands.band(self._result, self._durations, self._age, "creep", conditions, self._tick)
        return np.array([self._compliance, *ends])

    def creep_coefficient(self) -> Array:
        phi = self._phi(self._material, self._compliance)
        own, reference = self._panel.own, self._panel.reference
        ranges = [(phi, phi), self._range_of_phi(own)]
        if reference is not None:
            say = reference_weight(own, self._material, "creep", self._durations, self._age)
            ranges.append(bands.faded(phi, self._range_of_phi(reference), np.fmax(say[0], say[1:])))
        if not self._panel.knows_concrete:
            edges = (np.append(self._compliance[0], edge) for edge in self._continued())
            low, high = (self._phi(self._material, edge) for edge in edges)
            ranges.append((low, high))
        return np.array([phi, *bands.hull(ranges)])

    def aging_coefficient_and_modulus(self) -> Array:
        """Two such tables: of χ, and of the age-adjusted effective modulus [MPa]."""
        values = _adjusted(self._compliance, self._material.relaxation(self._x, self._age))
        ranges = [(values, values), *map(self._range_of_adjusted, self._panel.fits)]
        if not self._panel.knows_concrete:
            elastic, chi = self._compliance[0], values[0]
            moduli = (_age_adjusted(elastic, edge, chi) for edge in self._continued())
            stiff, soft = (np.array([chi, modulus]) for modulus in moduli)
            ranges.append((soft, stiff))
        return np.stack([values, *bands.hull(ranges)], axis=1)

    def _phi(self, material: Material, compliance: Array) -> Array:
        modulus = self._reference(material) if self._reference else 1 / compliance[0]
        return modulus * (compliance[1:] - compliance[0])

    def _continued(self) -> bands.Range:
        return continuation(self._result, self._material, "creep", self._x, self._age)

    def _range_of_phi(self, fit: FitResult) -> bands.Range:
        best = fit.material(self._material.conditions)
        creep = bands.quick_response(best, "creep", self._durations, self._age)
        most = None if best.model.kind == "creep" else bands.INVERTED_DRAWS
        low, high = bands.spread(fit, best, lambda m: self._phi(m, creep(m)), self._tick, most)
        low, high = bands.with_scatter(fit, 1 + low, 1 + high)
        return np.maximum(low - 1, 0.0), high - 1  # scatter does not make creep run backwards

    def _range_of_adjusted(self, fit: FitResult) -> bands.Range:
        best = fit.material(self._material.conditions)
        creep = bands.quick_response(best, "creep", self._durations, self._age)
        relaxation = bands.quick_response(best, "relaxation", self._x, self._age)

        def adjusted(material: Material) -> Array:
            return _adjusted(creep(material), relaxation(material))

        low, high = bands.spread(fit, best, adjusted, self._tick, bands.INVERTED_DRAWS)
        low[1], high[1] = bands.with_scatter(fit, low[1], high[1])
        return low, high


def _adjusted(compliance: Array, relaxation: Array) -> Array:
    """Rows of χ and of E/(1 + χφ), from J at the elastic duration and after it."""
    elastic, total = float(compliance[0]), compliance[1:]
    chi = aging_coefficient(total, relaxation, elastic)
    return np.array([chi, _age_adjusted(elastic, total, chi)])


def _age_adjusted(elastic: float, total: Array, chi: Array) -> Array:
    # With too little creep to tell χ, it makes no difference either.
    return 1 / (elastic + np.where(np.isnan(chi), 1.0, chi) * (total - elastic))

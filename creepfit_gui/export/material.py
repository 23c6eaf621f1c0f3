"""The exported material: the creep of a bar of the member's concrete, and its shrinkage."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.assessment.shrinkage import MemberShrinkage, member_shrinkage, shrinkage_applies
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Loading
from creepfit_gui.export.options import BandEnd, ExportOptions
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.material import Material
from creepfit_gui.mechanics.chain_fitting import log_grid

_AGES_PER_DECADE = 30
_FIRST_STEP = 1e-8
"""The first step, as a share of the run. Drying shrinkage starts steeply, like a square root."""
_EARLY_SHARE = 0.2
"""The share of the largest shrinkage below which the allowed error stops getting smaller."""


@dataclass(frozen=True, eq=False)
class ExportedShrinkage:
    """The member's shrinkage over a solver's run: the best estimate, or one end of its band."""

    member: MemberShrinkage
    band: BandEnd | None
    ages: Array
    """The ages [d] from the start of the run to its end, close enough to draw the curve."""

    def strain(self, ages: ArrayLike, since: float) -> Array:
        """The shrinkage strain from the age `since` on. Shortening is negative."""
        if self.band is None:
            return self.member.strain(ages, since)
        most, least = self.member.band(ages, since)
        return most if self.band == "high" else least

    def during_run(self) -> Array:
        return self.strain(self.ages, since=float(self.ages[0]))

    def rows(self, tolerance: float) -> tuple[Array, Array]:
        """A few ages and the `during_run` strains there, for a solver to interpolate linearly."""
        ages, strain = self.ages, self.during_run()
        size = np.maximum(np.abs(strain), max(_EARLY_SHARE * np.abs(strain).max(), 1e-12))
        kept = np.array([0, ages.size - 1])
        while True:
            errors = np.abs(np.interp(ages, ages[kept], strain[kept]) - strain) / size
            if errors.max() <= tolerance:
                return ages[kept], strain[kept]
            kept = np.union1d(kept, [errors.argmax()])


def young_over_measured(loading: Loading, poisson: float) -> float:
    """E over the modulus that the tests measured: E = 2(1 + ν)G = 3(1 − 2ν)K."""
    return {"axial": 1.0, "shear": 2 * (1 + poisson), "bulk": 3 * (1 - 2 * poisson)}[loading]


def exported_material(result: FitResult, options: ExportOptions, age: float) -> Material:
    """The material in the member's conditions, converted from shear or bulk to axial loading."""
    material = result.material(options.member).first_loaded_at(age)
    stiffer = young_over_measured(result.coverage.loading, options.poisson)
    if stiffer == 1:
        return material
    factor = 1 / stiffer if material.model.kind == "creep" else stiffer
    amplitudes = [parameter.name for parameter in result.declared if parameter.role == "amplitude"]
    scaled = {name: factor * material.values[name] for name in amplitudes}
    return replace(material, values={**material.values, **scaled})


def exported_shrinkage(
    result: FitResult, options: ExportOptions, age: float, longest: float
) -> ExportedShrinkage | None:
    if not wants_shrinkage(result, options):
        return None
    member = member_shrinkage(result, options.member)
    since_a_start = np.append(0.0, log_grid(_FIRST_STEP * longest, longest, _AGES_PER_DECADE))
    ages = np.union1d(age + since_a_start, max(member.start, age) + since_a_start)
    return ExportedShrinkage(member, options.band, ages[ages <= age + longest])


def wants_shrinkage(result: FitResult, options: ExportOptions) -> bool:
    """Whether to export shrinkage. That the tests state their humidity is not reason enough."""
    if options.shrinkage is not None:
        return options.shrinkage
    is_described = bool(options.member.without("temperature", "curing_temperature"))
    return (is_described or bool(result.shrinkage)) and shrinkage_applies(result, options.member)

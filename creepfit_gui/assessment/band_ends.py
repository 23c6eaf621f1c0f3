"""A fit that runs along the low or the high end of a band, for a sensitivity run."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from creepfit_gui.assessment.bands import band
from creepfit_gui.assessment.witnesses import witnesses
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Curve, Kind
from creepfit_gui.core.wording import percent
from creepfit_gui.fitting.fit import Tick, fit_model, no_tick
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.material.temperature import terms_at
from creepfit_gui.mechanics.chain_fitting import error_scale, log_grid
from creepfit_gui.mechanics.nonnegative import solve_nonnegative
from creepfit_gui.models.declaration import Points, TimeGrid
from creepfit_gui.models.registry import find_model

End = Literal["low", "high"]
"""Of the creep. The high end is the softer material, so its relaxation modulus is the low one."""

CLOSE_ENOUGH = 0.03
"""If the model cannot follow the end within this share, a freer one takes its place."""
_LATER_AGES = (3.0, 10.0, 100.0)
"""Multiples of the age at loading, at which stress may change later."""
_WEIGHT_OF_LATER_AGES = 0.2
_PULL = 0.01
"""Towards the fitted amplitudes. It settles those that the end leaves open."""


@dataclass(frozen=True, eq=False)
class _Edge:
    """One end of the band of a result."""

    result: FitResult
    end: End
    conditions: Conditions
    x: Array
    tick: Tick

    def at(self, kind: Kind, age: float | None) -> Array:
        low, high = band(self.result, self.x, age, kind, self.conditions, self.tick)
        return high if (self.end == "high") == (kind == "creep") else low


def band_end(
    result: FitResult,
    end: End,
    conditions: Conditions,
    age: float | None,
    span: tuple[float, float],
    tick: Tick = no_tick,
) -> FitResult:
    """A result whose material in these conditions follows that end of the band, for loading at
    `age` and the durations in `span` [d]. Its one note says so, and how closely."""
    member = result.material(conditions).conditions
    edge = _Edge(result, end, member, log_grid(*span, 6), tick)
    age = result.coverage.age_or_tested(age)
    errors: dict[FitResult, float] = {}
    for candidate in _candidates(edge, age):
        material = candidate.material(member)
        wanted = edge.at(material.model.kind, age)
        misfit = material.response(material.model.kind, edge.x, age) - wanted
        errors[candidate] = float(np.abs(misfit / error_scale(wanted)).max())
        if errors[candidate] <= CLOSE_ENOUGH:
            break
    best = min(errors, key=errors.__getitem__)
    note = f"This is the {end} end of the 90 % band of creep, within {percent(errors[best])}."
    if best.model != result.model:
        note += (
            f" {find_model(result.model).name} cannot follow it, so "
            f"{find_model(best.model).name} describes it."
        )
    return replace(
        result,
        model=best.model,
        parameters=best.parameters,
        declared=best.declared,
        coverage=replace(result.coverage, conditions=best.coverage.conditions),
        status={},
        correlated=(),
        validation=None,
        uncertainty=None,
        notes=(note,),
    )


def _candidates(edge: _Edge, age: float | None) -> Iterator[FitResult]:
    """The model itself first, so that a solver's own law can take the end too."""
    panel = witnesses(edge.result, edge.result.material(edge.conditions), edge.tick)
    for fit in panel.fits:
        yield _with_amplitudes_along(edge, fit, age)
    if not panel.knows_concrete:
        kind = edge.result.material().model.kind
        curve = Curve("end", kind, edge.x, edge.at(kind, age), age)
        settings = FitSettings(weights="relative", grid=TimeGrid(per_decade=2))
        yield fit_model([curve], "burgers" if kind == "creep" else "maxwell-chain", settings)


def _with_amplitudes_along(edge: _Edge, fit: FitResult, age: float | None) -> FitResult:
    material = fit.material(edge.conditions)
    weights = {material.checked_age(age): 1.0}
    if age is not None and material.is_aging:
        weights |= {factor * age: _WEIGHT_OF_LATER_AGES for factor in _LATER_AGES}
    wanted = [edge.at(material.model.kind, at) for at in weights]
    scales = [w / error_scale(row) for w, row in zip(weights.values(), wanted, strict=True)]
    x, ages = (grid.ravel() for grid in np.meshgrid(edge.x, list(weights)))
    columns = terms_at(material.model, fit.parameters, Points(x, ages, material.conditions)).all()
    switched_off = {p.name for p in fit.declared if p.fixed and not fit.parameters[p.name]}
    names = [name for name, column in columns.items() if column.any() and name not in switched_off]
    matrix = np.column_stack([columns[name] for name in names]) * np.concatenate(scales)[:, None]
    pulls = _PULL * np.abs(matrix).max(axis=0)
    fitted = np.array([fit.parameters[name] for name in names])
    target = np.concatenate([np.concatenate(wanted) * np.concatenate(scales), pulls * fitted])
    amplitudes = solve_nonnegative(np.vstack([matrix, np.diag(pulls)]), target)
    return fit.with_values(dict(zip(names, amplitudes.tolist(), strict=True)))

"""The choices for a fit, as Python's keywords and the command line's flags give them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from creepfit_gui.core.curves import Curve
from creepfit_gui.core.errors import InputError
from creepfit_gui.fitting.fit import default_models
from creepfit_gui.fitting.points import list_parameters, prepare
from creepfit_gui.fitting.settings import Constraint, FitSettings, Target, effective_settings
from creepfit_gui.models.declaration import TimeGrid
from creepfit_gui.models.registry import find_model
from creepfit_gui.project.document import Project

Ends = tuple[float | None, float | None]
"""A range, with None for an open end."""


@dataclass(frozen=True, kw_only=True)
class FitChoices:
    """The docstring of `creepfit_gui.compare` says what each means."""

    models: Sequence[str] | None = None
    preset: str | None = None
    weights: str = "auto"
    robust: bool = False
    binning: bool = True
    fit_range: Ends = (None, None)
    times: Sequence[float] = ()
    time_range: Ends = (None, None)
    per_decade: int | None = None
    terms: int | None = None
    tolerance: float | None = None
    elastic: str = "series"
    thermal: str = "activation"
    fix: Mapping[str, float] | None = None
    bounds: Mapping[str, Ends] | None = None
    options: Mapping[str, str] | None = None
    design_life: float = Target.design_life
    design_ages: Sequence[float] = ()

    def plan(self, curves: Sequence[Curve]) -> Project:
        """The settings for these curves, as a project that has no data yet."""
        settings, chosen = self._settings(), None
        if self.models:
            chosen = tuple(dict.fromkeys(find_model(id).id for id in self.models))
        models = chosen or default_models(curves, settings)
        return Project(
            settings=assign(settings, curves, models, self._constraints(), self.options or {}),
            target=Target(self.design_life, tuple(map(float, self.design_ages))),
            models=chosen,
        )

    def _settings(self) -> FitSettings:
        shortest, longest = self.time_range
        return FitSettings(
            weights=self.weights,
            robust=self.robust,
            binning=self.binning,
            from_duration=self.fit_range[0],
            to_duration=self.fit_range[1],
            grid=TimeGrid(tuple(map(float, self.times)), shortest, longest, self.per_decade),
            terms=self.terms,
            tolerance=self.tolerance,
            elastic=self.elastic,
            temperature=self.thermal,
            preset=self.preset,
        )

    def _constraints(self) -> dict[str, Constraint]:
        constraints = {}
        for name, (lower, upper) in (self.bounds or {}).items():
            constraints[name] = Constraint(lower=lower, upper=upper)
        for name, value in (self.fix or {}).items():
            constraints[name] = Constraint(value=float(value))
        return constraints


# Constraints and options given by name, as the command line and the API take them.


def assign(
    settings: FitSettings,
    curves: Sequence[Curve],
    models: Sequence[str],
    constraints: Mapping[str, Constraint],
    options: Mapping[str, str],
) -> FitSettings:
    """A plain name goes to every model that has it, and "model.name" to that model alone."""
    offered = {id: [option.name for option in find_model(id).options] for id in models}
    for key, choice in options.items():
        for id, name in _owners(key, offered, "option"):
            own = settings.of_model(id)
            settings = settings.with_model(id, replace(own, options={**own.options, name: choice}))
    if not constraints:
        return settings
    names = {id: _parameter_names(id, curves, settings) for id in models}
    if not any(names.values()):
        return settings  # no model can be fitted, and each will say why
    for key, constraint in constraints.items():
        for id, name in _owners(key, names, "parameter"):
            own = settings.of_model(id)
            changed = replace(own, constraints={**own.constraints, name: constraint})
            settings = settings.with_model(id, changed)
    return settings


def _owners(key: str, offered: Mapping[str, list[str]], what: str) -> list[tuple[str, str]]:
    prefix, _, name = key.rpartition(".")
    addressed = {id: names for id, names in offered.items() if prefix in ("", id)}
    owners = [(id, name) for id, names in addressed.items() if name in names]
    if not owners:
        known = dict.fromkeys(name for names in addressed.values() for name in names)
        choices = f" Choose from {', '.join(known)}." if known else ""
        raise InputError(f"None of the models being fitted has the {what} '{key}'.{choices}")
    return owners


def _parameter_names(id: str, curves: Sequence[Curve], settings: FitSettings) -> list[str]:
    model = find_model(id)
    settings = effective_settings(settings, model)
    try:
        summary = prepare(model, curves, settings)[1]
        if settings.terms:
            summary = replace(summary, grid=TimeGrid(tuple(range(1, settings.terms + 1))))
        return [parameter.name for parameter in list_parameters(model, summary, settings)]
    except InputError:
        return []  # its row in the comparison gives the reason

"""The choices for a fit, as Python's keywords and the command line's flags give them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from creepfit_gui.core.curves import Curve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import Option, check_options, declare, options_of, refuse_unknown
from creepfit_gui.fitting.fit import default_models
from creepfit_gui.fitting.points import list_parameters, prepare
from creepfit_gui.fitting.settings import (
    SETTING_OPTIONS,
    TARGET_OPTIONS,
    Constraint,
    FitSettings,
    Target,
    effective_settings,
)
from creepfit_gui.models.declaration import TimeGrid
from creepfit_gui.models.registry import find_model
from creepfit_gui.project.document import Project
from creepfit_gui.reading.option_kinds import Ends, by_name, checked_ends, parse_ends


def _typed_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"'{text}' is not a number.") from None


_FOR_ONE_MODEL = "A name goes to every model that has it, and MODEL.NAME to that model alone."


@dataclass(frozen=True, kw_only=True)
class FitChoices:
    """All that a user chooses for a fit before its curves are known."""

    models: Sequence[str] | None = None
    settings: FitSettings = field(default_factory=FitSettings)
    target: Target = field(default_factory=Target)
    fix: Mapping[str, float] | None = declare(
        "the values at which to hold parameters, in days and MPa",
        by_name(_typed_number, float, "NAME=VALUE", '{"m": 0.1}'),
        advice=_FOR_ONE_MODEL,
    )
    bounds: Mapping[str, Ends] | None = declare(
        "the ranges of parameters",
        by_name(
            partial(parse_ends, parse_end=_typed_number),
            checked_ends,
            "NAME=LOW:HIGH",
            '{"q4": (0, 1e-5)}',
        ),
        advice=f"A bound frees a parameter that is held by default. {_FOR_ONE_MODEL}",
        flag_name="bound",
    )
    options: Mapping[str, str] | None = declare(
        "the models' own options",
        by_name(str, str, "NAME=CHOICE", '{"mode": "predicted"}'),
        advice=_FOR_ONE_MODEL,
        flag_name="option",
    )

    def __post_init__(self) -> None:
        check_options(self, _BY_NAME)

    @staticmethod
    def of(models: Sequence[str] | None, given: Mapping[str, Any]) -> "FitChoices":
        """The choices from values of FIT_OPTIONS, by their names."""
        refuse_unknown(given, FIT_OPTIONS, "a setting of the fit")

        def among(options: Mapping[str, Option]) -> dict[str, Any]:
            return {name: given.get(name) for name in options}

        return FitChoices(
            models=models,
            settings=FitSettings(**among(SETTING_OPTIONS)),
            target=Target(**among(TARGET_OPTIONS)),
            **among(_BY_NAME),
        )

    def plan(self, curves: Sequence[Curve]) -> Project:
        """The settings for these curves, as a project that has no data yet."""
        chosen = tuple(dict.fromkeys(find_model(id).id for id in self.models or ())) or None
        models = chosen or default_models(curves, self.settings)
        settings = assign(self.settings, curves, models, self._constraints(), self.options or {})
        return Project(settings=settings, target=self.target, models=chosen)

    def _constraints(self) -> dict[str, Constraint]:
        constraints = {}
        for name, (lower, upper) in (self.bounds or {}).items():
            constraints[name] = Constraint(lower=lower, upper=upper)
        for name, value in (self.fix or {}).items():
            constraints[name] = Constraint(value=value)
        return constraints


_BY_NAME = options_of(FitChoices)
FIT_OPTIONS = SETTING_OPTIONS | _BY_NAME | TARGET_OPTIONS
"""Every option of `fit` and `compare`, and of the commands `fit` and `batch`."""


# Constraints and options given by name


def assign(
    settings: FitSettings,
    curves: Sequence[Curve],
    models: Sequence[str],
    constraints: Mapping[str, Constraint],
    options: Mapping[str, str],
) -> FitSettings:
    """The settings with these constraints and options handed to the models that they name.

    A plain name goes to every model that has it, and "model.name" to that model alone.
    """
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

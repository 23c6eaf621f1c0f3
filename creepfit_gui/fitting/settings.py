"""The user's choices: the settings of a fit, their presets, and the range to predict."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from creepfit_gui.core.cache import Cache
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import SWITCH, check_options, declare, options_of
from creepfit_gui.models.declaration import Model, TimeGrid
from creepfit_gui.reading.option_kinds import (
    DAYS_LIST,
    Ends,
    amount,
    between,
    choice,
    days_range,
    share,
    whole_number,
)

MAX_TERMS = 60


@dataclass(frozen=True)
class Constraint:
    """A fixed `value` for a parameter, or else the bounds within which it is free."""

    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    step: float = 0.0
    """The step of a shape parameter that takes only multiples of it; zero for no such limit."""


@dataclass(frozen=True)
class ModelSettings:
    """The user's constraints and options for one model, each by its name."""

    constraints: Mapping[str, Constraint] = field(default_factory=dict)
    options: Mapping[str, str] = field(default_factory=dict)


# Presets


@dataclass(frozen=True)
class Preset:
    """A named set of models and settings that repeats a published comparison."""

    about: str
    models: tuple[str, ...]
    apply: Callable[["FitSettings", Model], "FitSettings"]


def _argyris(settings: "FitSettings", model: Model) -> "FitSettings":
    """The settings of Argyris et al. 1977, section 3. The user's own constraints overrule them."""
    rates = {"burgers": 4, "product": 7}.get(model.id, 5)
    constraints, options = {}, {}
    if model.id in ("aging-flow", "summation", "effective-time"):
        constraints["m"] = Constraint(lower=0.025, step=0.025)
    if model.id == "effective-time":
        constraints["c"] = Constraint(100.0)
    if model.id in ("product", "product-step"):
        options["rates"] = "0 3 0.3 0.03 0.003"
    own = settings.of_model(model.id)
    return replace(
        settings,
        weights="uniform" if settings.weights == "auto" else settings.weights,
        times=tuple(10.0**k / 3 for k in range(rates)),
        time_range=(None, None),
        per_decade=None,
        terms=None,
        tolerance=None,
        elastic="measured",
        models={
            model.id: ModelSettings({**constraints, **own.constraints}, {**options, **own.options})
        },
    )


PRESETS = {
    "argyris-1977": Preset(
        "The rates, exponent steps and measured elastic part of Argyris et al. (1977), table 3.44",
        (
            "maxwell",
            "kelvin-chain",
            "burgers",
            "aging-elastic",
            "aging-flow",
            "delayed-elastic",
            "summation",
            "product",
            "effective-time",
        ),
        _argyris,
    )
}


# The settings


def _is_fit_range(shortest: float | None, longest: float | None) -> bool:
    return 0 <= (shortest or 0.0) < (math.inf if longest is None else longest)


def _is_time_range(shortest: float | None, longest: float | None) -> bool:
    ends = [end for end in (shortest, longest) if end is not None]
    return all(0 < end < math.inf for end in ends) and ends == sorted(ends)


@dataclass(frozen=True)
class FitSettings:
    """How the models are fitted. A project saves these fields under their names."""

    preset: str | None = declare(
        "the settings of a published comparison", choice(" ".join(PRESETS)), unset="none"
    )
    weights: str = declare(
        "the weights of the readings",
        choice({"auto": "automatic", "uniform": "uniform", "relative": "relative"}),
        "auto",
        advice="Relative weights divide each residual by its reading.",
    )
    robust: bool = declare(
        "whether to let outliers count for less (Cauchy loss)", SWITCH, False, label="Robust loss"
    )
    binning: bool = declare(
        "whether to average a record of over 1000 readings in bins that are equal in log time",
        SWITCH,
        True,
        label="Bin dense records",
    )
    fit_range: Ends = declare(
        "the load durations to fit in days, from a shorter one to a longer one",
        days_range(_is_fit_range),
        (None, None),
        unset="all",
    )
    times: tuple[float, ...] = declare("fixed retardation times in days, above zero", DAYS_LIST, ())
    time_range: Ends = declare(
        "the shortest and then the longest fixed retardation time in days, above zero",
        days_range(_is_time_range),
        (None, None),
        unset="from the data",
    )
    per_decade: int | None = declare(
        "the number of fixed times for each factor of ten in time, from 1 to 10",
        whole_number(10),
        label="Per factor of ten",
    )
    terms: int | None = declare(
        f"the number of units with free times, from 1 to {MAX_TERMS}", whole_number(MAX_TERMS)
    )
    tolerance: float | None = declare(
        "a relative RMS error between 0 and 1, such as 0.01",
        share(between(0, 1)),
        advice="A chain then gets the fewest units, with free times, that fit within it.",
    )
    elastic: str = declare(
        "the form of the aging elastic part",
        choice(
            {"series": "series in age", "power": "power of age", "measured": "readings at x = 0"}
        ),
        "series",
        label="Elastic part",
    )
    thermal: str = declare(
        "the law for tests at several temperatures",
        choice(
            {
                "activation": "activation energy",
                "wlf": "WLF shift",
                "interpolate": "interpolate",
                "ignore": "ignore",
            }
        ),
        "activation",
        label="Temperature",
    )
    models: Mapping[str, ModelSettings] = field(default_factory=dict)
    """What is chosen for single models, by their ids."""

    def __post_init__(self) -> None:
        check_options(self, SETTING_OPTIONS)
        if sum(map(bool, (self.terms, self.tolerance, self.times))) > 1:
            raise InputError("Give the times, the number of terms or a tolerance, but only one.")

    @property
    def grid(self) -> TimeGrid:
        """The choice of fixed times, as a model is told it."""
        return TimeGrid(self.times, *self.time_range, self.per_decade)

    def of_model(self, id: str) -> ModelSettings:
        return self.models.get(id, ModelSettings())

    def overruled_conditions(self, model: Model) -> list[str]:
        """The conditions that a setting fixed by the user overrules, whatever the tests state."""
        constraints = self.of_model(model.id).constraints
        return [condition for name, condition in model.stand_ins.items() if name in constraints]

    def with_model(self, id: str, settings: ModelSettings) -> "FitSettings":
        return replace(self, models={**self.models, id: settings})

    def only_for(self, id: str) -> "FitSettings":
        """A copy without other models' settings, so that changing them keeps this fit valid."""
        return self._copies.get(id, None, lambda: replace(self, models={id: self.of_model(id)}))

    @cached_property
    def _copies(self) -> Cache:
        """The results of `only_for`. Each redraw of the window asks for dozens."""
        return Cache()


@dataclass(frozen=True)
class Target:
    """What the user means to predict. The physical checks cover this range."""

    design_life: float = declare(
        "the longest load duration to predict in days, above zero",
        amount("duration", "d"),
        50 * 365.25,
        unset="50 years",
    )
    design_ages: tuple[float, ...] = declare(
        "further loading ages to predict in days, above zero", DAYS_LIST, ()
    )

    def __post_init__(self) -> None:
        check_options(self, TARGET_OPTIONS)


SETTING_OPTIONS, TARGET_OPTIONS = options_of(FitSettings), options_of(Target)


def effective_settings(settings: FitSettings, model: Model) -> FitSettings:
    """The settings that hold for this model, once any preset is applied."""
    return PRESETS[settings.preset].apply(settings, model) if settings.preset else settings

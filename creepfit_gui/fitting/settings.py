"""The user's choices for a fit."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from creepfit_gui.core.errors import InputError
from creepfit_gui.models.declaration import Model, TimeGrid

CHOICES = {
    "weights": ("auto", "uniform", "relative"),
    "elastic": ("series", "power", "measured"),
    "temperature": ("activation", "wlf", "interpolate", "ignore"),
}
MAX_TERMS = 60


@dataclass(frozen=True)
class Constraint:
    """Fixes a parameter at `value`, or else leaves it free within the bounds given."""

    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    step: float = 0.0
    """If not zero, a shape parameter takes only multiples of this."""


@dataclass(frozen=True)
class ModelSettings:
    constraints: Mapping[str, Constraint] = field(default_factory=dict)
    options: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class FitSettings:
    weights: str = "auto"
    robust: bool = False
    binning: bool = True
    from_duration: float | None = None
    to_duration: float | None = None
    """Readings outside these load durations [d] are not fitted."""
    grid: TimeGrid = field(default_factory=TimeGrid)
    terms: int | None = None
    """This many units, with free times."""
    tolerance: float | None = None
    """The fewest units, with free times, whose weighted relative RMS error is within this."""
    elastic: str = "series"
    temperature: str = "activation"
    preset: str | None = None
    models: Mapping[str, ModelSettings] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"The setting '{name}' must be one of {', '.join(choices)}.")
        grid = self.grid
        for time in (*grid.times, grid.shortest, grid.longest):
            if time is not None and not 0 < time < math.inf:
                raise InputError(f"A retardation time is {time:g} d. Give times above zero.")
        if grid.shortest and grid.longest and grid.shortest > grid.longest:
            raise InputError("The range of retardation times must go from short to long.")
        if grid.per_decade is not None and not 1 <= grid.per_decade <= 10:
            raise InputError("The number of times per decade must be from 1 to 10.")
        if self.terms is not None and not 1 <= self.terms <= MAX_TERMS:
            raise InputError(f"The number of terms must be from 1 to {MAX_TERMS}.")
        if self.tolerance is not None and not 0 < self.tolerance < 1:
            raise InputError("The tolerance is a relative error between 0 and 1, such as 0.01.")
        if sum(map(bool, (self.terms, self.tolerance, grid.times))) > 1:
            raise InputError("Give the times, the number of terms or a tolerance, but only one.")
        low, high = self.from_duration or 0.0, self.to_duration
        if not 0 <= low < (math.inf if high is None else high):
            raise InputError("The fit range must go from a shorter load duration to a longer one.")

    def of_model(self, id: str) -> ModelSettings:
        return self.models.get(id, ModelSettings())

    def overruled_conditions(self, model: Model) -> list[str]:
        """Those for which the user has fixed a setting of the model, whatever the tests state."""
        constraints = self.of_model(model.id).constraints
        return [condition for name, condition in model.stand_ins.items() if name in constraints]

    def with_model(self, id: str, settings: ModelSettings) -> "FitSettings":
        return replace(self, models={**self.models, id: settings})

    def only_for(self, id: str) -> "FitSettings":
        """Without what concerns other models, so that changing theirs leaves this fit valid."""
        return replace(self, models={id: self.of_model(id)})


@dataclass(frozen=True)
class Target:
    """What the user means to predict: up to a load duration, at further loading ages [d]."""

    design_life: float = 50 * 365.25
    ages: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if not all(0 < value < math.inf for value in (self.design_life, *self.ages)):
            raise InputError("The design life and the loading ages to predict must be above zero.")


# Named sets of settings that repeat a published comparison.


@dataclass(frozen=True)
class Preset:
    about: str
    models: tuple[str, ...]
    apply: Callable[[FitSettings, Model], FitSettings]


def _argyris(settings: FitSettings, model: Model) -> FitSettings:
    """Argyris et al. 1977, section 3. The user's own constraints go first."""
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
        grid=TimeGrid(tuple(10.0**k / 3 for k in range(rates))),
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


def find_preset(name: str) -> Preset:
    if name not in PRESETS:
        raise InputError(f"There is no preset '{name}'. Choose from {', '.join(PRESETS)}.")
    return PRESETS[name]


def effective_settings(settings: FitSettings, model: Model) -> FitSettings:
    return find_preset(settings.preset).apply(settings, model) if settings.preset else settings

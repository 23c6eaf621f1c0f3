"""The options of an export."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from creepfit_gui.core import units
from creepfit_gui.core.conditions import CONDITIONS, UNKNOWN, Conditions
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.core.options import (
    SWITCH,
    TEXT,
    ValueKind,
    check_options,
    declare,
    options_of,
    refuse_unknown,
)
from creepfit_gui.core.units import DAYS_PER, MPA_PER
from creepfit_gui.material.history import LARGEST_EXPANSION
from creepfit_gui.reading.notation.entry import parse_plain
from creepfit_gui.reading.option_kinds import (
    amount,
    between,
    choice,
    plain_number,
    share,
    whole_number,
)

BandEnd = Literal["low", "high"]

DEFAULT_TOLERANCE = 1e-3
LARGEST_NUMBER = 999_999
_MILLIONTH = 1e-6
_LEAST_EXPANSION = 0.01
"""The least expansion that the field takes [1e-6/K]. A smaller number was meant per kelvin."""


def _unit(spelled: Callable[[str], str], usual: Iterable[str]) -> ValueKind:
    return ValueKind(check=spelled, placeholder="UNIT", choices={unit: unit for unit in usual})


def _expansion_in_field(text: str) -> float:
    typed = parse_plain(text)
    if 0 < abs(typed) < _LEAST_EXPANSION:
        raise InputError(f"'{text}' is too small. Give millionths per kelvin, about 10.")
    return typed * _MILLIONTH


_DURATION = amount("duration", "d", between(1e-30, 1e40))
_EXPANSION = replace(
    plain_number(between(-LARGEST_EXPANSION, LARGEST_EXPANSION), "10⁻⁶/K"),
    parse_field=_expansion_in_field,
    format=lambda value: f"{value / _MILLIONTH:.10g}",
)


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    """How a fit is exported. Times are in days, whatever `time_unit` the text is written in."""

    stress_unit: str = declare(
        "the text's unit of stress", _unit(units.stress_unit, MPA_PER), "MPa"
    )
    time_unit: str = declare(
        "the text's unit of time",
        _unit(units.time_unit, DAYS_PER),
        "d",
        advice="The other options stay in days.",
    )
    age: float | None = declare(
        "the age at loading in days, such as 28",
        amount("age", "d", between(1e-6, 1e7)),
        label="Age at loading",
        advice="In a solver that ages, it is also the age at which the simulation starts.",
    )
    from_duration: float | None = declare(
        "the shortest load duration for which the text must hold, in days above zero",
        _DURATION,
        label="Durations from",
        unset="that of the tests",
        advice="Creep that is over by then counts as elastic.",
    )
    to_duration: float | None = declare(
        "the longest load duration for which the text must hold, in days above zero",
        _DURATION,
        label="Durations to",
        unset="the design life",
    )
    design_life: float | None = declare(
        "the design life in days above zero",
        _DURATION,
        unset="the one that the fit was validated for, or 50 years",
        python_only=True,  # the other front ends have a project, which has a design life
    )
    match: Kind | None = declare(
        "the function of an aging model that a chain follows",
        choice("creep relaxation"),
        label="Chain follows",
        unset="as measured",
        advice="A chain that does not age cannot follow both. Choose creep for held loads, and "
        "relaxation for imposed deformations.",
    )
    tolerance: float | None = declare(
        "a relative error from 0.00001 to 0.2, such as 0.005 for 0.5 %",
        share(between(0.99e-5, 0.201)),
        unset="0.1 %, and a model that is itself a short chain is written exactly",
        advice="A chain gets the fewest units that stay within it.",
    )
    band: BandEnd | None = declare(
        "an end of the 90 % band of creep and shrinkage, for a sensitivity run",
        choice({"low": "low creep", "high": "high creep"}),
        label="End of the band",
        unset="best estimate",
    )
    poisson: float = declare(
        "a Poisson ratio above -1 and below 0.5",
        plain_number(between(-1.0, 0.5)),
        0.2,
        label="Poisson ratio",
        advice="Shear and bulk data are converted with it.",
    )
    expansion: float | None = declare(
        "the thermal strain per kelvin, such as 1e-5",
        _EXPANSION,
        label="Thermal expansion",
        unset="off",
    )
    name: str = declare(
        "the material's name in the solver, as text", TEXT, "concrete", label="Material name"
    )
    number: int = declare(
        f"the material's number in the solver, a whole number from 1 to {LARGEST_NUMBER}",
        whole_number(LARGEST_NUMBER),
        1,
        label="Material number",
    )
    note: str = declare("a line of text for the header", TEXT, "")
    shrinkage: bool | None = declare(
        "whether to write the member's mean shrinkage, from the start of the run on",
        SWITCH,
        unset="if it was measured, or the member is said to dry",
    )
    native: bool = declare(
        "whether to use the solver's own version of the model, where it has one",
        SWITCH,
        True,
        label="Use the solver's own law",
    )
    constant_bulk: bool = declare(
        "whether to keep the bulk modulus constant, so that only shear creeps",
        SWITCH,
        False,
        label="Constant bulk modulus",
        advice="Otherwise the Poisson ratio is constant, as it is for concrete.",
    )
    deck: bool = declare(
        "whether to write a complete one-element creep test, with its expected result",
        SWITCH,
        False,
        label="One-element test deck",
    )
    member: Conditions = UNKNOWN
    """The conditions of the member to export for. Where none is given, that of the tests holds."""

    @staticmethod
    def of(**keywords: Any) -> "ExportOptions":
        """The options from keywords, among which are the member's conditions."""
        refuse_unknown(keywords, [*EXPORT_OPTIONS, *CONDITIONS], "an export option")
        conditions = {name: keywords.pop(name) for name in CONDITIONS if name in keywords}
        return ExportOptions(member=Conditions(**conditions), **keywords)

    def for_project(self, member: Conditions, design_life: float) -> "ExportOptions":
        """These options with a project's member and design life."""
        return replace(self, member=member, design_life=design_life)

    def __post_init__(self) -> None:
        check_options(self, EXPORT_OPTIONS)
        if (self.from_duration or 0.0) >= (self.to_duration or math.inf):
            raise InputError(
                f"The load durations go from {self.from_duration:g} d to {self.to_duration:g} d. "
                + ("Give " + option("from_duration") + " below " + option("to_duration") + ".")
            )


EXPORT_OPTIONS = options_of(ExportOptions)

"""What a format declares. The window, the command line and the shared tests follow from this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Literal, NamedTuple

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.remarks import Remark, information
from creepfit_gui.export.material import ExportedShrinkage
from creepfit_gui.export.options import DEFAULT_TOLERANCE, ExportOptions
from creepfit_gui.export.text import Units
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.material import Material

Choice = Literal[
    "poisson", "deck", "constant_bulk", "number", "tolerance", "match", "shrinkage", "expansion"
]
"""The options that only some formats have a use for."""
Response = Callable[[Array, float], Array]
"""J [1/MPa] or R [MPa], of load durations and an age at loading [d]."""

NOTABLE_ERROR = 0.01
"""A larger relative error is a warning, unless the user has set a tolerance."""
SYMBOL: dict[Kind, str] = {"creep": "J", "relaxation": "R"}

RUN = "run in its solver"
PARSED = "parsed by an outside parser, not run"
READ_BACK = "only read back by creepfit"


class AgingSupport(Enum):
    """What becomes of it in a format. The values are what the user is told."""

    LOST = "loses the aging"
    OWN_LAW = "ages by the solver's law"
    COMPLETE = "keeps all aging"
    CURVES = "has a curve for each age"
    PARAMETERS = "has the aging in its parameters"


@dataclass(frozen=True, kw_only=True)
class Law:
    """The material that a solver sees in a text, in days and MPa."""

    creep: Response | None = None
    relaxation: Response | None = None
    stepped: Callable[[Array], Array] | None = None
    """J at the ends of some steps from the start of the run, by the solver's own step formula,
    where the length of the steps matters to it."""
    shrinkage: Callable[[Array], Array] | None = None
    """The strain of an unloaded specimen at some ages."""
    in_shear: "Law | None" = None
    """What a bar would do if the bulk modulus crept like the shear modulus."""

    def response(self, kind: Kind, x: Array, age: float) -> Array:
        function = self.creep if kind == "creep" else self.relaxation
        if function is None:
            raise LookupError(f"this text does not hold the {kind}")
        return function(x, age)


@dataclass(frozen=True, eq=False)
class Request:
    """An export with every default filled in, in days and MPa."""

    result: FitResult
    """At the end of the band, if one is chosen."""
    material: Material
    """Of a bar, in the member's conditions."""
    shrinkage: ExportedShrinkage | None
    """The member's, if it is to be written."""
    options: ExportOptions
    units: Units
    aging: AgingSupport
    native: bool
    """The format's `has_model` holds, and the user wants it."""
    kind: Kind
    """The function that the export follows and is checked on."""
    age: float
    """At loading, when the simulation starts."""
    ages: tuple[float, ...]
    durations: Array
    """Where the export must hold."""

    @property
    def span(self) -> tuple[float, float]:
        return float(self.durations[0]), float(self.durations[-1])

    @property
    def tolerance(self) -> float:
        """What a chain aims at."""
        return self.options.tolerance or DEFAULT_TOLERANCE

    @property
    def error_limit(self) -> float:
        """What the user is warned above."""
        return self.options.tolerance or NOTABLE_ERROR

    @property
    def keeps_measured_shear(self) -> bool:
        """The solver gets G as it was fitted, so the bar that `material` describes is not its."""
        return self.options.constant_bulk and self.result.coverage.loading == "shear"


def usage_note(text: str) -> Remark:
    """A remark for the header on what the text holds, or on how to use it."""
    return information("export-usage", text)


class Companion(NamedTuple):
    """A second file that the solver needs."""

    name: str
    text: str


@dataclass(frozen=True, kw_only=True)
class Format:
    id: str
    name: str
    suffix: str
    verified: str
    comment: str
    """What starts a comment line."""
    write: Callable[[Request, list[Remark]], str]
    read: Callable[[str, Units, float], Law]
    """The material that the solver sees in a text, given the age at the start of the run."""
    solver: str = "Other solvers"
    """The heading that it is listed under."""
    aging: AgingSupport = AgingSupport.LOST
    kind: Kind | None = None
    """The function that it follows, if there is no choice."""
    takes: tuple[Choice, ...] = ("poisson",)
    for_solver: bool = True
    experimental: bool = False
    time_is_age: bool = False
    """Its aging law takes the solver's time for the age, so the run does not start at 0."""
    time_unit: str | None = None
    """The one that the solver insists on."""
    for_design: bool = False
    """It holds creep coefficients, for the ages at which structures are usually loaded."""
    has_model: Callable[[Material, ExportOptions, float], bool] | None = None
    """Whether the solver has a version of this model, with aging, besides the usual conversion."""
    with_header: Callable[[str, Sequence[str]], str] | None = None
    """Joins the text and the header's paragraphs, where comments on top will not do."""
    companion: Callable[[], Companion] | None = None
    workbook: Callable[[str], bytes] | None = None
    """The text as an xlsx file."""

    @property
    def standing(self) -> str:
        """How far the format itself is proven, as a sentence."""
        sentence = f"In our tests this format is {self.verified}."
        return f"Experimental. {sentence}" if self.experimental else sentence

"""The declaration of an export format, the request that it writes, and the law that it reads back.

The window, the command line and the shared tests are all driven by these declarations.
"""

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
"""J [1/MPa] or R [MPa], as a function of the load durations and an age at loading [d]."""

NOTABLE_ERROR = 0.01
"""The relative error above which the user is warned, unless the user has set a tolerance."""
SYMBOL: dict[Kind, str] = {"creep": "J", "relaxation": "R"}

RUN = "run in its solver"
PARSED = "parsed by an outside parser, not run"
READ_BACK = "only read back by creepfit"


class AgingSupport(Enum):
    """What becomes of the material's aging in a format. The values are shown to the user."""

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
    """J at the ends of given time steps from the start of the run, by the solver's own step
    formula. It is set only where the length of the steps matters to that formula."""
    shrinkage: Callable[[Array], Array] | None = None
    """The strain of an unloaded specimen at some ages."""
    in_shear: "Law | None" = None
    """The law that a bar would have if the bulk modulus crept like the shear modulus."""

    def response(self, kind: Kind, x: Array, age: float) -> Array:
        function = self.creep if kind == "creep" else self.relaxation
        if function is None:
            raise LookupError(f"this text does not hold the {kind}")
        return function(x, age)


@dataclass(frozen=True, eq=False)
class Request:
    """An export with every default filled in, in days and MPa."""

    result: FitResult
    """The fit, or a result that follows one end of its band if the user chose one."""
    material: Material
    """The material under axial load, in the member's conditions."""
    shrinkage: ExportedShrinkage | None
    """The member's shrinkage, or None if it is not to be written."""
    options: ExportOptions
    units: Units
    aging: AgingSupport
    native: bool
    """Whether to write the solver's own version of the model: it has one, and the user wants it."""
    kind: Kind
    """The function that the export follows and is checked on."""
    age: float
    """The age at loading [d], at which the simulation starts."""
    ages: tuple[float, ...]
    """The ages at loading [d] for which the export must hold."""
    durations: Array
    """The load durations [d] for which the export must hold."""

    @property
    def span(self) -> tuple[float, float]:
        return float(self.durations[0]), float(self.durations[-1])

    @property
    def tolerance(self) -> float:
        """The relative error that a fitted chain aims at."""
        return self.options.tolerance or DEFAULT_TOLERANCE

    @property
    def error_limit(self) -> float:
        """The relative error above which the user is warned."""
        return self.options.tolerance or NOTABLE_ERROR

    @property
    def keeps_measured_shear(self) -> bool:
        """Whether the solver gets G as it was fitted. Its bar then differs from `material`."""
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
    """An export format: how its text is written and read back, and what it can hold."""

    id: str
    name: str
    suffix: str
    verified: str
    comment: str
    """The characters that start a comment line."""
    write: Callable[[Request, list[Remark]], str]
    read: Callable[[str, Units, float], Law]
    """Reads the material that the solver sees in a text, given the age at the start of the run."""
    solver: str = "Other solvers"
    """The heading that the format is listed under."""
    aging: AgingSupport = AgingSupport.LOST
    kind: Kind | None = None
    """The function that the format always follows, or None if it can follow either."""
    takes: tuple[Choice, ...] = ("poisson",)
    for_solver: bool = True
    experimental: bool = False
    time_is_age: bool = False
    """Whether the solver's aging law takes its time for the age, so the run does not start at 0."""
    time_unit: str | None = None
    """The unit of time that the solver insists on, if any."""
    for_design: bool = False
    """Whether the format holds creep coefficients, for the usual ages at loading of structures."""
    has_model: Callable[[Material, ExportOptions, float], bool] | None = None
    """Whether the solver has a version of this model, with aging, besides the usual conversion."""
    with_header: Callable[[str, Sequence[str]], str] | None = None
    """Joins the text and the header's paragraphs, where comments on top will not do."""
    companion: Callable[[], Companion] | None = None
    workbook: Callable[[str], bytes] | None = None
    """Converts the text to an xlsx file."""

    @property
    def how_verified(self) -> str:
        """A sentence that says how thoroughly the format has been tested."""
        sentence = f"In our tests this format is {self.verified}."
        return f"Experimental. {sentence}" if self.experimental else sentence

"""What a figure shows, as plain values in display units.

A drawing is built without Qt, on any thread, and the same one goes to the screen, to a picture
file and into the report. See `gui.plotting.figure`.
"""

from dataclasses import dataclass
from typing import Literal

from creepfit_gui.core.arrays import Array

Scale = Literal["linear", "log", "log1p"]
COLOURS = 7
"""The number of colours in a theme that can be told apart."""


@dataclass(frozen=True)
class Ink:
    """A drawing style, as indices into the theme's colours, markers and dashes.

    A `colour` of None means the text colour.
    """

    colour: int | None = None
    marker: int = 0
    dash: int = 0
    width: float = 1.8
    level: float | None = None
    """A place from 0 to 1 on the theme's ordered scale, used in place of `colour`."""


@dataclass(frozen=True, eq=False)
class Markers:
    """A set of points. Any number may be given if x rises; the figure thins them for the view."""

    x: Array
    y: Array
    ink: Ink = Ink()
    name: str = ""
    hollow: bool = False
    size: float = 7.0
    key: object = None
    """The object that is reported with a click on one of these points; None ignores clicks."""


@dataclass(frozen=True, eq=False)
class Line:
    x: Array
    y: Array
    ink: Ink = Ink()
    name: str = ""


@dataclass(frozen=True, eq=False)
class Stems:
    """Vertical lines from zero, for a discrete spectrum."""

    x: Array
    y: Array
    ink: Ink = Ink()


@dataclass(frozen=True, eq=False)
class Band:
    x: Array
    low: Array
    high: Array
    ink: Ink = Ink()


@dataclass(frozen=True)
class Shade:
    """A grey strip between two x; None runs to the edge."""

    start: float | None
    end: float | None


@dataclass(frozen=True)
class Rule:
    """A thin line across the chart, at an x or at a y."""

    x: float | None = None
    y: float | None = None


@dataclass(frozen=True)
class Label:
    """A few words, centred below a point. Without a y they stand at the foot, left of x."""

    x: float
    y: float | None
    text: str


Mark = Markers | Line | Stems | Band | Shade | Rule | Label


@dataclass(frozen=True)
class Axis:
    label: str = ""
    """The label, as plain text."""
    scale: Scale = "linear"
    includes: tuple[float, ...] = ()
    """Values that the initial view must show besides the marks."""


@dataclass(frozen=True, eq=False)
class Chart:
    """One pair of axes with its marks."""

    marks: tuple[Mark, ...]
    x: Axis
    y: Axis
    title: str = ""
    height: int = 1
    """The height, relative to the other rows."""


@dataclass(frozen=True)
class LegendKey:
    """An entry of the legend."""

    name: str
    ink: Ink = Ink()
    shows: Literal["marker", "hollow", "line", "both", "bar", "band", "shade"] = "both"


@dataclass(frozen=True)
class ColourScale:
    """An entry of the legend that explains the ordered scale: its even steps, from level 0 to 1."""

    name: str
    steps: tuple[str, ...]


LegendEntry = LegendKey | ColourScale


@dataclass(frozen=True, eq=False)
class Drawing:
    """A whole figure: a grid of charts with one legend and one caption."""

    charts: tuple[Chart, ...] = ()
    legend: tuple[LegendEntry, ...] = ()
    columns: int = 1
    share_x: bool = True
    share_y: bool = False
    """Whether the charts share the y axis. With both axes shared, each is labelled only once."""
    caption: str = ""
    message: str = ""
    """The text that is shown in place of the charts when there are none."""

"""What a report is made of, as plain values. They pickle, so another process can print them.

Text is plain, whoever wrote it, unless it is `Markup`. It may be a `Message`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from creepfit_gui.charts.drawing import Drawing
from creepfit_gui.core.remarks import Remark
from creepfit_gui.core.tables import RowStyle
from creepfit_gui.fitting.result import FitResult


class Markup(str):
    """HTML that creepfit wrote itself, such as a formula. It is not escaped."""


@dataclass(frozen=True)
class Title:
    text: str
    byline: str


@dataclass(frozen=True)
class SectionHeading:
    text: str


@dataclass(frozen=True)
class AnswerBox:
    """The result in a sentence, set off from the rest."""

    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["plain", "note", "lead-in", "caption"] = "plain"
    """The style: a note or a caption is small, and a lead-in is bold. Lead-ins and captions stay
    with what follows."""


@dataclass(frozen=True)
class Facts:
    items: tuple[tuple[str, str], ...]
    """The facts, as pairs of a label and a text."""


@dataclass(frozen=True)
class Bullets:
    items: tuple[str, ...]


@dataclass(frozen=True)
class PrintedRow:
    cells: tuple[str, ...]
    style: RowStyle = RowStyle.PLAIN


@dataclass(frozen=True)
class PrintedTable:
    headings: tuple[str, ...]
    items: tuple[PrintedRow, ...]
    right_aligned: tuple[bool, ...]
    """Whether each column is aligned to the right."""


@dataclass(frozen=True)
class Listing:
    items: tuple[str, ...]
    """The lines of preformatted text."""


@dataclass(frozen=True, eq=False)
class Plot:
    """A figure whose height varies from `least` to `most`, so that pages come out full. Heights are
    in pixels at 96 per inch."""

    drawing: Drawing
    caption: str
    least: int = 230
    most: int = 420

    @property
    def usual(self) -> int:
        return (self.least + self.most) // 2


@dataclass(frozen=True, eq=False)
class ModelSketch:
    """A fit's springs and dashpots."""

    result: FitResult


@dataclass(frozen=True)
class Signatures:
    author: str


Text = (
    Title
    | SectionHeading
    | AnswerBox
    | Paragraph
    | Facts
    | Bullets
    | PrintedTable
    | Listing
    | Signatures
)
Element = Text | Plot | ModelSketch


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    author: str
    front: tuple[Element, ...]
    """The first page, which an engineer signs."""
    body: tuple[Element, ...]
    """The evidence, from a new page on."""
    warnings: tuple[Remark, ...] = ()
    """The warnings that the first page lists."""


def bullets_of(items: Iterable[str]) -> list[Text]:
    """A list of bullets with each item once, or no element if there are no items."""
    distinct = tuple(dict.fromkeys(items))
    return [Bullets(distinct)] if distinct else []

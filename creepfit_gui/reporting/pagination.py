"""Shares a report's elements out among pages, so that none is left half empty.

The plots of a page stretch to fill it. Where a large gap would still be left, a table or a
paragraph is cut, and text moves up past a plot that does not fit. Heights are in pixels.
"""

import re
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from creepfit_gui.reporting.elements import (
    Bullets,
    Facts,
    Listing,
    Paragraph,
    Plot,
    PrintedTable,
    SectionHeading,
    Text,
)

Piece = Text | Plot
Measure = Callable[[Text], float]

_GAP = 7.0
_GAP_ABOVE_HEADING = 14.0
_ROOM_UNDER_HEADING = 60.0
"""The least room under a heading. With less, the heading goes to the next page."""
_MOST_ITEMS = 120
"""A number of rows or lines that no page holds, so that a long table is never measured whole."""
_FEWEST_ROWS = 4
"""The fewest rows of a table to leave on either side of a cut."""
_BEARABLE_GAP = 0.22
"""The share of a page that may stay empty to keep a table whole, or a plot in its section."""


@dataclass(frozen=True, eq=False)
class Placed:
    """An element with its position on a page."""

    element: Piece
    top: float
    height: float
    """The element's height, which for a plot includes its caption."""


def caption_of(plot: Plot) -> Paragraph:
    return Paragraph(plot.caption, "note")


class _ReportPage:
    def __init__(self, height: float, measure: Measure) -> None:
        self.height, self._free, self._measure = height, height, measure
        self._taken: list[tuple[Piece, float]] = []

    @property
    def is_empty(self) -> bool:
        return not self._taken

    @property
    def _stretch(self) -> float:
        """The height by which the page's plots can stretch, all together."""
        return sum(e.most - e.least for e, _ in self._taken if isinstance(e, Plot))

    @property
    def is_full_enough(self) -> bool:
        return self._free - self._stretch <= _BEARABLE_GAP * self.height

    def room_for(self, element: Piece) -> float:
        return self._free - (0 if self.is_empty else _gap_above(element))

    def least_height(self, element: Piece) -> float:
        if isinstance(element, Plot):
            return element.least + self._measure(caption_of(element))
        if isinstance(element, PrintedTable | Listing) and len(element.items) > _MOST_ITEMS:
            return float("inf")
        return self._measure(element)

    def fits(self, element: Piece) -> bool:
        under = _ROOM_UNDER_HEADING if _leads_in(element) else 0
        return self.least_height(element) + under <= self.room_for(element)

    def add(self, element: Piece) -> None:
        height = self.least_height(element)
        self._free = self.room_for(element) - height
        self._taken.append((element, height))

    def take_back_headings(self) -> list[Piece]:
        """Removes the headings that would end the page, and returns them."""
        headings: list[Piece] = []
        while len(self._taken) > 1 and _leads_in(self._taken[-1][0]):
            heading, height = self._taken.pop()
            self._free += height + _gap_above(heading)
            headings.insert(0, heading)
        return headings

    def laid_out(self) -> list[Placed]:
        stretch = min(max(self._free, 0) / self._stretch, 1) if self._stretch else 0
        placed: list[Placed] = []
        for element, height in self._taken:
            top = placed[-1].top + placed[-1].height + _gap_above(element) if placed else 0
            if isinstance(element, Plot):
                height += stretch * (element.most - element.least)
            placed.append(Placed(element, top, height))
        return placed


def paginate(elements: Sequence[Piece], height: float, measure: Measure) -> list[list[Placed]]:
    """The elements, placed on pages. `measure` gives the height of a text at the page's width."""
    ahead = deque(elements)
    pages = []
    while ahead:
        page = _ReportPage(height, measure)
        waiting = _fill(page, ahead)
        headings = page.take_back_headings() if ahead else []
        ahead.extendleft(reversed([*waiting, *headings]))
        pages.append(page.laid_out())
    return pages


def _fill(page: _ReportPage, ahead: deque[Piece]) -> list[Plot]:
    """Moves elements from `ahead` to the page. Returns the plots that must wait for the next."""
    waiting: list[Plot] = []
    while ahead:
        element = ahead.popleft()
        if isinstance(element, Plot):
            if page.is_empty or (page.fits(element) and not waiting):
                page.add(element)
            else:
                waiting.append(element)
        elif waiting and isinstance(element, SectionHeading) and page.is_full_enough:
            ahead.appendleft(element)
            break
        elif page.fits(element):
            page.add(element)
        elif parts := _cut_to_fit(element, page):
            page.add(parts[0])
            ahead.appendleft(parts[1])
            break
        elif page.is_empty:
            page.add(element)  # it overflows, but would do so on any page
        else:
            ahead.appendleft(element)
            break
    return waiting


def _cut_to_fit(element: Text, page: _ReportPage) -> tuple[Text, Text] | None:
    is_list = isinstance(element, Bullets)
    if page.is_full_enough and page.least_height(element) <= page.height and not is_list:
        return None
    places = _places_to_cut(element, anywhere=page.is_empty)
    room = page.room_for(element)
    fitting = bisect_right(places, room, key=lambda at: page.least_height(_cut(element, at)[0]))
    return _cut(element, places[fitting - 1]) if fitting else None


def _places_to_cut(element: Text, anywhere: bool) -> Sequence[int]:
    if isinstance(element, Facts | Bullets | PrintedTable | Listing):
        fewest = 1 if anywhere or isinstance(element, Facts | Bullets) else _FEWEST_ROWS
        return range(fewest, min(len(element.items) - fewest, _MOST_ITEMS) + 1)
    if isinstance(element, Paragraph) and element.style == "plain" and type(element.text) is str:
        return [space.end() for space in re.finditer(r"\s+(?=\S)", element.text)]
    return ()


def _cut(element: Text, at: int) -> tuple[Text, Text]:
    if isinstance(element, Paragraph):
        return Paragraph(element.text[:at].rstrip()), Paragraph(element.text[at:])
    assert isinstance(element, Facts | Bullets | PrintedTable | Listing)
    head, tail = element.items[:at], element.items[at:]
    return replace(element, items=head), replace(element, items=tail)  # type: ignore[arg-type]


def _leads_in(element: Piece) -> bool:
    is_lead_in = isinstance(element, Paragraph) and element.style in ("lead-in", "caption")
    return is_lead_in or isinstance(element, SectionHeading)


def _gap_above(element: Piece) -> float:
    return _GAP_ABOVE_HEADING if isinstance(element, SectionHeading) else _GAP

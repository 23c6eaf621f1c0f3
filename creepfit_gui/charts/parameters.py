"""A fit's parameters, moduli at loading and errors as small tables, in the display's units.

Names are typeset as in the formula, and a chain is rows of time and amplitude. What is fixed, or
is not determined by itself, goes into tables of its own that start folded.
"""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from creepfit_gui.assessment.design_values import moduli_at_loading
from creepfit_gui.assessment.ensemble import parameter_intervals
from creepfit_gui.assessment.moduli import static_duration
from creepfit_gui.charts.inks import age_name
from creepfit_gui.charts.view import View
from creepfit_gui.core.curves import MODULUS_SYMBOLS
from creepfit_gui.core.numbers import interval_text, rounded
from creepfit_gui.core.statistics import Estimate
from creepfit_gui.core.wording import duration_text, percent
from creepfit_gui.fitting.fit import Tick
from creepfit_gui.fitting.result import FitResult, State
from creepfit_gui.models.declaration import Parameter
from creepfit_gui.models.sketch import typeset

INTERVAL = "90 % interval"
_MOST_INTERVAL_COLUMNS = 2


class Tone(Enum):
    """The emphasis of a cell's text."""

    PLAIN = auto()
    FAINT = auto()
    STRONG = auto()


@dataclass(frozen=True)
class ParameterCell:
    """A cell of a table. Its text is rich text."""

    text: str
    tone: Tone = Tone.PLAIN
    is_number: bool = False
    parameter: str = ""
    """The name of the parameter that the cell is about. A number in the cell is its value."""
    aside: str = ""
    """Plain text that follows `text` in a faint tone."""


@dataclass(frozen=True)
class ParameterGroup:
    """One small table, which can be folded under its title."""

    title: str
    rows: tuple[tuple[ParameterCell, ...], ...]
    headings: tuple[str, ...] = ()
    caption: str = ""
    """Rich text above the table."""
    folded: bool = False

    def faded(self) -> "ParameterGroup":
        """A copy in a faint tone, for values that are about to be replaced."""
        rows = tuple(tuple(replace(entry, tone=Tone.FAINT) for entry in row) for row in self.rows)
        return replace(self, rows=rows)


def parameter_groups(view: View, result: FitResult) -> list[ParameterGroup]:
    cells = _CellMaker(view, result)
    series = _series(result.declared)
    in_series = {p.name for rows in series for row in rows for p in row}
    fitted, left_open, fixed = [], [], []
    for p in (p for p in result.declared if p.name not in in_series):
        if cells.is_constrained(p):
            fitted.append(p)  # it stays where the user was working
        elif p.fixed:
            fixed.append(p)
        elif cells.is_open(p):
            left_open.append(p)
        else:
            fitted.append(p)
    groups = [
        ParameterGroup("Parameters", tuple(map(cells.row, fitted)), ("", "Value", "", INTERVAL)),
        *sorted((_series_group(cells, rows) for rows in series), key=lambda group: group.folded),
        ParameterGroup(
            "Not determined by themselves", tuple(map(cells.row, left_open)), folded=True
        ),
        ParameterGroup("Fixed", tuple(map(cells.row, fixed)), folded=True),
        ParameterGroup("In the symbols of the source", _derived_rows(view, result), folded=True),
    ]
    return [group for group in groups if group.rows]


def span_text(low: float, high: float) -> str:
    """An interval as text, to three digits, or to as many (up to five) as tell its ends apart."""
    for digits in (3, 4, 5):
        ends = [f"{float(f'{end:.{digits}g}'):g}" for end in (low, high)]
        if ends[0] != ends[1]:
            break
    return " to ".join(ends)


class _CellMaker:
    def __init__(self, view: View, result: FitResult) -> None:
        self._view, self._result, self._intervals = view, result, parameter_intervals(result)
        self._constraints = view.project.settings.of_model(result.model).constraints

    def is_constrained(self, p: Parameter) -> bool:
        return p.name in self._constraints

    def is_open(self, p: Parameter) -> bool:
        return self._result.status_of(p.name).state is State.NOT_DETERMINED

    def _is_typed(self, p: Parameter) -> bool:
        return self.is_constrained(p) and self._constraints[p.name].value is not None

    def unit(self, p: Parameter) -> str:
        return html.escape(self._view.unit(p.unit)[1])

    def row(self, p: Parameter) -> tuple[ParameterCell, ...]:
        name = ParameterCell(p.typeset, parameter=p.name, aside=p.meaning)
        return name, self.value(p), ParameterCell(self.unit(p), parameter=p.name), self.interval(p)

    def value(self, p: Parameter) -> ParameterCell:
        value = self._result.parameters[p.name] * self._view.unit(p.unit)[0]
        tone = Tone.STRONG if self._is_typed(p) else Tone.PLAIN
        return ParameterCell(f"{value:.5g}", tone, is_number=True, parameter=p.name)

    def interval(self, p: Parameter) -> ParameterCell:
        state = State.FIXED if self._is_typed(p) else self._result.status_of(p.name).state
        if p.name in self._intervals and state is not State.FIXED:
            low, high = (end * self._view.unit(p.unit)[0] for end in self._intervals[p.name])
            if high > low:
                tone = Tone.PLAIN if state is State.FREE else Tone.FAINT
                return ParameterCell(span_text(low, high), tone, parameter=p.name)
        return ParameterCell(str(state), Tone.FAINT, parameter=p.name)


def _series(declared: Sequence[Parameter]) -> list[list[list[Parameter]]]:
    """The rows of each series of terms. A row is a time and the amplitudes that belong to it."""
    series: dict[str, list[list[Parameter]]] = {}
    for time in declared:
        if amplitudes := [p for p in declared if p.belongs_to == time.name]:
            amplitudes.sort(key=lambda p: p.name)
            stems = " ".join(re.sub(r"\d+", "", p.name) for p in (time, *amplitudes))
            series.setdefault(stems, []).append([time, *amplitudes])
    return list(series.values())


def _series_group(cells: _CellMaker, series: list[list[Parameter]]) -> ParameterGroup:
    time, *amplitudes = series[0]
    with_intervals = len(amplitudes) <= _MOST_INTERVAL_COLUMNS

    def heading(p: Parameter) -> str:
        return f"{_general(p)} [{cells.unit(p)}]" if p.unit else _general(p)

    headings = [heading(time)]
    for p in amplitudes:
        headings += [heading(p), "90 %"] if with_intervals else [heading(p)]
    rows = []
    for own_time, *own_amplitudes in series:
        row = [cells.value(own_time)]
        for p in own_amplitudes:
            row += [cells.value(p), cells.interval(p)] if with_intervals else [cells.value(p)]
        rows.append(tuple(row))
    meanings = {p.meaning: _general(p) for p in series[0]}
    caption = "; ".join(f"{symbol} {html.escape(text)}" for text, symbol in meanings.items())
    if time.name.startswith("tau"):
        return ParameterGroup("Chain", tuple(rows), tuple(headings), caption)
    title = re.split("[;,]", amplitudes[0].meaning)[0]
    title = title[:1].upper() + title[1:]
    folded = any(cells.is_open(p) or p.fixed for row in series for p in row[1:])
    return ParameterGroup(title, tuple(rows), tuple(headings), caption, folded)


def _general(p: Parameter) -> str:
    """The symbol of any term of its series: aᵢ for a₁."""
    return re.sub(r"<sub>\d+", "<sub>i", p.typeset, count=1)


def _derived_rows(view: View, result: FitResult) -> tuple[tuple[ParameterCell, ...], ...]:
    rows = []
    for name, (value, base) in result.material().derived().items():
        factor, unit = view.unit(base)
        number = ParameterCell(f"{value * factor:.5g}", is_number=True)
        rows.append((ParameterCell(typeset(name)), number, ParameterCell(html.escape(unit))))
    return tuple(rows)


# The moduli at loading and the errors of a fit.

_MOST_OPEN_ROWS = 8


def moduli_group(view: View, result: FitResult, tick: Tick) -> ParameterGroup:
    """The table of the moduli at loading.

    The data determine these even where they do not determine the single elastic terms.
    """
    factor, unit = view.unit("MPa")
    rows = []
    for age, modulus in moduli_at_loading(result, view.conditions, tick):
        shown = Estimate(*(factor * number for number in modulus))
        where = "at any age" if age is None else f"at the age of {age_name(age)}"
        symbol = f"<i>{MODULUS_SYMBOLS[result.coverage.loading]}</i>"
        value = ParameterCell(rounded(shown.value), is_number=True)
        rows.append(
            (
                ParameterCell(symbol, aside=where),
                value,
                ParameterCell(unit),
                ParameterCell(interval_text(shown)),
            )
        )
    caption = f"1/<i>J</i> after {duration_text(static_duration(result))} under load"
    headings = ("", "Value", "", INTERVAL)
    return ParameterGroup(
        "Modulus at loading", tuple(rows), headings, caption, folded=len(rows) > _MOST_OPEN_ROWS
    )


def curve_error_group(result: FitResult) -> ParameterGroup:
    rows = tuple(
        (ParameterCell("", aside=name), ParameterCell(html.escape(percent(error)), is_number=True))
        for name, error in result.curve_errors
    )
    return ParameterGroup("RMS error by curve", rows, folded=len(rows) > _MOST_OPEN_ROWS)

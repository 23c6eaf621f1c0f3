"""What the import dialog shows of the file itself: its rows, its columns and their plot."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from enum import Enum
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QObject,
    Qt,
    Signal,
)
from PySide6.QtGui import QBrush, QColor, QResizeEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHeaderView,
    QPushButton,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from creepfit_gui.charts.drawing import Drawing, Scale
from creepfit_gui.charts.readings import PlotClock, draw_raw_columns, usual_columns, with_room
from creepfit_gui.core.options import for_window
from creepfit_gui.gui.jobs import Jobs
from creepfit_gui.gui.plotting.axes import from_view, to_view
from creepfit_gui.gui.plotting.figure import Figure
from creepfit_gui.gui.theme import current_theme
from creepfit_gui.gui.widgets import (
    Index,
    QuietComboBox,
    check_box,
    check_state,
    plain_label,
    row,
    silenced,
    tooltip,
)
from creepfit_gui.reading.account import Account, ColumnAccount, TableAccount
from creepfit_gui.reading.notation.roles import UNITS, Role, role_choices
from creepfit_gui.reading.options import Group, ReadOptions, reading_options
from creepfit_gui.reading.preview import Preview, preview, raw_columns, split_entry
from creepfit_gui.reading.raw_columns import RawColumns
from creepfit_gui.reading.source import Source

# The first rows of a file, as it writes them.

MOST_COLUMNS = 60
_LONGEST_CELL = 300
_ROWS_ABOVE = 6
"""The number of rows in view above the first reading: the headings and the metadata before them."""


class _FileCells(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.shown, self._width = Preview(), 0

    def show(self, shown: Preview) -> None:
        self.beginResetModel()
        self.shown = shown
        self._width = min(max([len(shown.columns), *map(len, shown.rows)]), MOST_COLUMNS)
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.shown.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return self._width

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        row, column = self.shown.rows[index.row()], index.column()
        if role == Qt.ItemDataRole.DisplayRole:
            return row[column][:_LONGEST_CELL] if column < len(row) else ""
        if role == Qt.ItemDataRole.ForegroundRole and not self._is_read(index):
            return QColor(current_theme().faint)
        return None

    def _is_read(self, index: Index) -> bool:
        unused = [account.number for account in self.shown.columns if account.role == Role.IGNORE]
        return index.column() + 1 not in unused and index.row() + 1 >= (self.shown.first_row or 0)


class RawRows(QTableView):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, wordWrap=False)
        self._cells = _FileCells(self)
        self.setModel(self._cells)
        self.setAccessibleName("Rows of the file")
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setDefaultSectionSize(
            self.fontMetrics().horizontalAdvance("2024-01-31 14:30:00") + 24
        )
        rows, height = self.verticalHeader(), self.fontMetrics().height() + 4
        rows.setMinimumSectionSize(height)
        rows.setDefaultSectionSize(height)
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    def show_preview(self, shown: Preview) -> None:
        before = self._cells.shown
        if (shown.rows, shown.first_row) == (before.rows, before.first_row):
            self._cells.shown = shown  # the view stays where the user put it
            self.viewport().update()
            return
        self._cells.show(shown)
        self._span_titles(shown)
        top = self._cells.index(max((shown.first_row or 0) - _ROWS_ABOVE, 0), 0)
        self.scrollTo(top, QTableView.ScrollHint.PositionAtTop)

    def _span_titles(self, shown: Preview) -> None:
        self.clearSpans()
        width = self._cells.columnCount()
        for index, cells in enumerate(shown.rows[: (shown.first_row or 1) - 1]):
            if len(cells) == 1 and width > 1:
                self.setSpan(index, 0, 1, width)


# The list of a file's columns: the role and unit of each, the reason, and boxes to change them.

_HEADINGS = ("Heading (tick to plot)", "First readings", "Role", "Unit", "Why")
_HEADING, _READINGS, _ROLE, _UNIT, _WHY = range(len(_HEADINGS))
_WIDEST = ("Load induced strain [µm/m]", "0.0000, 0.2500, 1.0", "relaxation modulus", "1e-6/MPa")
_READINGS_SHOWN = 4


class ColumnList(QTableWidget):
    changed = Signal()
    """Emitted when the user has chosen a role or a unit."""
    ticked = Signal(int, bool)
    """Emitted with the index of a column, and whether to plot it."""

    def __init__(self, entries: Sequence[str], parent: QWidget | None = None) -> None:
        super().__init__(0, len(_HEADINGS), parent)
        self._entries = dict(enumerate(entries))
        self.roles: list[QComboBox] = []
        self.units: list[QComboBox] = []
        self.setAccessibleName("Columns of the file")
        self.setHorizontalHeaderLabels(_HEADINGS)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        for place, text in enumerate(_WIDEST):
            room = 8 if place == _READINGS else 36
            self.setColumnWidth(place, self.fontMetrics().horizontalAdvance(text) + room)
        self.itemChanged.connect(self._report_tick)

    def entries(self) -> tuple[str, ...]:
        """The user's choices, as `ReadOptions.columns` takes them."""
        count = max((index + 1 for index, entry in self._entries.items() if entry), default=0)
        return tuple(self._entries.get(index, "") for index in range(count))

    def set_entries(self, entries: Sequence[str]) -> None:
        self._entries = dict(enumerate(entries))
        self.changed.emit()

    def show_preview(self, shown: Preview) -> None:
        accounts = shown.columns[:MOST_COLUMNS]
        readings = shown.rows[(shown.first_row or 1) - 1 :][:_READINGS_SHOWN]
        with silenced(self):
            self._set_count(len(accounts))
            for index, account in enumerate(accounts):
                cells = [row[index] for row in readings if index < len(row) and row[index]]
                self._show_column(index, account, " · ".join(cells))
        self._fit_rows()

    def show_ticks(self, plottable: Collection[int], plotted: Collection[int]) -> None:
        with silenced(self):
            for index in range(self.rowCount()):
                item = self._item(index, _HEADING)
                if index in plottable:
                    state = check_state(index in plotted)
                    item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsUserCheckable)
                    item.setCheckState(state)
                else:
                    item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                    item.setData(Qt.ItemDataRole.CheckStateRole, None)

    def needed_height(self) -> int:
        return self.horizontalHeader().sizeHint().height() + self.verticalHeader().length()

    def _item(self, index: int, place: int) -> QTableWidgetItem:
        item = self.item(index, place)
        if item is None:
            item = QTableWidgetItem()
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            self.setItem(index, place, item)
        return item

    def _show_column(self, index: int, account: ColumnAccount, readings: str) -> None:
        theme = current_theme()
        colours = {Role.IGNORE.value: theme.faint, Role.UNKNOWN.value: theme.caution}
        ink = QBrush(QColor(colours[account.role])) if account.role in colours else QBrush()
        texts = {_HEADING: account.heading, _READINGS: readings, _WHY: for_window(account.reason)}
        for place, text in texts.items():
            item = self._item(index, place)
            # The readings keep to one line, and are cut where the room ends.
            item.setText(text.replace(" ", "\N{NO-BREAK SPACE}") if place == _READINGS else text)
            item.setToolTip(tooltip(text))
            item.setForeground(ink)
        chosen, _ = split_entry(self._entries.get(index, ""))
        role, unit = self.roles[index], self.units[index]
        choice = role_choices().get(chosen or account.role)
        with silenced(role, unit):
            role.setItemText(0, "automatic" if chosen else "(choose)")
            role.setCurrentIndex(role.findData(choice.name if choice else ""))
            unit.setEnabled(choice is None or bool(choice.dimension))
            if not unit.hasFocus():
                unit.clear()
                unit.addItems(["", *UNITS.get(choice.dimension if choice else "", ())])
                unit.setCurrentText(account.unit)

    def _set_count(self, count: int) -> None:
        self.setRowCount(count)
        del self.roles[count:], self.units[count:]
        for index in range(len(self.roles), count):
            role = QuietComboBox(editable=False)
            role.setAccessibleName(f"Role of column {index + 1}")
            role.addItem("", "")
            for choice in role_choices().values():
                role.addItem(choice.label, choice.name)
            unit = QuietComboBox(editable=True)
            unit.setAccessibleName(f"Unit of column {index + 1}")
            role.currentIndexChanged.connect(partial(self._choose_role, index))
            unit.currentTextChanged.connect(partial(self._choose_unit, index))
            self.setCellWidget(index, _ROLE, role)
            self.setCellWidget(index, _UNIT, unit)
            QWidget.setTabOrder(self.units[-1] if self.units else self, role)
            QWidget.setTabOrder(role, unit)
            self.roles.append(role)
            self.units.append(unit)

    def _choose_role(self, index: int, _: int) -> None:
        _role, unit = split_entry(self._entries.get(index, ""))
        self._enter(index, self.roles[index].currentData(), unit)

    def _choose_unit(self, index: int, text: str) -> None:
        role, _unit = split_entry(self._entries.get(index, ""))
        self._enter(index, role, text.strip("[] "))

    def _enter(self, index: int, role: str, unit: str) -> None:
        self._entries[index] = f"{role} [{unit}]".strip() if unit else role
        self.changed.emit()

    def _report_tick(self, item: QTableWidgetItem) -> None:
        self.ticked.emit(item.row(), item.checkState() == Qt.CheckState.Checked)

    def _fit_rows(self) -> None:
        """Set each row's height so that a long reason wraps and can be read in full."""
        metrics = self.fontMetrics()
        for index in range(self.rowCount()):
            box = metrics.boundingRect(
                *(0, 0, self.columnWidth(_WHY) - 10, 0),
                Qt.TextFlag.TextWordWrap,
                self._item(index, _WHY).text(),
            )
            self.setRowHeight(index, max(box.height() + 4, metrics.height() + 10))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_rows()


# The plot of a file's raw columns, with lines to drag to the moments of loading and unloading.

_SNAP = 7
"""The distance in pixels within which a dropped line snaps to a reading."""
_UNDER_THE_MARKS = -1
_MARGIN = 0.015
"""A share of the record's length, small enough to lie within the plot's margin."""


class Moment(Enum):
    LOADING = "loading"
    UNLOADING = "unloading"


_INVITATIONS = {Moment.LOADING: "drag to the loading", Moment.UNLOADING: "if unloaded, drag"}


class RawPlot(QWidget):
    moved = Signal(Moment, object)
    """Emitted with a moment and the time, on the file's clock, at which its line was dropped.

    The time is None for an unloading after the end.
    """

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.raw: RawColumns | None = None
        self.figure = Figure()
        self.figure.setAccessibleName("Raw columns")
        self.log_box = check_box("Lo&g time")
        self.log_box.toggled.connect(self._draw)
        self.reset_button = QPushButton("Reset the lines", autoDefault=False)
        self.reset_button.setEnabled(False)
        self.reset_button.setToolTip("Leave the moments of loading and unloading to the file")
        self.lines: dict[Moment, list[pg.InfiniteLine]] = {moment: [] for moment in Moment}
        self._timeline: PlotClock | None = None
        self._accounts: Sequence[ColumnAccount] = ()
        self._shown: list[int] = []
        self._is_outdated = True
        self._moments: dict[Moment, float | None] = dict.fromkeys(Moment)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(row("<b>In the file</b>", None, self.log_box, self.reset_button))
        layout.addWidget(self.figure, 1)
        self.figure.draw(Drawing(message="Reading…"))

    def show_file(self, raw: RawColumns | None, timeline: PlotClock | None) -> None:
        is_new_clock = not (timeline and self._timeline and timeline.label == self._timeline.label)
        self.raw, self._timeline, self._is_outdated = raw, timeline, True
        self.log_box.setEnabled(bool(timeline and timeline.allows_log))
        if is_new_clock:
            with silenced(self.log_box):
                self.log_box.setChecked(bool(timeline and timeline.suits_log))

    def show_columns(self, accounts: Sequence[ColumnAccount], wanted: Sequence[int]) -> list[int]:
        """Plot the wanted columns, and return the indices of those that found room."""
        shown = with_room(self.raw, wanted) if self.raw else []
        if self._is_outdated or (accounts, shown) != (self._accounts, self._shown):
            self._accounts, self._shown = accounts, shown
            self._draw()
        return self._shown

    def show_moments(self, loading: float | None, unloading: float | None) -> None:
        self._moments = {Moment.LOADING: loading, Moment.UNLOADING: unloading}
        self._place_lines()

    @property
    def _scale(self) -> Scale:
        return self._timeline.scale(self.log_box.isChecked()) if self._timeline else "linear"

    def _draw(self) -> None:
        self._is_outdated = False
        if self.raw and self._timeline and self._timeline.readings.size:
            columns = self._accounts, self._shown
            self.figure.draw(draw_raw_columns(self.raw, self._timeline, *columns, self._scale))
        else:
            self.figure.draw(Drawing(message="No table of numbers was found."))
        self._place_lines()

    def _place_lines(self) -> None:
        if not (self._timeline and self.figure.drawing.charts):
            return
        readings, theme = self._timeline.readings, self.figure.theme
        # A line for a moment that is not known waits at its end of the record.
        ends = {Moment.LOADING: float(readings[0]), Moment.UNLOADING: float(readings[-1])}
        for moment, lines in self.lines.items():
            for panel in self.figure.panels[len(lines) :]:
                lines.append(self._new_line(moment, is_labelled=not lines))
                panel.vb.addItem(lines[-1], ignoreBounds=True)
            at = self._moments[moment]
            colour = QColor(theme.faint if at is None else theme.text)
            style = Qt.PenStyle.DashLine if at is None else Qt.PenStyle.SolidLine
            place = self._to_view(ends[moment] if at is None else at)
            label = _INVITATIONS[moment] if at is None else moment.value
            if not place >= self._left_edge():  # also where a log axis has no place for it
                place, label = self._left_edge(), f"← {label}"
            for line in lines:
                line.setPen(pg.mkPen(colour, width=1.5, style=style))
                line.setHoverPen(pg.mkPen(theme.colours[0], width=4))
                line.setValue(place)
            lines[0].label.setColor(colour)
            lines[0].label.setFormat(label)

    def _new_line(self, moment: Moment, is_labelled: bool) -> pg.InfiniteLine:
        line = pg.InfiniteLine(movable=True)
        line.setZValue(_UNDER_THE_MARKS)
        line.setCursor(Qt.CursorShape.SplitHCursor)
        line.addMarker("<|>", 0.5, 9)
        if is_labelled:
            height = 0.92 if moment is Moment.LOADING else 0.42
            line.label = pg.InfLineLabel(line, position=height, anchors=[(0, 0.5), (1, 0.5)])
        line.sigDragged.connect(partial(self._follow, moment))
        line.sigPositionChangeFinished.connect(partial(self._drop, moment))
        return line

    def _left_edge(self) -> float:
        """The position just left of the first reading, where a line can still be grabbed."""
        assert self._timeline
        first, last = (self._to_view(self._timeline.readings[end]) for end in (0, -1))
        return first - _MARGIN * (last - first)

    def _to_view(self, moment: float) -> float:
        assert self._timeline
        return float(to_view(self._timeline.position(moment), self._scale))

    def _from_view(self, place: float) -> float:
        assert self._timeline
        return self._timeline.moment(float(from_view(place, self._scale)))

    def _follow(self, moment: Moment, dragged: pg.InfiniteLine) -> None:
        for line in self.lines[moment]:
            line.setValue(dragged.value())

    def _drop(self, moment: Moment, line: pg.InfiniteLine) -> None:
        assert self._timeline
        place, pixel = line.value(), self.figure.panels[0].vb.viewPixelSize()[0]
        at = self._from_view(place)
        reading = self._timeline.nearest_reading(at)
        if abs(self._to_view(reading) - place) <= _SNAP * pixel:
            at = reading
        else:
            blur = abs(self._from_view(place + pixel) - at)
            at = round(at, -math.floor(math.log10(blur))) if blur else at
        is_after_the_end = moment is Moment.UNLOADING and at >= self._timeline.readings[-1]
        self._moments[moment] = None if is_after_the_end else at
        self._place_lines()
        self.moved.emit(moment, self._moments[moment])


# The three views together.


class FileView(QObject):
    """The views of a file's columns, rows and plot, which work before any question is answered.

    The dialog places `tables`, `plot` and `title`.
    """

    sheets_found = Signal(tuple, tuple)
    """Emitted with the names of all sheets, and of those that are read."""
    columns_shown = Signal()
    option_set = Signal(str, object)
    """Emitted with a reading option's name and value, when a drag or a double-click sets it."""

    def __init__(self, source: Source, parent: QObject) -> None:
        super().__init__(parent)
        self._source, self._sheet = source, ""
        self._preview, self._account = Preview(), Account()
        self._plot_is_for: object = None
        self._ticks: dict[int, bool] = {}
        self._jobs = Jobs(self)
        self.title = plain_label(source.name)
        self.columns = ColumnList(source.options.columns)
        self.rows = RawRows()
        self.rows.setToolTip("Double-click the first row of readings if it was not found")
        self.tables = QTabWidget()
        self.tables.addTab(self.columns, "C&olumns")
        self.tables.addTab(self.rows, "Ro&ws")
        self.plot = RawPlot()
        self.columns.ticked.connect(self._tick)
        self.rows.doubleClicked.connect(self._start_at_row)
        self.plot.moved.connect(self._set_moment)
        self.plot.reset_button.clicked.connect(self._reset_moments)

    @property
    def busy(self) -> bool:
        return self._jobs.running()

    def stop(self) -> None:
        self._jobs.cancel()

    def show_sheet(self, name: str) -> None:
        self._sheet, self._ticks = name, {}
        self.look_into(self._source)

    def look_into(self, source: Source) -> None:
        """Start the jobs that preview the file's rows and parse its columns for the plot.

        Their errors are not shown, since reading the file reports the same ones.
        """
        self._source, sheet = source, self._sheet
        self._jobs.start("rows", lambda _: preview(source, sheet), self._take_rows, lambda _: None)
        # The plot needs the whole file parsed, which only these options can change.
        of_file = [name for name, known in reading_options().items() if known.group == Group.FILE]
        plot_is_for = sheet, [source.options.get(name) for name in of_file]
        if plot_is_for != self._plot_is_for:
            self._plot_is_for = plot_is_for
            self._jobs.start(
                "plot",
                lambda _: _raw_with_timeline(source, sheet),
                lambda found: self._take_raw(*found),
                lambda _: self._take_raw(None, None),
            )

    def show_account(self, account: Account) -> None:
        """Show the reader's account of the file. It is empty while the file cannot be read."""
        self._account = account
        self._show()

    def reveal_columns(self) -> None:
        if self._preview.columns:
            self.tables.setCurrentWidget(self.columns)

    def _take_rows(self, shown: Preview) -> None:
        self._preview = shown
        self.sheets_found.emit(shown.sheets, shown.chosen_sheets)
        if not shown.columns:
            self.tables.setCurrentWidget(self.rows)
        self._show()

    def _take_raw(self, raw: RawColumns | None, timeline: PlotClock | None) -> None:
        self.plot.show_file(raw, timeline)
        self._plot()

    @property
    def _table(self) -> TableAccount | None:
        return next((t for t in self._account.tables if t.sheet == self._preview.sheet), None)

    @property
    def _shown(self) -> Preview:
        """The preview, with the reader's own account of the columns where there is one."""
        return replace(self._preview, columns=self._table.columns) if self._table else self._preview

    def _show(self) -> None:
        shown, title = self._shown, self._source.name
        self.columns.show_preview(shown)
        self.rows.show_preview(shown)
        if shown.sheet:
            title += f", sheet '{shown.sheet}' of {len(shown.sheets)}"
        if self._table and self._table.format:
            title += f" ({self._table.format})"
        if shown.first_row:
            title += f": readings from row {shown.first_row}"
        self.title.setText(title)
        self.columns_shown.emit()
        if self.plot.raw:
            self._plot()

    def _plot(self) -> None:
        raw, accounts = self.plot.raw, self._shown.columns
        # The last to be ticked comes first, since only so many units find room.
        wanted = [*reversed(self._ticks), *(usual_columns(raw, accounts) if raw else ())]
        wanted = [index for index in dict.fromkeys(wanted) if self._ticks.get(index, True)]
        plotted = self.plot.show_columns(accounts, wanted)
        if raw is None:
            self.columns.show_ticks((), ())
            return
        self.columns.show_ticks([c.index for c in raw.others if c.index is not None], plotted)
        loading, unloading = _given_moments(raw, self._source.options)
        self.plot.reset_button.setEnabled((loading, unloading) != (None, None))
        if self._table:
            loading, unloading = self._table.loading_at, self._table.unloading_at
        self.plot.show_moments(loading, unloading)

    def _tick(self, index: int, is_ticked: bool) -> None:
        self._ticks.pop(index, None)
        self._ticks[index] = is_ticked
        self._plot()

    def _start_at_row(self, index: QModelIndex) -> None:
        self.option_set.emit("first_row", index.row() + 1)

    def _set_moment(self, moment: Moment, at: float | None) -> None:
        if raw := self.plot.raw:
            with_moment = raw.with_loading if moment is Moment.LOADING else raw.with_unloading
            (name,) = with_moment(ReadOptions(), 0.0).to_json()
            self.option_set.emit(name, with_moment(ReadOptions(), at).get(name))

    def _reset_moments(self) -> None:
        for moment in Moment:
            self._set_moment(moment, None)


def _raw_with_timeline(source: Source, sheet: str) -> tuple[RawColumns | None, PlotClock | None]:
    raw = raw_columns(source, sheet)
    return raw, PlotClock.of(raw) if raw else None


def _given_moments(raw: RawColumns, options: ReadOptions) -> tuple[float | None, float | None]:
    if not raw.is_date:
        return options.loading_time, options.unloading_time

    def seconds(date: str | None) -> float | None:
        return None if date is None else float(np.datetime64(date, "ms").astype(float)) / 1e3

    return seconds(options.loaded), seconds(options.unloaded)

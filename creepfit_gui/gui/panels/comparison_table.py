"""The table that compares the models, with the recommendation above it."""

import html
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QFont, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QSizePolicy, QVBoxLayout, QWidget

from creepfit_gui.charts.compare import repeated_models, same_curve_sentence
from creepfit_gui.core.options import for_window
from creepfit_gui.core.tables import Table
from creepfit_gui.fitting.result import Finding, FitResult
from creepfit_gui.gui.theme import current_theme
from creepfit_gui.gui.widgets import (
    CompactTable,
    rich_label,
    row,
    silenced,
    tool_button,
    tooltip,
    unbroken,
)
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.reporting.result_tables import (
    CHECKS,
    HELD_OUT,
    MODEL_NAME,
    OF_THE_FIT,
    OF_THE_MODEL,
    comparison_table,
    verdict_column,
    verdict_text,
)

_FEWEST_ROWS = 3


class ComparisonTable(QWidget):
    details_wanted = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._room = (0, 0)
        self.advice = rich_label()
        self.more_button = tool_button("", "Make room for every row")
        self.more_button.setCheckable(True)
        self.more_button.setAutoRaise(True)
        self.more_button.toggled.connect(self.refresh)
        self.table = table = ResultGrid(workspace, self.content)
        table.itemSelectionChanged.connect(self._select)
        table.activated.connect(self.details_wanted)
        header = table.horizontalHeader()
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        top = row(self.advice, self.more_button)
        top.setStretch(0, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(top)
        layout.addWidget(table)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Minimum)
        workspace.settled.connect(self.refresh)

    @property
    def rows(self) -> list[FitResult]:
        return self.table.rows

    def content(self) -> Table[Any]:
        """The comparison to copy or save, without stale results."""
        current = [r for r in self._sorted() if not self.workspace.project.is_stale(r)]
        return comparison_table(current, self.workspace.recommendation)

    def set_room(self, usual: int, most: int) -> None:
        """Set the height in pixels that the panel may take as a rule, and to show all rows."""
        self._room = (usual, most)
        self._fit_height()

    def _sort(self, column: int) -> None:
        self.table.horizontalHeader().setSortIndicatorShown(0 <= column < len(COLUMNS))
        self.refresh()

    def _sorted(self) -> list[FitResult]:
        """The results in the order of the table's rows.

        Unless a heading is clicked, the recommended model comes first, then the others by RMS
        error. Rows that cannot be ranked stay at the bottom, in either direction.
        """
        workspace, header = self.workspace, self.table.horizontalHeader()
        project, column = workspace.project, header.sortIndicatorSection()
        results = [result for result in project.results if result.model in project.compared]
        is_chosen = 0 <= column < len(COLUMNS)
        value = COLUMNS[column if is_chosen else RMS].value
        ranked = [r for r in results if value(r) is not None and not r.law.elastic_only]
        if not workspace.is_working:  # else rows would jump twice with every edit
            ranked = [result for result in ranked if not project.is_stale(result)]
        if is_chosen:
            falling = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            ranked.sort(key=value, reverse=falling)
        else:
            ranked.sort(key=lambda r: (r.model != workspace.last_recommended, r.rel_rms))
        return ranked + [result for result in results if result not in ranked]

    def _without_twins(self, results: list[FitResult]) -> list[FitResult]:
        """The results with one row for models that give the same curve, unless all are wanted."""
        if self.more_button.isChecked():
            return results
        twins = repeated_models(self.workspace.same_curves)
        return [r for r in results if r.model not in twins or r.model in self.workspace.selected]

    def refresh(self) -> None:
        self.table.show_rows(self._without_twins(self._sorted()))
        self.advice.setText(self._advice())
        self._fit_height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.table.fit_columns(self.width())
            self._fit_height()

    def _fit_height(self) -> None:
        """Size the table to whole rows, with no empty ones except for fits still to arrive."""
        table, button = self.table, self.more_button
        compared = len(self.workspace.project.compared)
        needed = compared if self.workspace.is_working else len(self.rows)
        line = table.verticalHeader().defaultSectionSize()
        advice = max(self.advice.heightForWidth(self.width() - button.sizeHint().width()), line)
        usual, most = self._room
        room = (most if button.isChecked() else usual) - table.frame_height - advice
        shown = min(needed, max(room // line, _FEWEST_ROWS))
        button.setVisible(button.isChecked() or 0 < shown < compared)
        button.setText("Fewer rows" if button.isChecked() else f"Show all {compared}")
        table.setVisible(bool(shown))
        table.setFixedHeight(table.frame_height + line * shown)

    def _advice(self) -> str:
        workspace, theme = self.workspace, current_theme()
        project, advice = workspace.project, workspace.recommendation
        if not project.curves or not project.compared:
            return "To fit creep, tick at least one curve and one model."
        if len(project.current_results()) < len(project.compared) and not workspace.is_working:
            text = "Some fits are stale or missing. Choose Fit all (F5)."
            return f'<font color="{theme.caution}">{text}</font>'
        if advice is None:
            doing = "Finding out" if workspace.is_working else "Choose Fit all (F5) to find out"
            return f'<font color="{theme.faint}">{doing} which model predicts best…</font>'
        reason = html.escape(unbroken(for_window(advice.reason)))
        return f"<b>★ Recommended.</b> {reason}" if advice.model else reason

    def _select(self) -> None:
        """Pass the selected rows to the workspace. The model selected first stays first."""
        models = self.table.selected_models()
        earlier = [id for id in self.workspace.selected if id in models]
        self.workspace.select(list(dict.fromkeys(earlier + models)))


# The cells of the comparison: a row for each fit, in the columns that there is room for.

COLUMNS = [MODEL_NAME, *OF_THE_MODEL, *OF_THE_FIT, *HELD_OUT, CHECKS]
_HEADINGS = [column.heading for column in (*COLUMNS, verdict_column(None))]
_FIRST_NUMBER, RMS, _CHECKS, _VERDICT = map(_HEADINGS.index, ("N", "RMS [%]", "Checks", "Verdict"))
_GIVING_WAY = [
    [COLUMNS.index(column) for column in OF_THE_MODEL],
    *([_HEADINGS.index(heading)] for heading in ("Max [%]", "RMS creep [%]", "AICc")),
]
"""The columns that are hidden, in this order, where the width is short."""
_LEAST_VERDICT, _SCROLL_BAR = 100, 24
"""The least width of the verdict column, and the room for a scroll bar, in pixels."""


class ResultGrid(CompactTable):
    def __init__(self, workspace: Workspace, content: Callable[[], Table[Any]]) -> None:
        super().__init__("Comparison of the models", content)
        self.workspace = workspace
        self.rows: list[FitResult] = []
        self._painted: dict[int, object] = {}
        self._width = 0
        self.set_headings(_HEADINGS)
        for k, column in enumerate(COLUMNS):
            self.explain_column(k, column)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)

    def show_rows(self, rows: list[FitResult]) -> None:
        """Show these fits. Only the rows that have changed are filled in again."""
        workspace, advice, self.rows = self.workspace, self.workspace.recommendation, rows
        painted: dict[int, object] = {}
        with silenced(self):
            self.setRowCount(len(rows))
            for k, result in enumerate(rows):
                stale = workspace.project.is_stale(result)
                recommended = advice is not None and result.model == advice.model
                painted[k] = (result, stale, recommended, workspace.same_curves, current_theme())
                if painted[k] != self._painted.get(k):
                    self._fill(k, result, stale=stale, recommended=recommended)
                    self._name_twins(k, result)
                verdict = verdict_text(result, advice) if advice else ""
                self.cell(k, _VERDICT, verdict).setToolTip(tooltip(verdict))
            if set(self.selected_models()) != set(workspace.selected):
                self._show_selection()
        if painted != self._painted:
            self._painted = painted
            self.fit_columns(self._width)

    @property
    def frame_height(self) -> int:
        """The height in pixels of all but the rows: header, frame and any scroll bar."""
        header = self.horizontalHeader()
        height = header.sizeHint().height() + 2 * self.frameWidth()
        columns = sum(map(header.sectionSize, range(_VERDICT))) + _LEAST_VERDICT
        if columns > self._width - _SCROLL_BAR:
            height += self.horizontalScrollBar().sizeHint().height()
        return height

    def fit_columns(self, width: int) -> None:
        self._width, metrics = width, self.horizontalHeader().fontMetrics()
        widths = {}
        for k, heading in enumerate(_HEADINGS):
            cells = [self.text_width(line, k) for line in range(len(self.rows))]
            widths[k] = max([metrics.horizontalAdvance(heading), *cells]) + 12
            self.setColumnWidth(k, min(widths[k], _LEAST_VERDICT) if k == _VERDICT else widths[k])
        for k, column in enumerate(COLUMNS):
            if column in (*HELD_OUT, CHECKS) and self._is_empty(k):
                del widths[k]
        for columns in _GIVING_WAY:
            if sum(widths.values()) > width - _SCROLL_BAR:
                widths = {k: own for k, own in widths.items() if k not in columns}
        for k in range(len(_HEADINGS)):
            self.setColumnHidden(k, k not in widths)

    def _is_empty(self, k: int) -> bool:
        """Whether no validated fit has a value in column `k`.

        The column for other ages is empty, for example, if only one age was tested.
        """
        validated = [result for result in self.rows if result.validation]
        return bool(validated) and all(COLUMNS[k].value(result) is None for result in validated)

    def selected_models(self) -> list[str]:
        rows = sorted(index.row() for index in self.selectionModel().selectedRows())
        return [self.rows[k].model for k in rows if k < len(self.rows)]

    def _show_selection(self) -> None:
        model, selection = self.model(), QItemSelection()
        flags = QItemSelectionModel.SelectionFlag
        for k, result in enumerate(self.rows):
            if result.model in self.workspace.selected:
                selection.select(model.index(k, 0), model.index(k, _VERDICT))
            if (result.model,) == self.workspace.selected[:1]:
                self.selectionModel().setCurrentIndex(model.index(k, 0), flags.NoUpdate)
                self.scrollTo(model.index(k, 0))
        self.selectionModel().select(selection, flags.ClearAndSelect)

    def _fill(self, k: int, result: FitResult, *, stale: bool, recommended: bool) -> None:
        theme = current_theme()
        if self.columnSpan(k, _FIRST_NUMBER) > 1:
            self.setSpan(k, _FIRST_NUMBER, 1, 1)
        for place, column in enumerate(COLUMNS):
            item = self.cell(k, place, column.text(result), right=_FIRST_NUMBER <= place < _CHECKS)
            item.setForeground(QColor(theme.faint) if stale or result.error else QBrush())
            item.setToolTip("")
            font = QFont(self.font())
            font.setBold(recommended and place == 0)
            font.setItalic(stale)
            item.setFont(font)
        if recommended:
            self.cell(k, 0, f"★ {result.law.name}")
        if result.error:
            reason = for_window(result.error)
            self.setSpan(k, _FIRST_NUMBER, 1, len(_HEADINGS) - _FIRST_NUMBER)
            self.cell(k, _FIRST_NUMBER, f"Not fitted. {reason}").setToolTip(tooltip(reason))
        elif stale:
            self.cell(k, _CHECKS, "stale").setToolTip("The data or settings have changed since.")
        elif result.law.elastic_only:
            self.cell(k, _CHECKS, "not ranked")
        elif result.validation:
            self._fill_checks(k, result.validation.findings)

    def _name_twins(self, k: int, result: FitResult) -> None:
        for group in self.workspace.same_curves:
            if group[0] == result.model and (name := self.item(k, 0)):
                name.setText(f"{name.text()} = {len(group) - 1} more")
                name.setToolTip(tooltip(same_curve_sentence(group)))

    def _fill_checks(self, k: int, findings: tuple[Finding, ...]) -> None:
        theme = current_theme()
        text, colour = "✔ pass", theme.good
        if findings and findings[0].serious:
            text, colour = f"✘ {findings[0].check.badge}", theme.bad
        elif findings:
            text, colour = f"▲ {findings[0].check.badge}", theme.caution
        item = self.cell(k, _CHECKS, f" {text}")
        item.setForeground(QColor(colour))
        item.setToolTip(tooltip(*(f"{finding}." for finding in findings)))

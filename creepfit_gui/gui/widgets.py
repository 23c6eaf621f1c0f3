"""Small widgets and conversions that several panels use."""

import html
import math
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import (
    QBuffer,
    QLocale,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QImage,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QPalette,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QSizePolicy,
    QStyle,
    QStyledItemDelegate,
    QStyleOption,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from creepfit_gui.core.options import for_window
from creepfit_gui.core.remarks import Remark, Severity
from creepfit_gui.core.spreadsheets import Cell, Rows, csv_text
from creepfit_gui.core.tables import Column, RowStyle, Table
from creepfit_gui.gui.theme import current_theme

Index = QModelIndex | QPersistentModelIndex

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _SELECTABLE | Qt.ItemFlag.ItemIsEditable


@contextmanager
def silenced(*objects: QObject) -> Iterator[None]:
    """Block the objects' signals, so that showing the project's state is not taken for an edit."""
    before = [item.blockSignals(True) for item in objects]
    try:
        yield
    finally:
        for item, blocked in zip(objects, before, strict=True):
            item.blockSignals(blocked)


def check_state(on: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if on else Qt.CheckState.Unchecked


def joint_state(ticks: Iterable[bool]) -> Qt.CheckState:
    """The check state of an item that stands for several: partly checked if they differ."""
    distinct = set(ticks)
    return Qt.CheckState.PartiallyChecked if len(distinct) > 1 else check_state(True in distinct)


def number_text(number: float | None) -> str:
    return "" if number is None or math.isinf(number) else f"{number:.10g}"


def unbroken(text: str) -> str:
    """The text with a no-break space between each number and its unit."""
    return re.sub(r"(?<=\d) (?=(%|°C|d|mm|MPa|years)(?!\w))", "\N{NO-BREAK SPACE}", text)


def plain_label(text: str = "", wrap: bool = True) -> QLabel:
    label = QLabel(text, wordWrap=wrap)
    label.setTextFormat(Qt.TextFormat.PlainText)
    return label


def rich_label() -> QLabel:
    """A label for our own HTML. A user's text must be escaped before it goes in."""
    label = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def tool_button(text: str, tip: str = "") -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tip)
    return button


def check_box(text: str, tip: str = "", checked: bool = False) -> QCheckBox:
    box = QCheckBox(text)
    box.setToolTip(tip)
    box.setChecked(checked)
    return box


def ok_and_cancel(dialog: QDialog, ok_text: str = "") -> QDialogButtonBox:
    """The buttons that accept or reject the dialog. `ok_text` replaces the word OK."""
    kinds = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
    if ok_text:
        buttons.button(kinds.Ok).setText(ok_text)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def line_edit(name: str, hint: str = "", width: int = 1000) -> QLineEdit:
    field = QLineEdit(placeholderText=hint)
    field.setAccessibleName(name)
    field.setMaximumWidth(width)
    return field


def tooltip(*lines: str) -> str:
    """A tooltip in HTML, with the lines escaped. Given plain text, Qt would guess if it is HTML."""
    return "".join(f"<p>{html.escape(line)}</p>" for line in lines if line)


def combo(
    choices: Iterable[tuple[str, object]], chosen: Callable[[], None], name: str
) -> QComboBox:
    box = QuietComboBox(editable=False)
    box.setAccessibleName(name)
    box.setToolTip(name)
    box.setMinimumContentsLength(0)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    set_choices(box, choices)
    box.currentIndexChanged.connect(lambda _: chosen())
    return box


def set_choices(box: QComboBox, choices: Iterable[tuple[str, object]]) -> None:
    """Replace the box's choices, keeping the current one if it is still on offer."""
    choices = list(choices)
    if choices != [(box.itemText(k), box.itemData(k)) for k in range(box.count())]:
        current = box.currentData()
        with silenced(box):
            box.clear()
            for text, value in choices:
                box.addItem(text, value)
        choose(box, current)


def choose(box: QComboBox, value: object) -> None:
    """Select the entry with this value, or else the first, without emitting a signal."""
    with silenced(box):
        box.setCurrentIndex(next((k for k in range(box.count()) if box.itemData(k) == value), 0))


def row(*widgets: QWidget | str | None) -> QHBoxLayout:
    """A horizontal layout. A string becomes a label, and None takes up the spare width."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        if widget is None:
            layout.addStretch(1)
        else:
            layout.addWidget(QLabel(widget) if isinstance(widget, str) else widget)
    return layout


def copy_table(table: Table[Any]) -> None:
    copy_rows(table.sheet())


def copy_rows(rows: Rows) -> None:
    """Copy cells to the clipboard, with the desktop's decimal mark.

    Where that mark is a comma, a spreadsheet would read 1.234 as 1234.
    """
    mark = QLocale().decimalPoint()

    def local(cell: Cell) -> Cell:
        is_number = isinstance(cell, float) and math.isfinite(cell)
        return str(cell).replace(".", ",") if is_number and mark == "," else cell

    QApplication.clipboard().setText(csv_text([list(map(local, row)) for row in rows], "\t"))


_INTERVAL = Qt.ItemDataRole.UserRole


class _ValueAndInterval(QStyledItemDelegate):
    """A delegate that paints a value, and faintly after it its interval."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        box = option.rect.adjusted(super().sizeHint(option, index).width() + 2, 0, 0, 0)
        painter.save()
        painter.setPen(QColor(current_theme().faint))
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, index.data(_INTERVAL) or "")
        painter.restore()

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        interval = option.fontMetrics.horizontalAdvance(index.data(_INTERVAL) or "")
        return super().sizeHint(option, index) + QSize(interval + 12, 0)


class CompactTable(QTableWidget):
    """A table with low rows, in which Ctrl+C copies all of `content()` for a spreadsheet."""

    def __init__(self, name: str, content: Callable[[], Table[Any]]) -> None:
        super().__init__()
        self.content = content
        self._with_intervals = _ValueAndInterval(self)
        self.setAccessibleName(name)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)

    def set_headings(self, headings: list[str]) -> None:
        self.setColumnCount(len(headings))
        self.setHorizontalHeaderLabels(headings)

    def show_table(self, table: Table[Any]) -> None:
        """Fill the cells. A value is followed faintly by its interval."""
        columns = table.shown_columns
        self.clearSpans()
        self.set_headings([column.heading_to_read for column in columns])
        self.setRowCount(len(table.items))
        if any(column.has_interval for column in columns):
            self.setItemDelegate(self._with_intervals)
        for place, column in enumerate(columns):
            self.explain_column(place, column)
            is_right = table.is_numeric(column) and not column.has_interval
            for line, item in enumerate(table.items):
                text, interval = column.text_to_read(item)
                cell, font = self.cell(line, place, for_window(text), is_right), QFont(self.font())
                font.setBold(table.style(item) is RowStyle.STRONG)
                cell.setFont(font)
                cell.setData(_INTERVAL, interval)
        self.resizeColumnsToContents()

    def explain_column(self, place: int, column: Column[Any]) -> None:
        if column.meaning and (heading := self.horizontalHeaderItem(place)):
            heading.setToolTip(column.meaning[0].upper() + column.meaning[1:])

    def cell(
        self, row: int, column: int, text: str, right: bool = False, editable: bool = False
    ) -> QTableWidgetItem:
        """Set a cell's text, alignment and editability, and return its item."""
        item = self.item(row, column)
        if item is None:
            item = QTableWidgetItem()
            self.setItem(row, column, item)
        item.setText(text)
        item.setTextAlignment(_RIGHT if right else _LEFT)
        item.setFlags(_EDITABLE if editable else _SELECTABLE)
        return item

    def text_width(self, row: int, column: int) -> int:
        """The width of a cell's text in pixels; 0 for a cell that spans several columns."""
        item = self.item(row, column)
        if item is None or self.columnSpan(row, column) > 1:
            return 0
        return QFontMetrics(item.font()).horizontalAdvance(item.text())

    @property
    def is_editing(self) -> bool:
        return self.state() == QAbstractItemView.State.EditingState

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            copy_table(self.content())
        else:
            super().keyPressEvent(event)


# Sections that fold away under their heading.

_ARROW = 16
"""The width in pixels of the arrow's place before a heading's text."""


class _FoldingTitle(QAbstractButton):
    """A section's heading: an arrow, the title, and faintly a summary of what is below."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.summary = ""
        self.setText(title)
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFixedHeight(self.fontMetrics().height() + 8)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, middle = self.palette(), Qt.AlignmentFlag.AlignVCenter
        arrow = QStyleOption()
        arrow.initFrom(self)
        arrow.rect = self.rect().adjusted(3, 0, _ARROW - 3 - self.width(), 0)
        shapes = QStyle.PrimitiveElement
        shape = shapes.PE_IndicatorArrowDown if self.isChecked() else shapes.PE_IndicatorArrowRight
        bold = QFont(self.font())
        bold.setBold(True)
        with QPainter(self) as painter:
            if self.hasFocus():
                painter.fillRect(self.rect(), palette.highlight())
            self.style().drawPrimitive(shape, arrow, painter)
            painter.setFont(bold)
            title = painter.drawText(self.rect().adjusted(_ARROW, 0, 0, 0), middle, self.text())
            rest = self.rect().adjusted(title.right() + 8, 0, -2, 0)
            cut = self.fontMetrics().elidedText(
                self.summary, Qt.TextElideMode.ElideRight, rest.width()
            )
            painter.setFont(self.font())
            painter.setPen(palette.color(QPalette.ColorRole.PlaceholderText))
            painter.drawText(rest, middle, cut)


class FoldingSection(QWidget):
    toggled = Signal(bool)

    def __init__(self, title: str, *contents: QWidget, is_open: bool = True) -> None:
        super().__init__()
        self.title = title
        self.heading = _FoldingTitle(title)
        self._body = QWidget()
        inner = QVBoxLayout(self._body)
        for widget in contents:
            inner.addWidget(widget)
        outer = QVBoxLayout(self)
        outer.addWidget(self.heading)
        outer.addWidget(self._body)
        for layout, spacing in ((inner, 4), (outer, 0)):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(spacing)
        self.heading.setChecked(is_open)
        self._show_body(is_open)
        self.heading.toggled.connect(self._show_body)
        self.heading.toggled.connect(self.toggled)

    @property
    def is_open(self) -> bool:
        return self.heading.isChecked()

    def set_open(self, is_open: bool) -> None:
        self.heading.setChecked(is_open)

    def set_summary(self, text: str) -> None:
        if text != self.heading.summary:
            self.heading.summary = text
            self.heading.update()

    def _show_body(self, is_open: bool) -> None:
        self._body.setVisible(is_open)
        height = QSizePolicy.Policy.Preferred if is_open else QSizePolicy.Policy.Fixed
        self.setSizePolicy(QSizePolicy.Policy.Preferred, height)


# Drop-down lists, remarks as text, and files written to memory.


class QuietComboBox(QComboBox):
    """A drop-down list that ignores the wheel, so that scrolling a form cannot change a choice."""

    def __init__(self, *, editable: bool) -> None:
        super().__init__(editable=editable, maxVisibleItems=24, minimumContentsLength=8)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        if editable:
            self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            self.setCompleter(None)  # type: ignore[arg-type]

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


_MARKS = {Severity.SERIOUS: "✘ ", Severity.CAUTION: "▲ ", Severity.INFORMATION: ""}


def remark_line(remark: Remark) -> str:
    """A remark as plain text in the window's words, after the mark of its severity."""
    return _MARKS[remark.severity] + for_window(remark.text)


def paragraph_html(text: str, colour: str) -> str:
    """Plain text as a paragraph in this colour."""
    return f'<p style="color:{colour}; margin:3px 0">{html.escape(unbroken(text))}</p>'


def remarks_html(remarks: Iterable[Remark]) -> str:
    """A paragraph for each remark, in the colour of its severity."""
    theme = current_theme()
    colours = {Severity.SERIOUS: theme.bad, Severity.CAUTION: theme.caution}
    return "".join(
        paragraph_html(remark_line(remark), colours.get(remark.severity, theme.text))
        for remark in remarks
    )


@contextmanager
def written() -> Iterator[QBuffer]:
    """A buffer in memory, open for writing within the block and readable after it."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    yield buffer
    buffer.close()


def png_of(image: QImage) -> bytes:
    with written() as buffer:
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())

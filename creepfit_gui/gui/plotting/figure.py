"""The widget that shows every plot, and its legend. Pass a `Drawing` to `Figure.draw`."""

import html
import re
from dataclasses import replace
from functools import partial
from typing import Any

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QResizeEvent
from PySide6.QtWidgets import QGraphicsSimpleTextItem, QLabel, QWidget

from creepfit_gui.charts.drawing import Chart, ColourScale, Drawing, Ink, LegendEntry, LegendKey
from creepfit_gui.gui.plotting.panel import Panel
from creepfit_gui.gui.theme import LIGHT, Theme, current_theme, marker

_GAP = 4


def _with_unit(value: float, axis_label: str) -> str:
    unit = re.search(r"\[(.*)\]$", axis_label)
    sign = " × " if unit and unit[1][0].isdigit() else " "
    return f"{value:.4g}" + (sign + html.escape(unit[1]) if unit else "")


class Figure(pg.GraphicsLayoutWidget):
    """The widget that shows a drawing. Drag to pan, scroll to zoom, double-click to see all."""

    point_clicked = Signal(object, float, float)
    """Emitted with the key of the points, and the x and y of the one that was clicked."""
    box_dragged = Signal(float, float, float, float)
    """Emitted with the lowest and highest x, then y, of a box dragged in the first chart."""
    chart_clicked = Signal(int)

    def __init__(self, parent: QWidget | None = None, theme: Theme | None = None) -> None:
        self.drawing = Drawing()
        self.panels: list[Panel] = []
        self._fixed_theme = theme
        self._legend: Legend | None = None  # the base class resizes before there is one
        super().__init__(parent)
        self.ci.setSpacing(2)
        self._legend = Legend()
        self.addItem(self._legend, 0, 0)
        self._grid = self.addLayout(1, 0)
        self._shared_labels = (QGraphicsSimpleTextItem(self.ci), QGraphicsSimpleTextItem(self.ci))
        self._shared_labels[1].setRotation(-90)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(_GAP)
        self._arrangement: object = None
        self._axes: object = None
        self._moved_by_user = False
        self._message = QLabel(self, wordWrap=True, alignment=Qt.AlignmentFlag.AlignCenter)
        self._readout = QLabel(self)
        self._readout.hide()
        for label in (self._message, self._readout):
            label.setTextFormat(Qt.TextFormat.RichText)
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._rethin = QTimer(self, singleShot=True, interval=120)
        self._rethin.timeout.connect(self._view_changed)
        self.scene().sigMouseMoved.connect(self._hover)
        self.scene().sigMouseClicked.connect(self._click)
        self.draw(self.drawing)

    @property
    def theme(self) -> Theme:
        return self._fixed_theme or replace(current_theme(), density=self.devicePixelRatioF())

    def draw(self, drawing: Drawing, *, keep_view: bool = False) -> None:
        """Show a drawing, zoomed to fit.

        The view stays if the user has moved it or `keep_view` is set, unless the axes change.
        """
        self.drawing, theme = drawing, self.theme
        if self.backgroundBrush().color().name() != theme.background:
            self.setBackground(theme.background)
        self._arrange()
        self._message.setText(f'<p style="color:{theme.faint}">{html.escape(drawing.message)}</p>')
        self._message.setVisible(not drawing.charts)
        count, columns = len(drawing.charts), drawing.columns
        shared = drawing.share_x and drawing.share_y and count > 0
        self._label_shared_axes(drawing.charts[0] if shared else None)
        for k, (panel, chart) in enumerate(zip(self.panels, drawing.charts, strict=False)):
            lowest, leftmost = k + columns >= count, k % columns == 0
            if shared:
                chart = replace(chart, x=replace(chart.x, label=""), y=replace(chart.y, label=""))
            elif drawing.share_y and not leftmost:
                chart = replace(chart, y=replace(chart.y, label=""))
            panel.set_chart(
                chart, theme, lowest or not drawing.share_x, leftmost or not drawing.share_y
            )
        axes = [(c.x.label, c.x.scale, c.y.label, c.y.scale) for c in drawing.charts]
        if axes != self._axes or not (self._moved_by_user or keep_view):
            self._show_all()
        self._axes = axes
        self._place_overlays()
        for panel in self._used():
            panel.draw_marks()

    def _label_shared_axes(self, chart: Chart | None) -> None:
        texts = (chart.x.label, chart.y.label) if chart else ("", "")
        for label, text in zip(self._shared_labels, texts, strict=True):
            label.setText(text)
            label.setFont(self.scene().font())
            label.setBrush(QColor(self.theme.text))
        room = self.fontMetrics().height() + 6 if chart else 0
        self.ci.setContentsMargins(2 + room, 3, 10, 2 + room)

    def _share_out_space(self) -> None:
        """Give the plotting areas their shares, whatever room axes and titles take."""
        panels, columns, layout = self._used(), self.drawing.columns, self._grid.layout
        if not panels or self._legend is None:
            return
        left, top, right, bottom = self.ci.layout.getContentsMargins()
        rows = panels[::columns]
        width = self.width() - left - right - _GAP * columns
        height = self.height() - top - bottom - _GAP * len(rows)
        axes = [p.getAxis("bottom").maximumHeight() + 19 * bool(p.chart.title) for p in rows]
        shares = [panel.chart.height for panel in rows]
        free = max(height - self._legend.maximumHeight() - sum(axes), 10)
        for k, (taken, share) in enumerate(zip(axes, shares, strict=True)):
            layout.setRowFixedHeight(k, int(taken + free * share / sum(shares)))
        axes = [
            max(p.left_width() for p in panels[k::columns]) for k in range(len(panels[:columns]))
        ]
        for k, panel in enumerate(panels):
            if panel.getAxis("left").fixedWidth != axes[k % columns]:
                panel.getAxis("left").setWidth(axes[k % columns])
        for k, taken in enumerate(axes):
            layout.setColumnFixedWidth(k, int(taken + max(width - sum(axes), 10) / len(axes)))
        across, upright = self._shared_labels
        across.setPos(
            left + (width + axes[0] - across.boundingRect().width()) / 2, self.height() - bottom + 4
        )
        upright.setPos(4, top + (height + upright.boundingRect().width()) / 2)

    def copy_view(self, other: "Figure") -> None:
        for panel, model in zip(self._used(), other.panels, strict=False):
            x_range, y_range = model.vb.viewRange()
            panel.vb.setRange(xRange=x_range, yRange=y_range, padding=0)
        self._view_changed()

    def show_all(self) -> None:
        self._show_all()
        self._view_changed()

    def allow_selection(self, by_plain_drag: bool) -> None:
        """Let Shift and a drag, or any drag, select a box in the first chart."""
        self._ensure_panels(1)
        self.panels[0].vb.selectable, self.panels[0].vb.selecting = True, by_plain_drag
        cursor = Qt.CursorShape.CrossCursor if by_plain_drag else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(cursor)

    def _used(self) -> list[Panel]:
        return self.panels[: len(self.drawing.charts)]

    def _ensure_panels(self, count: int) -> None:
        while len(self.panels) < count:
            panel = Panel()
            panel.vb.sigRangeChangedManually.connect(partial(self._follow, panel))
            panel.vb.boxed.connect(self._report_box)
            self.panels.append(panel)

    def _arrange(self) -> None:
        drawing = self.drawing
        arrangement = (drawing.columns, [chart.height for chart in drawing.charts])
        if arrangement == self._arrangement:
            return
        self._arrangement = arrangement
        self._ensure_panels(len(drawing.charts))
        layout = self._grid.layout
        for k in range(layout.rowCount()):
            layout.setRowFixedHeight(k, 0)
        for k in range(layout.columnCount()):
            layout.setColumnFixedWidth(k, 0)
        self._grid.clear()
        for k, panel in enumerate(self._used()):
            self._grid.addItem(panel, *divmod(k, drawing.columns))

    def _show_all(self) -> None:
        self._moved_by_user = False
        extents = [panel.extent() for panel in self._used()]
        for index, panel in enumerate(self._used()):
            ranges = []
            for axis, shared in enumerate((self.drawing.share_x, self.drawing.share_y)):
                spans = [e[axis] for e in (extents if shared else extents[index : index + 1])]
                low = min((span[0] for span in spans if span), default=0.0)
                high = max((span[1] for span in spans if span), default=1.0)
                flat = high - low <= 1e-9 * abs(high)
                margin = (0.1 * abs(high) or 1.0) if flat else (0.025, 0.06)[axis] * (high - low)
                ranges.append((low - margin, high + margin))
            panel.vb.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)

    def _follow(self, moved: Panel, *_: object) -> None:
        self._moved_by_user = True
        x_range, y_range = moved.vb.viewRange()
        for panel in self._used():
            if panel is not moved and self.drawing.share_x:
                panel.vb.setXRange(*x_range, padding=0)
            if panel is not moved and self.drawing.share_y:
                panel.vb.setYRange(*y_range, padding=0)
        self._rethin.start()

    def _view_changed(self) -> None:
        self._share_out_space()  # the ticks may have grown
        for panel in self._used():
            if panel.has_dense_points:
                panel.draw_marks()

    def _panel_at(self, scene: QPointF) -> Panel | None:
        return next((p for p in self._used() if p.vb.sceneBoundingRect().contains(scene)), None)

    def _hover(self, scene: QPointF) -> None:
        panel = self._panel_at(scene)
        self._readout.setVisible(panel is not None)
        if panel is None:
            return
        point, theme = panel.point_at(scene), self.theme
        x, y = point[1:] if point else panel.values_at(panel.vb.mapSceneToView(scene))
        name = f"<b>{html.escape(point[0].name)}</b>&nbsp; " if point else ""
        self._readout.setStyleSheet(
            f"background:{theme.background}; color:{theme.text}; padding:1px"
        )
        across = _with_unit(x, self.drawing.charts[-1].x.label)
        along = _with_unit(y, self.drawing.charts[self.panels.index(panel)].y.label)
        self._readout.setText(f"{name}{across}, {along}")
        self._readout.adjustSize()
        corner = self.mapFromScene(panel.vb.sceneBoundingRect().bottomRight())
        self._readout.move(
            corner.x() - self._readout.width() - 3, corner.y() - self._readout.height() - 3
        )

    def _click(self, event: Any) -> None:
        panel = self._panel_at(event.scenePos())
        if panel is None or event.button() != Qt.MouseButton.LeftButton:
            return
        point = panel.point_at(event.scenePos())
        if point and point[0].key is not None:
            self.point_clicked.emit(point[0].key, *point[1:])
        elif event.double():
            self.show_all()
        else:
            self.chart_clicked.emit(self.panels.index(panel))

    def _report_box(self, box: QRectF) -> None:
        left, low = self.panels[0].values_at(box.topLeft())
        right, high = self.panels[0].values_at(box.bottomRight())
        self.box_dragged.emit(left, right, low, high)

    def _place_overlays(self) -> None:
        if self._legend is not None:
            self._legend.arrange(self.drawing.legend, self.theme, self.width())
            self._message.setGeometry(self.rect().adjusted(30, 10, -30, -10))
            self._share_out_space()

    def close(self) -> bool:
        # pyqtgraph's own close destroys the scene's items, and a later resize then crashes.
        return QWidget.close(self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_overlays()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._readout.hide()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.drawing.charts:
            self.draw(self.drawing)


# A legend in rows above the charts, where it cannot hide data.

_SAMPLE, _BAR, _SPACE, _BETWEEN_KEYS, _INDENT = 26.0, 150.0, 5.0, 16.0, 56.0
"""Widths in pixels: a key's sample, a colour scale, gaps within and between entries, the indent."""
_MOST_ROWS = 3

_Piece = str | LegendEntry
"""A piece of the legend: text, or the sample of an entry."""


class Legend(pg.GraphicsWidget):
    def __init__(self) -> None:
        super().__init__()
        self._theme = LIGHT
        self._placed: list[tuple[_Piece, QPointF]] = []
        self._arranged: object = None

    def arrange(self, entries: tuple[LegendEntry, ...], theme: Theme, width: float) -> None:
        if self._arranged == (entries, theme, width):
            return
        self._arranged, self._theme, self._placed = (entries, theme, width), theme, []
        row_height = QFontMetricsF(self.font()).height() + 3
        x, row = _INDENT, 0
        for index, entry in enumerate(entries):
            pieces, left = self._pieces(entry), len(entries) - index
            end = x + sum(self._width(piece) + _SPACE for piece in pieces)
            if row == _MOST_ROWS - 1 and end > width - 90 and left > 1:
                self._placed.append((f"and {left} more", QPointF(x, (row + 0.5) * row_height)))
                break
            if end > width - 15 and x > _INDENT:
                x, row = _INDENT, row + 1
            for piece in pieces:
                self._placed.append((piece, QPointF(x, (row + 0.5) * row_height)))
                x += self._width(piece) + _SPACE
            x += _BETWEEN_KEYS - _SPACE
        self.setFixedHeight((row + 1) * row_height if entries else 0)
        self.update()

    def _pieces(self, entry: LegendEntry) -> list[_Piece]:
        def short(text: str, width: float) -> str:
            return QFontMetricsF(self.font()).elidedText(text, Qt.TextElideMode.ElideMiddle, width)

        if isinstance(entry, LegendKey):
            return [entry, short(entry.name, 330)]
        return [f"{entry.name}: {short(entry.steps[0], 130)}", entry, short(entry.steps[-1], 130)]

    def _width(self, piece: _Piece) -> float:
        if isinstance(piece, str):
            return QFontMetricsF(self.font()).horizontalAdvance(piece)
        return _SAMPLE if isinstance(piece, LegendKey) else _BAR

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font())
        for piece, at in self._placed:
            if isinstance(piece, LegendKey):
                self._paint_sample(painter, piece, at)
            elif isinstance(piece, ColourScale):
                self._paint_scale(painter, len(piece.steps), at)
            else:
                painter.setPen(QColor(self._theme.text))
                box = QRectF(at.x(), at.y() - 12, 400, 24)
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, piece)

    def _paint_scale(self, painter: QPainter, steps: int, at: QPointF) -> None:
        width = _BAR / steps
        for k in range(steps):
            step = QRectF(at.x() + k * width, at.y() - 5, width + 0.5, 10)
            painter.fillRect(step, self._theme.colour(Ink(level=k / (steps - 1))))

    def _paint_sample(self, painter: QPainter, key: LegendKey, at: QPointF) -> None:
        theme = self._theme
        if key.shows in ("band", "shade"):
            fill = theme.colour(key.ink, 60) if key.shows == "band" else theme.colour(Ink(), 28)
            painter.fillRect(QRectF(at.x() + 3, at.y() - 6, _SAMPLE - 6, 12), fill)
        if key.shows in ("line", "both"):
            painter.setPen(theme.pen(key.ink))
            painter.drawLine(at, at + QPointF(_SAMPLE, 0))
        if key.shows == "bar":
            painter.setPen(theme.pen(key.ink))
            painter.drawLine(at + QPointF(_SAMPLE - 6, -6), at + QPointF(_SAMPLE - 6, 6))
        if key.shows in ("marker", "hollow", "both"):
            colour = theme.colour(key.ink)
            painter.save()
            painter.translate(at + QPointF(_SAMPLE / 2, 0))
            brush = QBrush() if key.shows == "hollow" else QBrush(colour)
            drawSymbol(painter, marker(key.ink), 8, theme.thin_pen(colour), brush)
            painter.restore()

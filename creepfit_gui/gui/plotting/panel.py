"""One chart of a figure, with the grid and the strips behind its marks."""

import html
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem

from creepfit_gui.charts.drawing import (
    Axis,
    Band,
    Chart,
    Ink,
    Label,
    Line,
    Mark,
    Markers,
    Rule,
    Shade,
    Stems,
)
from creepfit_gui.core.arrays import Array
from creepfit_gui.gui.plotting.axes import ScaledAxis, from_view, to_view
from creepfit_gui.gui.theme import LIGHT, Theme, marker

# What lies behind a chart's marks: grid lines at the labelled ticks, strips, rules and labels.


class Backdrop(pg.GraphicsObject):
    def __init__(self, plot: pg.PlotItem) -> None:
        super().__init__()
        self._plot = plot
        self.chart, self.theme = Chart((), Axis(), Axis()), LIGHT
        self.setZValue(-100)

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewRangeChanged(self, *_: object) -> None:
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: object) -> None:
        plot, view = self._plot, self.boundingRect().normalized()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        xs = plot.getAxis("bottom").tickValues(view.left(), view.right(), plot.vb.width())[0][1]
        ys = plot.getAxis("left").tickValues(view.top(), view.bottom(), plot.vb.height())[0][1]
        painter.setPen(self.theme.thin_pen(self.theme.grid))
        _lines_across(painter, view, xs, ys)
        painter.setPen(self.theme.thin_pen(self.theme.faint))
        for mark in self.chart.marks:
            if isinstance(mark, Shade):
                self._shade(painter, view, mark)
            elif isinstance(mark, Rule):
                xs = [] if mark.x is None else [self._x(mark.x)]
                ys = [] if mark.y is None else [self._y(mark.y)]
                _lines_across(painter, view, xs, ys)
            elif isinstance(mark, Label):
                self._write(painter, view, mark)

    def _x(self, value: float) -> float:
        return float(to_view(value, self.chart.x.scale))

    def _y(self, value: float) -> float:
        return float(to_view(value, self.chart.y.scale))

    def _shade(self, painter: QPainter, view: QRectF, shade: Shade) -> None:
        start = view.left() if shade.start is None else self._x(shade.start)
        end = view.right() if shade.end is None else self._x(shade.end)
        if end > start:
            strip = QRectF(start, view.top(), end - start, view.height())
            painter.fillRect(strip.intersected(view), self.theme.colour(Ink(), 16))

    def _write(self, painter: QPainter, view: QRectF, label: Label) -> None:
        """Write a label in the plot's pixels; the view's coordinates would stretch the letters."""
        plot, y = self._plot, view.top() if label.y is None else self._y(label.y)
        at = self.mapToItem(plot, QPointF(self._x(label.x), y))
        metrics = QFontMetricsF(plot.font())
        width, line = metrics.horizontalAdvance(label.text), metrics.height()
        shift = QPointF(-width - 5, -8) if label.y is None else QPointF(-width / 2, line)
        painter.save()
        painter.setTransform(plot.itemTransform(self)[0], combine=True)
        painter.setFont(plot.font())
        painter.setPen(QColor(self.theme.faint))
        painter.drawText(at + shift, label.text)
        painter.restore()


def _lines_across(painter: QPainter, view: QRectF, xs: list[float], ys: list[float]) -> None:
    for x in xs:
        painter.drawLine(QPointF(x, view.top()), QPointF(x, view.bottom()))
    for y in ys:
        painter.drawLine(QPointF(view.left(), y), QPointF(view.right(), y))


# One chart of a figure.

DENSE = 1500
"""The most points that are drawn. More are thinned to the lowest and highest in each view strip."""
_REACH = 9.0
"""The distance in pixels within which the pointer is on a point."""


class _PlotViewBox(pg.ViewBox):
    boxed = Signal(QRectF)

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.selectable = False
        self.selecting = False

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        left = event.button() == Qt.MouseButton.LeftButton
        if not (self.selectable and left and axis is None and (self.selecting or shift)):
            super().mouseDragEvent(event, axis)
            return
        event.accept()
        self.updateScaleBox(event.buttonDownPos(), event.pos())
        if event.isFinish():
            self.rbScaleBox.hide()
            box = QRectF(self.mapToView(event.buttonDownPos()), self.mapToView(event.pos()))
            self.boxed.emit(box.normalized())


class Panel(pg.PlotItem):
    """Draws a chart. Items are reused between drawings, so a redraw fits in a frame."""

    def __init__(self) -> None:
        axes = {side: ScaledAxis(side) for side in ("left", "bottom")}
        super().__init__(viewBox=_PlotViewBox(), axisItems=axes, enableMenu=False)
        self.hideButtons()
        self.vb.disableAutoRange()
        self.chart = Chart((), Axis(), Axis())
        self.theme = LIGHT
        self._dressed: object = None
        self._pool: dict[type, list[Any]] = {}
        self._scattered: dict[object, object] = {}
        self._shown: list[tuple[Markers, Array, Array]] = []
        self._backdrop = Backdrop(self)
        self.vb.addItem(self._backdrop, ignoreBounds=True)

    def set_chart(self, chart: Chart, theme: Theme, x_values: bool, y_values: bool) -> None:
        self.chart, self.theme = chart, theme
        self._backdrop.chart, self._backdrop.theme = chart, theme
        dress = (chart.x.label, chart.y.label, chart.title, theme, x_values, y_values)
        for side, axis, values in (("bottom", chart.x, x_values), ("left", chart.y, y_values)):
            item = self.getAxis(side)
            item.set_kind(axis.scale)
            if dress != self._dressed:
                item.setPen(theme.thin_pen(theme.faint))
                item.setTextPen(theme.text)
                item.setStyle(showValues=values)
                item.setLabel(html.escape(axis.label) or None, color=theme.text)
        if dress != self._dressed:
            self.getAxis("bottom").setHeight(_axis_height(self, chart, x_values))
            self.setTitle(html.escape(chart.title) or None, color=theme.text, size="9pt")
            self.titleLabel.setMinimumWidth(0)
            if chart.title:
                self.layout.setRowFixedHeight(0, 19)
            self.vb.setBorder(theme.thin_pen(theme.grid))
        self._dressed = dress

    def left_width(self) -> int:
        """The width in pixels that the vertical axis needs for its ticks and label.

        A little is always to spare, so that the plot does not twitch as ticks change.
        """
        axis, metrics = self.getAxis("left"), QFontMetricsF(self.font())
        if not axis.style["showValues"]:
            return 6
        places = axis.tickValues(*self.vb.viewRange()[1], self.vb.height())[0][1]
        ticks = max(map(metrics.horizontalAdvance, ("00000", *axis.tickStrings(places, 1, 1))))
        return round(ticks + 6 + (metrics.height() + 4 if self.chart.y.label else 0))

    def extent(self) -> list[tuple[float, float] | None]:
        """The range of the marks in view coordinates, for x and for y."""
        xs, ys = [np.array(self.chart.x.includes)], [np.array(self.chart.y.includes)]
        for mark in self.chart.marks:
            if isinstance(mark, Markers | Line | Stems | Band):
                for values in (mark.low, mark.high) if isinstance(mark, Band) else (mark.y,):
                    x, y = self._on_the_axis(mark.x, values)
                    xs.append(x)
                    ys.append(y)
        return [_span(xs, self.chart.x), _span(ys, self.chart.y)]

    def _on_the_axis(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The points without those at x = 0 if the x axis is logarithmic and cannot show them."""
        if self.chart.x.scale != "log":
            return x, y
        if x.size <= DENSE:
            return x[x > 0], y[x > 0]
        first = np.searchsorted(x, 0, side="right")
        return x[first:], y[first:]

    @property
    def has_dense_points(self) -> bool:
        return any(isinstance(mark, Markers) and mark.x.size > DENSE for mark in self.chart.marks)

    def draw_marks(self) -> None:
        spare = {kind: iter(list(items)) for kind, items in self._pool.items()}
        self._shown = []
        for order, mark in enumerate(self.chart.marks):
            if not isinstance(mark, Shade | Rule | Label):
                self._draw(mark, lambda kind, z=order: self._item(kind, spare, z))  # type: ignore[misc]
        for items in spare.values():
            for item in items:
                item.hide()
        self.vb.update()

    def _item(self, kind: type, spare: dict[type, Iterator[Any]], order: int) -> Any:
        item = next(spare.get(kind, iter(())), None)
        if item is None:
            item = kind()
            self.vb.addItem(item, ignoreBounds=True)
            self._pool.setdefault(kind, []).append(item)
        item.setZValue(order)
        item.show()
        return item

    def _place(self, x: Array, y: Array) -> tuple[Array, Array]:
        x, y = to_view(x, self.chart.x.scale), to_view(y, self.chart.y.scale)
        visible = np.isfinite(x) & np.isfinite(y)
        return x[visible], y[visible]

    def _draw(self, mark: Mark, item: Callable[[type], Any]) -> None:
        theme = self.theme
        if isinstance(mark, Markers):
            x, y = self._place(*self._thinned(mark))
            self._shown.append((mark, x, y))
            colour = theme.colour(mark.ink)
            crowded = x.size > 300
            size = min(mark.size, 4) if crowded else mark.size
            scatter = item(pg.ScatterPlotItem)
            content = (x.tobytes(), y.tobytes(), mark.ink, mark.hollow, size, theme)
            if self._scattered.get(scatter) == content:
                return
            self._scattered[scatter] = content
            scatter.setData(
                x,
                y,
                symbol=marker(mark.ink),
                size=size if marker(mark.ink) in "os" else 1.25 * size,  # to look as large
                pen=theme.thin_pen(colour if mark.hollow or crowded else theme.background),
                brush=pg.mkBrush(None if mark.hollow else theme.colour(mark.ink, 225)),
                antialias=True,
            )
        elif isinstance(mark, Line):
            x, y = self._place(mark.x, mark.y)
            item(pg.PlotCurveItem).setData(
                x, y, pen=theme.pen(mark.ink), connect="all", antialias=True
            )
        elif isinstance(mark, Stems):
            x, y = self._place(mark.x, mark.y)
            foot = np.full(y.size, 0.0 if self.chart.y.scale == "linear" else -40.0)
            ends = np.column_stack([foot, y]).ravel()
            item(pg.PlotCurveItem).setData(
                np.repeat(x, 2), ends, pen=theme.pen(mark.ink), connect="pairs"
            )
        elif isinstance(mark, Band):
            x, y = self._place(
                np.append(mark.x, mark.x[::-1]), np.append(mark.low, mark.high[::-1])
            )
            polygon = item(QGraphicsPolygonItem)
            polygon.setPolygon(QPolygonF([QPointF(*point) for point in zip(x, y, strict=True)]))
            polygon.setPen(pg.mkPen(QColor(0, 0, 0, 0)))
            polygon.setBrush(theme.colour(mark.ink, 50))

    def _thinned(self, mark: Markers) -> tuple[Array, Array]:
        if mark.x.size <= DENSE:
            return mark.x, mark.y
        low, high = self.vb.viewRange()[0]
        margin = (high - low) / 4
        edges = from_view(np.linspace(low - margin, high + margin, DENSE // 2), self.chart.x.scale)
        cuts = np.unique(np.searchsorted(mark.x, edges))
        if cuts[-1] - cuts[0] <= DENSE:
            return mark.x[cuts[0] : cuts[-1]], mark.y[cuts[0] : cuts[-1]]
        y, starts = mark.y[: cuts[-1]], cuts[:-1]
        extremes = np.append(np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts))
        return np.tile(mark.x[starts], 2), extremes

    def point_at(self, scene: QPointF) -> tuple[Markers, float, float] | None:
        """The drawn point under the pointer, and its values."""
        at = self.vb.mapSceneToView(scene)
        width, height = self.vb.viewPixelSize()
        found, nearest = None, _REACH
        for mark, x, y in self._shown:
            distance = np.hypot((x - at.x()) / width, (y - at.y()) / height)
            if distance.size and distance.min() < nearest:
                k = int(distance.argmin())
                nearest, found = distance[k], (mark, *self.values_at(QPointF(x[k], y[k])))
        return found

    def values_at(self, view: QPointF) -> tuple[float, float]:
        x, y = from_view(view.x(), self.chart.x.scale), from_view(view.y(), self.chart.y.scale)
        return float(x), float(y)


def _axis_height(panel: Panel, chart: Chart, has_values: bool) -> float:
    line = QFontMetricsF(panel.font()).height() + 2
    return 2 + line * (has_values + bool(chart.x.label))


def _span(arrays: list[Array], axis: Axis) -> tuple[float, float] | None:
    floor = {"linear": -np.inf, "log": 0, "log1p": -1}[axis.scale]
    ends = [end for values in arrays for end in _ends(values, floor)]
    if not ends:
        return None
    low, high = to_view([min(ends), max(ends)], axis.scale).tolist()
    return low, high


def _ends(values: Array, floor: float) -> list[float]:
    """The least and the greatest finite value above the floor, if there is one."""
    if not values.size:
        return []
    low, high = values.min(), values.max()
    if floor < low and high < np.inf:
        return [low, high]
    return _ends(values[np.isfinite(values) & (values > floor)], floor)

"""The sketch of a model as springs and dashpots. An arrow through an element says that it ages."""

import base64
import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPaintEvent, QPen, QStaticText
from PySide6.QtWidgets import QWidget

from creepfit_gui.fitting.result import FitResult
from creepfit_gui.gui.theme import Theme, current_theme
from creepfit_gui.gui.widgets import png_of
from creepfit_gui.models.declaration import Model
from creepfit_gui.models.sketch import Body, Element

# All lengths are in pixels.
_SYMBOL = 26.0
"""The length of a spring or a dashpot."""
_HALF = 5.0
"""Half the width of a spring or a dashpot."""
_APART = 9.0
"""The distance from the axis of a Kelvin unit to each branch."""
_ROW = 24.0
"""The distance between parallel branches."""
_END = 20.0
"""The room at each end, for the wall and for the load's arrow."""
_TEXT = 17.0
_WIDTHS = {Body.SPRING: 48.0, Body.DASHPOT: 48.0, Body.KELVIN: 56.0, Body.MAXWELL: 76.0}
_DOTS = 18.0


def as_fitted(result: FitResult) -> Model:
    """The fit's model to sketch, with no aging arrows if the tests said nothing of aging."""
    model = result.law
    if result.error or result.material().is_aging:
        return model
    return replace(model, elements=tuple(replace(e, ages=False) for e in model.elements))


def sketch_size(model: Model) -> QSize:
    """The full size of the sketch in pixels. It shrinks to fit a smaller box."""
    if not model.elements:
        return QSize(0, 0)
    note = _TEXT if any(element.ages or element.drying for element in model.elements) else 0
    if model.kind == "creep":
        width = 2 * _END + sum(map(_length, model.elements))
        return QSize(round(max(width, 200)), round(46 + _TEXT + note))
    rows = sum(2.6 if element.repeated else 1 for element in model.elements)
    return QSize(250, round(rows * _ROW + 6 + note))


def paint_sketch(painter: QPainter, box: QRectF, model: Model, theme: Theme) -> None:
    """Paint the model's sketch, centred in the box."""
    size = sketch_size(model)
    if size.isEmpty():
        return
    scale = min(1.0, box.width() / size.width(), box.height() / size.height())
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(box.center())
    painter.scale(scale, scale)
    painter.translate(-size.width() / 2, -size.height() / 2)
    pencil = _Pencil(painter, theme)
    if model.kind == "creep":
        _in_series(pencil, model.elements, size.width())
    else:
        _in_parallel(pencil, model.elements)
    pencil.note(model.elements, QPointF(size.width() / 2, size.height() - _TEXT))
    painter.restore()


def sketch_html(model: Model, theme: Theme) -> str:
    """An image tag that holds the picture, for a tooltip or a page."""
    size = sketch_size(model)
    if size.isEmpty():
        return ""
    image = QImage(size * 3, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(3)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        paint_sketch(painter, QRectF(0, 0, size.width(), size.height()), model, theme)
    data = base64.b64encode(png_of(image)).decode("ascii")
    return (
        f'<img width="{size.width()}" height="{size.height()}" src="data:image/png;base64,{data}">'
    )


class Sketch(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._model: Model | None = None
        self.setAccessibleName("Springs and dashpots")

    def show_model(self, model: Model | None) -> None:
        self._model = model
        elements = model.elements if model else ()
        self.setFixedHeight(sketch_size(model).height() if model else 0)
        self.setToolTip("<br>".join(f"{e.label}: {e.meaning}" for e in elements))
        self.setAccessibleDescription(", ".join(f"{e.body} for {e.meaning}" for e in elements))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._model:
            with QPainter(self) as painter:
                paint_sketch(painter, QRectF(self.rect()), self._model, current_theme())


def _length(element: Element) -> float:
    return 2 * _WIDTHS[element.body] + _DOTS if element.repeated else _WIDTHS[element.body]


def _in_series(pencil: "_Pencil", elements: tuple[Element, ...], width: float) -> None:
    x, y = (width - sum(map(_length, elements))) / 2, 24.0
    pencil.wall(x, y)
    for element in elements:
        end, unit = x + _length(element), _WIDTHS[element.body]
        pencil.element(element, x, x + unit, y)
        if element.repeated:
            pencil.dots(QPointF(x + unit + _DOTS / 2, y), QPointF(4.5, 0))
            pencil.element(element, end - unit, end, y)
        pencil.label(element.label, QPointF((x + end) / 2, y + 20))
        x = end
    pencil.load(x, y)


def _in_parallel(pencil: "_Pencil", elements: tuple[Element, ...]) -> None:
    left, right, top = _END + 14, _END + 124, _ROW / 2 + 4
    y = top - _ROW
    for element in elements:
        y += _ROW
        pencil.element(element, left, right, y)
        pencil.label(element.label, QPointF(right + 66, y - 9))
        if element.repeated:
            pencil.dots(QPointF((left + right) / 2, y + 0.8 * _ROW), QPointF(0, 4))
            y += 1.6 * _ROW
            pencil.element(element, left, right, y)
    middle = (top + y) / 2
    pencil.use(pencil.theme.text)
    pencil.lines((left, top), (left, y))
    pencil.lines((right, top), (right, y))
    pencil.lines((_END, middle), (left, middle))
    pencil.wall(_END, middle)
    pencil.load(right, middle)


class _Pencil:
    """Draws the symbols. Each lies along x, from `start` to `end`."""

    def __init__(self, painter: QPainter, theme: Theme) -> None:
        self._painter, self.theme = painter, theme
        self._aging, self._drying = theme.colours[1], theme.colours[0]
        self._font = QFont(painter.font())
        self._font.setPixelSize(11)
        self._symbols = QFont("serif")
        self._symbols.setStyleHint(QFont.StyleHint.Serif)
        self._symbols.setPixelSize(13)

    def use(self, colour: str) -> None:
        pen = QPen(QColor(colour), 1.3)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        self._painter.setPen(pen)

    def lines(self, *points: tuple[float, float]) -> None:
        self._painter.drawPolyline([QPointF(x, y) for x, y in points])

    def element(self, element: Element, start: float, end: float, y: float) -> None:
        self.use(self._drying if element.drying else self.theme.text)
        draw: dict[Body, Callable[[float, float, float], None]] = {
            Body.SPRING: self._spring,
            Body.DASHPOT: self._dashpot,
            Body.KELVIN: self._kelvin,
            Body.MAXWELL: self._maxwell,
        }
        draw[element.body](start, end, y)
        if element.ages:
            middle, reach = (start + end) / 2, 20 if element.body is Body.KELVIN else 12
            self.use(self._aging)
            self._arrow((middle - 0.7 * reach, y + 0.9 * reach), (middle + 0.8 * reach, y - reach))

    def _spring(self, start: float, end: float, y: float) -> None:
        first = (start + end - _SYMBOL) / 2
        coils = [(first + _SYMBOL * (k + 0.5) / 6, y - _HALF * (-1) ** k) for k in range(6)]
        self.lines((start, y), (first, y), *coils, (first + _SYMBOL, y), (end, y))

    def _dashpot(self, start: float, end: float, y: float) -> None:
        piston = (start + end) / 2
        bottom, rim = piston - 7, piston + 8
        self.lines((start, y), (bottom, y))
        self.lines((rim, y - _HALF), (bottom, y - _HALF), (bottom, y + _HALF), (rim, y + _HALF))
        self.lines((piston, y - _HALF + 2), (piston, y + _HALF - 2))
        self.lines((piston, y), (end, y))

    def _kelvin(self, start: float, end: float, y: float) -> None:
        left, right = start + 7, end - 7
        for outer, inner in ((start, left), (end, right)):
            self.lines((outer, y), (inner, y))
            self.lines((inner, y - _APART), (inner, y + _APART))
        self._spring(left, right, y - _APART)
        self._dashpot(left, right, y + _APART)

    def _maxwell(self, start: float, end: float, y: float) -> None:
        self._spring(start, (start + end) / 2, y)
        self._dashpot((start + end) / 2, end, y)

    def _arrow(self, tail: tuple[float, float], tip: tuple[float, float]) -> None:
        back = math.atan2(tail[1] - tip[1], tail[0] - tip[0])
        one, other = (
            (tip[0] + 5 * math.cos(back + turn), tip[1] + 5 * math.sin(back + turn))
            for turn in (-0.45, 0.45)
        )
        self.lines(tail, tip)
        self.lines(one, tip, other)

    def wall(self, x: float, y: float) -> None:
        self.use(self.theme.text)
        self.lines((x, y - 12), (x, y + 12))
        for upper, lower in pairwise(range(-12, 13, 6)):
            self.lines((x, y + upper), (x - 6, y + lower))

    def load(self, x: float, y: float) -> None:
        self.use(self.theme.text)
        self._arrow((x, y), (x + _END - 4, y))

    def dots(self, middle: QPointF, step: QPointF) -> None:
        self.use(self.theme.text)
        for k in (-1, 0, 1):
            self._painter.drawEllipse(middle + step * k, 0.4, 0.4)

    def label(self, rich_text: str, top_centre: QPointF) -> None:
        self.use(self.theme.text)
        self._write(rich_text, top_centre, self._symbols)

    def note(self, elements: tuple[Element, ...], top_centre: QPointF) -> None:
        words = []
        if any(element.ages for element in elements):
            words.append(f'<font color="{self._aging}">↗ ages</font>')
        if any(element.drying for element in elements):
            words.append(f'<font color="{self._drying}">only while drying</font>')
        self._write("&nbsp; &nbsp; ".join(words), top_centre, self._font)

    def _write(self, rich_text: str, top_centre: QPointF, font: QFont) -> None:
        text = QStaticText(f"<nobr>{rich_text}</nobr>")
        text.setTextFormat(Qt.TextFormat.RichText)
        text.prepare(font=font)
        self._painter.setFont(font)
        self._painter.drawStaticText(top_centre - QPointF(text.size().width() / 2, 0), text)

"""A drawing as a picture for a paper: on white, whatever the window's theme."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QFont, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from creepfit_gui.charts.drawing import Drawing
from creepfit_gui.core.atomic_files import write_atomically
from creepfit_gui.gui.plotting.figure import Figure
from creepfit_gui.gui.theme import LIGHT
from creepfit_gui.gui.widgets import png_of, written

KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF drawing"}
PAPER_SIZE = QSize(720, 480)
"""The size of a saved picture, in pixels at 96 per inch. It is 19 cm wide, a two-column figure."""
_DPI = 96


def paint_drawing(
    painter: QPainter, box: QRectF, drawing: Drawing, like: Figure | None = None
) -> None:
    """Paint a drawing into a box of a device with 96 pixels per inch, zoomed as `like` is."""
    size = box.size().toSize()
    figure = Figure(theme=replace(LIGHT, density=painter.device().devicePixelRatioF()))
    figure.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    font = QFont(figure.font())
    font.setPixelSize(12)  # points would be scaled by the device, and the layout would not
    figure.scene().setFont(font)
    figure.resize(size)
    figure.show()
    figure.draw(drawing)
    figure.ci.layout.activate()
    figure.grab()  # settles the layout
    if like is not None:
        figure.copy_view(like)
    for item in figure.scene().items():
        if hasattr(item, "setExportMode"):
            item.setExportMode(True, {"antialias": True, "resolutionScale": 1.0})
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(box, LIGHT.background)
    figure.scene().render(painter, box, QRectF(0, 0, size.width(), size.height()))
    painter.restore()
    figure.hide()
    figure.deleteLater()


def _paint(drawing: Drawing, size: QSize, device: QPaintDevice, like: Figure | None) -> None:
    with QPainter(device) as painter:
        paint_drawing(painter, QRectF(0, 0, size.width(), size.height()), drawing, like)


def png_bytes(drawing: Drawing, size: QSize, like: Figure | None = None, scale: int = 4) -> bytes:
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(scale)
    _paint(drawing, size, image, like)
    image.setDotsPerMeterX(round(scale * _DPI / 0.0254))
    image.setDotsPerMeterY(round(scale * _DPI / 0.0254))
    return png_of(image)


def _svg_bytes(drawing: Drawing, size: QSize, like: Figure | None) -> bytes:
    with written() as buffer:
        generator = QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setResolution(_DPI)
        generator.setSize(size)
        generator.setViewBox(QRectF(0, 0, size.width(), size.height()))
        _paint(drawing, size, generator, like)
    return bytes(buffer.data().data())


def _pdf_bytes(drawing: Drawing, size: QSize, like: Figure | None) -> bytes:
    with written() as buffer:
        writer = QPdfWriter(buffer)
        writer.setResolution(_DPI)
        exact = QPageSize.SizeMatchPolicy.ExactMatch
        writer.setPageSize(QPageSize(QSizeF(size) / _DPI, QPageSize.Unit.Inch, "", exact))
        writer.setPageMargins(QMarginsF())
        _paint(drawing, size, writer, like)
    return bytes(buffer.data().data())


def save_picture(figure: Figure, path: Path) -> None:
    """Save what the figure shows, zoomed as it is, in the format of the path's suffix."""
    writers: dict[str, Callable[[Drawing, QSize, Figure], bytes]]
    writers = {".png": png_bytes, ".svg": _svg_bytes, ".pdf": _pdf_bytes}
    write_atomically(path, writers[path.suffix.lower()](figure.drawing, PAPER_SIZE, figure))

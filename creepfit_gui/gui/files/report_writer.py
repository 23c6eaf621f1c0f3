"""The report's dialog, and its printing as PDF or HTML, for the window and the command line."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMarginsF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextDocument,
)
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from creepfit_gui.core.atomic_files import write_atomically
from creepfit_gui.core.errors import InputError
from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.dialogs.prompts import preferences
from creepfit_gui.gui.jobs import Job
from creepfit_gui.gui.plotting.pictures import paint_drawing, png_bytes
from creepfit_gui.gui.plotting.sketch import as_fitted, sketch_html
from creepfit_gui.gui.theme import LIGHT
from creepfit_gui.gui.widgets import ok_and_cancel, written
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.models.registry import MODELS
from creepfit_gui.project.document import Project, TitleBlock
from creepfit_gui.reporting.context import ReportRequest
from creepfit_gui.reporting.elements import Markup, ModelSketch, Paragraph, Plot, Report, Text
from creepfit_gui.reporting.markup import FAINT, STYLE, WIDTH, html_of, web_page
from creepfit_gui.reporting.pagination import Placed, caption_of, paginate
from creepfit_gui.reporting.report import compose_report
from creepfit_gui.reporting.workers import Lost, in_processes

KINDS = {".pdf": "PDF", ".html": "Web page in one file"}


def save_report_as(
    workspace: Workspace, window: QWidget, request: ReportRequest, announce: Callable[[str], None]
) -> None:
    """Ask for the title, author, remarks and file, and write the report in a job."""
    title_block = ask_for_title_block(window, workspace.project.title_block, request.name)
    if title_block is None:
        return
    workspace.edit("Report's title", replace(workspace.project, title_block=title_block))
    if path := prompts.choose_target(window, "Save the report", request.name, KINDS):
        workspace.jobs.start(
            "report",
            partial(_write_in_job, workspace.project, request, path),
            lambda _: announce(f"Saved {path.name}"),
            partial(prompts.tell, window),
            label="Writing the report",
        )


def _write_in_job(project: Project, request: ReportRequest, path: Path, job: Job) -> None:
    report = compose_report(project, request, job)
    # Plots can be drawn only on an application's own thread, so another process prints them.
    print_it = partial(printed, suffix=path.suffix.lower())
    ((_, content),) = in_processes(print_it, [report], 1, job)
    if isinstance(content, Lost):
        raise InputError(
            f"{path.name} was not written: the process that prints it ended early, perhaps for "
            "lack of memory."
        )
    write_atomically(path, content)


def write_report_now(project: Project, request: ReportRequest, path: Path) -> Report:
    """Write the report at once, for the command line.

    If the solver block is given a loading age, the first page uses that age too.
    """
    suffix = path.suffix.lower()
    if suffix not in (*KINDS, ".htm"):
        raise InputError(f"{path}: a report is saved as .pdf or .html. Use one of these endings.")
    if (age := request.options.age) is not None:
        ages = tuple(dict.fromkeys((age, *project.target.design_ages)))
        project = replace(project, target=replace(project.target, design_ages=ages))
    report = compose_report(project, request, lambda _: None)
    write_atomically(path, printed(report, suffix))
    return report


# The dialog for the title block on the report's first page.


class ReportDialog(QDialog):
    def __init__(self, block: TitleBlock, usual_title: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Report")
        self.title = QLineEdit(block.title, placeholderText=usual_title)
        self.author = QLineEdit(block.author or str(preferences().value("author", "")))
        self.remarks = QPlainTextEdit(block.remarks, tabChangesFocus=True)
        self.remarks.setPlaceholderText("The mix, the laboratory, the structure")
        form = QFormLayout(self)
        form.addRow("&Title", self.title)
        form.addRow("&Author", self.author)
        form.addRow("&Remarks", self.remarks)
        form.addRow(ok_and_cancel(self, "Save…"))
        self.resize(560, 280)

    @property
    def title_block(self) -> TitleBlock:
        return TitleBlock(
            title=self.title.text().strip(),
            author=self.author.text().strip(),
            remarks=self.remarks.toPlainText().strip(),
        )


def ask_for_title_block(parent: QWidget, block: TitleBlock, usual_title: str) -> TitleBlock | None:
    """Ask for the title block; None if cancelled. The author is remembered for the next project."""
    dialog = ReportDialog(block, usual_title, parent)
    entered = dialog.title_block if dialog.exec() else None
    dialog.deleteLater()
    if entered:
        preferences().setValue("author", entered.author)
    return entered


# Printing a composed report as PDF or HTML. This needs a QApplication, and must run on its thread.

_DPI = 96
_TOP, _BOTTOM = 52.0, 62.0
"""The top and bottom margins in pixels. The footer stands in the lower one."""


def printed(report: Report, suffix: str) -> bytes:
    """The report as the bytes of a file: a PDF for the suffix ".pdf", and otherwise HTML."""
    # Qt's platform without a screen has no fonts on Windows, where a screen is always there.
    platform = ["-platform", "offscreen"] if os.name == "posix" else []
    application = QApplication.instance() or QApplication(["creepfit", *platform])
    content = _pdf(report) if suffix == ".pdf" else _html(report)
    application.sendPostedEvents()
    return content


def _image_of(sketch: ModelSketch) -> Text:
    if sketch.result.model not in MODELS:  # a script has added it, in another process
        return Paragraph("")
    return Paragraph(Markup(sketch_html(as_fitted(sketch.result), LIGHT)))


def _html(report: Report) -> bytes:
    def png_of(plot: Plot) -> bytes:
        return png_bytes(plot.drawing, QSize(WIDTH, plot.usual), scale=3)

    return web_page(report, png_of, _image_of).encode("utf-8", "replace")


def _pdf(report: Report) -> bytes:
    with written() as buffer:
        writer = QPdfWriter(buffer)
        writer.setTitle(report.title)
        writer.setCreator("creepfit")
        writer.setResolution(_DPI)
        writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        writer.setPageMargins(QMarginsF(), QPageLayout.Unit.Millimeter)
        height, measure = writer.height() - _TOP - _BOTTOM, partial(_height, writer)
        pages = []
        for section in (report.front, report.body):
            pieces = [_image_of(e) if isinstance(e, ModelSketch) else e for e in section]
            pages += paginate(pieces, height, measure)
        with QPainter(writer) as painter:
            painter.translate((writer.width() - WIDTH) / 2, _TOP)
            for number, page in enumerate(pages, 1):
                if number > 1:
                    writer.newPage()
                for placed in page:
                    _paint(painter, writer, placed)
                _paint_footer(painter, height, report.title, f"Page {number} of {len(pages)}")
    return bytes(buffer.data().data())


def _font(pixels: int) -> QFont:
    font = QApplication.font()
    font.setPixelSize(pixels)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # paper has no pixels
    font.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)  # or a search misses "ﬁt"
    return font


def _typeset(writer: QPdfWriter, element: Text) -> QTextDocument:
    document = QTextDocument()
    document.documentLayout().setPaintDevice(writer)
    document.setDefaultFont(_font(12))
    document.setDefaultStyleSheet(STYLE)
    document.setUseDesignMetrics(True)
    document.setDocumentMargin(0)
    document.setIndentWidth(16)
    document.setHtml(f"<body>{html_of(element)}</body>")
    document.setTextWidth(WIDTH)
    return document


def _shrinking(document: QTextDocument) -> float:
    """The scale, at most 1, at which a text fits the page. A wide table is shrunk, never cut."""
    return min(WIDTH / document.size().width(), 1.0)


def _height(writer: QPdfWriter, element: Text) -> float:
    document = _typeset(writer, element)
    return document.size().height() * _shrinking(document)


def _paint(painter: QPainter, writer: QPdfWriter, placed: Placed) -> None:
    element, top = placed.element, placed.top
    if isinstance(element, Plot):
        caption = caption_of(element)
        height = int(placed.height - _height(writer, caption))
        paint_drawing(painter, QRectF(0, top, WIDTH, height), element.drawing)
        element, top = caption, top + height
    document = _typeset(writer, element)
    painter.save()
    painter.translate(0, top)
    painter.scale(_shrinking(document), _shrinking(document))
    document.drawContents(painter)
    painter.restore()


def _paint_footer(painter: QPainter, height: float, title: str, number: str) -> None:
    font = _font(10)
    metrics, baseline = QFontMetricsF(font), height + 26
    painter.setFont(font)
    painter.setPen(QColor(FAINT))
    title = metrics.elidedText(title, Qt.TextElideMode.ElideRight, 0.75 * WIDTH)
    painter.drawText(QPointF(0, baseline), title)
    painter.drawText(QPointF(WIDTH - metrics.horizontalAdvance(number), baseline), number)

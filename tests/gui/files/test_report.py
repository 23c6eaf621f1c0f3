import multiprocessing
import os
import shutil
import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

import creepfit_gui as creepfit
from creepfit_gui.gui.files import report_writer
from creepfit_gui.gui.files.report_writer import ReportDialog, ask_for_title_block
from creepfit_gui.gui.jobs import wait_for_threads
from creepfit_gui.project.document import TitleBlock
from creepfit_gui.version import __version__
from tests.export.programs import missing

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data + " "


def test_the_window_writes_one_html_file_with_everything(loaded, user, tmp_path):
    user.target = tmp_path / "report.html"
    loaded.select("dirichlet").menu("Report").settle()
    page, result = Page(user.target), loaded.project.result("dirichlet")
    for part in (
        *("three_ages.csv", "Not measured", __version__, "auto weights", "“Dirichlet series”"),
        *("Double power law", f"{result.parameters['n']:.5g}", "GeneralizedKelvinVoigtModel"),
    ):
        assert part in page.text
    pictures = [attributes["src"] for tag, attributes in page.tags if tag == "img"]
    assert len(pictures) == 5 and all(source.startswith("data:image/png") for source in pictures)


def test_title_author_and_remarks_are_asked_for_and_kept(loaded, user, qtbot, monkeypatch):
    monkeypatch.setattr(report_writer, "ask_for_title_block", ask_for_title_block)

    def fill_in():
        dialog = QApplication.activeModalWidget()
        for field, text in ((dialog.title, "Wall"), (dialog.author, "Me"), (dialog.remarks, "C35")):
            qtbot.keyClicks(field, text)
        dialog.accept()

    QTimer.singleShot(0, fill_in)
    results = loaded.project.results
    loaded.menu("Report").settle()
    assert loaded.project.title_block == TitleBlock("Wall", "Me", "C35")
    assert [r.parameters for r in loaded.project.current_results()] == [
        r.parameters for r in results
    ]
    assert ReportDialog(TitleBlock(), "next project", loaded.window).author.text() == "Me"


def test_a_cancelled_report_leaves_no_file_and_no_process(loaded, user, qtbot, tmp_path):
    user.target = tmp_path / "report.pdf"
    loaded.menu("Report")
    qtbot.waitUntil(lambda: bool(multiprocessing.active_children()), timeout=120_000)
    loaded.workspace.cancel()
    wait_for_threads(30)
    assert not multiprocessing.active_children() and not list(tmp_path.iterdir())


def test_users_text_stays_text_and_an_undetermined_fit_is_still_reported(command, qapp, tmp_path):
    name = '<script>alert("x")</script><img src=x>'
    curve = creepfit.Curve(
        name, "creep", [1, 3, 10, 30, 100], np.array([30, 32, 35, 39, 44]) * 1e-6, 28
    )
    creepfit.save_project(tmp_path / "a&b.creepfit", creepfit.fit([curve], "dirichlet", terms=8))
    command("report", tmp_path / "a&b.creepfit", "-o", tmp_path / "r.html", "--to", "abaqus")
    page = Page(tmp_path / "r.html")
    assert name in page.text and "*VISCOELASTIC" in page.text
    assert all(tag != "script" and attributes.get("src") != "x" for tag, attributes in page.tags)
    assert "not determined: 17 parameters on 5 readings" in page.text and "±" not in page.text


def test_the_command_writes_a_pdf_without_a_display(command, samples, tmp_path):
    if not shutil.which("pdftotext"):
        missing("pdftotext")
    command(
        "fit",
        samples / "relaxation.csv",
        "--model",
        "maxwell-chain",
        "--save",
        tmp_path / "p.creepfit",
    )
    environment = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "QT_QPA_PLATFORM")}
    report = [
        sys.executable,
        "-m",
        "creepfit_gui",
        "report",
        tmp_path / "p.creepfit",
        "-o",
        tmp_path / "r.pdf",
    ]
    subprocess.run(report, env=environment, check=True)
    text = subprocess.check_output(["pdftotext", tmp_path / "r.pdf", "-"], encoding="utf-8")
    first, *rest = text.split("\f")
    assert all(part in first for part in ("Design values", "Cautions", "Checked by", "Page 1 of "))
    assert "creepfit" in first  # without a ligature, which a search would miss
    assert "SHA-256" not in first
    assert all(part in "".join(rest) for part in ("SHA-256", "GeneralizedMaxwellModel"))

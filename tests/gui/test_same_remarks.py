"""Every front end gives the same serious remarks on a fit."""

import html
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import creepfit_gui as creepfit
from creepfit_gui.cli.main import main
from creepfit_gui.export.registry import FORMATS
from creepfit_gui.gui.dialogs.export_dialog import ExportDialog
from tests.remarks import warned

TESTS = Path(__file__).parents[1]
CASES = {
    "unlike concrete": ("forecast", {"contradicts-prior", "poor-fit"}),
    "unlike concrete, saved by release 2": ("forecast", {"contradicts-prior", "poor-fit"}),
    "one curve through sealed and drying": ("summation", {"mixed-conditions", "poor-fit"}),
    "refitted on opening": ("solidification", {"refitted-on-opening"}),
    "sound": ("forecast", set()),
}
"""The model, and the codes of the serious remarks on its fit."""


@pytest.fixture(scope="module", params=CASES)
def case(request, samples, tmp_path_factory):
    """The data file if there is one, a project with the fit, its model, and the expected codes."""
    (model, expected), path = CASES[request.param], tmp_path_factory.mktemp("case") / "p.creepfit"
    saved = {
        "unlike concrete, saved by release 2": "version-2-unlike-concrete.creepfit",
        "refitted on opening": "version-1-heated.creepfit",
    }
    if request.param in saved:
        shutil.copy(TESTS / "project/saved" / saved[request.param], path)
        return None, path, model, expected
    data = samples / "standard_test.csv"
    if request.param == "unlike concrete":
        data = TESTS / "assessment/cases/unlike-concrete.csv"
    assert main(["fit", str(data), "--model", model, "--save", str(path)]) == 0
    return data, path, model, expected


def serious(remarks):
    return {remark.code for remark in remarks if remark.is_serious}


def letters(text):
    """Without line breaks and comment marks, which differ from place to place."""
    return "".join(re.findall("[a-z]", text.lower()))


def opened(case):
    """The fit, and the texts of its serious remarks."""
    _, path, model, expected = case
    with warned():
        result = creepfit.open_project(path).result(model)
    remarks = [remark for remark in creepfit.remarks(result) if remark.is_serious]
    assert serious(remarks) == expected
    return result, [letters(remark.text) for remark in remarks]


def test_every_function_warns_of_them(case):
    (data, _, model, expected), (result, _) = case, opened(case)
    calls = {
        "predict": lambda: creepfit.predict(result, 100, 28),
        "band": lambda: creepfit.band(result, 100, 28),
        "design_values": lambda: creepfit.design_values(result, 100, 28),
        "simulate": lambda: creepfit.simulate(result, [28, 128], stress=[1, 1]),
        "export_block": lambda: creepfit.export_block(result, "creep-table", age=28),
        "intervals": lambda: creepfit.intervals(result),
        "spectrum": lambda: creepfit.spectrum(result, [1.0], 28),
        "complex_modulus": lambda: creepfit.complex_modulus(result, np.ones(1), 28),
    }
    if data:
        calls["fit"] = lambda: creepfit.fit(result.curves, model)
    for name, call in calls.items():
        with warned() as remarks:
            call()
        assert serious(remarks) == expected, name
        assert serious(remarks[: len(expected)]) == expected, f"{name} must give them first"


def test_every_command_prints_them(case, capsys, tmp_path):
    (data, path, model, expected), (_, texts) = case, opened(case)
    history = tmp_path / "history.csv"
    history.write_text("age [d],stress [MPa]\n28,1\n128,1\n")
    commands = [
        ["predict", path, "--age", 28, "--at", 100],
        ["design", path, "--age", 28, "--at", 100],
        ["simulate", path, "--history", history],
        ["export", path, "--to", "creep-table", "--age", 28],
        *([["fit", data], ["batch", data]] if data else []),
    ]
    for words in commands:
        words = [*map(str, words), "--model", model]
        capsys.readouterr()
        assert main(words) == 0
        printed = "".join(capsys.readouterr())
        assert all(letters("serious") + text in letters(printed) for text in texts), words[0]
        assert ("SERIOUS" in printed) == bool(expected)
        assert main([*words, "--json"]) == 0
        document = json.loads(capsys.readouterr().out)
        if words[0] == "batch":
            document = document["files"][0]["results"][0]
        found = {r["code"] for r in document["remarks"] if r["severity"] == "serious"}
        assert found == expected, words[0]
        assert all(text in map(letters, document["warnings"]) for text in texts)


def test_the_header_of_every_format_has_them(case):
    (*_, expected), (result, texts) = case, opened(case)
    choices = [{"format": id} for id in FORMATS] + [{"format": "json", "band": "high"}]
    for options in choices if "contradicts-prior" in expected and case[0] else choices[-2:]:
        with warned():
            block = creepfit.export_block(result, age=28, to_duration=200, **options)
        # A format may add that it cannot follow the model.
        assert serious(block.remarks) - {"conversion-error"} == expected, options
        assert all(text in letters(block.text) for text in texts), options


def test_the_report_starts_its_cautions_with_them(case, command, qapp, tmp_path):
    (_, path, model, expected), (_, texts) = case, opened(case)
    printed = command("report", path, "--model", model, "-o", tmp_path / "report.html")
    first_page = (tmp_path / "report.html").read_text("utf-8").split("</section>")[0]
    bullets = [html.unescape(item) for item in re.findall("<li>(.*?)</li>", first_page)]
    assert [letters(item) for item in bullets if item.startswith("SERIOUS")] == [
        letters("serious") + text for text in texts
    ]
    assert all(item.startswith("SERIOUS") for item in bullets[: len(expected)])
    assert printed.count("SERIOUS") == len(expected)


def test_the_window_shows_them_wherever_it_shows_the_fit(case, app, qtbot):
    (_, path, model, expected), (_, texts) = case, opened(case)
    app.open(path).workspace.select([model])
    app.show_model()
    assert serious(app.area.answer.answer.remarks) == expected
    assert app.area.answer.serious_label.isVisible() == bool(expected)
    dialog = ExportDialog(app.project.result(model), format="creep-table")
    qtbot.addWidget(dialog)
    qtbot.waitUntil(lambda: dialog.block is not None, timeout=60_000)
    places = {
        "answer": app.area.answer.serious_label.text(),
        "model panel": app.area.parameters.notes.text(),
        "design values": app.tab("Design values").notes.text(),
        "virtual test": app.tab("Virtual test").figure.drawing.caption,
        "export dialog": dialog.messages.toPlainText(),
    }
    for name, shown in places.items():
        assert all(text in letters(html.unescape(shown)) for text in texts), name


def test_saying_how_a_file_was_read_is_no_warning(samples, command):
    path = samples / "standard_test.csv"
    with warned() as remarks:
        creepfit.read(path)
    assert remarks == []
    assert "warning" not in command("fit", path, "--model", "forecast")
    document = command("inspect", path, "--json")
    assert document["warnings"] == []
    assert [remark["severity"] for remark in document["remarks"]] == ["information"] * 4

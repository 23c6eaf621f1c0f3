"""A new option and a new remark take one declaration each, and the code that uses them.

A copy of the package gets those few lines, and every front end of the copy is then asked.
"""

import json
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT

CHANGES = {
    # An option of the export, and its use
    "export/options.py": (
        "    member: Conditions = UNKNOWN\n",
        """    density: float | None = declare(
        "the density in kg/m³, above zero", plain_number(between(0, 1e4), "kg/m³")
    )
""",
    ),
    "export/block.py": (
        '        f"Material: {options.name}",\n',
        '        f"Density: {options.density}",\n',
    ),
    # An option of the fit, and a remark that uses it
    "fitting/settings.py": (
        "    models: Mapping[str, ModelSettings] =",
        '    draft: bool = declare("whether this is only a draft", SWITCH, False)\n',
    ),
    "assessment/remarks.py": (
        "FIT_RULES: list",
        """def _draft(result):
    if result.settings.draft:
        yield serious("draft", "Only a draft. Leave out " + option("draft") + ".")


""",
    ),
    # An option of the reader
    "reading/options.py": (
        "    gauge_length: float | None =",
        '    rig: str | None = _of_specimen("the kind of rig", choice("spring hydraulic"))\n',
    ),
}
"""For each file, a line of it and what is put before that line."""

ASKING = """
import contextlib, io, json, sys, warnings
import creepfit_gui as creepfit
from PySide6.QtWidgets import QApplication
from creepfit_gui.cli.main import main
from creepfit_gui.gui.dialogs.export_dialog import ExportForm, ExportOptions
from creepfit_gui.gui.dialogs.import_options import OptionsForm, ReadOptions
from creepfit_gui.gui.panels.settings_panel import SettingsPanel, Workspace

def command(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(out):
        with contextlib.suppress(SystemExit):
            main(words)
    return out.getvalue()

warnings.simplefilter("ignore")
data, application = sys.argv[1], QApplication(["", "-platform", "offscreen"])
result = creepfit.fit(creepfit.read(data, rig="spring"), "solidification", draft=True)
export, reading = ExportForm(result, "oofem", ExportOptions()), OptionsForm(ReadOptions())
export.fields["density"].set_text("2400")
reading.fields["rig"].set_text("hydraulic")
workspace = Workspace()
settings = SettingsPanel(workspace)
settings.fields["draft"].entry.click()
command("fit", data, "--model", "solidification", "--draft", "--save", "p.creepfit")
print(json.dumps({
    "help()": creepfit.read.__doc__ + creepfit.fit.__doc__ + creepfit.export_block.__doc__,
    "--help": command("inspect", "--help") + command("fit", "--help") + command("export", "--help"),
    "keyword": creepfit.export_block(result, "oofem", density=2400).text,
    "flag": command("export", "p.creepfit", "--to", "oofem", "--density", "2400"),
    "refusals": [
        command("export", "p.creepfit", "--to", "oofem", "--density=-1"),
        command("inspect", data, "--rig", "lever"),
    ],
    "label": export.fields["density"].label.text(),
    "fields": [export.options().density, reading.options(()).rig, workspace.project.settings.draft],
    "predict": command("predict", "p.creepfit", "--age", "28", "--at", "1"),
}))
"""


@pytest.fixture(scope="module")
def answers(samples, tmp_path_factory):
    folder = tmp_path_factory.mktemp("extended")
    package = shutil.copytree(ROOT / "creepfit_gui", folder / "creepfit_gui")
    for name, (line, added) in CHANGES.items():
        source = (package / name).read_text("utf-8")
        assert source.count(line) == 1
        source = source.replace(line, added + line)
        source = source.replace(
            "    _poor_fit,\n", "    _poor_fit,\n    _draft,\n"
        )  # listing the rule
        (package / name).write_text(source, "utf-8")
    call = [sys.executable, "-c", ASKING, samples / "three_ages.csv"]
    return json.loads(subprocess.check_output(call, cwd=folder))


def test_the_options_are_documented(answers):
    for entry in ("density: The density", "draft: Whether this", "rig: The kind of rig: spring or"):
        assert entry in answers["help()"]
    for entry in ("--density NUMBER", "--draft", "--rig WORD"):
        assert entry in answers["--help"]


def test_they_are_keywords_flags_and_fields(answers):
    assert "Density: 2400" in answers["keyword"] and "Density: 2400" in answers["flag"]
    assert answers["label"] == "Density [kg/m³]"
    assert answers["fields"] == [2400, "hydraulic", True]


def test_they_are_checked(answers):
    density, rig = answers["refusals"]
    assert "--density cannot be -1.0. Give the density" in density
    assert "--rig cannot be 'lever'. Give the kind of rig: spring or hydraulic." in rig


def test_the_remark_follows_the_saved_fit_in_the_words_of_each_place(answers):
    assert "warning: SERIOUS: Only a draft. Leave out --draft." in answers["predict"]
    assert "WARNING: SERIOUS: Only a draft. Leave out 'Draft'." in answers["flag"]

import os
import shutil
import subprocess
import sys

import numpy as np
import openpyxl
import pytest
from pytest import approx

import creepfit_gui as creepfit
from creepfit_gui.cli import main, parser, system
from creepfit_gui.models.registry import MODELS
from creepfit_gui.project.storage import open_project

MAIN = "import sys; from creepfit_gui.cli.main import main"
X = np.geomspace(0.01, 300, 20)


@pytest.fixture
def solid(tmp_path, command):
    """A project of the standard solid with E1 = 30000, E2 = 15000 and τ = 3."""
    rows = [f"{x},{1e6 / 30000 + 1e6 * (1 - np.exp(-x / 3)) / 15000}" for x in X]
    (tmp_path / "solid.txt").write_text("\n".join(rows))
    command(
        *("fit", tmp_path / "solid.txt", "--quantity", "compliance", "--time-unit", "d"),
        *("--value-unit", "1e-6/MPa", "--model", "standard-solid", "--model", "summation"),
        *("--save", tmp_path / "solid.creepfit"),
    )
    return tmp_path / "solid.creepfit"


def test_fit_gives_the_promised_keys_and_the_parameters_of_the_sample(command, samples):
    found = command("fit", samples / "three_ages.csv", "--validate", "--json")
    keys = {"model", "n_parameters", "rel_rms", "rel_rms_creep", "parameters"}
    assert all(keys | {"holdout_time", "holdout_age"} <= set(row) for row in found["results"])
    (best,) = [row for row in found["results"] if row["model"] == "solidification"]
    assert found["recommended"] in ("solidification", "forecast")
    assert [best["parameters"][q] for q in ("q1", "q2", "q4")] == approx(
        [20e-6, 110e-6, 7e-6], rel=0.03
    )


def test_the_readable_table_has_a_row_for_a_model_that_cannot_be_fitted(command, samples):
    text = command(
        "fit", samples / "three_ages.csv", "--model", "aging-elastic", "--model", "power"
    )
    assert "needs readings at duration 0" in text
    assert "Deformation" in text and "Power law" in text


def test_the_flags_reach_the_fit(command, samples, tmp_path):
    (row,) = command(
        *("fit", samples / "three_ages.csv", "--model", "summation", "--fix", "m=0.25", "--json"),
        *("--bound", "summation.f=:1e-6", "--times", "1,50", "--elastic", "power", "--robust"),
        *("--curve-weights", "1,2,3", "--fit-range", "0.1:", "--intervals", "--design-life", 900),
        *("--save", tmp_path / "p.creepfit"),
    )["results"]
    assert [row["parameters"][name] for name in ("m", "f", "tau2")] == approx([0.25, 1e-6, 50])
    assert row["intervals"]["p"][0] < row["intervals"]["p"][1]
    project = open_project(tmp_path / "p.creepfit")
    assert [curve.weight for curve in project.curves] == [1, 2, 3]
    assert (project.settings.robust, project.settings.fit_range[0]) == (True, 0.1)
    assert project.target.design_life == 900


def test_predict_gives_the_closed_forms_in_the_order_asked(command, solid):
    asked = ("predict", solid, "--model", "standard-solid", "--age", 28, "--at", 3, 0, "--json")
    assert command(*asked)["duration"] == [3, 0]
    assert command(*asked)["value"] == approx([(3 - 2 / np.e) / 30000, 1 / 30000])
    assert command(*asked, "--relaxation")["value"] == approx([10000 + 20000 / np.e**3, 30000])


def test_predict_adds_a_band_and_says_when_it_extrapolates(command, samples, tmp_path):
    command(
        "fit", samples / "three_ages.csv", "--model", "dirichlet", "--save", tmp_path / "p.creepfit"
    )
    found = command(
        "predict",
        tmp_path / "p.creepfit",
        "--model",
        "dirichlet",
        "--age",
        3,
        "--at",
        10,
        2e4,
        "--band",
        "--json",
    )
    assert found["low"][0] < found["value"][0] < found["high"][0]
    assert all(word in " ".join(found["warnings"]) for word in ("7 to 90 d", "730 d", "levels off"))
    assert "--age" in command(
        "predict", tmp_path / "p.creepfit", "--model", "dirichlet", "--at", 1, fails=True
    )


def test_simulate_answers_at_the_rows_of_the_history(command, solid, tmp_path):
    (tmp_path / "h.csv").write_text("age [d],stress [MPa]\n28,-10\n31,-10\n31,0\n34,0\n")
    found = command(
        "simulate", solid, "--model", "standard-solid", "--history", tmp_path / "h.csv", "--json"
    )
    delayed = (1 - 1 / np.e) / 1500
    assert (found["age"], found["stress"]) == ([28, 31, 31, 34], [-10, -10, 0, 0])
    assert found["strain"] == approx(
        -np.array([1 / 3000, 1 / 3000 + delayed, delayed, delayed / np.e])
    )


def test_export_writes_the_block_alone(command, solid):
    assert "creep_viscosity = '3'" in command(
        "export", solid, "--model", "standard-solid", "--to", "moose-kelvin"
    )


def test_models_lists_the_whole_catalogue(command):
    assert [model["id"] for model in command("models", "--json")["models"]] == list(MODELS)
    assert "J = a_0 + f x" in command("models")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("fit missing.csv", "missing.csv"),
        ("fit solid.txt", "--quantity"),
        ("fit solid.creepfit", "is a project"),
        ("fit SAMPLE --model nonsense", "kelvin-chain"),
        ("fit SAMPLE --model aging-elastic", "three_ages.csv: Aging elastic cannot be fitted"),
        ("fit SAMPLE --terms many", "--terms"),
        ("fit SAMPLE --fix m", "NAME=VALUE"),
        ("fit SAMPLE --curve-weights 1", "3 curves"),
        ("fit SAMPLE --save solid.txt", "not overwritten"),
        ("fit SAMPLE --save nowhere/p.creepfit", "folder does not exist"),
        ("predict solid.creepfit --model burgers --at 1", "standard-solid"),
        ("predict solid.creepfit --model summation --at 1", "age at loading"),
        ("predict solid.creepfit --model standard-solid --at -1", "zero or more"),
        ("predict solid.creepfit --model standard-solid --at 1 --age 0", "above zero"),
        ("predict solid.txt --model maxwell --at 1", "not a creepfit project"),
        ("simulate solid.creepfit --model standard-solid --history solid.txt", "solid.txt"),
        ("report solid.creepfit -o r.docx", ".pdf or .html"),
        ("fitt solid.txt", "commands"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(
    command, solid, samples, monkeypatch, qapp, arguments, cause
):
    monkeypatch.chdir(solid.parent)
    words = [samples / "three_ages.csv" if word == "SAMPLE" else word for word in arguments.split()]
    assert cause in command(*words, fails=True)


def test_one_bad_file_does_not_stop_a_batch(command, samples, tmp_path):
    folder = tmp_path / "lab"
    folder.mkdir()
    shutil.copy(samples / "three_ages.csv", folder / "=a.csv")
    (folder / "b.csv").write_text("nothing here")
    shutil.copy(samples / "relaxation.csv", folder / "c.csv")
    found = command(
        *("batch", folder, "--model", "solidification", "--json", "-o", tmp_path / "summary.xlsx"),
        *("--save-in", tmp_path),
        status=1,
    )
    good, bad, other = found["files"]
    assert "b.csv" in bad["error"] and not bad["results"]
    assert [f["results"][0]["parameters"]["q2"] for f in (good, other)] == approx(
        [110e-6] * 2, rel=0.05
    )
    rows = list(openpyxl.load_workbook(tmp_path / "summary.xlsx").active.values)
    assert [row[0] for row in rows] == ["File", "=a.csv", "b.csv", "c.csv"]
    assert open_project(tmp_path / "c.creepfit").result("solidification").rel_rms == approx(
        rows[3][3] / 100
    )


def test_the_entry_point_knows_every_command():
    (commands,) = parser.build_parser()._subparsers._group_actions
    assert set(commands.choices) == set(main.COMMANDS)


def without_display(code, *arguments):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    return subprocess.run(
        [sys.executable, "-c", code, *arguments], env=environment, capture_output=True, text=True
    )


def test_the_command_line_needs_neither_a_display_nor_qt(samples):
    code = f"{MAIN}; sys.exit(main() or 'PySide6' in sys.modules)"
    assert without_display(code, "fit", samples / "relaxation.csv").returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
def test_the_window_without_a_display_gives_a_message_not_an_abort():
    child = without_display(f"{MAIN}; sys.exit(main())")
    assert child.returncode == 2
    assert "no display" in child.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks these libraries")
def test_missing_xcb_libraries_are_named_as_packages(monkeypatch, capsys):
    absent = ("libxcb-cursor", "libxkbcommon-x11", "libxcb-icccm", "libxcb-keysyms")
    monkeypatch.setattr(system, "loads", lambda library: not library.startswith(absent))
    assert system.qt_problem(window=True) is None  # offscreen needs none of them
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    assert main.main([]) == 2
    packages = "libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1"
    assert f"apt-get install {packages} " in capsys.readouterr().err


def test_output_never_replaces_the_labs_file(command, solid, samples, tmp_path):
    lab = shutil.copy(samples / "three_ages.csv", tmp_path / "lab.csv")
    assert "files to fit" in command("batch", lab, "-o", lab, fails=True)
    export = ("export", solid, "--model", "standard-solid", "--to", "chain-table")
    assert "project's data" in command(*export, "-o", tmp_path / "solid.txt", fails=True)
    assert lab.read_bytes() == (samples / "three_ages.csv").read_bytes()


def test_a_block_warns_of_what_its_fit_cannot_know(command, tmp_path):
    rows = "".join(f"28,{x},{2 * np.log1p(x) + 0.1}\n" for x in X)
    (tmp_path / "a.csv").write_text("age at loading [d],load duration [d],J [1e-6/MPa]\n" + rows)
    command("fit", tmp_path / "a.csv", "--model", "dirichlet", "--save", tmp_path / "a.creepfit")
    text = command(
        "export", tmp_path / "a.creepfit", "--model", "dirichlet", "--to", "abaqus", "--age", 3
    )
    for warning in ("loaded at 28 d; other ages get the same", "levels off", "more than steel"):
        assert warning in text[text.index("warning:") :]


def test_saving_over_a_project_with_other_data_keeps_a_backup(command, solid, samples):
    def save(sample):
        return command("fit", samples / sample, "--model", "burgers", "--save", solid)

    first = solid.read_bytes()
    assert "kept as solid.backup-1.creepfit" in save("three_ages.csv")
    assert "backup" not in save("three_ages.csv")
    assert "kept as solid.backup-2.creepfit" in save("recovery.csv")
    assert solid.with_name("solid.backup-1.creepfit").read_bytes() == first
    assert len(open_project(solid.with_name("solid.backup-2.creepfit")).curves) == 3


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_pipe_without_greek_gets_the_symbols_spelled_out(encoding):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    output = subprocess.check_output(
        [sys.executable, "-m", "creepfit_gui", "models"], env=environment
    )
    text = output.decode(encoding)
    assert "\\" not in text and "(t^m - t'^m)/m" in text


def test_every_flag_for_a_time_takes_a_unit(command, samples, tmp_path):
    flags = "--design-life 50years --design-ages 7,1year --fit-range 12h:1year --times 1,1week"
    path = tmp_path / "p.creepfit"
    command("fit", samples / "three_ages.csv", "--model", "burgers", *flags.split(), "--save", path)
    project = creepfit.open_project(path)
    assert (project.target.design_life, project.target.design_ages) == (18262.5, (7, 365.25))
    assert (project.settings.fit_range, project.settings.times) == ((0.5, 365.25), (1, 7))


def test_an_export_as_json_holds_the_text_and_its_subroutine(command, samples, tmp_path):
    path, card = tmp_path / "p.creepfit", tmp_path / "card.inp"
    command("fit", samples / "three_ages.csv", "--model", "solidification", "--save", path)
    document = command("export", path, "--to", "abaqus-umat", "-o", card, "--json")
    assert document["text"] == card.read_text() and 0 < document["error"] < 0.01
    subroutine = tmp_path / document["companion"]["name"]
    assert document["files"] == [str(card), str(subroutine)]
    assert document["companion"]["text"] == subroutine.read_text()


def test_a_remark_on_only_some_of_the_listed_models_names_them(command, samples):
    models = ("--model", "forecast", "--model", "burgers", "--model", "summation")
    lines = command("fit", samples / "standard_test.csv", *models).splitlines()
    (line,) = (line for line in lines if "SERIOUS" in line)
    assert line.startswith("warning: SERIOUS: burgers and summation: ")

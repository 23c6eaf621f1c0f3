"""A model, a solver format and a condition, each added from outside by one declaration."""

import numpy as np
import pytest
from pytest import approx

from creepfit_gui.core.conditions import CONDITIONS, Condition
from creepfit_gui.export.declaration import READ_BACK, Format, Law
from creepfit_gui.export.registry import FORMATS
from creepfit_gui.gui.dialogs.export_dialog import ExportDialog
from creepfit_gui.gui.dialogs.import_dialog import ImportDialog
from creepfit_gui.gui.panels.sidebar import MemberPanel
from creepfit_gui.models.declaration import Aging, Model, Terms
from creepfit_gui.models.elastic import elastic_columns, elastic_parameters
from creepfit_gui.models.parts import amplitude, exponent
from creepfit_gui.models.registry import MODELS
from creepfit_gui.reading.source import load_source

# With the shared elastic part, and an exponent named like that part's own.
GRAIN = Model(
    id="grain",
    name="Grain law",
    family="Empirical laws",
    formula="<i>J</i> = <i>e</i> + <i>a</i> <i>x</i><sup>p</sup> 16/<i>d</i>",
    about="Creep that falls with the size of the aggregate.",
    source="This test",
    deformation="elastic + delayed",
    aging=Aging.ELASTIC_PART,
    recovery="full",
    default_for=("creep",),
    uses=("grain_size",),
    parameters=lambda summary: [
        *elastic_parameters(summary),
        amplitude("a", "creep after one day"),
        exponent("p", "duration exponent", usual=0.3, between=(0.01, 1.0), scan=(0.2, 0.5)),
    ],
    terms=lambda values, points: Terms(
        elastic_columns(values, points),
        {"a": points.x ** values["p"] * 16 / points.conditions.number("grain_size", 16.0)},
    ),
)
GRAIN_SIZE = Condition(
    name="grain_size",
    meaning="the largest aggregate in mm",
    example="16",
    headings=("grain size",),
    dimension="length",
    unit="mm",
    of_member=True,
)


def write_points(request, remarks):
    values = request.material.compliance(request.durations, request.age)
    return "".join(
        f"POINT {x:.17g} {j:.17g}\n" for x, j in zip(request.durations, values, strict=True)
    )


def read_points(text, units, start):
    x, j = np.array(
        [line.split()[1:] for line in text.splitlines() if line[:5] == "POINT"], float
    ).T
    return Law(creep=lambda durations, age: np.interp(durations, x, j))


POINTS = Format(
    id="points",
    name="Points",
    suffix=".pts",
    verified=READ_BACK,
    comment="#",
    kind="creep",
    write=write_points,
    read=read_points,
)
X = np.geomspace(0.01, 300, 20)


@pytest.fixture
def lab_file(monkeypatch, tmp_path):
    """J = 30 + 5 x^0.25 with grains of 32 mm, stated above the table."""
    monkeypatch.setitem(MODELS, GRAIN.id, GRAIN)
    monkeypatch.setitem(FORMATS, POINTS.id, POINTS)
    monkeypatch.setitem(CONDITIONS, GRAIN_SIZE.name, GRAIN_SIZE)
    rows = "".join(f"{x},{30 + 5 * x**0.25}\n" for x in X)
    path = tmp_path / "lab.csv"
    path.write_text("Age at loading: 28 d\nGrain size: 3.2 cm\nduration [d],J [1e-6/MPa]\n" + rows)
    return path


def test_they_reach_the_command_line(lab_file, command):
    assert "grain" in [model["id"] for model in command("models", "--json")["models"]]
    (curve,) = command("inspect", lab_file, "--json")["curves"]
    assert curve["grain_size"] == approx(32)
    project = lab_file.with_suffix(".creepfit")
    (fit,) = command("fit", lab_file, "--model", "grain", "--save", project, "--json")["results"]
    assert [fit["parameters"][name] for name in ("a", "p")] == approx([10e-6, 0.25], rel=1e-5)
    predicted = command("predict", project, "--at", 16, "--grain-size", 8, "--json")
    assert predicted["value"] == approx([70e-6], rel=1e-5)
    assert "\nPOINT 0.01 " in command("export", project, "--to", "points")


def test_a_condition_may_be_a_column_or_a_flag(lab_file, command):
    rows = "".join(f"{size},{x},{30 + 160 / size * x**0.25}\n" for size in (8, 32) for x in X)
    lab_file.write_text("grain size [mm],duration [d],J [1e-6/MPa]\n" + rows)
    curves = command("inspect", lab_file, "--json")["curves"]
    assert [curve["grain_size"] for curve in curves] == [8, 32]
    lab_file.write_text("duration [d],J [1e-6/MPa]\n1,30\n10,40\n100,50\n")
    (curve,) = command("inspect", lab_file, "--grain-size", 22, "--json")["curves"]
    assert curve["grain_size"] == 22


def test_they_reach_the_window(lab_file, new_window, qtbot):
    app = new_window().open(lab_file)
    assert app.area.models.model_items["grain"].text(0) == "Grain law"
    app.workspace.select(["grain"])
    app.show_model()
    assert float(app.parameter("p")[0]) == approx(0.25)

    app.type(app.area.findChild(MemberPanel).conditions.fields["grain_size"].entry, "8")
    assert app.settle().project.member == {"grain_size": 8}

    reading = ImportDialog(load_source(lab_file))
    exporting = ExportDialog(app.project.result("grain"), format="points")
    for dialog in (reading, exporting):
        qtbot.addWidget(dialog)
    assert reading.form.fields["grain_size"].label.text() == "Grain size [mm]"
    qtbot.waitUntil(lambda: exporting.block is not None and not reading.busy, timeout=30_000)
    assert "\nPOINT 0.01 " in exporting.text_view.toPlainText()
    app.window.close()  # while its condition is still in the table
    app.settle()

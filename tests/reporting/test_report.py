"""What the report says, on materials whose numbers have a closed form."""

import math
import pickle
import re
from dataclasses import replace

import numpy as np
import pytest

from creepfit_gui.assessment.moduli import Convention
from creepfit_gui.charts.view import Display
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.errors import InputError
from creepfit_gui.fitting.fit import compare
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.project.document import Dataset, Project, TitleBlock
from creepfit_gui.reading.reader import read_source
from creepfit_gui.reading.source import load_source
from creepfit_gui.reporting.context import ReportRequest
from creepfit_gui.reporting.elements import (
    AnswerBox,
    Bullets,
    ModelSketch,
    Plot,
    PrintedTable,
    SectionHeading,
)
from creepfit_gui.reporting.markup import html_of
from creepfit_gui.reporting.report import compose_report

X = np.geomspace(0.01, 1000, 26)


def standard_solid(x):
    """[1/MPa]. φ tends to 2."""
    return 40e-6 + 80e-6 * (1 - np.exp(-x / 100))


def fitted(*datasets, models, **fields):
    project = Project(datasets, models=models, **fields)
    fits = compare(project.curves, models, project.settings, shrinkage=project.shrinkage)
    return project.with_results(fits)


def solid(**of_curve):
    curve = Curve("test", "creep", X, standard_solid(X), age=28, **of_curve)
    return fitted(Dataset.of([curve]), models=("kelvin-chain", "maxwell"))


def read(path):
    source = load_source(path)
    return Dataset.read(read_source(source), source)


def composed(project, **request):
    return compose_report(project, ReportRequest(name="project", **request), lambda _: None)


def text_of(elements):
    parts = [html_of(e) for e in elements if not isinstance(e, Plot | ModelSketch)]
    return re.sub(r"(<[^>]*>|&nbsp;|\s)+", " ", " ".join(parts))


def only(kind, elements):
    (element,) = (element for element in elements if isinstance(element, kind))
    return element


def last_design_row(report):
    table = only(PrintedTable, report.front)
    names = [heading.replace("\n", " ") for heading in table.headings[1:]]
    values = [float(cell.partition("<br>")[0]) for cell in table.items[-1].cells[1:]]
    return dict(zip(names, values, strict=True))


def test_the_first_page_has_the_design_values_of_the_closed_form():
    report = composed(solid())
    modulus, compliance = 1 / standard_solid(0.01), standard_solid(math.inf)
    # Fully relaxed, R = 1/J, and so χ = 1.
    assert last_design_row(report) == pytest.approx(
        {
            "E [MPa]": modulus,
            "J [10⁻⁶/MPa]": 1e6 * compliance,
            "φ": modulus * compliance - 1,
            "χ": 1,
            "Effective E [MPa]": 1 / compliance,
            "Age-adjusted E [MPa]": 1 / compliance,
        },
        rel=5e-3,
    )
    assert only(AnswerBox, report.front).text.startswith(
        "Loaded at 28 d, after 50 years: φ = 2.00 ("
    )
    assert "None was given. Assumed: temperature 20 °C." in text_of(report.front)
    assert "φ refers to the modulus at loading" in text_of(report.front)


def test_the_windows_units_and_convention_hold():
    display = Display(stress_unit="GPa", convention=Convention.EUROCODE)
    row = last_design_row(composed(solid(), display=display))
    assert (row["E [GPa]"], row["φ"]) == pytest.approx((25, 2 * 1.05), rel=5e-3)


def test_shear_is_named_wherever_a_number_could_be_taken_for_axial():
    report = composed(solid(loading="shear"))
    assert last_design_row(report)["G [MPa]"] == pytest.approx(25000, rel=5e-3)
    assert "1 shear creep curve" in text_of(report.front)
    assert "is a shear one" in text_of(report.body)
    assert "shear φ" in only(AnswerBox, report.front).text
    assert "hear" in only(Plot, report.front).drawing.charts[0].y.label


def test_a_poor_model_that_is_not_recommended_says_so_first():
    report = composed(solid(), model="maxwell")
    assert [remark.code for remark in report.warnings[:2]] == ["poor-fit", "not-recommended"]
    cautions = only(Bullets, report.front).items
    assert cautions[0].startswith("SERIOUS") and "Kelvin chain" in cautions[1]


def test_creep_without_an_elastic_part_has_no_design_values_and_says_why():
    curve = Curve("test", "creep", X, standard_solid(X) - 40e-6, age=28, creep_only=True)
    front = composed(fitted(Dataset.of([curve]), models=("kelvin-chain",))).front
    assert not any(isinstance(element, PrintedTable) for element in front)
    assert "no elastic part" in text_of(front) and "“Modulus”" in text_of(front)


def test_a_model_of_the_modulus_alone_is_reported_without_a_forecast():
    curves = [
        Curve(f"{age} d", "creep", [0, 1], [j, 2 * j], age)
        for age, j in ((7, 4e-5), (28, 3e-5), (90, 2.7e-5))
    ]
    front = composed(fitted(Dataset.of(curves), models=("aging-elastic",))).front
    assert not any(isinstance(element, AnswerBox | Plot | PrintedTable) for element in front)
    assert "no creep" in text_of(front)


def test_a_stale_fit_is_refused():
    with pytest.raises(InputError, match="stale"):
        composed(replace(solid(), settings=FitSettings(robust=True)))


def test_the_users_words_stay_text():
    block = TitleBlock("<b>Wall</b>", "A & B", "first\n<img src=x>")
    report = composed(replace(solid(), title_block=block))
    page = "".join(html_of(e) for e in report.front if not isinstance(e, Plot))
    assert all(
        part in page for part in ("&lt;b&gt;Wall", "A &amp; B", "first<br>&lt;img src=x&gt;")
    )
    assert "<img" not in page


def test_raw_readings_are_accounted_for_in_the_windows_words(samples):
    dataset = read(samples / "raw_gauges.csv")
    report = pickle.loads(pickle.dumps(composed(fitted(dataset, models=("double-power",)))))
    text, (account,) = text_of(report.body), dataset.account.tables
    assert all(column.heading in text for column in account.columns)
    assert account.arithmetic[0] in text
    assert "are not measured" in text_of(report.front)
    prose = text_of(report.front) + text.partition("Solver block")[0]
    assert "“" in prose and not re.search(r"--[a-z]|`|[a-z]='", prose)


def test_readings_that_were_edited_are_named_beside_the_checksum(samples):
    dataset = read(samples / "three_ages.csv")
    first, *others = dataset.entries
    nudged = replace(first, curve=replace(first.curve, value=1.001 * first.curve.value))
    project = fitted(replace(dataset, entries=(nudged, *others)), models=("double-power",))
    assert "The readings of 7 d are not those" in text_of(composed(project).body)


def test_the_member_and_its_shrinkage_are_on_the_first_page(samples):
    member = Conditions(humidity=0.7, size=600)
    project = fitted(read(samples / "standard_test.csv"), models=("mc-2010",), member=member)
    report = composed(project)
    assert "Humidity 70 %, size 600 mm. From the tests: temperature 20 °C" in text_of(report.front)
    assert "shrinkage −" in only(AnswerBox, report.front).text
    assert SectionHeading("Shrinkage") in report.body
    assert "600 mm" in text_of(report.body).partition("Solver block")[2]


def test_models_that_give_one_curve_have_one_row_and_are_named_once():
    curve = Curve("test", "creep", X, standard_solid(X), age=28)
    project = fitted(Dataset.of([curve]), models=("kelvin-chain", "dirichlet", "maxwell"))
    body = composed(project).body
    (table,) = (e for e in body if isinstance(e, PrintedTable) and e.headings[-1] == "Verdict")
    assert [row.cells[0] for row in table.items] == ["Kelvin chain", "Maxwell"]
    assert table.items[0].cells[-1] == "recommended"
    assert text_of(body).count("Dirichlet series") == 1

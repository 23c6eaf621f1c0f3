"""Ages, ranges, headers, warnings, tables and the command."""

import argparse
import csv
import io
import json
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import creepfit_gui
from creepfit_gui.cli.flags import add_json_flag
from creepfit_gui.cli.main import main
from creepfit_gui.cli.saved_fit import add_export_flags, export_fit
from creepfit_gui.core.errors import InputError
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.export.registry import FORMATS
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.fitting.settings import Target
from creepfit_gui.project.document import Project
from tests.conftest import ROOT
from tests.examples import b3, curves_of, material
from tests.export.cases import exported, header_of, kelvin, result_of, three_units
from tests.remarks import codes, warning_codes

AGING = result_of(b3(), [7.0, 28.0, 90.0])
AWKWARD = (
    'a\n*END\r/EXIT\x0b]\u2028[b]\x00 $ c,=1+1;@x "q" {\t# coding: rot13 é 混 ' + "w" * 300 + " \\"
)


def command(result, *words, project=None):
    parser = argparse.ArgumentParser()
    add_export_flags(parser)
    add_json_flag(parser)
    return export_fit(
        project or Project(), result, parser.parse_args([str(word) for word in words])
    )


def table_of(block):
    return list(csv.reader(line for line in block.text.splitlines() if line[0] != "#"))


def test_a_format_without_aging_needs_one_age():
    with pytest.raises(InputError, match=r"`age`; the tests were loaded at 7, 28, 90 d"):
        exported(AGING, "abaqus")
    header = header_of(exported(result_of(b3(), [28.0]), "abaqus", time_unit="h"))
    assert "Age at loading: 672 h (28 d)" in header
    assert "Aging is lost" in header
    assert "Aging is lost" not in header_of(exported(result_of(three_units()), "abaqus"))


@pytest.mark.parametrize(
    "format", ["oofem", "blackbear", "code-aster", "abaqus-umat", "chain-table"]
)
def test_a_format_with_aging_starts_at_the_earliest_test(format):
    assert "simulation time 0: 7 d, the earliest tested age" in header_of(exported(AGING, format))


def test_both_forms_are_one_material_that_follows_what_was_measured():
    creep_tests = replace(AGING, curves=tuple(curves_of(b3(), [7.0])))
    blocks = [exported(creep_tests, f, age=28) for f in ("moose-kelvin", "moose-maxwell", "ansys")]
    for block in blocks:
        x = block.comparison.durations
        np.testing.assert_allclose(block.comparison.block[0], b3().compliance(x, 28), rtol=1e-3)
    assert f"the aging model has {b3().relaxation(x[-1], 28):.5g};" in header_of(block)
    relaxed = replace(AGING, curves=tuple(curves_of(b3(), [7.0], kind="relaxation")))
    for block in (
        exported(relaxed, "moose-kelvin", age=28),
        exported(creep_tests, "ansys", age=28, match="relaxation"),
    ):
        np.testing.assert_allclose(block.comparison.block[0], b3().relaxation(x, 28), rtol=2e-3)


def test_the_range_covers_the_tests_and_a_design_life():
    def span(result, **options):
        return exported(result, "json", **options).comparison.durations[[0, -1]].tolist()

    assert span(result_of(b3(), [28.0], 0.03, 700)) == [0.01, 50 * 365.25]
    assert span(result_of(three_units(), [], 2e-6, 0.01)) == [1e-6, 0.01]
    assert span(AGING, from_duration=2, to_duration=300) == [2, 300]
    assert span(AGING, to_duration=0.05) == [0.005, 0.05]
    assert span(AGING, from_duration=1e5) == [1e5, 1e6]


def test_the_range_follows_the_design_life(samples, capsys):
    command(AGING, "--to", "json", project=Project(target=Target(design_life=36_525.0)))
    assert json.loads(capsys.readouterr().out)["durations"] == [0.1, 36_525]
    curves = creepfit_gui.read(samples / "three_ages.csv")
    result = creepfit_gui.fit(curves, "solidification", validate=True, design_life=3650)
    assert exported(result, "oofem").comparison.durations[-1] == 3650


def test_the_header_tells_what_the_block_is(samples):
    result = creepfit_gui.fit(creepfit_gui.read(samples / "three_ages.csv"), "solidification")
    header = header_of(exported(result, "moose-kelvin", age=14, stress_unit="psi", note="Pier 4"))
    for fact in (
        "Model: Solidification",
        "Data: three_ages.csv",
        "Note: Pier 4",
        "stress in psi, time in d",
        "Age at loading: 14 d",
        "from 0.01 d to 18262.5 d",
        f"Fit error: {100 * result.rel_rms:.2g} %",
        "Conversion error: 0.0",
    ):
        assert fact in header
    assert str(samples) not in header


@pytest.mark.parametrize("format", [id for id in FORMATS if FORMATS[id].comment])
def test_names_and_notes_stay_inside_comments(format):
    prefix, known = FORMATS[format].comment, kelvin(30e-6, [20e-6], [10])
    curve = replace(curves_of(known, [28.0])[0], name=AWKWARD, source=AWKWARD)
    plain = exported(result_of(known), format)
    block = exported(replace(result_of(known), curves=(curve,)), format, note=AWKWARD)

    def live(text):
        return [line for line in text.splitlines() if not line.startswith(prefix)]

    assert live(block.text) == live(plain.text)
    named = exported(result_of(known), format, name=AWKWARD)
    assert len(live(named.text)) == len(live(plain.text))
    for text in (block.text, named.text):
        comments = [line for line in text.splitlines() if line.startswith(prefix)]
        assert "coding" not in "".join(comments[:2])
        if FORMATS[format].for_solver:
            assert text.isascii()
            assert all(len(line) <= 80 and not set(line[1:]) & set("\\{}$") for line in comments)
        else:
            for delimiter in ",;\t":
                cells = [c for row in csv.reader(comments, delimiter=delimiter) for c in row]
                assert not any(cell.strip()[:1] in tuple("=+-@") for cell in cells)


def test_json_keeps_a_note_as_it_is():
    assert json.loads(exported(AGING, "json", note=AWKWARD).text)["note"] == AWKWARD


def test_the_table_has_one_set_of_times_and_positive_moduli_between_noisy_tests():
    curves = curves_of(b3(), [7.0, 28.0, 90.0], noise=0.02)
    result = creepfit_gui.fit(curves, "dirichlet", options={"coefficients": "per-age"})
    headings, *rows = table_of(exported(result, "chain-table"))
    assert headings[:4] == ["unit", "retardation time [d]", "age [d]", "modulus [MPa]"]
    table = np.array([[float(cell or "inf") for cell in row] for row in rows])
    units = table.reshape(int(table[-1, 0]), -1, 5)
    assert units.shape[0] <= 10
    assert units.shape[1] <= 30
    assert (units[:, :, 1] == units[:, :1, 1]).all()
    assert (units[:, :, 3] > 0).all()
    for age in (14, 60):
        at_age = [np.interp(np.log(age), np.log(unit[:, 2]), unit[:, 4]) for unit in units]
        found = at_age[0] - np.expm1(-50 / units[1:, 0, 1]) @ at_age[1:]
        assert found == pytest.approx(result.material().compliance(50.0, age), rel=0.002)


@pytest.mark.parametrize("format", ["chain-table", "abaqus-umat", "moose-kelvin"])
def test_older_concrete_that_is_softer_is_a_warning(format):
    def warnings(oldest):
        ages = {"age1": 7.0, "age2": 28.0, "age3": 90.0, "e1": 40e-6, "e2": 33e-6, "e3": oldest}
        known = material("delayed-elastic", a1=20e-6, tau1=10.0, **ages)
        return " ".join(exported(result_of(known, [7.0, 28.0, 90.0]), format, age=14).warnings)

    assert "Older concrete comes out softer" in warnings(35e-6)
    assert not warnings(30e-6)


def test_creep_that_falls_is_a_warning_and_the_umat_still_follows_it():
    known = material("product", a0=30e-6, A1=1e-5, tau1=10.0, B1=0.2, mu1=0.0, B2=0.8, mu2=0.1)
    result = result_of(known, [7.0])
    chain, umat = exported(result, "moose-kelvin"), exported(result, "abaqus-umat")
    assert codes(chain.remarks)[:2] == ["conversion-error", "creep-falls"]
    assert umat.error < 0.001
    assert umat.remarks[0].code == "creep-falls" and umat.remarks[0].is_serious


def test_negative_rate_type_springs_are_a_warning():
    # Ê = t'^0.5/b, so Ê − τ dÊ/dt is negative below the age τ/2.
    known = material("dirichlet", a0=30e-6, b0=0.0, p=0.5, n=0.5, a1=0.0, b1=1e-4, tau1=100.0)
    assert "negative springs" in exported(result_of(known, [7.0]), "chain-table").warnings[0]
    assert not exported(result_of(known, [70.0]), "chain-table").warnings


def test_the_table_states_the_error_of_interpolating_moduli_linearly():
    block = exported(AGING, "chain-table")
    table = np.array([[float(cell or "nan") for cell in row] for row in table_of(block)[1:]])
    units, x = table.reshape(int(table[-1, 0]), -1, 5), block.comparison.durations
    errors = []
    for age in (units[0, 1:, 2] + units[0, :-1, 2]) / 2:
        moduli = np.array([np.interp(age, unit[:, 2], unit[:, 3]) for unit in units])
        found = 1 / moduli[0] - np.expm1(-x[:, None] / units[1:, 0, 1]) @ (1 / moduli[1:])
        errors.append(np.abs(found / b3().compliance(x, age) - 1).max())
    assert max(errors) < 0.01
    assert f"linearly in age has an error of {100 * max(errors):.2g} %" in header_of(block)


def test_a_law_that_is_right_for_the_first_load_only_is_a_warning():
    block = exported(result_of(b3(), [28.0]), "code-aster")
    assert block.error < 0.01
    assert "stress added at 280 d" in block.warnings[0]


def test_a_range_that_a_dashpot_fills_is_a_warning():
    result = result_of(kelvin(30e-6, [20e-6], [10], fluidity=1e-7), [28.0], longest=30.0)
    assert "steady-flow" in warning_codes(exported(result, "json").remarks)
    assert not exported(result, "json", to_duration=30).warnings


def test_an_untested_age_is_a_warning():
    assert "extrapolated" in exported(AGING, "oofem", age=3).warnings[0]


@pytest.mark.parametrize("kind", ["creep", "relaxation"])
def test_a_table_of_curves_opens_as_data(kind, tmp_path):
    exported(AGING, f"{kind}-table", stress_unit="GPa", time_unit="h").save(tmp_path / "a.csv")
    curves = creepfit_gui.read(tmp_path / "a.csv")
    assert [(curve.kind, curve.age) for curve in curves] == [(kind, 7), (kind, 28), (kind, 90)]
    np.testing.assert_allclose(curves[1].value, b3().response(kind, curves[1].duration, 28), 1e-4)


@pytest.mark.parametrize(
    "options",
    [
        {"age": 0},
        {"age": float("nan")},
        {"age": "28"},
        {"poisson": 0.5},
        {"poisson": "0.2"},
        {"from_duration": 10, "to_duration": 1},
        {"to_duration": float("inf")},
        {"tolerance": 5},
        {"expansion": 10},
        {"band": "middle"},
        {"shrinkage": "yes"},
        {"stress_unit": "kg"},
        {"time_unit": 1},
        {"number": 1.5},
        {"match": "both"},
        {"deck": "no"},
    ],
    ids=str,
)
def test_bad_options_are_named(options):
    with pytest.raises(InputError, match=next(iter(options)).partition("_")[0]):
        ExportOptions(**options)


def test_what_cannot_be_exported_says_why():
    with pytest.raises(InputError, match="Choose from moose-kelvin"):
        exported(AGING, "nastran")
    with pytest.raises(InputError, match=r"was not fitted\. Too few"):
        exported(FitResult("maxwell", error="Too few readings."), "json")
    with pytest.raises(InputError, match="`deck`"):
        exported(AGING, "json", deck=True)
    with pytest.raises(InputError, match="16 powers of ten"):
        exported(AGING, "json", from_duration=1e-20)
    with pytest.raises(InputError, match="is zero"):
        exported(result_of(kelvin(0.0, [0.0], [1.0])), "abaqus")


def test_the_command_keeps_warnings_off_standard_output(capsys):
    assert command(AGING, "--to", "blackbear", "--age", 28, "--time-unit", "seconds") == 0
    output = capsys.readouterr()
    assert output.out == exported(AGING, "blackbear", age=28, time_unit="s").text
    assert output.err.startswith("warning: The exported J differs")


def test_the_command_writes_a_workbook(tmp_path, capsys):
    command(AGING, "--to", "chain-table", "--note", "=1+1", "-o", tmp_path / "chain.XLSX")
    assert not capsys.readouterr().out
    rows = list(openpyxl.load_workbook(io.BytesIO((tmp_path / "chain.XLSX").read_bytes())).active)
    assert {cell.data_type for row in rows for cell in row} == {"s", "n"}
    expected = table_of(exported(AGING, "chain-table"))
    assert [cell.value for cell in rows[-len(expected)]] == expected[0]
    assert [cell.value for cell in rows[-1]][:3] == [float(cell) for cell in expected[-1][:3]]
    for name in ("card.xlsx", "fit.creepfit"):
        with pytest.raises(InputError, match=r"End the name in \.in"):
            command(AGING, "--to", "oofem", "-o", tmp_path / name)


def test_the_subroutine_goes_with_its_card(tmp_path, capsys):
    result, source = result_of(three_units()), tmp_path / "creepfit_umat.f"
    command(result, "--to", "abaqus-umat")
    assert "\n**       SUBROUTINE UMAT(" in capsys.readouterr().out
    for _ in range(2):
        command(result, "--to", "abaqus-umat", "-o", tmp_path / "card.inp")
    assert source.name in capsys.readouterr().err
    command(result, "--to", "abaqus-umat", "-o", tmp_path / "user.for")
    assert (tmp_path / "user.for").read_text() == source.read_text()
    assert (tmp_path / "user.inp").read_text() == (tmp_path / "card.inp").read_text()
    source.write_text("C edited")
    with pytest.raises(InputError, match="holds something else"):
        command(result, "--to", "abaqus-umat", "-o", tmp_path / "other.inp")
    assert source.read_text() == "C edited"
    assert not (tmp_path / "other.inp").exists()


@pytest.mark.parametrize("name", ["lab.csv", "LAB.CSV", "copy of the data.csv"])
def test_the_data_are_not_replaced_even_if_they_were_edited_since(name, samples, tmp_path):
    data, project = tmp_path / "lab.csv", tmp_path / "lab.creepfit"
    data.write_bytes((samples / "three_ages.csv").read_bytes())
    assert main(["fit", str(data), "--model", "solidification", "--save", str(project)]) == 0
    shutil.copy(data, tmp_path / "copy of the data.csv")
    data.write_text("later readings")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main(["export", str(project), "--to", "creep-table", "-o", str(tmp_path / name)]) == 2
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_block_is_not_saved_over_the_workbook_that_its_curves_came_from(tmp_path):
    book = openpyxl.Workbook()
    book.create_sheet("Notes")
    for row in [["load duration [d]", "J [1e-6/MPa]"], *([x, 30 + x] for x in range(1, 9))]:
        book.worksheets[0].append(row)
    book["Notes"].append(["Cast in May"])
    book.save(tmp_path / "lab.xlsx")
    result = creepfit_gui.fit(creepfit_gui.read(tmp_path / "lab.xlsx"), "maxwell")
    block = exported(result, "creep-table")
    with pytest.raises(InputError, match="data came from"):
        block.save(tmp_path / "lab.xlsx")
    assert block.save(tmp_path / "ab.xlsx")


def test_the_manual_says_how_each_format_is_verified():
    lines = (ROOT / "docs" / "exports.md").read_text(encoding="utf-8").splitlines()
    for format in FORMATS.values():
        row = next(line for line in lines if line.startswith(f"| `{format.id}` "))
        assert format.verified in row
        assert ("experimental" in row) == format.experimental


def test_the_formats_load_without_the_slow_libraries():
    script = "import sys, creepfit_gui.cli.parser; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert not {"scipy", "pandas", "lmfit", "openpyxl", "PySide6"} & set(loaded)

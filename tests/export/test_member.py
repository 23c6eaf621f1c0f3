"""What an export is for: the member, its shrinkage, an end of the band, and tests in shear."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest

import creepfit_gui
from creepfit_gui.assessment.bands import band
from creepfit_gui.assessment.design_values import design_values
from creepfit_gui.assessment.shrinkage import member_shrinkage
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.export.registry import FORMATS
from tests.examples import b3, example_material
from tests.export.cases import exported, header_of, result_of, shrinkage_of
from tests.remarks import warning_codes

WALL = {"humidity": 0.6, "size": 400, "drying_age": 7}
CODE = result_of(example_material("mc-2010"), [28.0], shortest=0.01)


def columns_of(block):
    headings, *rows = csv.reader(line for line in block.text.splitlines() if line[0] != "#")
    return dict(zip(headings, np.array(rows, dtype=float).T, strict=True))


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_is_for_the_member_and_says_what_it_leaves_out(format):
    block, takes = exported(CODE, format, expansion=1e-5, **WALL), FORMATS[format].takes
    x, kind = block.comparison.durations, block.comparison.kind
    wall = CODE.material(Conditions(**WALL))
    np.testing.assert_allclose(block.comparison.model[0], wall.response(kind, x, 28.0))
    assert "Member: humidity 60 %, size 400 mm" in " ".join(block.text.split())
    left_out = next(note for note in remark_texts(block.remarks) if note.startswith("Left out"))
    warnings = " ".join(block.warnings)
    for name, words, warning in (
        ("shrinkage", "shrinkage", "The member shrinks by"),
        ("expansion", "thermal strain", "cannot hold thermal strain"),
    ):
        assert (words in left_out) == (warning in warnings) == (name not in takes)
    assert "law of shrinkage is up to" not in warnings


def test_shrinkage_is_written_for_a_drying_member_unless_it_is_turned_off():
    def written(result, **options):
        return json.loads(exported(result, "json", **options).text)["shrinkage"] is not None

    stated = result_of(b3(), [28.0], humidity=0.6)
    assert written(CODE, **WALL)
    assert written(stated, shrinkage=True)
    assert not written(CODE, **WALL, shrinkage=False)
    assert not written(CODE, humidity="sealed")
    assert not written(stated)


def test_drying_that_starts_under_load_is_named_as_the_cause_of_the_error():
    result = result_of(example_material("b3"), [28.0])
    block = exported(result, "abaqus", humidity=0.4, size=50, drying_age=90)
    assert "Drying starts under that load, at 90 d" in block.warnings[0]


def test_the_design_table_has_the_design_values_and_the_shrinkage():
    table = columns_of(exported(CODE, "design-table", age=7, **WALL))
    assert set(table["age at loading [d]"]) >= {7, 14, 28, 90, 365}
    (row,) = np.flatnonzero(
        (table["age at loading [d]"] == 90) & (table["load duration [d]"] == 1e4)
    )
    (expected,) = design_values(CODE, [90.0], [1e4], Conditions(**WALL)).rows
    assert table["modulus at loading [MPa]"][row] == pytest.approx(expected.modulus.value, rel=1e-5)
    phi = expected.creep_coefficient.value
    assert table["creep coefficient [-]"][row] == pytest.approx(phi, rel=1e-5)
    for name, since in (("loading", 90.0), ("casting", 0.0)):
        strain = 1e6 * shrinkage_of(CODE, 10_090.0, since, **WALL)
        assert table[f"shrinkage since {name} [1e-6]"][row] == pytest.approx(strain, rel=1e-5)


def test_midas_gets_functions_that_its_material_names():
    options = {"stress_unit": "kPa", "time_unit": "s", "number": 2, "strength": 38}
    block = exported(CODE, "midas", name="Pier 4", **options, **WALL)
    calls, wall = json.loads(block.text), CODE.material(Conditions(strength=38, **WALL))
    functions = {item["NAME"]: item for item in calls["/db/TDMF"]["Assign"].values()}
    material, moduli = calls["/db/TDMT"]["Assign"]["2"], calls["/db/TDME"]["Assign"]["2"]["aDATA"]
    assert calls["/db/TMAT"]["Assign"] == {"2": {"TDMT_NAME": "Pier_4", "TDME_NAME": "Pier_4"}}
    assert all(function["ELAST"] and function["RELAXATION"] for function in functions.values())
    creep = next(functions[entry["NAME"]] for entry in material["vCREEP_AGE"] if entry["AGE"] == 90)
    phi = next(row["VALUE"] for row in creep["vDAY"] if row["DAY"] == 1000)
    elastic = next(row["ELAST"] for row in moduli if row["TIME"] == 90)
    found = 1000 * (1 / elastic + phi / creep["ELAST"])
    assert found == pytest.approx(wall.compliance(1000.0, 90.0), rel=1e-5)
    assert (moduli[0]["COMP"], moduli[0]["TENS"]) == pytest.approx((38_000, 2900), rel=0.01)
    last = functions[material["SSFNAME"]]["vDAY"][-1]
    assert last["VALUE"] == pytest.approx(-shrinkage_of(CODE, last["DAY"], 0.0, **WALL), rel=1e-5)
    assert "experimental-format" in warning_codes(block.remarks)


@pytest.mark.parametrize("model", ["forecast", "solidification"])
def test_the_ends_of_the_band_enclose_the_best_estimate(samples, model):
    result = creepfit_gui.fit(creepfit_gui.read(samples / "three_ages.csv"), model)
    best, low, high = (
        exported(result, "abaqus", age=28, band=end) for end in (None, "low", "high")
    )
    x = best.comparison.durations[::10]
    for block, edge in zip((low, high), band(result, x, 28.0), strict=True):
        np.testing.assert_allclose(block.comparison.block[0, ::10], edge, rtol=0.05)
    assert low.comparison.block[0, -1] < best.comparison.block[0, -1] < high.comparison.block[0, -1]
    assert "the high end of the 90 % band" in header_of(high)


def test_the_high_end_also_shrinks_the_most(samples):
    result = creepfit_gui.fit(creepfit_gui.read(samples / "three_ages.csv"), "forecast")
    rows = json.loads(exported(result, "json", age=28, band="high", **WALL).text)["shrinkage"]
    member = member_shrinkage(result, Conditions(**WALL))
    assert rows["strains"][-1] == pytest.approx(member.band(rows["ages"][-1], 28.0)[0])
    assert rows["strains"][-1] < 1.1 * member.strain(rows["ages"][-1], 28.0) < 0


@pytest.fixture(scope="module")
def shear():
    """G = 400 + 600 exp(−x/10) MPa."""
    x = np.geomspace(0.1, 100, 20)
    curve = Curve("G", "relaxation", x, 400 + 600 * np.exp(-x / 10), loading="shear")
    return creepfit_gui.fit([curve], "maxwell-chain", times=[10.0])


@pytest.mark.parametrize("format", [id for id, f in FORMATS.items() if f.kind != "creep"])
def test_a_shear_modulus_becomes_youngs(shear, format):
    block = exported(shear, format, poisson=0.35)
    expected = 2.7 * (400 + 600 * np.exp(-block.comparison.durations / 10))
    np.testing.assert_allclose(block.comparison.block[0], expected, rtol=1e-3)
    assert any("E = 2.7 G" in note for note in remark_texts(block.remarks))


def test_a_poisson_ratio_that_was_not_chosen_is_a_warning(shear):
    assert any("E = 2.4 G" in warning for warning in exported(shear, "oofem").warnings)


@pytest.mark.parametrize(("constant_bulk", "bulk_ratio"), [(False, 0.6), (True, 0.0)])
def test_the_solver_gets_the_measured_shear_modulus(shear, constant_bulk, bulk_ratio):
    block = exported(shear, "abaqus", poisson=0.35, constant_bulk=constant_bulk)
    data = [line.split(",") for line in block.text.splitlines() if line[0] != "*"]
    assert [float(word) for row in data for word in row] == pytest.approx(
        [2700, 0.35, 0.6, bulk_ratio, 10], rel=1e-5
    )
    assert block.error < 1e-6


def test_a_bulk_modulus_is_converted_too(shear):
    bulk = replace(shear, coverage=replace(shear.coverage, loading="bulk"))
    assert "MP,EX,1,900\n" in exported(bulk, "ansys", poisson=0.35).text
    with pytest.raises(InputError, match="cannot be constant"):
        exported(bulk, "ansys", constant_bulk=True)

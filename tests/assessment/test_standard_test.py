"""The tutorial's way from raw readings to a wall, held against the law behind the sample."""

import runpy

import pytest
from pytest import approx

from tests.conftest import ROOT

WALL = ("--size", 600, "--humidity", 0.7)
LIFE = 18262.5


@pytest.fixture(scope="module")
def truth():
    return runpy.run_path(str(ROOT / "scripts" / "make_standard_test.py"))


def test_the_sample_is_what_its_script_computes(truth, samples):
    assert (samples / "standard_test.csv").read_text(encoding="utf-8") == truth["record"]()


@pytest.mark.parametrize(("model", "tolerance"), [("forecast", 0.1), ("b3", 0.03)])
def test_the_raw_readings_lead_to_the_wall(model, tolerance, truth, samples, command, tmp_path):
    project = tmp_path / "concrete.creepfit"
    command("fit", samples / "standard_test.csv", "--model", model, "--save", project)
    asked = ("predict", project, "--model", model, "--at", LIFE, "--band", "--json", *WALL)
    for extra, expected in (
        (("--age", 28), truth["compliance"](LIFE, 0.7, 600)),
        (("--shrinkage",), truth["shrinkage"](7 + LIFE, 0.7, 600)),
    ):
        found = command(*asked, *extra)
        assert found["value"] == approx([1e-6 * expected], rel=tolerance)
        assert found["low"][0] < 1e-6 * expected < found["high"][0]


def test_the_three_files_of_a_measured_test_are_fitted_together(lab_data, command):
    parts = ("sealed", "drying", "shrinkage")
    files = [lab_data / "concrete" / f"kict_wc030_{part}.csv" for part in parts]
    found = command(
        "fit",
        *files,
        *("--humidity", "sealed", "--humidity", 0.55, "--humidity", 0.55),
        *("--size", 75, "--size", 75, "--size", 50, "--drying-age", 7, "--bins", 10),
        *("--model", "forecast", "--model", "mc-2010", "--json"),
    )
    for result in found["results"]:
        sealed, drying = result["curve_errors"].values()
        assert max(sealed, drying) < 0.015
    assert found["shrinkage"]["rel_rms"] < 0.03

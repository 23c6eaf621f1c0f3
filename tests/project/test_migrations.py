"""Projects that each format version saved. The files in saved/ are never rewritten."""

import json
from pathlib import Path

import pytest
from pytest import approx

import creepfit_gui as creepfit
from creepfit_gui.core.options import for_command_line, for_window
from creepfit_gui.project.codec import decode
from creepfit_gui.project.storage import FORMAT_VERSION, from_bytes, open_project, to_bytes
from creepfit_gui.reading.reader import read_source

SAVED = Path(__file__).parent / "saved"
HEATED = SAVED / "version-1-heated.creepfit"


def contains(new, old):
    """Everything in `old` is in `new`. Later versions add keys, and moved the climate."""
    if isinstance(old, dict) and "float64" not in old:
        if "load_steps" in old and "kind" in old:
            new = {"temperature": None, "humidity": None} | new["conditions"] | new
        return all(key in new and contains(new[key], old[key]) for key in old if key != "content")
    if isinstance(old, str) and isinstance(new, dict):  # a message, now with its options as parts
        return for_command_line(decode(str, new, "test")) == old
    if isinstance(old, list):
        return len(new) == len(old) and all(map(contains, new, old))
    return isinstance(old, dict) or new == old  # packed bytes depend on the zlib at hand


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_project_of_each_format_version_opens_whole(version):
    path = SAVED / f"version-{version}.creepfit"
    project, saved = open_project(path), json.loads(path.read_bytes())
    assert saved["version"] == version
    assert contains(json.loads(to_bytes(project))["project"], saved["project"])
    expected = json.loads(path.with_suffix(".json").read_text())
    assert {r.model for r in project.current_results() if not r.error} == set(expected)
    for id, values in expected.items():
        assert project.result(id).material().kernel([1, 100], 40) == approx(values, rel=1e-7)
    assert read_source(project.datasets[0].source).curves
    assert not project.opening_notices


def test_version_1_keeps_its_climate_and_its_messages_lose_their_flags():
    project = open_project(HEATED)
    assert {curve.temperature for curve in project.curves} == {20, 60}
    assert {curve.humidity for curve in project.curves} == {0.6}
    then = json.loads(HEATED.read_bytes())["project"]["datasets"][0]["notices"]
    now = project.datasets[0].notices
    assert "--temperature" in then[0]
    assert [for_command_line(notice) for notice in now] == then
    assert "“Temperature” 30 is not used" in for_window(now[0])


def test_fits_by_the_old_law_of_temperature_are_made_anew_once_and_say_so():
    before = HEATED.read_bytes()
    with pytest.warns(UserWarning, match="Refitted on opening: Solidification and Model Code"):
        project = creepfit.open_project(HEATED)
    old = json.loads(before)["project"]["results"][0]
    new = project.result("solidification")
    assert new.parameters == creepfit.fit(project.curves, "solidification").parameters
    assert new.parameters != old["parameters"]
    assert new.holdout_time is not None and "refitted" in new.notes[0]
    assert HEATED.read_bytes() == before
    reopened = from_bytes(to_bytes(project), "test")
    assert not reopened.opening_notices
    assert reopened.result("solidification").parameters == new.parameters

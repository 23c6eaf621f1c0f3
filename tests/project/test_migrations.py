"""Projects that each format version saved. The files in saved/ are never rewritten."""

import json
from pathlib import Path

import pytest
from pytest import approx

import creepfit_gui as creepfit
from creepfit_gui.core.options import for_command_line, for_window
from creepfit_gui.core.remarks import Severity
from creepfit_gui.fitting.result import Check, State
from creepfit_gui.project.codec import decode
from creepfit_gui.project.storage import FORMAT_VERSION, from_bytes, open_project, to_bytes
from creepfit_gui.reading.reader import read_source
from tests.remarks import warns

SAVED = Path(__file__).parent / "saved"
HEATED = SAVED / "version-1-heated.creepfit"


def as_flags(saved_text):
    return for_command_line(decode(str, saved_text, "test"))


def as_version_2(project):
    """What a project of the present version holds, under the names that version 2 gave it."""
    body = json.loads(to_bytes(project))["project"]
    settings = body["settings"]
    settings["from_duration"], settings["to_duration"] = settings["fit_range"]
    settings["grid"] = dict(zip(("shortest", "longest"), settings["time_range"], strict=True))
    settings["grid"] |= {name: settings[name] for name in ("times", "per_decade")}
    settings["temperature"] = settings["thermal"]
    body["target"]["ages"] = body["target"]["design_ages"]
    for dataset in body["datasets"]:
        dataset["notices"] = [remark["text"] for remark in dataset["remarks"]]
    for result in body["results"]:
        result["notes"] = [remark["text"] for remark in result["fit_remarks"]]
        for parameter in result["declared"]:
            parameter["spread"] = parameter["prior_deviation"]
        if validation := result["validation"]:
            validation["target"]["ages"] = validation["target"]["design_ages"]
            validation["notes"] = [remark["text"] for remark in validation["remarks"]]
            validation["levels_off"] = validation["levels_off"] and validation["levels_off"]["text"]
            for finding in validation["findings"]:
                finding["check"] = Check(finding["check"]).description
    return body


def contains(new, old):
    """Everything in `old` is in `new`. Later versions add keys, and moved the climate."""
    if isinstance(old, dict) and "float64" not in old:
        if "load_steps" in old and "kind" in old:
            new = {"temperature": None, "humidity": None} | new["conditions"] | new
        for key in {"notes", "notices"} & set(old):  # the gravest now come first
            new, old = (side | {key: sorted(side[key], key=as_flags)} for side in (new, old))
        return all(key in new and contains(new[key], old[key]) for key in old if key != "content")
    if isinstance(old, str) and isinstance(new, dict):  # a message, now with its options as parts
        return as_flags(new) == old
    if isinstance(old, list):
        return len(new) == len(old) and all(map(contains, new, old))
    return isinstance(old, dict) or new == old  # packed bytes depend on the zlib at hand


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_project_of_each_format_version_opens_whole(version):
    path = SAVED / f"version-{version}.creepfit"
    project, saved = open_project(path), json.loads(path.read_bytes())
    assert saved["version"] == version
    now = as_version_2(project) if version < 3 else json.loads(to_bytes(project))["project"]
    assert contains(now, saved["project"])
    expected = json.loads(path.with_suffix(".json").read_text())
    assert {r.model for r in project.current_results() if not r.error} == set(expected)
    for id, values in expected.items():
        assert project.result(id).material().kernel([1, 100], 40) == approx(values, rel=1e-7)
    assert read_source(project.datasets[0].source).curves
    assert not project.remarks_on_opening


def test_version_1_keeps_its_climate_and_its_messages_lose_their_flags():
    project = open_project(HEATED)
    assert {curve.temperature for curve in project.curves} == {20, 60}
    assert {curve.humidity for curve in project.curves} == {0.6}
    then = json.loads(HEATED.read_bytes())["project"]["datasets"][0]["notices"]
    now = [remark.text for remark in project.datasets[0].remarks]
    assert "--temperature" in then[0]
    assert [for_command_line(notice) for notice in now] == then
    assert "“Temperature” 30 is not used" in for_window(now[0])


def test_fits_by_the_old_law_of_temperature_are_made_anew_once_and_say_so():
    before = HEATED.read_bytes()
    with warns("refitted-on-opening"):
        project = creepfit.open_project(HEATED)
    old = json.loads(before)["project"]["results"][0]
    new = project.result("solidification")
    assert new.parameters == creepfit.fit(project.curves, "solidification").parameters
    assert new.parameters != old["parameters"]
    assert new.holdout_time is not None and new.fit_remarks[0].code == "refitted-on-opening"
    assert HEATED.read_bytes() == before
    reopened = from_bytes(to_bytes(project), "test")
    assert not reopened.remarks_on_opening
    assert reopened.result("solidification").parameters == new.parameters


def test_the_sentences_of_version_2_get_the_codes_that_a_new_fit_gives():
    for name in ("version-2.creepfit", "version-2-unlike-concrete.creepfit"):
        project = open_project(SAVED / name)
        assert project.datasets[0].remarks == read_source(project.datasets[0].source).remarks
        ids = [result.model for result in project.results]
        anew = creepfit.compare(project.curves, ids, shrinkage=project.shrinkage)
        for old, new in zip(project.results, anew, strict=True):
            assert old.fit_remarks == new.fit_remarks


def test_the_words_that_projects_use_as_keys_stay_as_they_are():
    assert list(State) == ["", "fixed", "on a bound", "not determined"]
    assert list(Severity) == ["serious", "caution", "information"]

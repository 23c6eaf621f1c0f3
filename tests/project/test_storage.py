import errno
import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import creepfit_gui as creepfit
from creepfit_gui import Curve, InputError
from creepfit_gui.core.curves import ShrinkageCurve
from creepfit_gui.project.codec import decode, encode
from creepfit_gui.project.document import Dataset, Entry, Project
from creepfit_gui.project.storage import (
    from_bytes,
    open_project,
    save_project,
    save_with_backup,
    to_bytes,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

FIXTURES = Path(__file__).parent / "saved"
SAVED = FIXTURES / "version-1.creepfit"


def test_a_stale_result_stays_stale_and_is_refused():
    project = open_project(SAVED)
    changed = project.with_entries({project.curves[0]: Entry(project.curves[0], used=False)})
    reopened = from_bytes(to_bytes(changed), "test")
    assert reopened.results and not reopened.current_results()
    with pytest.raises(InputError, match="stale"):
        reopened.result("summation")


def test_long_curves_and_odd_names_come_back_bit_for_bit():
    rng = np.random.default_rng(0)
    x = np.sort(rng.random(5000))
    curve = Curve('τ "0"\n\udc80', "creep", x, rng.random(5000), excluded=x > 0.99)
    (back,) = from_bytes(to_bytes(Project((Dataset.of([curve]),))), "test").curves
    assert back.name == curve.name
    for name in ("duration", "value", "excluded"):
        assert getattr(back, name).tobytes() == getattr(curve, name).tobytes()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text[: len(text) // 2], "damaged at line"),
        (lambda text: text.replace('"version": 1', '"version": 99'), "newer creepfit"),
        (lambda text: text.replace('"q2": ', '"qq": '), "damaged: it lacks 'q2'"),
        (lambda text: text.replace('"age": 7.0', '"age": "seven"'), r"damaged: .*curve\.age"),
        (lambda text: text.replace('"weight"', '"mass": 1, "weight"'), "newer .* field 'mass'"),
        (lambda text: text.replace('"units"', '"mass": 1, "units"'), "newer .* field 'mass'"),
        (lambda text: text.replace('"burgers"', '"b5"'), "newer .* model 'b5'"),
        (lambda text: re.sub(r'"longest": \d[\d.]*', '"longest": 1e308', text), "damaged"),
        (lambda text: re.sub(r'"design_life": [\d.]+', '"design_life": 1e300', text), "damaged"),
        (lambda text: re.sub(r'"q1": [\d.e-]+', '"q1": 1e308', text), "damaged"),
        (lambda text: text.replace('"tau1": 0.01,', '"tau1": 1e-308,', 1), "damaged: tau1 of"),
        (lambda text: text.replace('"age": 7.0', '"age": 1' + "0" * 400), "damaged"),
        (lambda text: text.replace('"tau1": 0.01,', "", 1), "damaged: it lacks 'tau1'"),
        (lambda text: text.replace('"q1": ', '"q1": -', 1), "damaged: q1 of solidification is -"),
        (lambda text: "time,J\n1,2\n", "not a creepfit project"),
    ],
)
def test_a_file_that_cannot_be_opened_says_why_and_is_never_overwritten(tmp_path, change, cause):
    path = tmp_path / "work.creepfit"
    path.write_text(change(SAVED.read_text()))
    before = path.read_bytes()
    with pytest.raises(InputError, match=f"work.creepfit .*{cause}"):
        open_project(path)
    with pytest.raises(InputError, match="not overwritten"):
        save_project(Project(), path)
    assert path.read_bytes() == before


@settings(max_examples=150)
@given(
    st.randoms(use_true_random=False),
    st.sampled_from([None, -1, 0, 1e400, "x", [], {}, [[1]], True]),
)
def test_any_damage_gives_a_project_or_our_own_error(random, junk):
    document = node = json.loads(SAVED.read_bytes())
    while True:
        key = random.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (isinstance(node[key], dict | list) and node[key]) or random.random() < 0.15:
            break
        node = node[key]
    node[key] = junk
    try:
        project = from_bytes(json.dumps(document).encode(), "test")
    except InputError as error:
        assert str(error).startswith("test ")
    else:
        assert from_bytes(to_bytes(project), "test").compared == project.compared


KILLED_WHILE_SAVING = """
import os, sys
from dataclasses import replace
from creepfit_gui.project.storage import open_project, save_project

project = replace(open_project(sys.argv[1]), models=("maxwell",))
calls = [int(sys.argv[2])]

def count_down(frame, event, function):
    touches_files = ("open", "write", "flush", "fsync", "replace")
    if event.startswith("c_") and function.__name__ in touches_files:
        calls[0] -= not isinstance(function.__self__, str)
        if calls[0] < 0:
            os._exit(9)

sys.setprofile(count_down)
save_project(project, sys.argv[1])
"""


def test_a_process_killed_at_any_step_of_a_save_leaves_the_old_project_or_the_new(tmp_path):
    path, outcomes = tmp_path / "work.creepfit", []
    for step in range(40):
        path.write_bytes(SAVED.read_bytes())
        child = subprocess.run([sys.executable, "-c", KILLED_WHILE_SAVING, path, str(step)])
        if child.returncode == 0:
            break
        assert child.returncode == 9
        outcomes.append(
            "old" if path.read_bytes() == SAVED.read_bytes() else open_project(path).models
        )
    assert set(outcomes) == {"old", ("maxwell",)}
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("code", "cause"), [(errno.ENOSPC, "disk is full"), (errno.EACCES, "read-only")]
)
def test_a_failed_save_says_why_and_leaves_the_old_project(tmp_path, monkeypatch, code, cause):
    def fail(_):
        raise OSError(code, os.strerror(code))

    path = tmp_path / "work.creepfit"
    path.write_bytes(SAVED.read_bytes())
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match=cause):
        save_project(Project(), path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [SAVED.read_bytes()]


def test_results_of_different_data_do_not_go_into_one_project(tmp_path, samples):
    curves = creepfit.read(samples / "three_ages.csv")
    results = [creepfit.fit(curves, "maxwell"), creepfit.fit(curves[:1], "burgers")]
    with pytest.raises(InputError, match="separate projects"):
        creepfit.save_project(tmp_path / "mixed.creepfit", results)


def test_curves_of_one_name_are_told_apart():
    curve = Curve("28 d", "creep", [1], [1], source="b.csv")
    project = Project()
    for _ in range(3):
        project = project.with_dataset(Dataset.of([replace(curve)]))
    assert [c.name for c in project.curves] == ["28 d", "28 d, b.csv", "28 d, b.csv (2)"]


def test_a_project_held_by_another_program_is_named_as_such_and_kept(tmp_path, monkeypatch):
    """Windows refuses to read or replace a file that is open elsewhere."""

    def refuse(*_):
        raise PermissionError(errno.EACCES, "The file is being used by another process")

    path = tmp_path / "work.creepfit"
    path.write_bytes(SAVED.read_bytes())
    monkeypatch.setattr("time.sleep", lambda _: None)
    for refused in ("replace", "read_bytes"):
        with monkeypatch.context() as patch, pytest.raises(InputError, match="another program"):
            patch.setattr(Path, refused, refuse)
            save_project(Project(), path)
        assert [file.read_bytes() for file in tmp_path.iterdir()] == [SAVED.read_bytes()]


@pytest.mark.parametrize("value", [None, 2.5, "text", (1.0, 2.0)])
def test_a_union_comes_back_as_the_member_that_it_was(value):
    assert decode(float | str | tuple[float, ...] | None, encode(value), "test") == value


@pytest.mark.parametrize(
    ("creep", "shrinkage", "is_other_data"),
    [
        ({"name": "renamed", "weight": 2.0}, {"name": "renamed"}, False),
        ({"load_steps": ((0, 1), (5, 0))}, {}, True),
        ({"loading": "shear"}, {}, True),
        ({}, {"conditions": {"humidity": 0.8}}, True),
        ({}, {"start": 28.0}, True),
    ],
)
def test_any_change_of_the_tests_makes_a_backup(tmp_path, creep, shrinkage, is_other_data):
    loaded = Curve("loaded", "creep", [1, 10], [3e-5, 4e-5], 28)
    unloaded = ShrinkageCurve("unloaded", [1, 10], [-1e-5, -5e-5], {"humidity": 0.5})

    def project(curve, companion):
        return Project((replace(Dataset.of([curve]), shrinkage=(companion,)),))

    path = tmp_path / "p.creepfit"
    save_with_backup(project(loaded, unloaded), path)
    save_with_backup(project(replace(loaded, **creep), replace(unloaded, **shrinkage)), path)
    assert (tmp_path / "p.backup-1.creepfit").exists() == is_other_data

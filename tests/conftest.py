import json
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Hypothesis also draws on the literals of whichever modules happen to be loaded, which would make
# the examples depend on the order of the tests.
providers._get_local_constants = lambda: providers._local_constants

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def lab_data():
    """Other people's measurements, which are not part of the repository."""
    folder = Path(os.environ.get("CREEPFIT_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"the optional test data are not in {folder}")
    return folder


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """No test sees the user's preferences and autosaves."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("CREEPFIT_HOME", str(folder))
    return folder


@pytest.fixture
def command(capsys):
    """Runs `creepfit` and returns its output: parsed for --json, or the message if it `fails`."""
    from creepfit_gui.cli.main import main

    def run(*arguments, fails=False, status=0):
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert code == (2 if fails else status), err
        if fails:
            assert not out
            assert err.startswith("creepfit: ") and err.count("\n") == 1
            return err
        return json.loads(out) if "--json" in arguments else out + err

    return run


@pytest.fixture(scope="session")
def samples():
    return ROOT / "sample_data"

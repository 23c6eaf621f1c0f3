from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from creepfit_gui.assessment.prediction import run_history
from creepfit_gui.assessment.shrinkage import member_shrinkage
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.errors import InputError
from creepfit_gui.fitting.fit import fit_model
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.material.history import History
from creepfit_gui.project.document import Project
from creepfit_gui.project.storage import open_project, save_project
from tests.examples import b3, curves_of
from tests.remarks import codes

FREE_BAR = History.of([7, 1007], stress=[0, 0])


@pytest.fixture(scope="module")
def result():
    return fit_model(curves_of(b3(), (7.0, 90.0)), "solidification", FitSettings())


def test_a_bar_shrinks_like_the_member_in_the_air_of_the_history(result):
    member = Conditions(humidity=0.9, size=300, drying_age=7)
    history = replace(FREE_BAR, humidity=np.full(2, 0.5)).imposing(shrinks=True)
    response, remarks = run_history(result, history, member)
    expected = member_shrinkage(result, member.updated(Conditions(humidity=0.5)))
    assert response.strain == approx(expected.strain([7, 1007])) and response.strain[-1] < -1e-4
    assert set(expected.remarks) <= set(remarks)


def test_an_expansion_without_a_change_of_temperature_is_pointed_out(result):
    response, remarks = run_history(result, FREE_BAR.imposing(expansion=1e-5))
    assert not response.strain.any()
    assert "no-thermal-strain" in codes(remarks)


def test_a_load_that_rises_from_casting_on_is_pointed_out(result):
    _, remarks = run_history(result, History.of([0, 100], stress=[0, 10]))
    assert "loaded-at-casting" in codes(remarks)


def test_a_project_keeps_the_strains_that_its_history_imposes(tmp_path):
    history = FREE_BAR.imposing(expansion=1.2e-5, shrinks=True)
    save_project(Project(history=history), tmp_path / "bar.creepfit")
    opened = open_project(tmp_path / "bar.creepfit").history
    assert (opened.expansion, opened.shrinks) == (1.2e-5, True)


def test_a_bar_without_an_elastic_part_is_not_restrained(result):
    specific = replace(result, coverage=replace(result.coverage, creep_only=True))
    with pytest.raises(InputError, match="no elastic part"):
        run_history(specific, History.of([7, 100], strain=[0, 0]).imposing(shrinks=True))


@pytest.mark.parametrize(
    "history", [FREE_BAR.imposing(shrinks=True), History.of([28], stress=np.ones((1, 6)))]
)
def test_a_shear_compliance_is_never_taken_for_an_axial_one(history):
    curves = curves_of(b3(), (28.0,), loading="shear")
    with pytest.raises(InputError, match="measured shear"):
        run_history(fit_model(curves, "kelvin-chain", FitSettings()), history, poisson=0.2)

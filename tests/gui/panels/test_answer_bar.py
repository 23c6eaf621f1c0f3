import re
import threading

from pytest import approx

from creepfit_gui.gui import workspace as workspace_module


def phi_in(app):
    return float(re.search(r"φ = ([\d.]+)", app.area.answer.label.text())[1])


def test_the_answer_follows_the_selection_the_member_and_undo(loaded):
    bar, fields = loaded.area.answer, loaded.area.sidebar.target
    material = loaded.workspace.first_selected.material()

    def phi(age, years):
        return material.compliance(365.25 * years, age) / material.compliance(0.01, age) - 1

    assert phi_in(loaded) == approx(phi(28, 50), abs=0.006) and "★" in bar.label.text()
    assert "730 d tested" in bar.label.text()
    loaded.type(fields.ages_field, "2 weeks; 90")
    loaded.type(fields.life_field, "100")
    assert phi_in(loaded.settle()) == approx(phi(14, 100), abs=0.006)
    assert phi_in(loaded.menu("Undo").menu("Undo").settle()) == approx(phi(28, 50), abs=0.006)
    loaded.select("maxwell")
    assert "Maxwell" in bar.label.text() and "not the recommended model" in bar.label.text()


def test_cautions_are_a_click_away_and_the_models_name_opens_its_panel(loaded, user):
    loaded.select("burgers").area.answer.cautions_button.click()
    assert "constant rate of flow" in user.told[0]
    assert not loaded.area.side.isVisible()
    loaded.area.answer.label.linkActivated.emit("model")
    assert "Burgers" in loaded.area.parameters.heading.text()


def test_a_stale_fit_gives_no_answer(loaded, held_fits):
    held_fits.clear()
    loaded.workspace.edit_settings("Robust", robust=True)
    loaded.menu("Cancel").settle()
    assert "φ" not in loaded.area.answer.label.text()
    assert "Fit all" in loaded.area.answer.label.text()


def test_a_bad_design_life_is_refused_and_the_old_one_stays(loaded):
    field = loaded.area.sidebar.target.life_field
    loaded.type(field, "-5")
    assert "above zero" in loaded.window.remark_bar.remarks[0].text
    assert (field.text(), loaded.project.target.design_life) == ("50", 50 * 365.25)


def test_the_answer_and_the_bands_do_not_wait_for_the_validation(app, samples, qtbot, monkeypatch):
    go, validate = threading.Event(), workspace_module.validate
    monkeypatch.setattr(workspace_module, "validate", lambda *what: go.wait() and validate(*what))
    bar = app.area.answer
    try:
        app.window.opener.open([samples / "three_ages.csv"])
        qtbot.waitUntil(lambda: "still comparing" in bar.label.text(), timeout=60_000)
        early = phi_in(app)
        app.workspace.select(["maxwell"])
        qtbot.waitUntil(lambda: "Maxwell" in bar.label.text(), timeout=60_000)
    finally:
        go.set()
    for model in ("forecast", "maxwell"):
        result = app.settle().project.result(model)
        assert result.validation and result.uncertainty
    assert phi_in(app.select("forecast")) == early and "★" in bar.label.text()

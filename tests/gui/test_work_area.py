import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QWidget

from creepfit_gui.project.samples import SAMPLES

BARS = 63
"""Pixels of a screen that the title bar and the task bar take on Windows."""


def plot_area(app):
    view = app.area.page.figure.panels[0].vb
    return view.width() * view.height()


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (1600, 900), (1920, 1080)])
def test_the_curves_get_a_third_of_the_screen(app, samples, width, height):
    app.window.resize(width, height - BARS)
    app.open(samples / "three_ages.csv")
    assert app.window.height() == height - BARS
    app.qtbot.waitUntil(lambda: plot_area(app) >= width * height / 3)


def test_a_new_window_leaves_room_for_its_title_bar(new_window, qtbot):
    window = type(new_window().window)()
    qtbot.addWidget(window)
    assert window.height() <= window.screen().availableSize().height() - 30


def test_one_key_shows_the_plot_alone_and_brings_back_what_was_open(loaded):
    area, window = loaded.show_model().area, loaded.window
    loaded.menu("Table")
    assert window.menus.actions["Plot alone"].shortcut() == Qt.Key.Key_F11
    loaded.menu("Plot alone")
    assert not any(panel.isVisible() for panel in (area.sidebar, area.comparison, area.side))
    loaded.qtbot.waitUntil(lambda: plot_area(loaded) > 0.55 * window.width() * window.height())
    loaded.menu("Plot alone")
    assert [p.isVisible() for p in (area.sidebar, area.comparison, area.side)] == [
        True,
        False,
        True,
    ]


def test_the_next_window_remembers_the_panels(loaded, new_window, samples):
    loaded.show_model().area.splitter.setSizes([300, 600, 450])
    loaded.area.sidebar.sections[2].heading.click()
    assert loaded.window.close()
    again = new_window().open(samples / "three_ages.csv").area
    assert again.splitter.sizes()[::2] == [300, 450]
    assert [section.is_open for section in again.sidebar.sections] == [True, True, False]


def test_the_window_fits_a_small_screen(loaded):
    """That is 1366 × 768 at 150 %."""
    for title in loaded.area.pages:
        loaded.tab(title)
    assert loaded.window.minimumSizeHint().width() <= 910
    assert loaded.window.minimumSizeHint().height() <= 470


def words_in(window):
    for widget in window.findChildren(QWidget):
        yield widget.toolTip()
        if isinstance(widget, QLabel | QAbstractButton):
            yield widget.text()
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))


@pytest.mark.parametrize("name", SAMPLES)
def test_every_tab_shows_every_sample_in_the_windows_own_words(app, qtbot, user, name):
    qtbot.mouseClick(app.window.welcome.sample_buttons[name], Qt.MouseButton.LeftButton)
    app.settle().show_model().menu("Remarks on the data")
    words = [*user.told]
    for title in app.area.pages:
        drawing = app.tab(title).figure.drawing
        assert drawing.charts or title == "Shrinkage", title
        assert not app.window.grab().isNull()
        words += [drawing.message, app.area.data.topLevelItem(0).toolTip(0)]
    words += words_in(app.window)
    assert [text for text in words if "`" in text or " --" in text or "(--" in text] == []


def test_a_file_of_shrinkage_alone_opens_on_its_tab_with_an_answer(app, tmp_path):
    rows = "".join(f"{t},{-500 * (t / (t + 60)) ** 0.5:.0f}\n" for t in (1, 3, 10, 30, 100, 200))
    (tmp_path / "prism.csv").write_text("drying duration [d],shrinkage [1e-6]\n" + rows)
    app.open(tmp_path / "prism.csv")
    assert app.area.page.title == "Shrinkage" and app.area.page.figure.drawing.charts
    assert app.area.answer.answer.figures[0].estimate.value == pytest.approx(-500, rel=0.1)

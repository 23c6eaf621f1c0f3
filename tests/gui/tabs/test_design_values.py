from PySide6.QtWidgets import QApplication
from pytest import approx


def texts(page, column):
    return [page.table.item(row, column).text() for row in range(page.table.rowCount())]


def test_the_table_is_for_the_typed_ages_and_durations_in_the_chosen_convention(loaded):
    page, material = loaded.tab("Design values"), loaded.workspace.first_selected.material()
    assert texts(page, 0) == ["7 d"] * 4 + ["28 d"] * 4 + ["90 d"] * 4
    loaded.type(loaded.area.sidebar.target.ages_field, "14")
    loaded.type(page.durations_field, "100; 2 years")
    loaded.menu("GPa").settle()
    assert (texts(page, 0), texts(page, 1)) == (["14 d"] * 2, ["100 d", "2 years"])
    elastic, later = material.compliance([0.01, 100], 14)
    assert float(texts(page, 2)[0]) == approx(1e-3 / elastic, rel=3e-3)
    assert float(texts(page, 4)[0]) == approx(later / elastic - 1, rel=6e-3)
    page.convention_box.setCurrentIndex(1)
    loaded.settle()
    eurocode = 1.05 * (later - elastic) / material.compliance(0.01, 28)
    assert float(texts(page, 4)[0]) == approx(eurocode, rel=6e-3)
    assert "Eurocode" in loaded.area.answer.label.text()


def test_a_copied_table_has_the_desktops_decimal_mark(loaded, german):
    page = loaded.tab("Design values")
    page.copy_button.click()
    cells = QApplication.clipboard().text().splitlines()[1].split("\t")
    assert not any("." in cell or "'" in cell for cell in cells)
    assert float(cells[2].replace(",", ".")) == page.values.rows[0].modulus.value


def test_stale_design_values_are_neither_shown_nor_copied(loaded, held_fits):
    page = loaded.tab("Design values")
    held_fits.clear()
    loaded.workspace.edit_settings("Robust", robust=True)
    loaded.menu("Cancel").settle()
    assert not page.table.isVisible() and not page.content().items

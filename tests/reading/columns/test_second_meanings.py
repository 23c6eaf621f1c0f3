"""Lines and columns that would give a wrong curve if they were taken at face value."""

import numpy as np
import pytest

from creepfit_gui.core.errors import Question
from creepfit_gui.core.remarks import remark_texts
from tests.reading.computed import DAYS, LOADED, SHRINKAGE, STRAIN, assert_creep, offers, table

WITH_SHRINKAGE = table("Time (d),Strain (µε),Shrinkage (µε)", DAYS, STRAIN, SHRINKAGE)


@pytest.mark.parametrize("line", ["12 MPa (sealed), 8 MPa (drying)", "12 MPa; 8 MPa"])
def test_two_stresses_in_one_line_are_asked_about(read, line):
    with pytest.raises(Question, match="states both"):
        read(f"Stress: {line}\n" + table("Time (d),Strain (µε)", DAYS, STRAIN))


def test_a_remark_that_shrinkage_is_off_already_is_asked_about(read):
    text = LOADED + "Note: strains are corrected for shrinkage\n" + WITH_SHRINKAGE
    with pytest.raises(Question, match="free of shrinkage already"):
        read(text)
    assert_creep(read(text, companion="ignore"))


def test_a_remark_that_shrinkage_is_still_in_needs_no_answer(read):
    text = table("Time (d),Strain (µε),Shrinkage (µε)", DAYS, STRAIN + SHRINKAGE, SHRINKAGE)
    assert_creep(read(LOADED + "Note: not corrected for shrinkage\n" + text))


@pytest.mark.parametrize("name", ["Stress-dependent strain", "Dehnung schwindbereinigt"])
def test_shrinkage_is_not_taken_off_twice(read, name):
    assert_creep(read(LOADED + WITH_SHRINKAGE.replace("Strain", name)))


def test_a_drying_specimen_loses_the_total_shrinkage(read):
    names = "Time (d),Strain drying (µε),Autogenous shrinkage (µε),Drying shrinkage (µε),"
    parts = (0.2 * SHRINKAGE, 0.8 * SHRINKAGE, SHRINKAGE)
    text = table(names + "Total shrinkage (µε)", DAYS, STRAIN + SHRINKAGE, *parts)
    assert_creep(read(LOADED + text))


def test_extremes_are_no_specimens(read):
    names = "Time (d),Strain (µε),Strain min (µε),Strain max (µε)"
    contents = read(LOADED + table(names, DAYS, STRAIN, 0.9 * STRAIN, 1.2 * STRAIN))
    assert len(contents.curves) == 1
    assert_creep(contents)


def test_the_humidity_inside_is_not_that_of_the_air(read):
    text = table("Time (d),Strain (µε),Internal RH (%)", DAYS, STRAIN, 95)
    assert "humidity" not in read(LOADED + text).curves[0].conditions


def test_hardened_concrete_that_seems_soft_and_hardly_creeps_has_an_offset(read):
    text = table("Time (d),Strain (µε)", DAYS, STRAIN + 5000)
    with pytest.raises(Question, match="a zero of their own"):
        read(text, stress=12, age=28)


def test_trial_loads_are_no_load_steps(read):
    days = np.append(np.arange(-5, 0) / 1440, DAYS) + 5 / 1440
    stress = np.append([0, 2.4, 0, 2.4, 0], np.full(DAYS.size, 12))
    strain = np.append([0, 76, 0, 76, 0], STRAIN)
    (curve,) = read(table("Time (d),Stress (MPa),Strain (µε)", days, stress, strain)).curves
    assert not curve.load_steps
    assert curve.value[-1] == pytest.approx(STRAIN[-1] / 12e6, rel=1e-3)


def test_a_load_that_drops_out_while_the_strain_goes_on_is_no_step(read):
    stress = np.where(DAYS == 21, 0, 12)
    contents = read(table("Time (d),Stress (MPa),Strain (µε)", DAYS, stress, STRAIN))
    assert not contents.curves[0].load_steps
    assert "row 9" in " ".join(remark_texts(contents.remarks))


def test_one_reading_without_load_is_a_step_if_the_strain_shows_it(read):
    stress = np.where(DAYS == 21, 0, 12)
    strain = np.where(DAYS == 21, STRAIN - STRAIN[0], STRAIN)
    (curve,) = read(table("Time (d),Stress (MPa),Strain (µε)", DAYS, stress, strain)).curves
    assert [share for _, share in curve.load_steps] == [1, 0, 1]


def test_a_weak_gauge_may_be_a_companion(read):
    loaded = STRAIN + SHRINKAGE
    header = "Time (d),Gauge 1 (µε),Gauge 2 (µε),Gauge 3 (µε)"
    text = LOADED + table(header, DAYS, loaded, loaded, SHRINKAGE)
    with pytest.raises(Question, match="unloaded specimen") as asked:
        read(text)
    assert_creep(read(text, **offers(asked.value.message)[1]))


def test_a_time_in_thousands_of_hours_is_offered_its_unit(read):
    text = LOADED + table("Time (1000 h),Strain (µε)", DAYS * 0.024, STRAIN)
    with pytest.raises(Question, match="steps of 1000 h") as asked:
        read(text)
    assert_creep(read(text, **offers(asked.value.message)[0]))


def test_a_thermal_strain_that_is_left_in_is_reported(read):
    text = LOADED + table("Time (d),Strain (µε),Thermal strain (µε)", DAYS, STRAIN, DAYS % 5)
    assert "'Thermal strain (µε)' is not subtracted" in " ".join(remark_texts(read(text).remarks))


@pytest.mark.parametrize("name", ["Weg", "Axial Displacement"])
def test_a_bare_displacement_beside_gauges_is_the_machines(read, name):
    change = STRAIN * 1e-4
    header = f"Time (d),LVDT 1 (mm),LVDT 2 (mm),{name} (mm)"
    text = LOADED + table(header, DAYS, change, change, 0.5 + 3 * change)
    assert_creep(read(text, gauge_length=100))

"""Readings before loading, ramps, recoveries, dead gauges and a logger's error values."""

import numpy as np
import pytest
from pytest import approx

from creepfit_gui.core.errors import Question
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.preview import raw_columns
from creepfit_gui.reading.source import Source
from tests.reading.computed import (
    COMPLIANCE,
    DAYS,
    LOADED,
    MODULUS,
    SECONDS,
    STRAIN,
    assert_creep,
    assert_curve,
    assert_relaxation,
    offers,
    table,
)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("hours", "rest"), [([0, 1], [3, 3]), ([0, 0.5, 1.5], [2500, 2501, 2499]), ([1], [0])]
)
def test_readings_before_a_jump_are_the_zero(read, hours, rest, sign):
    time, strain = np.append(hours, 2 + 24 * DAYS), np.append(rest, rest[-1] + sign * STRAIN)
    contents = read(LOADED + table("Time (h),Strain (µε)", time, strain))
    assert_creep(contents)
    assert contents.account.tables[0].loading_at == 2


def test_spikes_do_not_hide_the_loading(read):
    hours = np.arange(200.0)
    strain = np.where(hours < 24, 0, 384 + np.sqrt(np.abs(hours - 24)))
    strain[[10, 90]] = 2500, -4000
    contents = read(LOADED + table("Time (h),Strain (µε)", hours, strain))
    assert contents.account.tables[0].loading_at == 24


def test_loads_and_strains_count_from_a_seating_load(read):
    hours, strain = np.append([0, 1], 2 + 24 * DAYS), np.append([0, 0], STRAIN)
    stress = np.where(strain > 0, 12.6, 0.6)
    assert_creep(read(table("Time (h),Stress (MPa),Strain (µε)", hours, stress, 19 + strain)))


def test_creep_that_is_not_read_for_weeks_is_no_loading(read):
    days = np.array([0, 0.001, 0.002, 28, 56, 100])
    (curve,) = read(
        LOADED + table("t (d),strain (µε)", days, [384, 385, 386, 710, 770, 855])
    ).curves
    assert list(curve.duration) == list(days)


@pytest.mark.parametrize("words", [["Before loading", "After loading"], ["Initial", 0]])
def test_a_zero_reading_in_words(read, words):
    text = table("Days loaded,Gauge (µε)", [*words, *DAYS[1:]], 1500 + np.append(0, STRAIN))
    assert_creep(read(LOADED + text))


def test_a_gauge_with_a_zero_of_its_own_is_a_question(read):
    text = LOADED + table("t [d],strain [µε]", DAYS, 2600 - STRAIN)
    with pytest.raises(Question, match="falls towards zero"):
        read(text)
    assert_creep(read(text + "-1,2600\n"))


@pytest.mark.parametrize("logs_the_load", [True, False])
def test_a_noisy_ramp_is_left_out_and_the_zero_is_taken_before_it(read, logs_the_load):
    seconds = np.arange(0, 3000, 0.1)
    share, held = np.clip((seconds - 20) / 10, 0, 1), np.maximum(seconds - 30, 0)
    noise = np.random.default_rng(0).normal(size=(2, seconds.size))
    strain = 200 + share * 360 * (1 + 0.1 * np.log1p(held / 10)) + 0.2 * noise[0]
    columns = {"Time (s)": seconds, "Strain (µε)": strain}
    if logs_the_load:
        columns["Stress (MPa)"] = 12 * share + 0.005 * noise[1]
    (curve,) = read(table(",".join(columns), *columns.values()), stress=12).curves
    assert 86400 * curve.duration[-1] == approx(2970, abs=0.5)
    true = 30e-6 * (1 + 0.1 * np.log1p(8640 * curve.duration))
    assert curve.value == approx(true, rel=0.015)


@pytest.mark.parametrize("first", [0, 1, 3])
def test_a_relaxation_starts_at_the_peak_of_its_stress(read, first):
    seconds = np.append(np.arange(first, 6), 5 + SECONDS)
    stress = np.append(np.arange(first, 6) * 4, MODULUS / 100)
    (curve,) = read(table("Time (s),Stress (MPa)", seconds, stress), strain=0.01).curves
    assert_curve(curve, np.append(0, SECONDS) / 86400, np.append(2000, MODULUS))


def test_a_clock_that_ran_before_loading_is_set_by_the_crowded_first_readings(read):
    seconds = np.array([1.0, 2, 5, 10, 30, 100, 1000])
    modulus = 600 + 1400 * np.exp(-np.sqrt(seconds / 60))
    text = table("Time (s),E(t) (MPa)", seconds + 300, modulus)
    assert_curve(read(text).curves[0], seconds / 86400, modulus)
    assert_curve(read(text, loading_time=0).curves[0], (seconds + 300) / 86400, modulus)


def test_the_moments_can_be_set_on_the_raw_clock(read):
    text = table("Time (s),E(t) (MPa)", SECONDS + 50, MODULUS)
    raw = raw_columns(Source("test.csv", text.encode()))
    options = raw.with_unloading(raw.with_loading(ReadOptions(), 50), 350)
    contents = read(text, **options.to_json())
    assert_relaxation(contents)
    assert np.array(contents.curves[0].load_steps) == approx(np.array([[0, 1], [300 / 86400, 0]]))
    account = contents.account.tables[0]
    assert (account.loading_at, account.unloading_at) == (50, 350)


AFTER = DAYS[1:]
LEFT = STRAIN[-1] - 0.8 * STRAIN[1:]
CREEP = table("Time (d),Strain (µε)", DAYS, STRAIN)
BOTH = (np.append(DAYS, AFTER), np.append(STRAIN, LEFT))
LOAD = [12] * DAYS.size + [0] * AFTER.size
RECOVERIES = {
    "titled": CREEP + table("\nRecovery\nTime (d),Strain (µε)", AFTER, LEFT),
    "titled, on one clock": CREEP + table("\nEntlastung", 100 + AFTER, LEFT),
    "no stress stated": CREEP + table("\nStress: 0 MPa\nTime (d),Strain (µε)", AFTER, LEFT),
    "counting what came back": CREEP + table("Recovery", AFTER, 0.8 * STRAIN[1:]),
    "no stress logged": table("Step time (d),Strain (µε),Stress (MPa)", *BOTH, LOAD),
    "numbered steps": table(
        "Step time (d),Strain (µε),Stress (MPa),Step", *BOTH, LOAD, [2 - s // 12 for s in LOAD]
    ),
    "named phases": table(
        "Time (d),Strain (µε),Phase", *BOTH, ["creep" if s else "recovery" for s in LOAD]
    ),
}


@pytest.mark.parametrize("layout", RECOVERIES)
def test_a_recovery_continues_its_creep_test(read, layout):
    text = "Stress: 12 MPa\n" + RECOVERIES[layout]
    (curve,) = read(text).curves
    assert_curve(curve, np.append(DAYS, 100 + AFTER), BOTH[1] / 12e6)
    assert curve.load_steps == ((0, 1), (100, 0))
    clock = raw_columns(Source("test.csv", text.encode())).clock.values
    assert np.nanmax(clock) == 200


def test_an_unloading_that_nothing_states_is_offered_as_load_steps(read):
    text = LOADED + table("Time (d),Strain (µε)", np.append(DAYS, 100 + AFTER), BOTH[1])
    (answer,) = offers(remark_texts(read(text).remarks)[0])
    contents = read(text, **answer)
    assert (contents.curves[0].load_steps, remark_texts(contents.remarks)) == (
        ((0, 1), (100, 0)),
        (),
    )


def test_a_gauge_that_is_reset_is_no_unloading(read):
    text = LOADED + table("Time (d),Strain (µε)", DAYS, STRAIN - 300 * (DAYS > 14))
    (notice,) = remark_texts(read(text).remarks)
    assert "row 11: the readings jump" in notice


GAUGES = "time [d],gauge 1 [µm/m],gauge 2 [µm/m],gauge 3 [µm/m]"
ERRORS = [-9999, 7999, -999.9, 32767, 9.9e37, 0, -5210, "NAN", "OVER", ""]


@pytest.mark.parametrize(
    ("cells", "rows"),
    [
        *(([error], "row 10") for error in ERRORS),
        *(([error] * 5, "rows 10-14") for error in ERRORS),
        ([-1.2 * STRAIN[5]] * 5, "rows 10-14"),
        ([-3, 5, -8, 2, 1], "rows 10-14"),
    ],
)
def test_the_mean_goes_on_without_a_gauge_that_fails(read, cells, rows):
    third = list(-1.2 * STRAIN)
    third[6 : 6 + len(cells)] = cells
    contents = read(LOADED + table(GAUGES, DAYS, -0.85 * STRAIN, -0.95 * STRAIN, third))
    assert_creep(contents)
    assert f"'gauge 3 [µm/m]' has no usable reading in {rows}" in remark_texts(contents.remarks)[0]


@pytest.mark.parametrize("idle", [152, np.resize([0, 1, -1], DAYS.size)])
def test_a_gauge_that_never_works_is_left_out(read, idle):
    assert_creep(read(LOADED + table(GAUGES, DAYS, 0.9 * STRAIN, 1.1 * STRAIN, idle)))
    assert_creep(read(LOADED + table("t [d],gauge 1 [µε],gauge 2 [µε]", DAYS, idle, STRAIN)))


def test_zeros_from_an_outage_are_no_readings_and_no_unloading(read):
    days = np.arange(200.0)
    strain, stress = 400 + days, np.full(200, 12.0)
    strain[50:55] = stress[120] = 0
    contents = read(table("t [d],strain [µε],stress [MPa]", days, strain, stress))
    kept = np.delete(days, [50, 51, 52, 53, 54, 120])
    assert_curve(contents.curves[0], kept, (400 + kept) / 12e6)
    assert contents.curves[0].load_steps == ()
    assert "(rows 52-56)" in remark_texts(contents.remarks)[0]


def test_of_two_readings_at_the_age_of_loading_the_first_is_the_zero(read):
    ages, strain = np.r_[7, 14, 28, 28 + DAYS], np.r_[0, 60, 130, 130 + STRAIN]
    assert_creep(read(LOADED + table("Age (d),Strain (µε)", ages, strain)))


@pytest.mark.parametrize("row", [0, 6, 10])
def test_an_error_value_in_the_only_gauge_skips_its_row(read, row):
    strain = np.where(np.arange(DAYS.size) == row, -9999, -STRAIN)
    contents = read(LOADED + table("time [d],strain [µm/m]", DAYS, strain))
    assert_curve(contents.curves[0], np.delete(DAYS, row), np.delete(COMPLIANCE, row))
    assert f"(row {row + 4}): -9999" in remark_texts(contents.remarks)[0]


def test_a_reading_of_999_among_its_like_is_kept(read):
    text = table("t [d],strain [µε],stress [kPa]", [1, 2, 4, 8], [900, 950, 980, 999], 9999)
    assert read(text).curves[0].value[-1] == approx(999e-6 / 9.999)

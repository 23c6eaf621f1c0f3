"""Where two columns could fill one role, evidence decides, or the answers that are offered do."""

import numpy as np
import pytest
from pytest import approx

from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.remarks import remark_texts
from tests.reading.computed import (
    COMPLIANCE,
    DAYS,
    LOADED,
    MODULUS,
    SECONDS,
    SHRINKAGE,
    STRAIN,
    assert_creep,
    assert_curve,
    assert_relaxation,
    offers,
    roles,
    table,
)

WOBBLE = 1 + 0.004 * np.cos(np.arange(DAYS.size))


@pytest.mark.parametrize("options", [{}, {"stress": 12}])
@pytest.mark.parametrize(
    ("heading", "level"),
    [
        ("Oil pressure (bar)", 270),
        ("Öldruck [bar]", 270),
        ("Pression vérin (MPa)", 27),
        ("Pressure (MPa)", 27),
        ("Frame stress (MPa)", 27),
    ],
)
def test_a_pressure_yields_to_the_stated_stress(read, heading, level, options):
    text = table(f"Time under load (d),{heading},Strain (µε)", DAYS, level * WOBBLE, STRAIN)
    contents = read(text if options else LOADED + text, **options)
    assert_creep(contents)
    assert roles(contents) == ["duration", "ignore", "strain"]


def test_a_pressure_yields_to_a_force_over_its_area(read):
    text = table("t [d],Pressure [bar],Load [kN],Strain [µε]", DAYS, 270, 212.06, STRAIN)
    assert_creep(read(text, diameter=150))


@pytest.mark.parametrize("raw", ["Ch1 Raw", "Ch1 Reading (B units)", "Ch1 Period (µs)", "Ch1 (Hz)"])
def test_a_raw_reading_is_not_averaged_with_its_strain(read, raw):
    assert_creep(read(LOADED + table(f"t [d],{raw},Ch1 Strain (µε)", DAYS, STRAIN / 3, STRAIN)))


def test_a_jack_that_is_let_off_shows_the_unloading(read):
    pressure = np.where(DAYS <= 14, 27.0, 0.0)
    text = table("t [d],Jack pressure [MPa],strain [µε]", DAYS, pressure, STRAIN)
    (curve,) = read(text, stress=12).curves
    assert_curve(curve)
    assert np.array(curve.load_steps) == approx(np.array([[0, 1], [14, 0]]))


def test_each_specimen_is_divided_by_its_own_stress(read):
    header = "t [d],Stress B [MPa],Stress A [MPa],Strain A [µε],Strain B [µε]"
    for curve in read(table(header, DAYS, 6, 12, STRAIN, STRAIN / 2)).curves:
        assert_curve(curve)


@pytest.mark.parametrize(
    "header",
    [
        "Run time (s),Step time (s)",
        "Zeit (s),Relaxationszeit (s)",
        "Total time (s),Time (s)",
        "Elapsed time (s),Time in step (s)",
        "Temps total (s),Temps (s)",
    ],
)
def test_of_two_clocks_the_one_started_at_loading_is_the_time(read, header):
    early, late = header.split(",")
    assert_relaxation(read(table(f"{header},E(t) (MPa)", SECONDS + 300, SECONDS, MODULUS)))
    assert_relaxation(read(table(f"{late},E(t) (MPa),{early}", SECONDS, MODULUS, SECONDS + 300)))


@pytest.mark.parametrize("unit", ["V", "Hz", "kN", "mm"])
def test_a_stated_unit_is_never_a_time(read, unit):
    with pytest.raises(InputError):
        read(table(f"x [{unit}],E(t) [MPa]", SECONDS, MODULUS), time_unit="s")


@pytest.mark.parametrize("unit", ["V", "Hz", "kN", "mm"])
def test_the_value_unit_overrules_no_known_unit(read, unit):
    with pytest.raises(Question):
        read(table(f"t [d],gauge [{unit}]", DAYS, STRAIN), stress=12, value_unit="µε")


def test_the_value_unit_fills_in_an_unknown_one(read):
    text = table("t [d],strain [mikrodehnung]", DAYS, STRAIN)
    assert_creep(read(text, stress=12, value_unit="µε"))


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("Measured strain [µε],Shrinkage [µε],Strain due to load [µε]", (SHRINKAGE, STRAIN)),
        ("Strain [µε],Shrinkage [µε],Time-dependent strain [µε]", (SHRINKAGE, STRAIN - 384)),
        ("Strain [µε],Shrinkage [µε],Strain [%]", (SHRINKAGE, (STRAIN + SHRINKAGE) / 1e4)),
        ("Total [µε],Shrinkage [µε],Elastic + creep strain [µε]", (SHRINKAGE, STRAIN)),
        ("Strain [µε],Shrinkage [µε],Strain increment [µε]", (SHRINKAGE, np.gradient(STRAIN))),
        ("Measured strain [µε],Shrinkage [µε],Strain B3 [µε]", (SHRINKAGE, 1.3 * STRAIN)),
        ("Strain [µε],Shrinkage [µε],Strain (Displacement) [µε]", (SHRINKAGE, 2 * STRAIN)),
        ("Strain [µε],Shrinkage [µε],Standard deviation [µε]", (SHRINKAGE, STRAIN / 9)),
        ("Total [µε],Shrinkage [µε],Strain (shrinkage deducted) [µε]", (SHRINKAGE, STRAIN)),
        ("εtot [µε],εcs [µε],εel [µε],εc [µε]", (SHRINKAGE, 384, STRAIN - 384)),
    ],
)
def test_columns_that_were_computed_from_others_are_no_further_curves(read, header, columns):
    assert_creep(read(LOADED + table(f"t [d],{header}", DAYS, STRAIN + SHRINKAGE, *columns)))


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("σ1 (MPa),σ3 (MPa),ε3 (µε),εv (µε),ε1 (µε)", (32, 20, -0.3 * STRAIN, 0.4 * STRAIN)),
        ("Deviator stress (MPa),Cell pressure (MPa),Axial strain (µε)", (12, 20)),
        ("Spannung (MPa),Querdehnung (µε),Längsdehnung (µε)", (12, -0.2 * STRAIN)),
    ],
)
def test_only_the_axial_strain_is_read_and_only_the_deviator_creeps(read, header, columns):
    assert_creep(read(table(f"Time (d),{header}", DAYS, *columns, STRAIN)))


def test_a_hydrostatic_test_is_of_bulk(read):
    text = table("t (d),Hydrostatic pressure (MPa),Volumetric strain (µε)", DAYS, 12, STRAIN)
    (curve,) = read(text).curves
    assert_curve(curve)
    assert curve.loading == "bulk"


@pytest.mark.parametrize(
    ("heading", "levels"),
    [
        ("Temperature (°C)", [20, 21, 20, 23]),
        ("Room temp [°C]", [18, 24]),
        ("T (°F)", [68, 70, 68, 75]),
        ("RH (%)", [45, 65]),
        ("Specimen", ["A1", "a1", "A 1"]),
    ],
)
def test_neither_the_room_nor_the_spelling_of_its_name_splits_a_specimen(read, heading, levels):
    cells = (levels * DAYS.size)[: DAYS.size]
    assert_creep(read(LOADED + table(f"Time (d),Strain (µε),{heading}", DAYS, STRAIN, cells)))


def test_two_temperatures_that_were_read_in_turns_are_two_tests(read):
    degrees = np.resize([20, 60], DAYS.size)
    values = np.where(degrees == 60, 1.5e6, 1e6) * COMPLIANCE
    curves = read(table("t [d],T [°C],J [1e-6/MPa]", DAYS, degrees, values)).curves
    assert [curve.temperature for curve in curves] == [20, 60]


# Each with the factor on the true curve that its offers lead to, in their order. None stands for
# an answer that the readings do not bear out.
DOUBTS = {
    "a stress column against a stated stress": (
        LOADED + table("t [d],Stress [MPa],Strain [µε]", DAYS, 24, STRAIN),
        [1, 0.5],
    ),
    "a stated stress against force and area": (
        LOADED + "Load: 60 kN\nArea: 100 cm²\n" + table("t [d],Strain [µε]", DAYS, STRAIN),
        [1, 2],
    ),
    "two stresses": (
        table("t [d],Stress top [MPa],Stress base [MPa],Strain [µε]", DAYS, 12, 24, STRAIN),
        [1, 0.5],
    ),
    "two times": (
        LOADED + table("Time A [d],Time B [d],Strain [µε]", DAYS, DAYS**1.5, STRAIN),
        [1, None],
    ),
    "a stress that may include the confinement": (
        table("t [d],Stress [MPa],Confining pressure [MPa],Strain [µε]", DAYS, 24, 12, STRAIN),
        [1, 0.5],
    ),
    "a strain that may be lateral": (
        LOADED + table("t [d],Strain H [µε],Strain V [µε]", DAYS, -0.2 * STRAIN, STRAIN),
        [1, None],
    ),
    "gauges of opposite sign": (
        LOADED + table("t [d],gauge 1 [µε],gauge 2 [µε]", DAYS, STRAIN, -STRAIN),
        [None, 1],
    ),
    "net creep that starts at the elastic strain": (
        LOADED + table("t [d],Creep strain [µε],Dummy [µε]", DAYS, STRAIN + SHRINKAGE, SHRINKAGE),
        [1, None],
    ),
    "durations that are all equal": (
        LOADED + "Time unit: d\n" + table("Time,Strain [µε],x", 1, STRAIN, DAYS),
        [1],
    ),
    "two different companions": (
        LOADED
        + table(
            "t [d],Strain [µε],Shrinkage prism [µε],Shrinkage slab [µε]",
            *(DAYS, STRAIN + SHRINKAGE, SHRINKAGE, SHRINKAGE / 4),
        ),
        [1, None, None],
    ),
    "the machine's travel beside unnamed gauges": (
        LOADED
        + "Gauge length: 200 mm\n"
        + table("t [d],Weg [mm],WA1 [mm],WA2 [mm]", DAYS, *np.outer([4e-4, 2e-4, 2e-4], STRAIN)),
        [1, 2],
    ),
    "a length change beside the specimen's height": (
        LOADED + "Height: 300 mm\n" + table("t [d],Shortening [mm]", DAYS, STRAIN * 3e-4),
        [1],
    ),
    "a total beside its two parts": (
        LOADED
        + table("t [d],ε [µε],εs [µε],εk [µε]", DAYS, STRAIN + SHRINKAGE, SHRINKAGE, STRAIN - 384),
        [1, None],
    ),
    "a strain without an elastic part beside one with it": (
        LOADED + table("t [d],Strain K [µε],Strain S [µε]", DAYS, STRAIN + SHRINKAGE, SHRINKAGE),
        [1, None, None],
    ),
    "a gauge that shows far less than the others": (
        LOADED + table("t [d],SG1 [µε],SG2 [µε],SG3 [µε]", DAYS, STRAIN, STRAIN, STRAIN / 5),
        [1, 2.2 / 3],
    ),
    "a dial that magnifies": (
        LOADED
        + "Gauge length: 200 mm\nDial magnification: 2\n"
        + table("t [d],Dial (0.002 mm)", DAYS, STRAIN / 5),
        [1, 2],
    ),
    "a shrinkage that starts as a loaded specimen": (
        LOADED + table("t [d],Strain after shrinkage [µε]", DAYS, STRAIN),
        [1, None],
    ),
    "an unknown unit beside a gauge factor": (
        LOADED + "Gauge factor: 4\n" + table("t [d],Gauge [lin]", DAYS, STRAIN / 4),
        [1],
    ),
    "a weight on a lever": (
        "Load: 12 kN\nLever ratio: 10:1\nArea: 100 cm²\n" + table("t [d],ε [µε]", DAYS, STRAIN),
        [1, 10],
    ),
    "an unknown name": (table("t [d],S [MPa]", DAYS, 1 / COMPLIANCE), [None, None, 1]),
    "a stress without a unit": (table("t [d],stress,strain [µε]", DAYS, 12, STRAIN), [1]),
    "dates without the loading": (
        LOADED
        + table(
            "date,strain [µε]",
            [str(np.datetime64("2024-03-14T10:00") + round(1440 * day)) for day in DAYS],
            STRAIN,
        ),
        [1],
    ),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_each_answer_that_a_question_offers_gives_what_it_says(read, doubt):
    text, factors = DOUBTS[doubt]
    with pytest.raises(Question) as raised:
        read(text)
    for answer, factor in zip(offers(raised.value.message), factors, strict=True):
        if factor:
            (curve,) = read(text, **answer).curves
            assert_curve(curve, value=factor * COMPLIANCE)
        elif answer != {"quantity": "stress"}:
            contents = read(text, **answer)
            assert contents.curves or contents.shrinkage


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("omega (rad/s),G' (Pa),G'' (Pa)", "frequency sweep"),
        ("Frequenz [Hz],Speichermodul [MPa],Verlustmodul [MPa]", "frequency sweep"),
        ("Frequency (Hz),Time (s),Modulus (MPa)", "frequency sweep"),
        ("Temperature (°C),Storage modulus (MPa),Tan delta", "temperature sweep"),
        ("Strain (%),Stress (MPa),Load (N)", "stress–strain curve"),
        ("Shear rate (1/s),Viscosity (Pa.s),Stress (Pa)", "flow curve"),
        ("Age (d),Strength (MPa),Elastic modulus (GPa)", "record of conditions"),
        ("Time (h),Temperature (°C),RH (%)", "record of conditions"),
    ],
)
def test_other_tables_are_refused_by_name(read, header, kind):
    first = np.array([0.1, 1, 10, 50])
    with pytest.raises(InputError, match=kind):
        read(table(header, first, first + 20, first + 30))


@pytest.mark.parametrize(
    ("load", "kind"), [(lambda t: np.tanh(t / 120), "rising load"), (np.sin, "cyclic test")]
)
def test_a_load_that_is_never_held_is_refused_by_name(read, load, kind):
    time = np.arange(200.0)
    text = table("Time (s),Stress (MPa),Strain (%)", time, 20 + 19 * load(time), 1 + load(time - 1))
    with pytest.raises(InputError, match=kind):
        read(text)


@pytest.mark.parametrize(
    "header",
    [
        "Time interval [d],Strain at mid-height [µε]",
        "Standard time [d],Simulated strain [µε]",
        "t [d],Strain of mass concrete [µε]",
    ],
)
def test_a_word_that_marks_another_column_as_unused_does_not_hide_the_only_one(read, header):
    assert_creep(read(LOADED + table(header, DAYS, STRAIN)))


def test_a_column_that_is_taken_as_computed_can_be_read_all_the_same(read):
    text = LOADED + table("t [d],ε calcined clay [µε],ε calc. [µε]", DAYS, STRAIN, 2 * STRAIN)
    contents = read(text)
    assert_creep(contents)
    (answer,) = offers(remark_texts(contents.remarks)[0])
    assert len(read(text, **answer).curves) == 2


@pytest.mark.parametrize(
    ("header", "time", "value", "cause"),
    [
        ("t [d],Strain increment [µε]", DAYS, np.diff(STRAIN, prepend=0) % 60, "their sum"),
        ("t [d],Dial reading [mm]", DAYS, 5 + STRAIN * 2e-4, "zero of their own"),
        ("√t (√d),Strain [µε]", np.sqrt(DAYS), STRAIN, "hold the time"),
    ],
)
def test_readings_that_are_not_what_they_seem_are_a_question(read, header, time, value, cause):
    with pytest.raises(Question, match=cause):
        read(LOADED + table(header, time, value), gauge_length=200, time_unit="d")

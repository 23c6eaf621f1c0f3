import runpy

import numpy as np
import pytest

from creepfit_gui.core.errors import Question
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.reading.reader import read_source
from creepfit_gui.reading.source import load_source

DATED = "date,strain [µm/m]\n{} 10:00,300\n{} 22:00,350\n{} 10:00,420\n"


def test_the_raw_sample_gives_back_its_compliance(samples):
    script = runpy.run_path(str(samples.parent / "scripts" / "make_raw_sample.py"))
    path = samples / "raw_gauges.csv"
    assert path.read_text(encoding="utf-8") == script["record"]()
    (curve,) = read_source(load_source(path)).curves
    assert (curve.name, curve.age, curve.temperature, curve.humidity) == ("28 d", 28, 20, 0.6)
    # Each reading, and the zero, carries the noise of the gauges' mean and of the companion.
    scatter = 1e-6 * script["NOISE"] * np.sqrt(2 * (1 / 3 + 1)) / script["STRESS"]
    assert np.abs(curve.value - script["compliance"](curve.duration)).max() < 4 * scatter


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("t [d],strain [‰]\n1,0.3\n10,0.42", {"stress": 10}, "creep"),
        ("t [d],strain [%]\n1,-0.03\n10,-0.042", {"stress": -10}, "creep"),
        ("Stress: 10 N/mm²\nt [d],strain [µε]\n1,300\n10,420", {}, "creep"),
        ("Stress;10,0;MPa\nt [d];strain [µε]\n1;300\n10;420", {}, "creep"),
        ("Load [kN],100\nArea [cm²],100\nt [d],strain [µε]\n1,300\n10,420", {}, "creep"),
        ("Area [cm²],100\nt [d],load [kN],strain [µε]\n1,100,300\n10,100,420", {}, "creep"),
        ("t [d],stress [kPa],strain [µε]\n1,-10000,-300\n10,-10000,-420", {}, "creep"),
        ("t [d],strain 10 MPa [µε]\n1,300\n10,420", {}, "creep"),
        ("t [d],φ\n1,0.2\n10,0.68", {"modulus": 40_000}, "creep"),
        ("E = 40 GPa\nt [d],creep coefficient [-]\n1,0.2\n10,0.68", {}, "creep"),
        ("t [d],E [GPa],phi [-]\n1,40,0.2\n10,40,0.68", {}, "creep"),
        ("t [d],specific creep [1e-6/MPa]\n1,5\n10,17", {"modulus": 40_000}, "creep"),
        ("t [d],creep strain [µε]\n1,50\n10,170", {"modulus": 40_000, "stress": 10}, "creep"),
        (
            "t [d],total strain [µε],shrinkage [µε],creep strain [µε]\n1,310,10,50\n10,460,40,170",
            {"stress": 10},
            "creep",
        ),
        (
            "t [d],total strain [µε],shrinkage [µε],load-induced strain [µε]\n"
            "1,310,10,300\n10,460,40,420",
            {"stress": 10},
            "creep",
        ),
        (
            "t [d],gauge 1 [µε],gauge 2 [µε],mean [µε]\n1,290,310,300\n10,400,440,420",
            {"stress": 10},
            "creep",
        ),
        ("t [d],Loaded [µε],Unloaded [µε]\n1,310,10\n10,460,40", {"stress": 10}, "creep"),
        (
            ",Loaded,,Unloaded,\n"
            "t [d],gauge 1 [µε],gauge 2 [µε],gauge 3 [µε],gauge 4 [µε]\n"
            "1,300,320,9,11\n10,450,470,39,41",
            {"stress": 10},
            "creep",
        ),
        (
            "specimen,t [d],strain [µε]\nA,1,310\nA,10,460\ndummy,1,10\ndummy,10,40",
            {"stress": 10},
            "creep",
        ),
        ("time,J [1e-6/MPa]\n24:00:00,30\n240:00:00,42", {}, "creep"),
        ("t [d],Creep modulus [MPa]\n1,33333.333\n10,23809.524", {}, "creep"),
        ("Specimen,t0 [d],Stress [MPa]\nA,28,10\n\nt [d],strain [µε]\n1,300\n10,420", {}, "creep"),
        ("t0 = 28 d, T = 20 °C, stress = 10 MPa\nt [d],strain [µε]\n1,300\n10,420", {}, "creep"),
        (
            "t [d],creep + shrinkage [µε],shrinkage [µε]\n1,310,10\n10,460,40",
            {"stress": 10},
            "creep",
        ),
        ("t [d],E(t) [GPa]\n1,30\n10,21", {}, "relaxation"),
        ("t [d],Modulus [MPa]\n1,30000\n10,21000", {}, "relaxation"),
        ("t [d],stress [MPa]\n1,15\n10,10.5", {"strain": 0.0005}, "relaxation"),
        ("Strain = 500 µm/m\nt [d],stress [MPa]\n1,-15\n10,-10.5", {}, "relaxation"),
        ("t [d],stress [MPa],strain [%]\n1,15,0.05\n10,10.5,0.05", {}, "relaxation"),
    ],
)
def test_quantities(read, text, options, expected):
    (curve,) = read(text, **options).curves
    assert (curve.kind, curve.creep_only, list(curve.duration)) == (expected, False, [1, 10])
    assert curve.value == pytest.approx([30e-6, 42e-6] if expected == "creep" else [30e3, 21e3])


def test_specific_creep_without_a_modulus_is_marked(read):
    reading = read("t [d],specific creep [1e-6/MPa]\n1,5\n10,17")
    assert reading.curves[0].creep_only
    assert "`modulus`" in remark_texts(reading.remarks)[0]


def test_a_companion_is_interpolated_in_time(read):
    text = "t [d],strain [µε],t [h],shrinkage [µε]\n0,300,0,0\n5,420,240,40\n15,510,480,60\n"
    assert read(text, stress=10).curves[0].value * 1e6 == pytest.approx([30, 40, 46])
    assert read(text, stress=10, companion="ignore").curves[0].value * 1e6 == pytest.approx(
        [30, 42, 51]
    )


def test_a_companion_read_on_fewer_days_loses_no_rows(read):
    reading = read("t [d],strain [µε],shrinkage [µε]\n0,300,0\n5,420,\n10,500,40\n", stress=10)
    assert reading.curves[0].value * 1e6 == pytest.approx([30, 40, 46])
    assert not any("skipped" in notice for notice in remark_texts(reading.remarks))


def test_a_companion_of_the_other_sign_is_a_question(read):
    text = "t [d],strain [µε],shrinkage [µε]\n0,-300,0\n10,-460,40\n"
    with pytest.raises(Question, match="companion='add'"):
        read(text, stress=10)
    assert read(text, stress=10, companion="add").curves[0].value * 1e6 == pytest.approx([30, 42])


def test_each_step_can_be_changed(read):
    text = "t [d],gauge 1 [µε],gauge 2 [µε]\n-1,100,0\n1,-210,-290\n10,-330,-410\n"

    def values(**options):
        return np.array([c.value * 1e6 for c in read(text, stress=10, **options).curves])

    assert values() == pytest.approx(np.array([[30, 42]]))
    assert values(sign="keep") == pytest.approx(np.array([[-30, -42]]))
    assert values(zero="none") == pytest.approx(np.array([[25, 37]]))
    assert values(average="none") == pytest.approx(np.array([[31, 43], [29, 41]]))


def test_of_two_readings_at_loading_the_first_is_the_zero(read):
    text = "t [d],strain [µε]\n0,1000\n0,700\n10,580\n"
    assert read(text, stress=10).curves[0].value * 1e6 == pytest.approx([30, 42])


def test_the_first_reading_can_be_the_zero(read):
    text = "t [d],strain [µε]\n0,1000\n1,1300\n10,1420\n"
    assert read(text, stress=10, zero="first").curves[0].value * 1e6 == pytest.approx([30, 42])


def test_the_mean_of_specimens_is_interpolated_in_log_time(read):
    text = "specimen,t [d],J [1e-6/MPa]\nA,1,30\nA,10,40\nA,100,50\nA,200,53\nB,1,32\nB,100,56\n"
    (curve,) = read(text, average="specimens").curves
    assert curve.value * 1e6 == pytest.approx([31, 42, 53])


def test_bins_keep_the_curve_and_its_load_steps(read):
    time = np.arange(1, 4001) / 20
    rows = [f"{t},{30 + t / 10 if t <= 100 else 9}" for t in time]
    text = "\n".join(["t [d],J [1e-6/MPa]", *rows])
    (curve,) = read(text, bins=5, load_steps=((0, 1), (100, 0))).curves
    assert curve.duration.size < 40
    expected = np.where(curve.duration <= 100, 30 + curve.duration / 10, 9)
    assert curve.value * 1e6 == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rows", "step"),
    [
        ("70,10,400\n100,10,420\n100,0,150\n110,0,120", 100),
        ("70,10,400\n100,10,420\n100.01,0,150\n100.015,0,140", 100),
        ("40,10,400\n70,10,420\n100,0,150\n101,0,140", 100),
    ],
)
def test_a_stress_column_gives_load_steps(read, rows, step):
    (curve,) = read(f"t [d],stress [MPa],strain [µε]\n1,10,300\n{rows}").curves
    assert np.array(curve.load_steps) == pytest.approx(np.array([[0, 1], [step, 0]]))
    assert curve.value[:4] * 1e6 == pytest.approx([30, 40, 42, 15])


def test_the_noise_of_a_load_cell_is_no_step(read):
    time = np.arange(600.0)
    level = np.select([time <= 200, time <= 400], [10, 0], 5)
    noise = np.random.default_rng(1).normal(0, 0.15, time.size)
    rows = np.column_stack([time, level + noise, 30 * level + time / 10])
    text = "t [d],stress [MPa],strain [µε]\n" + "\n".join(",".join(map(str, row)) for row in rows)
    steps = np.array(read(text).curves[0].load_steps)
    assert steps == pytest.approx(np.array([[0, 1], [200, 0], [400, 0.5]]), abs=0.01)
    assert read("\n".join(text.split("\n")[:200])).curves[0].load_steps == ()


def test_the_logged_load_shows_the_moment_of_loading(read):
    text = (
        "date,time,stress [MPa],strain [µε]\n2024-03-01,09:00,0,50\n2024-03-01,09:59,4,170\n"
        "2024-03-01,10:00,10,350\n2024-03-11,22:00,10,470\n"
    )
    (curve,) = read(text, cast="2024-02-02 10:00").curves
    assert (curve.age, list(curve.duration), curve.load_steps) == (28, [0, 10.5], ())
    assert curve.value * 1e6 == pytest.approx([30, 42])


@pytest.mark.parametrize(
    "dates",
    [
        ("2024-03-05", "2024-03-05", "2024-03-15"),
        ("2024/3/5", "2024/3/5", "2024/3/15"),
        ("05.03.2024", "05.03.2024", "15.03.2024"),
        ("5/3/24", "5/3/24", "15/3/24"),
        ("3/5/2024", "3/5/2024", "3/15/2024"),
        ("5 Mar 2024", "5-Mar-24", "15. März 2024"),
    ],
)
def test_dates(read, dates):
    options = {"stress": 10, "cast": "2024-02-06 10:00", "loaded": "2024-03-05 10:00"}
    (curve,) = read(DATED.format(*dates), **options).curves
    assert (curve.age, list(curve.duration)) == (28, [0, 0.5, 10])


@pytest.mark.parametrize(
    "text",
    [
        "date,strain [µε]\n45356.416666666664,300\n45356.916666666664,350\n",
        "date,strain [µε]\n2024-03-05T11:00:00+01:00,300\n2024-03-06T00:00:00+02:00,350\n",
        "date strain [µε]\n2024-03-05 10:00 AM 300\n2024-03-05 10:00 PM 350\n",
    ],
)
def test_serial_numbers_zones_and_half_days(read, text):
    assert list(read(text, stress=10, loaded="2024-03-05 10:00").curves[0].duration) == [0, 0.5]


def test_day_and_month_that_could_be_swapped_are_a_question(read):
    text = "Loaded,05/03/2024 10:00\n" + DATED.format("05/03/2024", "05/03/2024", "05/04/2024")
    with pytest.raises(Question, match=r"row 3 .* 2024-03-05 or 2024-05-03.*date_order"):
        read(text, stress=10)
    assert read(text, stress=10, date_order="dmy").curves[0].duration[-1] == 31
    assert read(text, stress=10, date_order="mdy").curves[0].duration[-1] == 1

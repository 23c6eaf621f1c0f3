"""The conditions of a test, from headings, columns, stated facts, the file's name and options."""

import numpy as np
import pytest
from pytest import approx

from creepfit_gui.core.conditions import CONDITIONS, Condition
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.reader import read_source
from creepfit_gui.reading.source import Source
from tests.reading.computed import table

BODY = "t [d],J [1e-6/MPa]\n1,30\n10,42\n"


def conditions(contents):
    return [dict(curve.conditions) for curve in contents.curves]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Diameter: 150 mm", {"size": 75}),
        ("Prism,100 x 100 x 400 mm", {"size": 50}),
        ("V/S: 1.5 in", {"size": 76.2}),
        ("Notional size [mm],200", {"size": 200}),
        ("h0 = 20 cm", {"size": 200}),
        ("Age at start of drying: 7 d", {"drying_age": 7}),
        ("Curing temperature: 104 °F", {"curing_temperature": 40}),
        ("f'c: 5000 psi", {"strength": 34.473786}),
        ("Strength at 28 d [MPa],45", {"strength": 45}),
        ("Humidity: sealed", {"exposure": "sealed"}),
        ("Sealed: no\nRH: 50 %", {"exposure": "drying", "humidity": 0.5}),
        ("Sealed specimen", {"exposure": "sealed"}),
        ("Test climate: 23 °C, 50 % RH", {"temperature": 23, "humidity": 0.5}),
        ("Ambient: 68 °F / 65 % r.F.", {"temperature": 20, "humidity": 0.65}),
        ("Curing: 23 °C, 100 % RH", {"curing_temperature": 23}),
        ("Moist cured until: 7 days", {"drying_age": 7}),
        ("Curing: sealed", {}),
        ("Condition: sealed until loading", {}),
        ("Maximum aggregate size: 16 mm", {}),
        ("Cube strength: 55 MPa\nStrength at 7 d: 30 MPa", {}),
        ("Width: 10 mm\nThickness: 4 mm", {}),
    ],
)
def test_a_line_above_the_table(read, line, expected):
    assert conditions(read(f"{line}\n{BODY}")) == [approx(expected)]


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("unsealed", {"exposure": "drying"}),
        ("RH50", {"humidity": 0.5}),
        ("drying (50% RH)", {"exposure": "drying", "humidity": 0.5}),
        ("14 F", {"temperature": -10}),
        ("T=0", {"temperature": 0}),
        ("versiegelt", {"exposure": "sealed"}),
        ("RH 50 % h0=75 mm", {"humidity": 0.5, "size": 75}),
        ("Ø150 mm drying from 7 d", {"size": 75, "drying_age": 7}),
        ("cured at 40 °C 5 C", {"curing_temperature": 40, "temperature": 5}),
    ],
)
def test_a_heading(read, label, expected):
    assert conditions(read(BODY.replace("J", f"J {label}"))) == [approx(expected)]


def test_columns_part_the_tests(read):
    humidities = ["sealed"] * 2 + [50] * 4
    text = table(
        "RH [%],size [mm],t [d],J [1e-6/MPa]",
        *(humidities, [75] * 4 + [150] * 2, [1, 10] * 3, np.arange(30, 36)),
    )
    assert conditions(read(text)) == [
        {"exposure": "sealed", "size": 75},
        {"exposure": "drying", "humidity": 0.5, "size": 75},
        {"exposure": "drying", "humidity": 0.5, "size": 150},
    ]


def test_the_room_does_not_dry_a_sealed_specimen(read):
    text = "t [d],J [1e-6/MPa],RH [%]\n1,30,50\n10,42,51\n"
    assert conditions(read(text, humidity="sealed")) == [{"exposure": "sealed"}]


def test_options_win_over_lines_and_lose_to_headings(read):
    above = "Diameter: 150 mm\nExposure: sealed\n"
    assert conditions(read(above + BODY, size=200, humidity=0.6)) == [
        {"humidity": 0.6, "size": 200}
    ]
    assert conditions(read(BODY.replace("J", "J sealed"), humidity=0.6)) == [{"exposure": "sealed"}]


@pytest.mark.parametrize(
    ("name", "options", "exposure"),
    [
        ("mix_a_sealed.csv", {}, "sealed"),
        ("UNSEALED-28d.csv", {}, "drying"),
        ("sealed and drying.csv", {}, None),
        ("basic_example_dry_run.csv", {}, None),
        ("mix_a_sealed.csv", {"humidity": 0.5}, None),
    ],
)
def test_the_name_of_the_file_is_the_weakest_evidence(name, options, exposure):
    contents = read_source(Source(name, BODY.encode(), ReadOptions(age=28, **options)))
    assert contents.curves[0].conditions.get("exposure") == exposure
    assert contents.curves[0].name == (f"28 d, {exposure}" if exposure else "28 d")
    assert len(remark_texts(contents.remarks)) == bool(exposure)


def test_a_new_entry_in_the_table_is_read_wherever_a_condition_can_stand(read, monkeypatch):
    cover = Condition(
        name="cover",
        meaning="the cover in mm",
        example="40",
        headings=("concrete cover", "cover"),
        dimension="length",
        unit="mm",
    )
    monkeypatch.setitem(CONDITIONS, "cover", cover)
    in_column = "t [d],J [1e-6/MPa],Cover [cm]\n1,30,4\n10,42,4\n"
    for text in (f"Cover: 4 cm\n{BODY}", BODY.replace("J", "J cover 40 mm"), in_column):
        assert conditions(read(text)) == [{"cover": 40}]
    assert conditions(read(BODY, cover=40)) == [{"cover": 40}]

"""The same two curves, laid out as labs lay them out."""

import pytest

from creepfit_gui.core.remarks import remark_texts

DURATIONS = [0.5, 10, 100]
CURVES = {28: [30, 42.5, 55], 90: [25, 33.5, 41]}
J = "J [1e-6/MPa]"
ROWS_28, ROWS_90 = "0.5,30\n10,42.5\n100,55\n", "0.5,25\n10,33.5\n100,41\n"
WIDE = "0.5,30,25\n10,42.5,33.5\n100,55,41\n"
PAIRS = "0.5,30,0.5,25\n10,42.5,10,33.5\n100,55,100,41\n"
LONG = "28,0.5,30\n28,10,42.5\n28,100,55\n90,0.5,25\n90,10,33.5\n90,100,41\n"
AGED = "28,28.5,30\n28,38,42.5\n28,128,55\n90,90.5,25\n90,100,33.5\n90,190,41\n"
SHAPES = {
    "long": f"age at loading [d],load duration [d],{J}\n{LONG}",
    "long, plain names": f"age [d],time [d],{J}\n{LONG}",
    "long, symbols": f"t' [d],t-t' [d],{J}\n{LONG}",
    "long, comma in a name": f"t0 [d],t-t0 [d],J(t, t0) [1e-6/MPa]\n{LONG}",
    "long, header with other separators": f"t0 [d],t-t0 [d],{J}\n" + LONG.replace(",", ";"),
    "wide, numbered symbols": f"t [d],J28 [1e-6/MPa],J90 [1e-6/MPa]\n{WIDE}",
    "long, units below": f"t0,t-t0,J\nd,d,1e-6/MPa\n{LONG}",
    "long, units in brackets below": f"t0,t-t0,J\n(days),(days),(10^-6/MPa)\n{LONG}",
    "long, header in a comment": f"# by hand\n# t0 [d],t-t0 [d],{J}\n{LONG}",
    "long, names over two rows": "Age at,Load,Creep\nloading,duration,compliance\n"
    f"[d],[d],[1e-6/MPa]\n{LONG}",
    "long, concrete age": f"age at loading [d],age [d],{J}\n{AGED}",
    "long, t as age": f"t0 [d],t [d],{J}\n{AGED}",
    "long, age written once": f"t0 [d],t-t0 [d],{J}\n28,0.5,30\n,10,42.5\n,100,55\n"
    "90,0.5,25\n,10,33.5\n,100,41\n",
    "long, age and duration": f"age [d],duration [d],{J}\n28.5,0.5,30\n38,10,42.5\n128,100,55\n"
    "90.5,0.5,25\n100,10,33.5\n190,100,41\n",
    "long, units in cells": f"t0,duration,{J}\n28 d,12 h,30\n28 d,10 d,42.5\n28 d,100 d,55\n"
    "90 d,12 h,25\n90 d,10 d,33.5\n90 d,100 d,41\n",
    "long, index column": f",t0 [d],t-t0 [d],{J}\n"
    + "".join(f"{n},{row}\n" for n, row in enumerate(LONG.split())),
    "long, header on each page": f"t0 [d],t-t0 [d],{J}\n28,0.5,30\n28,10,42.5\n"
    f"t0 [d],t-t0 [d],{J}\n28,100,55\n90,0.5,25\n90,10,33.5\n90,100,41\n",
    "long, markdown": f"| t0 [d] | t-t0 [d] | {J} |\n|---|---|---|\n"
    + "".join(f"| {row.replace(',', ' | ')} |\n" for row in LONG.split()),
    "long, spaces": f"age at loading [d] load duration [d] {J}\n" + LONG.replace(",", " "),
    "long, spaces, units below": "t0 t-t0 J\nd d 1e-6/MPa\n" + LONG.replace(",", "   "),
    "long, aligned by tabs": f"t0 [d]\tt-t0 [d]\t{J}\n" + LONG.replace(",", "\t\t"),
    "long, total": f"specimen,t0 [d],t-t0 [d],{J}\n"
    + "".join(f"A,{row}\n" for row in LONG.split())
    + "Total,354,221,227\n",
    "long, specimen data above": "Diameter [mm],Height [mm],Mass [kg]\n150,300,12.5\n\n"
    f"t0 [d],t-t0 [d],{J}\n{LONG}",
    "wide": f"duration [d],J 28 d [1e-6/MPa],J 90 d [1e-6/MPa]\n{WIDE}",
    "wide, arguments": f'duration [d],"J(t,28) [1e-6/MPa]","J(t,90) [1e-6/MPa]"\n{WIDE}',
    "wide, ages with the unit": f"duration [d],t0 = 28 d [1e-6/MPa],t0 = 90 d [1e-6/MPa]\n{WIDE}",
    "wide, title": f"Compliance {J}\n\nduration [d],28 d,90 d\n{WIDE}",
    "wide, bare ages": f"Compliance {J}\nduration [d],28,90\n{WIDE}",
    "wide, quantity above": f",{J},\nduration [d],28 d,90 d\n{WIDE}",
    "wide, ages below": f"duration [d],{J},\n,28 d,90 d\n{WIDE}",
    "wide, bare ages below": f"duration [d],{J},{J}\n,28,90\n{WIDE}",
    "wide, row of ages": f"age at loading [d],28,90\nduration [d],{J},{J}\n{WIDE}",
    "wide, ages under a label": f"{J}\n,Age at loading [d],\nduration [d],28,90\n{WIDE}",
    "wide, units below": f"duration,28 d,90 d\nd,1e-6/MPa,1e-6/MPa\n{WIDE}",
    "wide, ragged ages": "age [d],J t0=28 d [1e-6/MPa],J t0=90 d [1e-6/MPa]\n28.5,30,\n38,42.5,\n"
    "90.5,,25\n100,,33.5\n128,55,\n190,,41\n",
    "wide, ragged spaces": "time [d]  J 28 d [1e-6/MPa]  J 90 d [1e-6/MPa]\n"
    "  0.5     30                 25\n 10       42.5               33.5\n"
    "100                          41\n100       55\n",
    "pairs": f"t [d],J 28 d [1e-6/MPa],t [d],J 90 d [1e-6/MPa]\n{PAIRS}",
    "pairs, ages above": f"28 d,,90 d,\nt [d],{J},t [d],{J}\n{PAIRS}",
    "pairs, ages above values": f",t0 = 28 d,,t0 = 90 d\nt [d],{J},t [d],{J}\n{PAIRS}",
    "pairs, key and value above": f"t0 [d],28,t0 [d],90\nt [d],{J},t [d],{J}\n{PAIRS}",
    "pairs, gap": "Loaded at 28 days,,,Loaded at 90 days,\nt,J,,t,J\nd,1e-6/MPa,,d,1e-6/MPa\n"
    "0.5,30,,0.5,25\n10,42.5,,10,33.5\n100,55,,100,41\n",
    "pairs, value first": "J 28 d [1e-6/MPa],t [d],J 90 d [1e-6/MPa],t [d]\n"
    "30,0.5,41,100\n42.5,10,33.5,10\n55,100,25,0.5\n",
    "pairs, two units of time": "t [d],J 28 d [1e-6/MPa],t [h],J 90 d [1e-6/MPa]\n"
    "0.5,30,12,25\n10,42.5,240,33.5\n100,55,2400,41\n",
    "triples": f"t0 [d],t [d],{J},t0 [d],t [d],{J}\n28,0.5,30,90,0.5,25\n28,10,42.5,90,10,33.5\n"
    "28,100,55,90,100,41\n",
    "stacked": f"Age at loading: 28 d\nt [d],{J}\n{ROWS_28}\nAge at loading: 90 d\n"
    f"t [d],{J}\n{ROWS_90}",
    "stacked, one header": f"t [d],{J}\n# t0 = 28 d\n{ROWS_28}# t0 = 90 d\n{ROWS_90}",
    "stacked, key and value": f"t0 [d],28\nt [d],{J}\n{ROWS_28}\nt0 [d],90\nt [d],{J}\n{ROWS_90}",
    "stacked, spaces": f"28 days\nt [d]  {J}\n{ROWS_28}\n90 days\nt [d]  {J}\n{ROWS_90}".replace(
        ",", " "
    ),
    "in rows": "duration [d],0.5,10,100\nJ 28 d [1e-6/MPa],30,42.5,55\n"
    "J 90 d [1e-6/MPa],25,33.5,41\n",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_curves(read, shape):
    curves = read(SHAPES[shape]).curves
    assert [(curve.name, curve.age) for curve in curves] == [("28 d", 28), ("90 d", 90)]
    for curve in curves:
        assert curve.duration == pytest.approx(DURATIONS, rel=1e-12)
        assert curve.value * 1e6 == pytest.approx(CURVES[curve.age], rel=1e-12)


def test_a_clean_file_has_no_notices(read):
    assert remark_texts(read(SHAPES["long"]).remarks) == ()
    assert remark_texts(read(SHAPES["wide, title"]).remarks) == ()


def test_ragged_columns_are_not_reported_as_skipped(read):
    reading = read(SHAPES["pairs"] + "200,60,,\n")
    assert [curve.duration.size for curve in reading.curves] == [4, 3]
    assert remark_texts(reading.remarks) == ()


def test_ages_in_the_header_need_only_the_quantity(read):
    curves = read(f"duration [d],28,90\n{WIDE}", value_unit="1e-6/MPa").curves
    assert [curve.age for curve in curves] == [28, 90]


@pytest.mark.parametrize(
    ("heading", "levels", "names"),
    [
        ("temperature [°C]", (20, 60), ["28 d, 20 °C", "28 d, 60 °C"]),
        ("T [K]", (293.15, 294.15), ["28 d, 20 °C", "28 d, 21 °C"]),
        ("RH [%]", (50, 98), ["28 d, RH 50 %", "28 d, RH 98 %"]),
        ("specimen", ("A", "B"), ["28 d, A", "28 d, B"]),
        ("curing", ("sealed", "dry"), ["28 d, sealed", "28 d, dry"]),
        ("specimen", (1, 2), ["28 d, specimen 1", "28 d, specimen 2"]),
        ("stress [MPa]", (8, 12), ["28 d, 8 MPa", "28 d, 12 MPa"]),
    ],
)
def test_conditions_split_the_curves(read, heading, levels, names):
    rows = [
        f"{level},{row}"
        for level, some in zip(levels, (ROWS_28, ROWS_90), strict=True)
        for row in some.split()
    ]
    curves = read("\n".join([f"{heading},duration [d],{J}", *rows]), age=28).curves
    assert [curve.name for curve in curves] == names
    assert curves[1].value * 1e6 == pytest.approx(CURVES[90])


def test_temperatures_split_rows_that_are_sorted_by_time(read):
    text = f"t [d],T [°C],{J}\n" + "".join(
        f"{time},20,{cold}\n{time},60,{warm}\n"
        for time, warm, cold in zip(DURATIONS, *CURVES.values(), strict=True)
    )
    assert [curve.temperature for curve in read(text).curves] == [20, 60]


def test_the_weather_in_the_lab_does_not_split_a_curve(read):
    degrees = [18.2, 24.9, 21.3, 17.6, 25.4, 20.1, 22.0]
    reading = read(
        f"t [d],T [°C],{J}\n" + "".join(f"{n},{t},{30 + n}\n" for n, t in enumerate(degrees))
    )
    assert [curve.temperature for curve in reading.curves] == [21.3]
    assert "varies from 17.6 to 25.4 °C" in remark_texts(reading.remarks)[0]


def test_creep_and_relaxation_side_by_side(read):
    curves = read(f"t [d],{J},t [d],R [GPa]\n{PAIRS}").curves
    assert [curve.kind for curve in curves] == ["creep", "relaxation"]


def test_an_age_that_does_not_follow_the_duration_is_the_age_at_loading(read):
    curves = read(f"age [d],duration [d],{J}\n28,1,30\n28,10,42\n90,1,25\n").curves
    assert [curve.age for curve in curves] == [28, 90]


def test_a_column_per_specimen(read):
    curves = read(f"t [d],Specimen A [1e-6/MPa],Specimen B [1e-6/MPa]\n{WIDE}").curves
    assert [curve.name for curve in curves] == ["Specimen A", "Specimen B"]


def test_fitted_values_and_scatter_are_not_curves(read):
    (curve,) = read(f"t [d],{J},J fit [1e-6/MPa],J std [1e-6/MPa]\n1,30,31,2\n10,42,41,3\n").curves
    assert curve.value * 1e6 == pytest.approx([30, 42])


def test_tests_that_nothing_tells_apart_are_reported(read):
    reading = read(f"t [d],{J}\n{ROWS_28}{ROWS_90}")
    assert "the time starts again in row 5" in remark_texts(reading.remarks)[0]

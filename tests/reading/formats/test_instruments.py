"""Variants of each instrument's export. The plain ones are in cases/."""

import numpy as np
import pytest
from pytest import approx

from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.reading.formats import registry
from creepfit_gui.reading.formats.declaration import FileFormat, Header
from tests.reading.computed import (
    COMPLIANCE,
    DAYS,
    MODULUS,
    SECONDS,
    STRAIN,
    assert_creep,
    assert_curve,
    assert_relaxation,
    table,
)

CLOCK = 86400 * DAYS
LOGGED = np.append([0, 0], STRAIN)
FORCE = np.where(LOGGED > 0, 212.06, 0.1)
HOURS = np.append([0, 1], 2 + 24 * DAYS)
STAMPS = [f'"{np.datetime64("2024-03-14T08:00") + round(60 * hour)}"' for hour in HOURS]


def tabbed(header, *columns):
    return table(header.replace("|", "\t"), *columns, separator="\t")


def toa5(names, units, processing, *columns):
    header = f'"TOA5","Frame","CR6"\nTIMESTAMP,RECORD,{names}\nTS,RN,{units}\n,,{processing}'
    return table(header, STAMPS, np.arange(HOURS.size), *columns)


def lvm_segment(names, units, *columns):
    header = (
        f"Channels|2||\nSamples|1|1|\nDate|2024/03/14|2024/03/14|\nY_Unit_Label|{units}|\n"
        f"X0|0.0E+0|0.0E+0|\nDelta_X|3600.0|3600.0|\n***End_of_Header***|||\nX_Value|{names}|Comment"
    )
    return "\t\n" + tabbed(header, *columns)


def mts_block(rows):
    header = (
        "\nData Acquisition|||Time:|900.5|Sec|3/14/2024 10:15:00 AM\n"
        "Running Time|Axial Force|Axial Displacement|Axial Strain|Axial Force Command\n"
        "Sec|kN|mm|mm/mm|kN"
    )
    return tabbed(header, CLOCK[rows], -212.06, -0.3, -STRAIN[rows] / 1e6, -200)


def trios_step(title, names, units, *columns):
    return "\n" + tabbed(f"[step]\n{title}\n{names}\n{units}", *columns)


LVM = "LabVIEW Measurement\t\nSeparator\tTab\nTime\t10:00:00.125\n***End_of_Header***\t\n"
CATMAN = "HBM_CATMAN_DATAFILE_40\n\n14.03.2024\nCHANNELS: 3\nSEPARATOR: 59\nMAXLINES: 13\n\n"
MTS = "MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\n\nOperator Information\nDiameter (mm)\t150\n"
CREEP_STEP = trios_step("Creep - 2", "Step time|Stress|Strain", "s|MPa|%", CLOCK, 12, STRAIN / 1e4)
CREEP_TESTS = {
    "Campbell TOA5": [
        toa5(
            "Batt_Min,VW_Strain(1),VW_Freq(1),Strain_Max,Strain_Std",
            "V,uE,Hz,uE,uE",
            "Min,Smp,Smp,Max,Std",
            *(12.9, 2500 - LOGGED, 900 - LOGGED / 10, 2510 - 0.9 * LOGGED, 0.3),
        ),
        toa5("Load_Avg,LVDT_Avg(1)", "kN,mm", "Avg,Avg", FORCE, 5 - LOGGED * 2e-4),
    ],
    "HBM catman": [
        CATMAN
        + table(
            "Zeit  1 - Standardmessrate;Force;SG 1\ns;kN;µm/m\ndt =1 s;dt =1 s;dt =1 s\n0;0;0\n",
            *(3600 * HOURS, FORCE, -LOGGED),
            separator=";",
        )
    ],
    "LabVIEW": [
        LVM + lvm_segment("Untitled|Untitled 1", "Volts|Strain", CLOCK, 5, STRAIN / 1e6),
        LVM + lvm_segment("Stress|X_Value|Strain", "MPa||um/m", CLOCK, 12, CLOCK, STRAIN),
        LVM + lvm_segment("Last|Dehnung", "kN|%", CLOCK, 212.06, STRAIN / 1e4).replace(".", ","),
        LVM
        + lvm_segment("Stress|Strain", "MPa|um/m", CLOCK[:5], 12, STRAIN[:5])
        + lvm_segment("Stress|Strain", "MPa|um/m", CLOCK[5:], 12, STRAIN[5:]),
    ],
    "MTS": [MTS + mts_block(slice(5)) + mts_block(slice(5, None))],
    "Instron Bluehill": [
        table(
            "Results Table 1\n,Time at Break,Maximum Force\n,(s),(kN)\n1,640,0.4\n\n"
            "Time,Compressive extension,Compressive load,Compressive strain (Strain 1)\n"
            "(s),(mm),(kN),(%)",
            *(CLOCK, STRAIN / 300, 212.06, STRAIN / 1e4),
        )
    ],
    "TA TRIOS": [
        "Filename\tx\nDiameter\t25 mm"
        + trios_step("Sweep - 1", "Frequency|Storage modulus", "Hz|MPa", SECONDS, MODULUS)
        + CREEP_STEP
    ],
    "WebPlotDigitizer": [table("Default Dataset,\nX,Y", DAYS, STRAIN)],
}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        pytest.param(name, text, id=f"{name} {number}")
        for name, texts in CREEP_TESTS.items()
        for number, text in enumerate(texts, 1)
    ],
)
def test_a_creep_test_as_each_instrument_writes_it(read, name, text):
    options = {"stress": 12, "gauge_length": 200}
    if name == "WebPlotDigitizer":
        options |= {"quantity": "strain", "time_unit": "d", "value_unit": "µε"}
    contents = read(text, **options)
    assert_creep(contents)
    assert contents.account.tables[0].format == name
    assert not any("skipped" in notice for notice in remark_texts(contents.remarks))


def test_the_operator_of_an_mts_machine_states_the_diameter(read):
    assert_creep(read(CREEP_TESTS["MTS"][0]))


@pytest.mark.parametrize(
    "text",
    [
        LVM + lvm_segment("Stress|Strain", "MPa|um/m", [""] * DAYS.size, 12, STRAIN),
        CATMAN + tabbed("Kraft|DMS_1\nkN|µm/m\ndt =3600 s|dt =3600 s\n", 212, STRAIN),
    ],
)
def test_times_are_counted_from_the_interval_where_there_are_none(read, text):
    assert_curve(read(text, stress=12).curves[0], np.arange(DAYS.size) / 24, COMPLIANCE)


def test_the_marks_and_the_wait_of_a_q800_are_no_readings(read):
    header = "Size|17.5|12.8|3.2|mm\nSig1|Time (min)\nSig2|Relaxation Modulus (MPa)\nStartOfData"
    seconds = np.array([1.0, 2, 30, 600])
    text = tabbed(header, np.append(-1, 7.3 + seconds / 60), np.append(0, MODULUS[:4]))
    (curve,) = read(text.encode("utf-16")).curves
    assert 86400 * curve.duration == approx(seconds, rel=1e-5)
    assert not curve.conditions


@pytest.mark.parametrize("recovered", [False, True])
def test_a_trios_recovery_that_gives_another_quantity(read, recovered):
    left = STRAIN[-1] - 0.8 * STRAIN[1:]
    columns = CLOCK, 12, STRAIN, COMPLIANCE
    units = "s|MPa|µε|1/MPa"
    text = trios_step("Creep - 1", "Step time|Stress|Strain|Compliance", units, *columns)
    name, values = ("Recoverable compliance", 0.8 * COMPLIANCE[1:]) if recovered else ("J", 0)
    text += trios_step(
        "Creep - 2", f"Step time|Stress|Strain|{name}", units, CLOCK[1:], 0, left, values
    )
    (curve,) = read(text).curves
    assert_curve(curve, np.append(DAYS, 100 + DAYS[1:]), np.append(STRAIN, left) / 12e6)


def test_a_new_instrument_is_one_declaration(read, monkeypatch):
    acme = FileFormat(
        name="Acme",
        signature="ACME RELAXOMETER",
        first_reading=lambda rows: 1,
        header=lambda above, readings: Header(names=["E(t)", "time"], units=["MPa", "s"]),
    )
    monkeypatch.setattr(registry, "FORMATS", [acme, *registry.FORMATS])
    assert_relaxation(read(table("ACME RELAXOMETER", MODULUS, SECONDS)))


@pytest.mark.parametrize("label", ["Interval data:", "#", "Results"])
def test_a_label_before_the_names_shifts_no_column(read, label):
    text = tabbed(f"{label}|Time [s]|E(t) [MPa]|Temperature [°C]", SECONDS, MODULUS, 20)
    assert_relaxation(read(text))


def test_a_label_before_spaced_names(read):
    assert_relaxation(read(table("# columns: time[s] E(t)[MPa]", SECONDS, MODULUS, separator=" ")))


@pytest.mark.parametrize("width", [1, 1000])
def test_the_first_row_alone_gets_past_a_long_preamble(read, width):
    lines = 2500
    preamble = f"{'x' * width};5;7\n" * lines
    text = preamble + table("t [s],E(t) [MPa]", SECONDS, MODULUS)
    assert_relaxation(read(text, first_row=lines + 2))

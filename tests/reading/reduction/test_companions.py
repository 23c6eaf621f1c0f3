"""Each specimen loses the strain of its own companion, which is kept as shrinkage."""

import numpy as np
import pytest
from pytest import approx

from creepfit_gui.core.errors import Question
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.reading.reader import read_source
from creepfit_gui.reading.source import load_source
from tests.reading.computed import (
    COMPLIANCE,
    DAYS,
    LOADED,
    SHRINKAGE,
    STRAIN,
    assert_creep,
    assert_curve,
    offers,
    table,
)
from tests.remarks import text_of

# The strains of a sealed and a drying specimen, and of their companions.
S, D = 0.8 * STRAIN + SHRINKAGE / 5, STRAIN + SHRINKAGE
FREE_S, FREE_D = SHRINKAGE / 5, SHRINKAGE


def wide(names, *columns):
    return table(
        ",".join(["t [d]", *(f"{name} [µε]" for name in names.split(","))]), DAYS, *columns
    )


def long(header, *labels):
    cells = [np.repeat(column, DAYS.size) for column in labels]
    return table(
        f"{header},t [d],strain [µε]", *cells, np.tile(DAYS, 4), np.r_[S, D, FREE_D, FREE_S]
    )


PAIRS = {
    "by exposure": wide("Sealed,Drying,Drying companion,Sealed companion", S, D, FREE_D, FREE_S),
    "in German": wide(
        "Belastet versiegelt,Schwinden trocknend,Belastet trocknend,Schwinden versiegelt",
        *(S, FREE_D, D, FREE_S),
    ),
    "by kind of shrinkage": wide(
        "Sealed strain,Unsealed strain,Total shrinkage,Autogenous shrinkage", S, D, FREE_D, FREE_S
    ),
    "by humidity": wide(
        "Strain RH 98 %,Strain RH 50 %,Dummy RH 50 %,Dummy RH 98 %", S, D, FREE_D, FREE_S
    ),
    "by letter": wide("Loaded A,Loaded B,Unloaded B,Unloaded A", S, D, FREE_D, FREE_S),
    "by any word": wide("Strain foil,Strain bare,Control bare,Control foil", S, D, FREE_D, FREE_S),
    "by place": wide("Strain,Shrinkage,Strain,Shrinkage", S, FREE_S, D, FREE_D),
    "under labels": ",Sealed,,Drying,\n" + wide("Loaded,Dummy,Loaded,Dummy", S, FREE_S, D, FREE_D),
    "long, by name": long("specimen", ["creep A", "creep B", "companion B", "companion A"]),
    "long, loaded or not": long(
        "specimen,exposure,loaded",
        *(["C1", "C2", "S1", "S2"], ["sealed", "drying", "drying", "sealed"]),
        ["yes", "yes", "no", "no"],
    ),
    "long, by type": long(
        "specimen,exposure,type",
        *(["C1", "C2", "S1", "S2"], ["sealed", "drying", "drying", "sealed"]),
        ["creep", "creep", "shrinkage", "shrinkage"],
    ),
    "long, by a column": long(
        "exposure,state",
        ["sealed", "drying", "drying", "sealed"],
        ["loaded"] * 2 + ["unloaded"] * 2,
    ),
}


@pytest.mark.parametrize("layout", PAIRS)
def test_companions_pair_with_their_own_specimens(read, layout):
    contents = read(LOADED + PAIRS[layout])
    sealed, drying = contents.curves
    assert_curve(sealed, value=0.8 * COMPLIANCE)
    assert_curve(drying)
    ends = sorted(1e6 * curve.strain[-1] for curve in contents.shrinkage)
    assert ends == approx([-FREE_D[-1], -FREE_S[-1]])
    assert [curve.start for curve in contents.shrinkage] == [28, 28]


def test_replicate_companions_are_averaged(read):
    assert_creep(read(LOADED + wide("Strain,Dummy 1,Dummy 2", D, 0.9 * FREE_D, 1.1 * FREE_D)))


def test_of_a_companion_that_counts_from_earlier_only_the_change_is_taken(read):
    assert_creep(read(LOADED + wide("Strain,Shrinkage since casting", D, 180 + FREE_D)))
    text = LOADED + wide("Strain,Shrinkage", D, 180 + FREE_D)
    (answer,) = offers(remark_texts(read(text).remarks)[0])
    assert_creep(read(text, **answer))


def test_a_companion_that_was_read_before_its_specimen_counts_from_loading(read):
    columns = np.append(7, 28 + DAYS), np.append(np.nan, D), np.append(0, 150 + FREE_D)
    assert_creep(read(LOADED + table("age [d],strain [µε],companion [µε]", *columns)))


def test_a_curve_ends_soon_after_its_companion(read):
    text = LOADED + wide("Strain,Shrinkage", D, np.where(DAYS <= 28, FREE_D, np.nan))
    contents = read(text)
    assert_curve(contents.curves[0], DAYS[:-2], COMPLIANCE[:-2])
    (answer,) = offers(remark_texts(contents.remarks)[0])
    assert read(text, **answer).curves[0].duration[-1] == 100


def test_creep_and_shrinkage_without_the_elastic_part_lose_the_shrinkage(read):
    text = LOADED + wide("Creep + shrinkage,Shrinkage", D - D[0], FREE_D)
    _, quantity, companion = offers(text_of(read(text).remarks, "file-first-readings"))
    (curve,) = read(text, **quantity, **companion).curves
    assert curve.creep_only
    assert_curve(curve, value=COMPLIANCE - COMPLIANCE[0])


def test_a_specimen_without_stress_is_a_companion(read):
    count = DAYS.size
    columns = np.repeat(["C1", "S1"], count), np.tile(DAYS, 2), np.repeat([12, 0], count)
    text = table("specimen,t [d],stress [MPa],strain [µε]", *columns, np.append(D, FREE_D))
    assert_creep(read(text))


def test_one_companion_for_a_sealed_and_a_drying_specimen_is_a_question(read):
    text = LOADED + wide("Sealed strain,Drying strain,Shrinkage", 0.8 * STRAIN, D, FREE_D)
    with pytest.raises(Question) as raised:
        read(text)
    sealed, drying = read(text, **offers(raised.value.message)[0]).curves
    assert_curve(sealed, value=0.8 * COMPLIANCE)
    assert_curve(drying)


def test_a_companion_on_the_clock_of_drying_needs_its_start(read):
    drying = np.append(0, 21 + DAYS)
    text = LOADED + table(
        "load duration [d],strain [µε],drying time [d],shrinkage [µε]",
        *(np.append(-1e-6, DAYS), np.append(0, D), drying, np.append(0, 150 + FREE_D)),
    )
    with pytest.raises(Question, match="drying_age"):
        read(text)
    contents = read(text, drying_age=7)
    assert_creep(contents)
    assert contents.shrinkage[0].start is None
    assert contents.shrinkage[0].duration == approx(drying)


@pytest.mark.parametrize(
    ("text", "options", "start"),
    [
        (table("drying duration [d],shrinkage [1e-6]", DAYS, -FREE_D), {}, None),
        (table("drying duration [d],strain [1e-6]", DAYS, -FREE_D), {"age": 28, "stress": 9}, None),
        (table("time [h],Schwinden [mm/m]", 24 * DAYS, FREE_D / 1e3), {}, None),
        (table("Days of drying,ΔL [mm]", DAYS, 5 - FREE_D / 4e3), {"gauge_length": 250}, None),
        (table("age [d],shrinkage [µε]", 7 + DAYS, 80 - FREE_D), {}, 7),
        (table("time under load [d],companion [µε]", DAYS, -FREE_D), {"age": 28}, 28),
        (table("t [d],y", DAYS, -FREE_D), {"quantity": "shrinkage", "value_unit": "µε"}, None),
    ],
)
def test_a_file_of_shrinkage_alone(read, text, options, start):
    contents = read(text, **options)
    (curve,) = contents.shrinkage
    assert (contents.curves, curve.start) == ((), start)
    assert curve.duration == approx(DAYS)
    assert 1e6 * curve.strain == approx(-FREE_D, abs=1e-3)


@pytest.mark.parametrize("options", [{"humidity": 1.0}, {"sign": "keep"}])
def test_swelling_keeps_its_sign(read, options):
    text = table("drying duration [d],shrinkage [1e-6]", DAYS, FREE_S)
    assert 1e6 * read(text, **options).shrinkage[0].strain == approx(FREE_S)


def test_companions_keep_their_readings_from_before_loading(samples):
    contents = read_source(load_source(samples / "standard_test.csv"))
    assert [curve.name for curve in contents.curves] == ["28 d, sealed", "28 d, drying"]
    for creep, shrinkage in zip(contents.curves, contents.shrinkage, strict=True):
        assert (shrinkage.start, shrinkage.conditions) == (7, creep.conditions)
        assert shrinkage.duration[-1] == approx(21 + creep.duration[-1])


def test_a_measured_file_of_shrinkage(lab_data):
    path = lab_data / "concrete" / "kict_wc030_shrinkage.csv"
    (curve,) = read_source(load_source(path)).shrinkage
    duration, strain = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    assert curve.duration == approx(duration)
    assert 1e6 * curve.strain == approx(strain)

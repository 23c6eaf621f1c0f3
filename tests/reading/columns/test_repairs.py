import pytest
from pytest import approx

from creepfit_gui.core.remarks import remark_texts

AGE = "Age at loading: 28 d\n"


@pytest.mark.parametrize(
    ("name", "labels", "names"),
    [
        ("aggregate", ("basalt", "granite"), ["28 d, basalt", "28 d, granite"]),
        ("w/c", (0.4, 0.6), ["28 d, w/c 0.4", "28 d, w/c 0.6"]),
    ],
)
def test_an_unknown_column_that_separates_rows_of_one_time_splits_them(read, name, labels, names):
    rows = [f"{labels[k]},{x},{30 + x + 5 * k}" for x in (1, 10, 20) for k in (0, 1)]
    reading = read(AGE + "\n".join([f"{name},duration [d],J [1e-6/MPa]", *rows]))
    assert [curve.name for curve in reading.curves] == names
    assert reading.curves[1].value * 1e6 == approx([36, 45, 55])
    assert name in remark_texts(reading.remarks)[0]


def test_such_a_column_also_splits_named_specimens(read):
    rows = [f"{s},{c},{x},{30 + x}" for x in (1, 10) for s in "AB" for c in ("wet", "dry")]
    reading = read("\n".join(["specimen,state,duration [d],J [1e-6/MPa]", *rows]))
    assert {curve.name for curve in reading.curves} == {"A, wet", "A, dry", "B, wet", "B, dry"}


def test_an_unknown_column_beside_distinct_times_splits_nothing(read):
    rows = [f"{'AB'[x % 2]},{x},{30 + x}" for x in range(1, 9)]
    assert len(read("\n".join(["operator,duration [d],J [1e-6/MPa]", *rows])).curves) == 1


@pytest.mark.parametrize(
    ("table", "days"),
    [
        ("days,hours,J [1e-6/MPa]\n0,6,28\n1,0,30\n1,12,31", [0.25, 1, 1.5]),
        ("days,hours,minutes,J [1e-6/MPa]\n0,0,36,28\n0,6,0,29\n1,12,0,31", [0.025, 0.25, 1.5]),
        ("time [d],time [h],J [1e-6/MPa]\n1,24,28\n2,48,30\n3,72,31", [1, 2, 3]),
        ("t-t'+1 [d],J [1e-6/MPa]\n1,28\n2,30\n11,42", [0, 1, 10]),
        ("(t - t0) + 1 [days],J [1e-6/MPa]\n1,28\n2,30\n11,42", [0, 1, 10]),
        ("time under load + 1 [days],J [1e-6/MPa]\n1,28\n2,30\n11,42", [0, 1, 10]),
    ],
)
def test_times_that_are_split_or_shifted(read, table, days):
    assert read(AGE + table).curves[0].duration == approx(days)


def test_a_column_for_each_temperature(read):
    reading = read("Compliance [1e-6/MPa]\ntime [d],20 °C,40 °C\n1,30,32\n10,42,48")
    assert [curve.temperature for curve in reading.curves] == [20, 40]
    assert reading.curves[1].value == approx([32e-6, 48e-6])


@pytest.mark.parametrize(
    ("table", "notice"),
    [
        ("time [d],creep compliance [1e-6/MPa]\n0.1,0.5\n1,2\n10,14\n100,27", "specific-creep"),
        ("time [d],G(t) [GPa]\n0,12\n1,10\n10,8", "shear"),
        ("time [d],J [1e-6/MPa]\n1,30\n3,34\n10,42\n30,870.5", "row 5: the last reading"),
        (
            "Stress: 10 MPa\ntime [d],elastic strain [µε],creep strain [µε]\n1,280,20\n9,280,60",
            "not added",
        ),
    ],
)
def test_doubtful_values_get_a_notice(read, table, notice):
    assert any(notice in text for text in remark_texts(read(table).remarks))


def test_a_modulus_of_rupture_is_no_elastic_modulus(read):
    with pytest.raises(ValueError, match="`modulus`"):
        read("Modulus of rupture: 4.5 MPa\ntime [d],creep coefficient\n1,0.1\n10,0.5")

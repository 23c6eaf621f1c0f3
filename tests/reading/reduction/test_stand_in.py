import numpy as np
import pytest
from pytest import approx

from creepfit_gui.core.errors import InputError
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.models.shrinkage import ShrinkageStandIn
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.reader import read_source
from creepfit_gui.reading.source import Source

CONCRETE = "fcm=40 rh=50 h0=100 ts=7"
FINAL = 410e-6 * 1.55 * 0.875


def read(text, **options):
    return read_source(Source("test.csv", text.encode(), ReadOptions(stress=10, **options)))


def test_shrinkage_has_the_values_of_the_code():
    ages = np.array([3.0, 357.0, 1e12])
    assert ShrinkageStandIn.parse(CONCRETE).shortening(ages) == approx([0, FINAL / 2**0.5, FINAL])
    assert ShrinkageStandIn.parse("fcm=40 rh=100 h0=100 ts=7").shortening(ages)[-1] == approx(
        -102.5e-6
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_the_shrinkage_since_loading_is_taken_off_and_called_computed(sign):
    x = np.array([1.0, 10, 100, 1000])
    compliance = 30e-6 + 5e-6 * np.log1p(x)
    shrunk = FINAL * (np.sqrt((21 + x) / (371 + x)) - np.sqrt(21 / 371))
    rows = [f"{a},{sign * b}" for a, b in zip(x, 10 * compliance + shrunk, strict=True)]
    reading = read("\n".join(["load duration [d],strain [-]", *rows]), age=28, shrinkage=CONCRETE)
    assert reading.curves[0].value == approx(compliance)
    assert any("not measured" in notice for notice in remark_texts(reading.remarks))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("load duration [d],strain [-]\n1,3e-4\n9,4e-4", {}, "`age`"),
        ("load duration [d],J [1e-6/MPa]\n1,30\n9,40", {"age": 28}, "only from a strain"),
        (
            "load duration [d],strain [µm/m],companion [µm/m]\n1,300,1\n9,400,5",
            {"age": 28},
            "twice",
        ),
    ],
)
def test_the_stand_in_is_refused_where_it_would_mislead(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, shrinkage=CONCRETE, **options)


@pytest.mark.parametrize("text", ["fcm=40", "fcm=40 rh=0.6 h0=100 ts=7", CONCRETE + " cement=x"])
def test_an_incomplete_concrete_is_refused_with_an_example(text):
    with pytest.raises(InputError, match="fcm=38"):
        ReadOptions(shrinkage=text)

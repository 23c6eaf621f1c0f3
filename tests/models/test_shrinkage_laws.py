import numpy as np
import pytest
from pytest import approx
from structuralcodes.codes import ec2_2004, mc2010

from creepfit_gui.models.concrete import Concrete, Drying
from creepfit_gui.models.shrinkage import SHRINKAGE_LAWS

AGES = np.array([1.0, 3.5, 28.0, 365.0, 18262.0])
MEMBERS = [(28, 0.5, 75, 3), (38, 0.8, 250, 7), (78, 0.65, 1200, 14), (90, 0.95, 150, 1)]
CEMENTS = [("slow", "S", "32.5 N"), ("normal", "N", "42.5 N"), ("rapid", "R", "52.5 R")]


@pytest.mark.parametrize(("cement", "letter", "grade"), CEMENTS)
@pytest.mark.parametrize(("fcm", "humidity", "size", "start"), MEMBERS)
def test_the_codes_agree_with_structuralcodes(cement, letter, grade, fcm, humidity, size, start):
    concrete = Concrete(strength=fcm, cement=cement)
    drying = Drying(humidity=humidity, size=size, start=start)
    ec2, mc = ec2_2004, mc2010
    notional = ec2.eps_cd_0(
        ec2.alpha_ds1(letter), ec2.alpha_ds2(letter), fcm, ec2.beta_RH(100 * humidity)
    )
    expected = {
        "ec2-2004": (
            -ec2.eps_ca(ec2.beta_as(AGES), ec2.eps_ca_inf(fcm - 8)),
            -ec2.eps_cd(ec2.beta_ds(AGES, start, size), ec2.k_h(size), notional),
        ),
        "mc-2010": (
            mc.eps_cbs(mc.eps_cbs0(fcm, grade), mc.beta_bs(AGES)),
            mc.eps_cds(
                mc.eps_cds0(fcm, grade),
                mc.beta_ds(AGES, start, size),
                mc.beta_RH(humidity, mc.beta_s1(fcm)),
            ),
        ),
    }
    for id, (autogenous, of_drying) in expected.items():
        law = SHRINKAGE_LAWS[id]
        assert law.strain(concrete, None, AGES) == approx(autogenous, rel=1e-10, abs=0)
        assert law.drying_strain(concrete, drying, AGES) == approx(of_drying, rel=1e-10, abs=0)


def test_aci_209_gives_its_standard_shrinkage_under_standard_conditions():
    """Each of its correction factors is 1 there, but for the rounding of their constants."""
    concrete, law = Concrete(slump=68.0, cement_content=410.0), SHRINKAGE_LAWS["aci-209"]
    standard = Drying(humidity=0.4, size=76.0, start=7.0)
    assert law.strain(concrete, standard, 1e9) == approx(-780e-6, rel=5e-3)
    assert law.strain(concrete, Drying(humidity=1.0), 1e9) == 0


def test_ceb_1990_has_the_values_of_its_equations():
    law, concrete = SHRINKAGE_LAWS["ceb-1990"], Concrete(strength=40.0)
    final = -410e-6 * 1.55 * 0.875
    strain = law.strain(concrete, Drying(humidity=0.5, size=100.0), [3.0, 357.0, 1e12])
    assert strain == approx([0, final / 2**0.5, final])
    assert law.strain(concrete, Drying(humidity=1.0), 1e12) == approx(102.5e-6)


@pytest.mark.parametrize("law", SHRINKAGE_LAWS.values(), ids=SHRINKAGE_LAWS)
def test_a_thicker_member_shrinks_later(law):
    concrete, half_times = Concrete(), []
    for size in (75.0, 150.0, 600.0):
        drying = Drying(size=size)
        half_times.append(law.half_time(concrete, drying))
        half, final = law.drying_strain(concrete, drying, [drying.start + half_times[-1], 1e15])
        assert half == approx(final / 2)
    assert half_times[0] < half_times[1] < half_times[2]
    assert (half_times[1] / half_times[0] == approx(4)) == law.follows_diffusion

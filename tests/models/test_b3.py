import numpy as np
import pytest
from pytest import approx

from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.fitting.fit import fit_model
from creepfit_gui.fitting.settings import FitSettings, ModelSettings
from creepfit_gui.material.material import Material
from creepfit_gui.models.concrete import Concrete, Drying
from creepfit_gui.models.declaration import DataSummary, Points
from creepfit_gui.models.laws.b3 import B3, compliances, drying_creep
from creepfit_gui.models.shrinkage import SHRINKAGE_LAWS
from tests.export.programs import run_oofem

SEALED = Conditions(humidity="sealed")
MIXES = [
    ({"fcm": 38.0, "c": 350.0, "w": 175.0, "agg": 1850.0}, Drying(humidity=0.5), 28.0),
    ({"fcm": 56.0, "c": 480.0, "w": 170.0, "agg": 1650.0}, Drying(humidity=0.7, size=600), 14.0),
    ({"fcm": 25.0, "c": 280.0, "w": 190.0, "agg": 1900.0}, Drying(size=150, start=28), 90.0),
]


def predicted(conditions, **values):
    options = {"mode": "predicted", "cement": "normal", "curing": "moist"}
    parameters = B3.parameters(DataSummary((28.0,), 1, 100, options=options))
    return Material(B3, {p.name: p.value for p in parameters} | values, conditions)


def bar_in_oofem(folder, law, mix, drying, age, *, stress, dries):
    """The durations and strains. OOFEM predicts its own parameters, and takes V/S in metres."""
    times = np.geomspace(1e-4, 1e4, 81)
    cement = mix["c"]
    record = (
        f"{law} 1 d 0 n 0.2 talpha 0 mode 0 fc {mix['fcm']} cc {cement} w/c {mix['w'] / cement} "
        f"a/c {mix['agg'] / cement} t0 {drying.start} shmode {int(dries)} alpha1 1 alpha2 1 "
        f"ks 1.15 hum {drying.humidity} vs {drying.size / 2000} timefactor 1 relMatAge {age} "
        "begOfTimeOfInterest 1e-3 endOfTimeOfInterest 1e4"
    )
    listed = " ".join(map(str, times))
    deck = f"""bar.out
one bar
StaticStructural nsteps {times.size} nmodules 0 prescribedTimes {times.size} {listed}
domain 1dTruss
OutputManager tstep_all dofman_all element_all
ndofman 2 nelem 1 ncrosssect 1 nmat 1 nbc 2 nic 0 nltf 1 nset 2
node 1 coords 3 0 0 0
node 2 coords 3 1 0 0
Truss1d 1 nodes 2 1 2 crossSect 1
SimpleCS 1 area 1 material 1
{record}
BoundaryCondition 1 loadTimeFunction 1 dofs 1 1 values 1 0 set 1
NodalLoad 2 loadTimeFunction 1 dofs 1 1 components 1 {stress} set 2
ConstantFunction 1 f(t) 1
Set 1 nodes 1 1
Set 2 nodes 1 2
"""
    x, strain = run_oofem(deck, folder)
    return x[x >= 0.01], strain[x >= 0.01]


@pytest.mark.parametrize(("mix", "drying", "age"), MIXES)
def test_basic_creep_from_the_mix_agrees_with_oofem(mix, drying, age, tmp_path):
    x, basic = bar_in_oofem(tmp_path, "b3solidmat", mix, drying, age, stress=1, dries=False)
    assert predicted(SEALED, **mix).compliance(x, age) == approx(basic, rel=5e-3)


@pytest.mark.parametrize(("mix", "drying", "age"), MIXES)
def test_drying_creep_and_shrinkage_from_the_mix_agree_with_oofem(mix, drying, age, tmp_path):
    """Only b3mat has drying creep. Beyond 100 d its Maxwell chain strays by up to 1 %, on sealed
    concrete too, where it can be held against OOFEM's own b3solidmat."""
    x, shrinkage = bar_in_oofem(tmp_path, "b3mat", mix, drying, age, stress=0, dries=True)
    concrete = Concrete(strength=mix["fcm"], water=mix["w"])
    assert SHRINKAGE_LAWS["b3"].strain(concrete, drying, age + x) == approx(shrinkage, rel=1e-6)

    _, loaded = bar_in_oofem(tmp_path, "b3mat", mix, drying, age, stress=1, dries=True)
    ours = predicted(drying.conditions, **mix).compliance(x, age)
    assert ours[x <= 100] == approx((loaded - shrinkage)[x <= 100], rel=5e-3)


@pytest.mark.parametrize("drying", [Drying(humidity=0.5), Drying(humidity=0.5, size=20)])
def test_oofem_s_chain_ripples_round_our_drying_creep_to_its_end(drying, tmp_path):
    """OOFEM leaves the growth of the modulus out of q5, which shows in thin specimens."""
    mix, _, age = MIXES[0]
    half_time = 0.085 * drying.start**-0.08 * mix["fcm"] ** -0.25 * (1.15 * drying.size) ** 2
    late, dried = (np.sqrt(t / (4 + 0.85 * t)) for t in (607, drying.start + half_time))
    x, shrinkage = bar_in_oofem(tmp_path, "b3mat", mix, drying, age, stress=0, dries=True)
    _, loaded = bar_in_oofem(tmp_path, "b3mat", mix, drying, age, stress=1, dries=True)
    ours = predicted(drying.conditions, **mix, k_d=(late / dried) ** 0.6).compliance(x, age)
    assert np.sqrt(np.mean(((loaded - shrinkage) / ours - 1) ** 2)) < 5e-3


def test_drying_creep_keeps_its_digits_and_waits_for_the_drying():
    drying, time_constant = Drying(humidity=0.5, start=20.0), 200.0

    def pores(age):
        return 1 - 0.5 * np.tanh(np.sqrt(np.maximum(age - 20, 0) / time_constant))

    def ours(x, age):
        return drying_creep(Points(x, np.full(x.size, age)), drying, time_constant)

    x = np.array([0.0, 1.0, 12.9, 30.0, 1e4])
    for age in (7.0, 20.0, 100.0):
        plain = np.sqrt(np.exp(-8 * pores(age + x)) - np.exp(-8 * pores(age)))
        assert ours(x, age) == approx(plain, rel=1e-10, abs=0)
    # At first it grows with the root of the duration; the plain form is all rounding here.
    early = ours(np.array([1e-14, 1e-12]), 5e4)
    assert early[1] / early[0] == approx(10)


def test_the_three_modes_describe_one_concrete():
    conditions = Conditions(humidity=0.5, size=75, drying_age=7)
    truth, x = predicted(conditions, k_e=1.1, k_b=0.8, k_d=1.3), np.geomspace(0.01, 1000, 21)
    curves = [
        Curve(c.describe(), "creep", x, truth.under(c).compliance(x, 28), 28, conditions=c)
        for c in (SEALED, conditions)
    ]

    def fitted(mode):
        settings = FitSettings().with_model("b3", ModelSettings(options={"mode": mode}))
        return fit_model(curves, "b3", settings)

    for mode in ("fitted", "calibrated"):
        assert compliances(fitted(mode).parameters) == approx(compliances(truth.values), rel=1e-3)
    assert fitted("calibrated").parameters["k_b"] == approx(0.8)
    assert fitted("predicted").n_parameters == 0
    assert fitted("predicted").material().derived()["q1"][0] == approx(0.6 / 4734 / 38**0.5)


def test_a_prediction_names_a_mix_that_is_assumed_or_out_of_range():
    def cautions(**mix):
        return " ".join(remark_texts(B3.condition_remarks(predicted(SEALED, **mix).values, SEALED)))

    assert "usual mix" in cautions()
    assert "mix" not in cautions(c=360.0)
    assert "water-cement ratio of 0.3 is outside" in cautions(c=566.0, w=170.0)

"""The fitter against the obvious way with lmfit, and against pyvisco."""

import lmfit
import numpy as np

import creepfit_gui as creepfit
from benchmarks.common import Missing, measured, report, side_by_side
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.statistics import rms

_TAU = 10.0 ** np.arange(-2, 4)
_THETA = 10.0 ** np.arange(1, 4)


def _all_in_lmfit(model: str, curves: list[Curve]) -> float:
    """Every parameter free in lmfit's default method, bounded as ours are, in 1e-6/MPa.

    The guesses are the first reading for the spring, 1 for other amplitudes and 0.3 for exponents.
    """
    x = np.concatenate([curve.duration for curve in curves])
    y = np.concatenate([curve.value for curve in curves]) * 1e6
    age = np.concatenate([np.full(curve.duration.size, curve.age) for curve in curves])
    unknowns = lmfit.Parameters()
    unknowns.add("a0", y[0], min=0)
    units = [f"a{i}" for i in range(1, _TAU.size + 1)]
    aging = ["e1", "e2", "e3"] if model == "summation" else [f"b{i}" for i in range(1, 7)]
    for name in (*units, *aging, "f" if model == "summation" else "b0"):
        unknowns.add(name, 1.0, min=0)
    for name in "m" if model == "summation" else "pn":
        unknowns.add(name, 0.3, min=1e-9, max=1 if name == "m" else 3)

    def residual(parameters: lmfit.Parameters) -> Array:
        v = parameters.valuesdict()
        kelvin = -np.expm1(-x[:, None] / _TAU)
        a, b = np.array([v[name] for name in units]), np.array([v[name] for name in aging])
        if model == "summation":
            flow = age ** v["m"] * np.expm1(v["m"] * np.log1p(x / age)) / v["m"]
            return v["a0"] + np.exp(-age[:, None] / _THETA) @ b + v["f"] * flow + kelvin @ a - y
        return v["a0"] + v["b0"] * age ** -v["p"] + kelvin @ a + age ** -v["n"] * (kelvin @ b) - y

    with np.errstate(all="ignore"):
        return rms(lmfit.minimize(residual, unknowns).residual) / rms(y)


def against_lmfit() -> None:
    curves = creepfit.read(measured("concrete/kommendant.csv"))
    models = ("summation", "dirichlet")
    times = side_by_side(
        *(lambda m=m: creepfit.fit(curves, m) for m in models),
        *(lambda m=m: _all_in_lmfit(m, curves) for m in models),
        rounds=9,
    )
    errors = [(creepfit.fit(curves, m).rel_rms, _all_in_lmfit(m, curves)) for m in models]
    ratio = sum(times[2:]) / sum(times[:2])
    details = "; ".join(
        f"{m} {1e3 * times[k]:.1f} against {1e3 * times[k + 2]:.0f} ms, "
        f"error {errors[k][0]:.6f} against {errors[k][1]:.6f}"
        for k, m in enumerate(models)
    )
    met = ratio >= 20 and all(ours <= theirs * (1 + 1e-6) for ours, theirs in errors)
    report("All parameters in lmfit", f"{ratio:.0f} times faster ({details})", "20, no worse", met)


def against_pyvisco() -> None:
    path = measured("other/time_user_master.csv")
    try:
        import pyvisco
    except ImportError:
        raise Missing("it needs pyvisco 2.1.3") from None
    curves = creepfit.read(path)
    master, _ = pyvisco.load.user_master(path.read_bytes(), "time", 0, "E")
    master = pyvisco.master.smooth(master, 1)  # a window of 1 leaves the readings as they are
    fitted = {}

    def theirs() -> None:
        fitted["theirs"] = pyvisco.prony.fit_time(pyvisco.prony.discretize(master), master)

    def ours() -> None:
        fitted["ours"] = creepfit.fit(curves, "maxwell-chain", weights="uniform")

    our_time, their_time = side_by_side(ours, theirs)
    prony = fitted["theirs"]
    shares, times = (prony["df_terms"][name].to_numpy() for name in ("alpha_i", "tau_i"))
    t, y = master["t"].to_numpy(), master["E_relax"].to_numpy()
    error = rms(prony["E_0"] * pyvisco.prony.E_relax_norm(t, shares, times) - y) / rms(y)
    ratio, our_error = their_time / our_time, fitted["ours"].rel_rms
    figure = (
        f"{ratio:.0f} times faster ({1e3 * our_time:.1f} against {1e3 * their_time:.0f} ms, "
        f"error {our_error:.5f} against {error:.5f})"
    )
    report("Prony fit in pyvisco", figure, "50, no worse", ratio >= 50 and our_error <= error)


def default_comparison() -> None:
    curves = creepfit.read(measured("concrete/kommendant.csv"))
    (seconds,) = side_by_side(lambda: creepfit.compare(curves))
    report("Default comparison", f"{seconds:.2f} s", "about 0.5 s", seconds < 0.6)


def simulation_steps() -> None:
    from creepfit_gui.material.history import History
    from creepfit_gui.material.simulation import simulate
    from creepfit_gui.project.samples import sample_path

    material = creepfit.fit(
        creepfit.read(sample_path("three_ages.csv")), "solidification"
    ).material()

    def history(rows: int) -> History:
        age = np.linspace(28, 1028, rows)
        return History.of(age, strain=1e-4 * (1 + np.sin(age / 20)))

    short, long = history(10_000), history(100_000)
    steps = [simulate(material, h, every_step=True).age.size for h in (short, long)]
    few, many = side_by_side(
        lambda: simulate(material, short), lambda: simulate(material, long), rounds=3
    )
    figure = (
        f"{many / few:.1f} times ({steps[1]:,} steps in {many:.2f} s, {steps[0]:,} in {few:.2f} s)"
    )
    report("simulate, ten times the steps", figure, "12", many / few <= 12)


def _stepped_test(steps: int) -> Curve:
    """A double power law under a load that changes every eight days, read eight times in each."""
    starts, levels = 8.0 * np.arange(steps), 1 + 0.5 * np.sin(np.arange(steps))
    x = np.add.outer(starts, [0.01, 0.1, 0.5, 1, 2, 3, 5, 7.5]).ravel()
    value = np.zeros(x.size)
    for k, change in enumerate(np.diff(levels, prepend=0)):
        creep = (4 + 45 * (28 + starts[k]) ** (-1 / 3)) * (x[8 * k :] - starts[k]) ** 0.125
        value[8 * k :] += change * 1e-6 * (20 + creep)
    return Curve("steps", "creep", x, value, 28.0, load_steps=zip(starts, levels, strict=True))


def many_steps() -> None:
    tests = [_stepped_test(250)], [_stepped_test(1000)]
    few, many = side_by_side(*(lambda t=t: creepfit.compare(t) for t in tests), rounds=2)
    figure = f"{many / few:.1f} times (1000 steps in {many:.1f} s, 250 in {few:.1f} s)"
    report("Comparison, four times the load steps", figure, "6", many / few <= 6)

"""OOFEM: its input syntax, its own laws of creep, and creepfit's UMAT as its user material."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import PurePath
from string import Template

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Remark, Severity, caution
from creepfit_gui.export.chains import with_spring
from creepfit_gui.export.deck import CUBE, STRESS, step_ends
from creepfit_gui.export.declaration import RUN, AgingSupport, Format, Law, Request, usage_note
from creepfit_gui.export.material import ExportedShrinkage
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.export.own_laws import fit_law, fit_shrinkage_terms, note_fitted
from creepfit_gui.export.solvers.subroutine import (
    SOURCE,
    StartOfStep,
    card_law,
    make_card,
    subroutine_format,
)
from creepfit_gui.export.text import Units, floats, identifier, lines_of, number, without_comments
from creepfit_gui.material.material import Material
from creepfit_gui.mechanics.chains import kelvin_unit
from creepfit_gui.models.concrete import Concrete, Drying, drying_of, strength_of
from creepfit_gui.models.laws.b3 import compliances
from creepfit_gui.models.registry import find_model
from creepfit_gui.models.shrinkage import find_shrinkage_law

# The input syntax of OOFEM, and the one-element tests that its two formats share.

SOLVER = "OOFEM"
BEAMS = "Beam elements need a LayeredCS section; with SimpleCS the run stops."

_ANALYSIS = Template("""\
$name.out
Creep test of one element; the displacement of node 2 along x is the strain
StaticStructural nsteps $count nmodules 0 rtolf 1e-8 maxiter 200 prescribedTimes $count \\
$times
""")
_BAR = Template("""\
domain 1dTruss
OutputManager tstep_all dofman_all element_all
ndofman 2 nelem 1 ncrosssect 1 nmat 1 nbc 2 nic 0 nltf 1 nset 2
node 1 coords 3 0 0 0
node 2 coords 3 1 0 0
Truss1d 1 nodes 2 1 2 crossSect 1
SimpleCS 1 area 1 material 1
${record}BoundaryCondition 1 loadTimeFunction 1 dofs 1 1 values 1 0 set 1
NodalLoad 2 loadTimeFunction 1 dofs 1 1 components 1 $force set 2
ConstantFunction 1 f(t) 1
Set 1 nodes 1 1
Set 2 nodes 1 2
""")
_BRICK = Template("""\
domain 3d
OutputManager tstep_all dofman_all
ndofman 8 nelem 1 ncrosssect 1 nmat 1 nbc 4 nic 0 nltf 1 nset 4
${nodes}LSpace 1 nodes 8 5 8 7 6 1 4 3 2 crossSect 1
SimpleCS 1 material 1
${record}BoundaryCondition 1 loadTimeFunction 1 dofs 1 1 values 1 0 set 1
BoundaryCondition 2 loadTimeFunction 1 dofs 1 2 values 1 0 set 2
BoundaryCondition 3 loadTimeFunction 1 dofs 1 3 values 1 0 set 3
NodalLoad 4 loadTimeFunction 1 dofs 1 1 components 1 $force set 4
ConstantFunction 1 f(t) 1
Set 1 nodes 4 1 4 5 8
Set 2 nodes 4 1 2 5 6
Set 3 nodes 4 1 2 3 4
Set 4 nodes 4 2 3 6 7
""")


def continued(lines: list[str]) -> str:
    """The rest of a record, over several lines."""
    return " \\\n".join(f"  {line}" for line in lines)


def record_number(request: Request) -> int:
    return 1 if request.options.deck else request.options.number


def bar_test(request: Request, record: str) -> str:
    force = number(STRESS / request.units.mpa)
    return _analysis(request) + _BAR.substitute(record=record, force=force)


def brick_test(request: Request, record: str) -> str:
    nodes = "".join(f"node {k} coords 3 {x} {y} {z}\n" for k, (x, y, z) in enumerate(CUBE, 1))
    force = number(STRESS / request.units.mpa / 4)
    return _analysis(request) + _BRICK.substitute(nodes=nodes, record=record, force=force)


def _analysis(request: Request) -> str:
    times = step_ends(request, 10) / request.units.days
    return _ANALYSIS.substitute(
        name=identifier(request.options.name),
        count=times.size,
        times=continued(lines_of(times, 4, " ")),
    )


def record_words(text: str, names: tuple[str, ...]) -> list[str]:
    """The words of the first record that has one of these names."""
    records = "\n".join(without_comments(text, "#")).replace("\\\n", " ").splitlines()
    return next(words for words in map(str.split, records) if words and words[0] in names)


# OOFEM's `mps`: solidification theory, with the chain that OOFEM builds for it.

Keys = dict[str, float]

_LEAST_Q2 = 1e-9
"""The least q2, as a share of the largest q. With q2 = 0 OOFEM gives NaN and reports success."""


def _of_solidification(material: Material) -> list[float] | None:
    values = material.own_values
    if (values["m"], values["n"]) != (0.5, 0.1):
        return None
    return [values[name] for name in ("q1", "q2", "q3", "q4")]


def _of_b3(material: Material) -> list[float] | None:
    if material.conditions.is_drying is not False:
        return None
    return list(compliances(material.own_values, material.conditions))[:4]


# The models that can be this law as they stand, and their q1 to q4 [1/MPa] if they are.
_OWN_AMPLITUDES: dict[str, Callable[[Material], list[float] | None]] = {
    "solidification": _of_solidification,
    "b3": _of_b3,
}


def time_of_interest(request: Request) -> tuple[float, float]:
    """The durations [d] that OOFEM's chain must span. It is poor near its ends, so they lie a
    factor of ten in time outside the range."""
    return request.span[0] / 10, request.span[1] * 10


def clock_keys(request: Request, *, per_day: float, timefactor: float) -> Keys:
    begin, end = time_of_interest(request)
    return {
        "timefactor": timefactor,
        "relMatAge": request.age * per_day,
        "begOfTimeOfInterest": begin * per_day,
        "endOfTimeOfInterest": end * per_day,
    }


def _creep_terms(x: Array, age: float, interest: Sequence[float], day: float = 1.0) -> list[Array]:
    """The terms of q2, q3 and q4 as OOFEM computes them, which is not quite the theory's.

    It replaces ln(1 + (x/λ₀)^0.1) by a spring and a Kelvin unit for each factor of ten in time,
    from the spectrum of second order, and multiplies their rates by q2 √(λ₀/t) + q3.
    """
    from scipy.special import erfcx

    first = 0.3 * interest[0]
    count = max(int(np.floor(np.log10(0.5 * interest[1] / first))) + 2, 1)
    tau = first * 10.0 ** np.arange(count)
    z, z0 = (2 * tau / day) ** 0.1, (2 * first / (np.sqrt(10) * day)) ** 0.1
    spring = np.log1p(z0) - z0 / (10 * (1 + z0))
    units = np.log(10) * z * (0.9 + z) / (10 * (1 + z) ** 2)
    units[-1] *= 1.2
    tau, x_column = 1.35 * tau, x[:, None]
    # ∫ from 0 to x of √(λ₀/(t' + s)) dK(s, τ)
    aged = np.sqrt(np.pi * day / tau) * (
        erfcx(np.sqrt(age / tau)) - np.exp(-x_column / tau) * erfcx(np.sqrt((age + x_column) / tau))
    )
    return [
        spring * np.sqrt(day / age) + aged @ units,
        spring + kelvin_unit(x_column, tau) @ units,
        np.log1p(x / age),
    ]


def _amplitudes(request: Request, remarks: list[Remark]) -> Array:
    material = request.material
    own = _OWN_AMPLITUDES.get(material.model.id)
    if own is not None and material.runs_in_real_time and (q := own(material)) is not None:
        return np.array(q)
    note_fitted(request, remarks, "OOFEM's solidification law (m = 0.5, n = 0.1)")
    return fit_law(request, lambda _, x, age: _creep_terms(x, age, time_of_interest(request)))[1]


def mps_keys(request: Request, remarks: list[Remark]) -> Keys:
    q, units = _amplitudes(request, remarks), request.units
    if not q[1:3].any():  # otherwise the chain's own spring is the elastic part
        q[0] = with_spring(q[0], request, remarks)
    if q[1] < _LEAST_Q2 * q.max():
        q[1] = _LEAST_Q2 * q.max()
        remarks.append(
            usage_note("q2 is zero, on which OOFEM fails silently, so it is given a floor.")
        )
    keys = {
        "n": request.options.poisson,
        "mode": 1,
        **{f"q{k}": value * units.mpa for k, value in enumerate(q, 1)},
        "CoupledAnalysisType": 0,
        "lambda0": 1 / units.days,
        **clock_keys(request, per_day=1 / units.days, timefactor=1),
    }
    if request.shrinkage is not None:
        keys |= _shrinkage_keys(request.shrinkage, units)
        remarks.append(
            usage_note(
                "The keys b4_... are OOFEM's curve of autogenous shrinkage, here fitted to all the "
                "member's shrinkage. They overrule w/c and a/c, which must stay."
            )
        )
    return keys


def _b4_share(ages: Array, time: float, alpha: float, exponent: float) -> Array:
    """[1 + (τ/t)^α]^r, the development of autogenous shrinkage in model B4."""
    return np.exp(exponent * np.logaddexp(0.0, alpha * np.log(time / ages)))


def _shrinkage_keys(shrinkage: ExportedShrinkage, units: Units) -> Keys:
    def since_start(shapes: Array) -> list[Array]:
        share = _b4_share(shrinkage.ages, shapes[0], shapes[1], -shapes[2])
        return [share - share[0]]

    starts = product((10.0, 100.0, 1e3, 1e4), (0.5, 1.0, 2.0), (0.1, 0.5, 2.0))
    (time, alpha, exponent), (final,) = fit_shrinkage_terms(
        shrinkage.during_run(), since_start, starts
    )
    return {
        "b4_cem_type": 0,
        "w/c": 0.38,
        "a/c": 6,
        "b4_eps_au_infty": final,
        "b4_tau_au": time / units.days,
        "b4_alpha": alpha,
        "b4_r_t": -exponent,
    }


def mps_law(keys: Mapping[str, float], units: Units, start: float) -> Law:
    """The law that OOFEM makes of an `mps` record, whose `keys` are given in lower case."""

    def own_age(age: Array | float) -> Array:
        return keys["relmatage"] + np.subtract(age, start) / units.days

    def creep(x: Array, age: float) -> Array:
        interest = keys["begoftimeofinterest"], keys["endoftimeofinterest"]
        terms = _creep_terms(x / units.days, float(own_age(age)), interest, keys["lambda0"])
        return (keys["q1"] + np.dot([keys["q2"], keys["q3"], keys["q4"]], terms)) / units.mpa

    def shrinkage(ages: Array) -> Array:
        at = own_age(np.append(start, ages))
        share = _b4_share(at, keys["b4_tau_au"], keys["b4_alpha"], keys["b4_r_t"])
        return keys["b4_eps_au_infty"] * (share[1:] - share[0])

    return Law(creep=creep, shrinkage=shrinkage if "b4_cem_type" in keys else None)


# OOFEM's own laws. No record takes a free chain, so a model that it lacks becomes `mps`.

_EUROCODE = "ec2-2004"
_PLAIN_EUROCODE = {"k_e": 1.0, "k_c": 1.0, "k_d": 1.0, "k_t": 1.0, "alpha": 0.0, "s": 0.25}
"""The parameters that give the Eurocode's unfitted prediction for normal cement."""
_LARGEST_EXPONENT = 0.45
"""The limit on the exponent of doublepowerlaw, which OOFEM takes for the Poisson ratio too."""


@dataclass(frozen=True)
class _MaterialRecord:
    """One of OOFEM's laws: how its keys are written and read, and which materials suit it."""

    name: str
    keys: Callable[[Request, list[Remark]], Keys]
    law: Callable[[Mapping[str, float], Units, float], Law]
    suits: Callable[[Material], bool] = lambda material: True


def _suits_double_power(material: Material) -> bool:
    values = material.own_values
    return values["a"] + values["b"] > 0 and values["n"] < _LARGEST_EXPONENT


def _double_power_keys(request: Request, remarks: list[Remark]) -> Keys:
    """The keys of J = (1 + fi1 (t'^−m + alpha) xⁿ)/(1.5 e28), whose times are always in days."""
    values, units = request.material.own_values, request.units
    remarks.append(
        caution(
            "poisson-overruled",
            "OOFEM's doublepowerlaw has one key, n, for the exponent and the Poisson ratio, so the "
            f"Poisson ratio is {values['n']:.3g}, not {request.options.poisson:g}. Bars are right. "
            + ("For other elements, " + option("native", False))
            + " fits the mps law, which keeps the Poisson ratio.",
        )
    )
    spring, lasting, aging = with_spring(values["a0"], request, remarks), values["a"], values["b"]
    return {
        "n": values["n"],
        "e28": 1 / (1.5 * spring * units.mpa),
        "fi1": (aging or lasting) / spring,
        "m": values["m"] if aging else 0.0,
        "alpha": lasting / aging if aging else 0.0,
        **clock_keys(request, per_day=1.0, timefactor=1 / units.days),
    }


def _double_power_law(keys: Mapping[str, float], units: Units, start: float) -> Law:
    clock = 1 / (units.days * keys["timefactor"])

    def creep(x: Array, age: float) -> Array:
        aging = (keys["relmatage"] + (age - start) * clock) ** -keys["m"] + keys["alpha"]
        coefficient = keys["fi1"] * aging * (x * clock) ** keys["n"]
        return (1 + coefficient) / (1.5 * keys["e28"] * units.mpa)

    return Law(creep=creep)


def _suits_eurocode(material: Material) -> bool:
    """Whether OOFEM's Eurocode law is this material. OOFEM takes no fitted factors, and does not
    adjust the age for the cement."""
    values = material.own_values
    is_plain = all(values.get(name, value) == value for name, value in _PLAIN_EUROCODE.items())
    return is_plain and not material.conditions.is_sealed


def _eurocode_keys(request: Request, remarks: list[Remark]) -> Keys:
    material, units = request.material, request.units
    drying = drying_of(material.values, material.conditions) or Drying()
    return {
        "n": request.options.poisson,
        "fcm28": strength_of(material.values, material.conditions) / units.mpa,
        "stiffnessFactor": 1e6 * units.mpa,
        "h0": drying.size,
        "henv": drying.humidity,
        "cemType": 2,
        "shType": 0 if request.shrinkage is None else 1,
        "t0": drying.start / units.days,
        **clock_keys(request, per_day=1 / units.days, timefactor=1 / units.days),
    }


def _eurocode_law(keys: Mapping[str, float], units: Units, start: float) -> Law:
    clock = 1 / (units.days * keys["timefactor"])
    first_age = keys["relmatage"] / keys["timefactor"]
    strength = keys["fcm28"] * keys["stiffnessfactor"] / 1e6
    drying = Drying(humidity=keys["henv"], size=keys["h0"], start=keys["t0"] / keys["timefactor"])
    stand_ins = {"fcm": strength, "RH": 100 * drying.humidity, "h0": drying.size}
    material = Material(find_model(_EUROCODE), _PLAIN_EUROCODE | stand_ins)

    def creep(x: Array, age: float) -> Array:
        in_mpa = material.kernel(x * clock, first_age + (age - start) * clock)
        return in_mpa * keys["stiffnessfactor"] / (1e6 * units.mpa)

    def shrinkage(ages: Array) -> Array:
        at = first_age + np.append(0.0, ages - start) * clock
        strain = find_shrinkage_law(_EUROCODE).strain(Concrete(strength=strength), drying, at)
        return strain[1:] - strain[0]

    return Law(creep=creep, shrinkage=shrinkage if keys["shtype"] else None)


_MPS = _MaterialRecord("mps", mps_keys, mps_law)
_OWN_RECORDS = {
    "double-power": _MaterialRecord(
        "doublepowerlaw", _double_power_keys, _double_power_law, _suits_double_power
    ),
    _EUROCODE: _MaterialRecord("ec2creepmat", _eurocode_keys, _eurocode_law, _suits_eurocode),
}


def _has_model(material: Material, options: ExportOptions, age: float) -> bool:
    record = _OWN_RECORDS.get(material.model.id)
    return record is not None and material.runs_in_real_time and record.suits(material)


def _write(request: Request, remarks: list[Remark]) -> str:
    record = _OWN_RECORDS[request.material.model.id] if request.native else _MPS
    if request.native:
        remarks.append(
            caution(
                "solver-chain-error",
                f"OOFEM turns {record.name} into a chain of its own, which adds an error of up to "
                "about 2 % that reading the text back cannot see.",
            )
        )
    keys = {"d": 0.0, "talpha": request.options.expansion or 0.0} | record.keys(request, remarks)
    pairs = " ".join(f"{key} {number(value)}" for key, value in keys.items())
    remarks.append(
        usage_note(
            "Set the density d if you need it. After each change of load, start with a very short "
            f"step and take ten steps for each factor of ten in time. {BEAMS}"
        )
    )
    line = f"{record.name} {record_number(request)} {pairs}\n"
    return bar_test(request, line) if request.options.deck else line


def _read(text: str, units: Units, start: float) -> Law:
    records = {record.name: record for record in (_MPS, *_OWN_RECORDS.values())}
    name, _, *words = record_words(text, tuple(records))
    keys = {key.lower(): float(value) for key, value in zip(words[::2], words[1::2], strict=True)}
    return records[name].law(keys, units, start)


OOFEM = Format(
    id="oofem",
    name="OOFEM, built-in laws",
    solver=SOLVER,
    suffix=".in",
    verified=RUN,
    comment="#",
    write=_write,
    read=_read,
    aging=AgingSupport.OWN_LAW,
    kind="creep",
    takes=("poisson", "deck", "number", "shrinkage", "expansion"),
    has_model=_has_model,
)


# creepfit's subroutine in OOFEM, as its `AbaqusUserMaterial`.

_RECORD = "AbaqusUserMaterial"
_LIBRARY = f"{PurePath(SOURCE).stem}.so"


def _write_umat(request: Request, remarks: list[Remark]) -> str:
    card = make_card(request, remarks, StartOfStep.OOFEM)
    remarks += [
        usage_note("Compile the subroutine in the folder of the run:"),
        usage_note(f"gfortran -shared -fPIC {SOURCE} -o {_LIBRARY}"),
        usage_note("Use StaticStructural, and set the density d if you need it."),
        usage_note(
            f"{BEAMS} Its layers give a user material a false strain through the Poisson ratio, "
            + ("so for beams export with " + option("poisson", 0) + ".")
        ),
        usage_note(
            "OOFEM passes the end of the step where Abaqus passes its start. These constants say "
            "so; those written for another solver would give wrong stresses here."
        ),
    ]
    severity = Severity.CAUTION if request.options.expansion is not None else Severity.INFORMATION
    remarks.append(
        Remark(
            "oofem-eigenstrain",
            severity,
            "OOFEM ignores temperature loads and eigenstrains on a user material, and gives no "
            "warning. For thermal strain, append a temperature profile to the constants; the "
            f"head of {SOURCE} says how.",
        )
    )
    record = (
        f'{_RECORD} {record_number(request)} d 0 umat "./{_LIBRARY}" '
        f"numState {card.state_variables} properties {card.constants.size} \\\n"
        f"{continued(lines_of(card.constants, 4, ' '))}\n"
    )
    return brick_test(request, record) if request.options.deck else record


def _read_umat(text: str, units: Units, start: float) -> Law:
    words = record_words(text, (_RECORD,))
    count, *constants = words[words.index("properties") + 1 :]
    return card_law(floats(constants[: int(count)]), units, start)


OOFEM_UMAT = subroutine_format(
    id="oofem-umat",
    name="OOFEM, UMAT with aging",
    solver=SOLVER,
    suffix=".in",
    verified=RUN,
    comment="#",
    write=_write_umat,
    read=_read_umat,
    takes=("poisson", "deck", "number", "tolerance", "shrinkage", "expansion"),
)

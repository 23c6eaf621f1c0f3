"""OpenSees, in Python and in Tcl: a uniaxial Maxwell chain, or TDConcrete for the design codes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from string import Template

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.export.chains import as_maxwell, chain_law, solver_chain
from creepfit_gui.export.deck import STRESS, mean_stiffness, step_ends
from creepfit_gui.export.declaration import RUN, Format, Law, Request, usage_note
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.export.own_laws import fit_law, fit_shrinkage_terms, note_fitted
from creepfit_gui.export.text import Units, floats, real, rows_of, without_comments
from creepfit_gui.material.material import Material
from creepfit_gui.mechanics.chains import MaxwellChain
from creepfit_gui.models.concrete import strength_of
from creepfit_gui.models.eurocode import mean_tensile_strength
from creepfit_gui.models.laws.codes import mc_2010_drying_time

# OpenSees's TDConcrete and TDConcreteMC10, for the laws of the design codes.
#
# Both count in days, take the domain's time for the age, and keep one elastic modulus.

_ACI, _MC10 = "TDConcrete", "TDConcreteMC10"
_YOUNGEST = 2.0
"""The least age at loading [d]. Younger concrete takes no stress in these materials."""
_SOFTENING = 0.4
"""The usual exponent of tension stiffening; it has no effect before cracking."""
_DRYING_TIMES = (10.0, 100.0, 1e3, 1e4)
"""The starting values [d] of the search for the time constant of shrinkage."""


def _aci_term(x: Array, relative_age: float, psi: float, d: float) -> Array:
    return relative_age**-0.118 * x**psi / (d + x**psi)


def _mc10_terms(times: Sequence[float] | Array, x: Array, age: float, cement: float) -> list[Array]:
    """Basic and drying creep (fib Model Code 2010, clause 5.1.9.4.3) with free time constants."""
    adjusted = age * (1 + 9 / (2 + age**1.2)) ** cement
    exponent = 1 / (2.3 + 3.5 / np.sqrt(adjusted))
    return [
        np.log1p((30 / adjusted + 0.035) ** 2 * x / times[0]),
        (x / (times[1] + x)) ** exponent / (0.1 + adjusted**0.2),
    ]


def _dried_share(name: str, ages: Array, start: float, time: float) -> Array:
    drying = np.maximum(ages - start, 0.0)
    share = drying / (time + drying)
    return share if name == _ACI else np.sqrt(share)


def _shrinkage(name: str, request: Request) -> tuple[float, float, float]:
    """The start [d], the final value and the time constant [d] of the material's drying term.

    It stands for all shrinkage during the run. What came before must stay out: OpenSees would
    apply that in one step, which cracks the concrete. It also makes any swelling a shortening.
    """
    if request.shrinkage is None:
        return request.age, 0.0, 1.0
    ages, start = request.shrinkage.ages, max(request.shrinkage.member.start, request.age)
    (delay, time), (final,) = fit_shrinkage_terms(
        request.shrinkage.during_run(),
        lambda shapes: [_dried_share(name, ages, start + shapes[0], shapes[1])],
        product((1e-3, 1.0), _DRYING_TIMES),
    )
    return start + delay, min(final, 0.0), time


def _aci_arguments(request: Request, remarks: list[Remark]) -> list[float]:
    """TDConcrete's arguments Ec, beta, tD, epsshu, psish, tcr, phiu, psi, d and tcast."""
    material, age, values = request.material, request.age, request.material.own_values
    elastic = float(material.compliance(0.0, age))
    psi, d = values["psi"], 10 * values["k_t"] ** values["psi"]
    ultimate = (float(material.compliance(1.0, age)) / elastic - 1) * (d + 1)
    modulus = 1 / (elastic * request.units.mpa)
    return [modulus, _SOFTENING, *_shrinkage(_ACI, request), age, ultimate, psi, d, 0.0]


def _mc10_arguments(request: Request, times: Array, amplitudes: Array) -> list[float]:
    """TDConcreteMC10's arguments Ec, Ecm, beta, tD, epsba, epsbb, epsda, epsdb, phiba, phibb,
    phida, phidb, tcast and cem."""
    spring, basic, drying = amplitudes
    modulus = 1 / (spring * request.units.mpa)
    creep = [basic / spring, times[0], drying / spring, times[1]]
    cement = request.material.own_values["alpha"]
    start, final, time = _shrinkage(_MC10, request)
    return [modulus, modulus, _SOFTENING, start, 0.0, 1.0, final, time, *creep, 0.0, cement]


def _own_mc10(request: Request, remarks: list[Remark]) -> list[float]:
    material, age, day = request.material, request.age, np.ones(1)
    values = material.own_values
    times = np.array([values["k_t"], mc_2010_drying_time(values, material.conditions)])
    parts, (basic, drying) = material.parts(day, age), _mc10_terms(times, day, age, values["alpha"])
    amplitudes = np.concatenate([parts.elastic, parts.delayed / basic, parts.drying / drying])
    return _mc10_arguments(request, times, amplitudes)


def _fitted_mc10(request: Request, remarks: list[Remark]) -> list[float]:
    # With one elastic modulus only the first age can be right, so the others must not spoil it.
    first, values = replace(request, ages=(request.age,)), request.material.own_values
    note_fitted(first, remarks, "the law of Model Code 2010")
    scan = values["k_t"] * np.geomspace(1e-2, 1e4, 7)
    times, amplitudes = fit_law(
        first,
        lambda times, x, age: _mc10_terms(times, x, age, values["alpha"]),
        product(scan, scan),
        least_spring=float(request.material.compliance(0.0, request.age)),
    )
    return _mc10_arguments(request, times, amplitudes)


# The material that each model becomes, and its arguments after the two strengths.
_MATERIALS: dict[str, tuple[str, Callable[[Request, list[Remark]], list[float]]]] = {
    "aci-209": (_ACI, _aci_arguments),
    "mc-2010": (_MC10, _own_mc10),
    "ec2-2004": (_MC10, _fitted_mc10),
    "ceb-1990": (_MC10, _fitted_mc10),
}


def has_code_law(material: Material, options: ExportOptions, age: float) -> bool:
    return (
        material.model.id in _MATERIALS
        and options.time_unit == "d"
        and age >= _YOUNGEST
        and material.runs_in_real_time
        and float(material.compliance(0.0, age)) > 0
    )


def explain_chain(request: Request, remarks: list[Remark]) -> None:
    """Remark on why a design code's model is written as a chain and not as TDConcrete."""
    if request.material.model.id in _MATERIALS and request.options.native:
        remarks.append(
            usage_note(
                "TDConcrete is not used, because it needs times in days, an elastic part, loading "
                f"at {_YOUNGEST:g} d or later, and the code's law at its reference temperature."
            )
        )


def code_material(request: Request, remarks: list[Remark]) -> tuple[str, list[float]]:
    """The name of the material, and its arguments after the tag."""
    material, units = request.material, request.units
    strength = strength_of(material.values, material.conditions)
    tensile = mean_tensile_strength(strength) / units.mpa
    remarks += [
        usage_note(
            f"The domain's time is the age in days: call setTime({request.age:g}) and setCreep(1) "
            "before loading. The elastic modulus stays that of this age. The material cracks at "
            f"{tensile:.3g} {units.stress}, a tensile strength estimated from fcm and not fitted."
        ),
        usage_note(
            "OpenSees keeps this material's history in single precision, for at most 5000 steps. "
            "Late in a run, a step of zero length can fail unless the age is a whole number of "
            "days."
        ),
    ]
    if request.shrinkage is not None:
        remarks.append(
            usage_note("A step in which the concrete shrinks by 1e-4 or more can crack it.")
        )
    name, arguments = _MATERIALS[material.model.id]
    return name, [-strength / units.mpa, tensile, *arguments(request, remarks)]


def code_law(name: str, arguments: Array, units: Units) -> Law:
    return _aci_law(arguments, units) if name == _ACI else _mc10_law(arguments, units)


def _aci_law(arguments: Array, units: Units) -> Law:
    modulus, _, start, final, time, reference, ultimate, psi, d, cast = arguments[2:]

    def creep(x: Array, age: float) -> Array:
        coefficient = ultimate * _aci_term(x, (age - cast) / reference, psi, d)
        return (1 + coefficient) / (modulus * units.mpa)

    def shrinkage(ages: Array) -> Array:
        return final * _dried_share(_ACI, ages, start, time)

    return Law(creep=creep, shrinkage=shrinkage if final else None)


def _mc10_law(arguments: Array, units: Units) -> Law:
    elastic_modulus, creep_modulus = arguments[2:4] * units.mpa
    start, final, drying_time = arguments[[5, 8, 9]]
    amplitudes, times, cement = arguments[[10, 12]], arguments[[11, 13]], arguments[15]

    def creep(x: Array, age: float) -> Array:
        coefficient = amplitudes @ _mc10_terms(times, x, age, cement)
        return 1 / elastic_modulus + coefficient / creep_modulus

    def shrinkage(ages: Array) -> Array:
        return final * _dried_share(_MC10, ages, start, drying_time)

    return Law(creep=creep, shrinkage=shrinkage if final else None)


# The Maxwell chain, and the commands in Python and in Tcl.
#
# A Kelvin chain cannot be used: its dashpots act on a strain rate, which is zero in a static
# analysis.

Command = tuple[str | int | float, ...]

_TAGS_PER_MATERIAL = 1000


@dataclass(frozen=True)
class _Language:
    """How Python or Tcl spells an OpenSees command, and the loop that runs the test."""

    preamble: str
    call: str
    separator: str
    quote: str
    loop: Template

    def line(self, command: Command) -> str:
        name, *arguments = command
        words = self.separator.join(map(self._word, arguments))
        return self.call.format(name, words).rstrip() + "\n"

    def _word(self, argument: str | int | float) -> str:
        if isinstance(argument, str):
            return f"{self.quote}{argument}{self.quote}"
        return real(argument) if isinstance(argument, float) else str(argument)


_PYTHON = _Language(
    "import openseespy.opensees as ops\n\n",
    "ops.{}({})",
    ", ",
    '"',
    Template("""\
done = 0.0
for duration in [
$times
]:
    steps = $steps if duration else 1
    ops.integrator("LoadControl", (duration - done) / steps)
    if ops.analyze(steps) != 0:
        raise RuntimeError(f"no convergence at {duration}")
    done = duration
    print(duration, ops.nodeDisp(2, 1))
"""),
)
_TCL = _Language(
    "",
    "{} {}",
    " ",
    "",
    Template("""\
set done 0.0
foreach duration {
$times
} {
    set steps [expr {$$duration > 0 ? $steps : 1}]
    integrator LoadControl [expr {($$duration - $$done) / $$steps}]
    if {[analyze $$steps] != 0} {error "no convergence at $$duration"}
    set done $$duration
    puts "$$duration [nodeDisp 2 1]"
}
"""),
)


def _chain_commands(request: Request, remarks: list[Remark]) -> list[Command]:
    chain, units = as_maxwell(solver_chain(request, remarks)), request.units
    parts: list[Command] = [("Elastic", chain.long_term / units.mpa)] if chain.long_term else []
    for modulus, time in zip(chain.moduli / units.mpa, chain.times / units.days, strict=True):
        parts.append(("Maxwell", modulus, modulus * time, 1.0, 1.0))  # takes a true viscosity
    own = request.options.number
    tags = [own * _TAGS_PER_MATERIAL + k for k in range(1, len(parts) + 1)]
    explain_chain(request, remarks)
    remarks.append(
        usage_note(
            f"Use uniaxial material {own}; tags {tags[0]} to {tags[-1]} are its parts. Time is the "
            "LoadControl increment: apply loads with a Constant series in a step of zero length. "
            "Creep needs many steps, such as 100 for each factor of ten in time."
        )
    )
    if chain.instant_modulus > 20 * chain.relaxation(request.span[0]):
        remarks.append(
            caution(
                "fast-units",
                "Most of the stiffness relaxes before the range starts. In OpenSees a unit that is "
                "faster than the step still resists with half its stiffness, so creep will come "
                "out far too small. Start the range later ("
                + option("from_duration")
                + "), or use another solver.",
            )
        )
    return [
        *(
            ("uniaxialMaterial", part[0], tag, *part[1:])
            for tag, part in zip(tags, parts, strict=True)
        ),
        ("uniaxialMaterial", "Parallel", own, *tags),
    ]


def _test_deck(request: Request, material: Sequence[Command]) -> list[Command]:
    """The commands that set up the one-element creep test of this material."""
    stress = STRESS / request.units.mpa
    clock: list[Command] = [("setTime", request.age), ("setCreep", 1)] if request.native else []
    return [
        ("wipe",),
        ("model", "basic", "-ndm", 1, "-ndf", 1),
        *material,
        ("node", 1, 0.0),
        ("node", 2, 1.0),
        ("fix", 1, 1),
        ("element", "truss", 1, 1, 2, 1.0, request.options.number),
        ("timeSeries", "Constant", 1),
        ("pattern", "Plain", 1, 1),
        ("load", 2, stress),
        ("constraints", "Plain"),
        ("numberer", "Plain"),
        ("system", "FullGeneral"),
        ("test", "NormUnbalance", 1e-8 * abs(stress), 500),
        ("algorithm", "KrylovNewton"),
        ("integrator", "LoadControl", 0.0),
        ("analysis", "Static"),
        *clock,
    ]


def _write(language: _Language, request: Request, remarks: list[Remark]) -> str:
    if request.native:
        name, arguments = code_material(request, remarks)
        commands: list[Command] = [("uniaxialMaterial", name, request.options.number, *arguments)]
    else:
        commands = _chain_commands(request, remarks)
    if not request.options.deck:
        return language.preamble + "".join(map(language.line, commands))
    text = language.preamble + "".join(map(language.line, _test_deck(request, commands)))
    if language is _TCL:  # where loads belong to the body of their pattern
        text = re.sub(r"(pattern .*)\n(load .*)", r"\1 {\n    \2\n}", text)
    # The Maxwell unit is of first order in the step, while TDConcrete sums its whole history.
    steps = 1 if request.native else 250
    ends = step_ends(request, 4) / request.units.days
    rows = rows_of([real(time, 7) for time in (0.0, *ends)], 5)
    lines = [f"    {language.separator.join(row)}{language.separator}".rstrip() for row in rows]
    return text + language.loop.substitute(times="\n".join(lines), steps=steps)


def _read(text: str, units: Units, start: float) -> Law:
    materials = {}
    for line in without_comments(text, "#"):
        words = re.findall(r"[\w.+-]+", line.removeprefix("ops."))
        if words[:1] == ["uniaxialMaterial"]:
            materials[int(words[2])] = (words[1], floats(words[3:]))
    name, arguments = list(materials.values())[-1]
    if name != "Parallel":
        return code_law(name, arguments, units)
    parts = [materials[int(tag)] for tag in arguments]
    long_term = sum(values[0] for kind, values in parts if kind == "Elastic")
    maxwell = np.array([values for kind, values in parts if kind == "Maxwell"]).reshape(-1, 4)
    stiffness, viscosity, exponent, length = maxwell.T
    times = viscosity / (stiffness * length**exponent)
    chain = MaxwellChain(long_term * units.mpa, times * units.days, stiffness * units.mpa)
    return replace(chain_law(chain), stepped=partial(mean_stiffness, chain))


_opensees = partial(
    Format,
    comment="#",
    read=_read,
    solver="OpenSees",
    takes=("deck", "number", "tolerance", "match", "shrinkage"),
    has_model=has_code_law,
    time_is_age=True,
)
PYTHON = _opensees(
    id="opensees",
    name="OpenSees, Python",
    suffix=".py",
    verified=RUN,
    write=partial(_write, _PYTHON),
)
TCL = _opensees(
    id="opensees-tcl",
    name="OpenSees, Tcl",
    suffix=".tcl",
    verified="read by Tcl, and its commands run in OpenSeesPy",
    write=partial(_write, _TCL),
)

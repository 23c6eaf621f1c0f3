"""MOOSE: its input syntax, its Kelvin and Maxwell chains, and creepfit's UMAT as a plugin."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from string import Template

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Remark
from creepfit_gui.export.chains import RATIO_DIGITS, as_kelvin, as_maxwell, chain_law, solver_chain
from creepfit_gui.export.deck import STRESS, backward_euler, step_ends
from creepfit_gui.export.declaration import PARSED, Format, Law, Request, usage_note
from creepfit_gui.export.solvers.subroutine import SOURCE, card_law, make_card, subroutine_format
from creepfit_gui.export.text import Units, floats, identifier, number, rows_of, without_comments
from creepfit_gui.mechanics.chain_fitting import Chain
from creepfit_gui.mechanics.chains import KelvinChain, MaxwellChain

# The input syntax of MOOSE and its applications, and the test that their materials share.

SOLVER = "MOOSE and BlackBear"

_PLUGIN = Template("""\
[Materials]
  [$name]
$keys
  []
[]
""")

_CHAIN = Template("""\
[Materials]
  [$name]
$keys
  []
  [${name}_stress]
    type = ComputeLinearViscoelasticStress
  []
[]
[UserObjects]
  [${name}_update]
    type = LinearViscoelasticityManager
    viscoelastic_model = $name
  []
[]
""")

_SYMMETRY = Template("""\
  [symmetry_$axis]
    type = DirichletBC
    variable = disp_$axis
    boundary = $side
    value = 0
  []
""")

_DECK = Template("""\
[GlobalParams]
  displacements = 'disp_x disp_y disp_z'
[]
[Mesh]
  type = GeneratedMesh
  dim = 3
[]
[Physics]
  [SolidMechanics]
    [QuasiStatic]
      [all]
        strain = SMALL
        incremental = $incremental
        add_variables = true
        generate_output = 'strain_xx'
      []
    []
  []
[]
[BCs]
$symmetry  [load]
    type = NeumannBC
    variable = disp_x
    boundary = right
    value = $stress
  []
[]
$material[Postprocessors]
  [strain]
    type = ElementAverageValue
    variable = strain_xx
  []
[]
[Executioner]
  type = Transient
  petsc_options_iname = '-pc_type'
  petsc_options_value = 'lu'
  nl_abs_tol = $tolerance
  dtmin = $least_step
  timestep_tolerance = $least_step
  end_time = $end
  [TimeStepper]
    type = LogConstantDT
    first_dt = $first
    log_dt = 0.02
  []
[]
[Outputs]
  csv = true
[]
""")


def vector(values: Iterable[float], digits: int = 10) -> str:
    rows = rows_of([number(value, digits) for value in values], 4)
    return "'" + "\n      ".join(" ".join(row) for row in rows) + "'"


def chain_input(request: Request, remarks: list[Remark], keys: Mapping[str, str]) -> str:
    """The input for a viscoelastic material, with its stress object and its manager."""
    remarks.append(
        usage_note(
            "Use small total strain (strain = SMALL) and add no elasticity tensor. Leave "
            "solve_type unset: the Jacobian is the instantaneous stiffness, so NEWTON converges "
            "slowly."
        )
    )
    return _material_input(request, _CHAIN, keys, incremental=False)


def _plugin_input(request: Request, keys: Mapping[str, str]) -> str:
    return _material_input(request, _PLUGIN, keys, incremental=True)


def _material_input(
    request: Request, block: Template, keys: Mapping[str, str], *, incremental: bool
) -> str:
    """The `block` with its keys filled in, inside a test deck if that is asked for."""
    lines = "\n".join(f"    {key} = {value}" for key, value in keys.items())
    material = block.substitute(name=identifier(request.options.name), keys=lines)
    if not request.options.deck:
        return material
    stress, times = STRESS / request.units.mpa, step_ends(request, 1) / request.units.days
    sides = {"x": "left", "y": "bottom", "z": "back"}
    return _DECK.substitute(
        symmetry="".join(_SYMMETRY.substitute(axis=a, side=side) for a, side in sides.items()),
        incremental=str(incremental).lower(),
        stress=number(stress),
        material=material,
        tolerance=number(1e-9 * abs(stress), 3),
        least_step=number(times[0] / 1000, 3),
        first=number(times[0]),
        end=number(times[-1]),
    )


def material_keys(text: str) -> dict[str, str]:
    """The keys of the first material."""
    live = "\n".join(without_comments(text, "#"))
    section = live.partition("[Materials]\n")[2].partition("[]")[0]
    return {key: value.strip("'") for key, value in re.findall(r"(\w+) = ('[^']*'|\S+)", section)}


# The Kelvin and Maxwell chains of MOOSE's solid mechanics module.
#
# `creep_viscosity` holds times, `young_modulus` is the instantaneous modulus in both, and one time
# more than there are moduli is a free dashpot of viscosity `young_modulus` × time.

_KELVIN, _MAXWELL = "GeneralizedKelvinVoigtModel", "GeneralizedMaxwellModel"
_ZERO_TIME = 1e-12
"""The largest time that MOOSE takes for zero, and stops on."""


def _input(
    request: Request, remarks: list[Remark], type: str, young: float, moduli: Array, times: Array
) -> str:
    if (times <= _ZERO_TIME).any():
        raise InputError(
            f"MOOSE takes the time {times.min():.3g} {request.units.time} of this chain for "
            "zero. Choose a smaller " + option("time_unit") + "."
        )
    digits = RATIO_DIGITS if type == _MAXWELL else 10
    keys = {
        "type": type,
        "young_modulus": number(young, digits),
        "poisson_ratio": number(request.options.poisson),
        "creep_modulus": vector(moduli, digits),
        "creep_viscosity": vector(times),
    }
    return chain_input(request, remarks, keys)


def _write_kelvin(request: Request, remarks: list[Remark]) -> str:
    chain, units = as_kelvin(solver_chain(request, remarks)), request.units
    times = chain.times
    remarks.append(usage_note("creep_viscosity holds retardation times, as MOOSE expects."))
    if chain.fluidity:
        times = np.append(times, chain.instant / chain.fluidity)
        remarks.append(
            usage_note("Its last entry is a free dashpot: its viscosity over young_modulus.")
        )
    young, moduli = 1 / (chain.instant * units.mpa), 1 / (chain.compliances * units.mpa)
    return _input(request, remarks, _KELVIN, young, moduli, times / units.days)


def _write_maxwell(request: Request, remarks: list[Remark]) -> str:
    chain, units = as_maxwell(solver_chain(request, remarks)), request.units
    remarks.append(
        usage_note(
            "young_modulus is the instantaneous modulus, and creep_viscosity holds relaxation "
            "times."
        )
    )
    # MOOSE subtracts the moduli from young_modulus, and rounding must not leave less than zero.
    moduli = floats(number(modulus / units.mpa, RATIO_DIGITS) for modulus in chain.moduli)
    young = moduli.sum() + chain.long_term / units.mpa
    if float(number(young, RATIO_DIGITS)) < moduli.sum():
        young *= 1 + 10.0 ** (1 - RATIO_DIGITS)
    return _input(request, remarks, _MAXWELL, young, moduli, chain.times / units.days)


def _read(text: str, units: Units, start: float) -> Law:
    keys = material_keys(text)
    young = float(keys["young_modulus"]) * units.mpa
    moduli = floats(keys["creep_modulus"].split()) * units.mpa
    times = floats(keys["creep_viscosity"].split()) * units.days
    chain: Chain
    if keys["type"] == _MAXWELL:
        chain = MaxwellChain(max(young - moduli.sum(), 0.0), times, moduli)
    else:
        fluidity = 1 / (young * times[-1]) if times.size > moduli.size else 0.0
        chain = KelvinChain(1 / young, times[: moduli.size], 1 / moduli, fluidity)
    return replace(chain_law(chain), stepped=lambda ends: backward_euler(as_kelvin(chain), ends))


_moose = partial(
    Format,
    solver=SOLVER,
    suffix=".i",
    verified=PARSED,
    comment="#",
    read=_read,
    takes=("poisson", "deck", "tolerance", "match"),
)
KELVIN = _moose(id="moose-kelvin", name="MOOSE, Kelvin chain", write=_write_kelvin)
MAXWELL = _moose(id="moose-maxwell", name="MOOSE, Maxwell chain", write=_write_maxwell)


# creepfit's subroutine in MOOSE and its applications, as the plugin of `AbaqusUMATStress`.

_UMAT_PLUGIN = PurePath(SOURCE).stem


def _write_umat(request: Request, remarks: list[Remark]) -> str:
    card = make_card(request, remarks)
    remarks += [
        usage_note(
            "Compile the plugin beside the input, with -opt, -dbg or -devel as MOOSE was built:"
        ),
        usage_note(f"gfortran -shared -fPIC {SOURCE} -o {_UMAT_PLUGIN}-opt.plugin"),
        usage_note(
            "Use small incremental strain (strain = SMALL, incremental = true), add no elasticity "
            "tensor, and start the run at time 0."
        ),
    ]
    keys = {
        "type": "AbaqusUMATStress",
        "plugin": _UMAT_PLUGIN,
        "use_one_based_indexing": "true",
        "num_state_vars": str(card.state_variables),
        "constant_properties": vector(card.constants),
    }
    if request.options.expansion is not None:
        keys["temperature"] = "20" if request.options.deck else "temperature"
        remarks.append(
            usage_note(
                "The subroutine applies the thermal strain of the variable that 'temperature' "
                "names, so add no thermal eigenstrain."
            )
        )
    return _plugin_input(request, keys)


def _read_umat(text: str, units: Units, start: float) -> Law:
    return card_law(floats(material_keys(text)["constant_properties"].split()), units, start)


MOOSE_UMAT = subroutine_format(
    id="moose-umat",
    name="MOOSE, UMAT with aging",
    solver=SOLVER,
    suffix=".i",
    verified="parsed by an outside parser, and its subroutine run outside MOOSE",
    comment="#",
    write=_write_umat,
    read=_read_umat,
)

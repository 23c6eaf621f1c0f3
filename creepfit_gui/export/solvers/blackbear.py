"""BlackBear's logarithmic creep (Giorla 2017, eq. 45–55). With s the simulation time,

    J = 1/E + K(s − s', τ_r)/E_r + τ_c/(E η_c) · ln((τ_c + s)/(τ_c + s')).

Every "viscosity" is a time, and the dashpot ages with s, so τ_c depends on the starting age.
"""

from itertools import product

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.remarks import Remark
from creepfit_gui.export.chains import with_spring
from creepfit_gui.export.deck import backward_euler
from creepfit_gui.export.declaration import PARSED, AgingSupport, Format, Law, Request, usage_note
from creepfit_gui.export.own_laws import fit_law, note_fitted
from creepfit_gui.export.solvers.moose import SOLVER, chain_input, material_keys
from creepfit_gui.export.text import Units, number
from creepfit_gui.mechanics.chain_fitting import log_grid
from creepfit_gui.mechanics.chains import KelvinChain, kelvin_unit
from creepfit_gui.models.thermal import Arrhenius

_LEAST_FLOW = 1e-12
"""The least flow, as a share of the elastic compliance. The dashpot cannot be left out."""


def _terms(times: Array, x: Array, clock: float) -> list[Array]:
    return [kelvin_unit(x, times[0]), np.log1p(x / (times[1] + clock))]


def _own_constants(request: Request, remarks: list[Remark]) -> tuple[Array, Array]:
    """The model's own times and amplitudes, with its temperature and humidity folded in."""
    material = request.material
    values, speed, humidity = material.own_values, material.creep_speed, material.humidity
    clock = max(request.age - values["t_start"], 0.0)
    spring = with_spring(values["a0"], request, remarks)
    if isinstance(law := material.thermal_law, Arrhenius) and law.creep:
        remarks.append(
            usage_note(
                "To make creep follow a temperature field, add temperature = <variable in °C>, "
                f"activation_temperature = {number(law.creep)} and reference_temperature = "
                f"{number(material.temperature)}."
            )
        )
    if humidity != 1:
        remarks.append(
            usage_note(
                f"The humidity {humidity:g} is folded in. To couple a humidity field instead, "
                f"multiply recoverable_youngs_modulus and long_term_viscosity by {humidity:g}."
            )
        )
    if values["d"]:
        remarks.append(
            usage_note(
                "Drying creep is left out. For it, add humidity = <variable> and "
                f"drying_creep_viscosity = {number(spring / (speed * values['d']))}."
            )
        )
    return (
        np.array([values["tau1"] / speed, values["t_v"] + clock]),
        np.array([spring, humidity * values["a1"], speed * humidity * values["f"]]),
    )


def _fitted_constants(request: Request, remarks: list[Remark]) -> tuple[Array, Array]:
    note_fitted(request, remarks, "BlackBear's logarithmic law")
    scan = log_grid(*request.span, 2)
    scan = scan[:: 1 + scan.size // 20]
    times, amplitudes = fit_law(
        request,
        lambda times, x, age: _terms(times, x, age - request.age),
        product(scan, [*scan, 1e3 * scan[-1]]),
    )
    amplitudes[0] = with_spring(amplitudes[0], request, remarks)
    return times, amplitudes


_CONSTANTS_OF = {"log-creep": _own_constants}


def _write(request: Request, remarks: list[Remark]) -> str:
    constants = _CONSTANTS_OF.get(request.material.model.id, _fitted_constants)
    (retardation, flow_time), (spring, recoverable, flow) = constants(request, remarks)
    units = request.units
    remarks.append(
        usage_note(
            "The dashpot ages with the simulation time, which must start at 0; the elastic modulus "
            "does not age. The viscosities are times, as BlackBear expects."
        )
    )
    if flow < _LEAST_FLOW * spring:
        flow = _LEAST_FLOW * spring
        remarks.append(
            usage_note("The fit has no viscous flow, so the dashpot gets a negligible one.")
        )
    keys = {
        "type": "ConcreteLogarithmicCreepModel",
        "youngs_modulus": number(1 / (spring * units.mpa)),
        "poissons_ratio": number(request.options.poisson),
        "long_term_viscosity": number(flow_time * spring / flow / units.days),
        "long_term_characteristic_time": number(flow_time / units.days),
    }
    if recoverable:
        keys["recoverable_youngs_modulus"] = number(1 / (recoverable * units.mpa))
        keys["recoverable_viscosity"] = number(retardation / units.days)
    else:
        keys["use_recovery"] = "false"  # or the unit would stay, with default values
    return chain_input(request, remarks, keys)


def _read(text: str, units: Units, start: float) -> Law:
    keys = material_keys(text)
    young = float(keys["youngs_modulus"]) * units.mpa
    recoverable = float(keys.get("recoverable_youngs_modulus", keys["youngs_modulus"])) * units.mpa
    flow_time = keys["long_term_characteristic_time"]
    times = np.array([float(keys.get("recoverable_viscosity", flow_time)), float(flow_time)])
    flow = float(flow_time) / (young * float(keys["long_term_viscosity"]))

    unit_compliance = 0.0 if keys.get("use_recovery") == "false" else 1 / recoverable
    times = times * units.days

    def creep(x: Array, age: float) -> Array:
        unit, logarithm = _terms(times, x, age - start)
        return 1 / young + unit_compliance * unit + flow * logarithm

    def stepped(ends: Array) -> Array:
        """J at the ends of the steps. The dashpot has the viscosity of the middle of each step."""
        steps = np.diff(ends, prepend=0.0)
        chain = KelvinChain(1 / young, times[:1], np.array([unit_compliance]))
        return backward_euler(chain, ends) + flow * np.cumsum(steps / (times[1] + ends - steps / 2))

    return Law(creep=creep, stepped=stepped)


BLACKBEAR = Format(
    id="blackbear",
    name="BlackBear, logarithmic creep",
    solver=SOLVER,
    suffix=".i",
    verified=PARSED,
    comment="#",
    write=_write,
    read=_read,
    aging=AgingSupport.OWN_LAW,
    kind="creep",
    takes=("poisson", "deck"),
)

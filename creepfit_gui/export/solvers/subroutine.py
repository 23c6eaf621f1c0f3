"""The constants of creepfit's UMAT, alike for all solvers. creepfit_umat.f lists them."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import partial
from importlib.resources import files

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.remarks import Remark
from creepfit_gui.core.wording import counted
from creepfit_gui.export.chains import (
    SHARE_FOR_AGES,
    SHARE_FOR_UNITS,
    AgingTable,
    curves_at,
    fewest_units_note,
    solver_chain,
    table_ages,
    with_spring,
)
from creepfit_gui.export.declaration import (
    AgingSupport,
    Companion,
    Format,
    Law,
    Request,
    usage_note,
)
from creepfit_gui.export.text import Units
from creepfit_gui.mechanics.chain_fitting import Form
from creepfit_gui.mechanics.chains import KelvinChain

SOURCE = "creepfit_umat.f"
_FORMS: tuple[Form, ...] = ("kelvin", "maxwell")
_COMPONENTS = 6
_MOST_AGES = 200
_DASHPOT = 1e12
"""The time of the unit that stands for a free dashpot, over the longest duration. The subroutine
loses no digits to so slow a unit."""
_SIGNED_FIT_GAIN = 0.7
"""The share to which amplitudes of either sign must cut the units, or the error, to be taken."""


class StartOfStep(IntEnum):
    """The entry of TIME in which a solver passes the total time at the start of the step."""

    OOFEM = 1
    ABAQUS = 2


@dataclass(frozen=True, eq=False)
class Card:
    """The subroutine's input: its constants (PROPS) and its number of state variables."""

    constants: Array
    state_variables: int


def fortran_source(name: str = SOURCE) -> str:
    return files("creepfit_gui.export.solvers").joinpath(name).read_text("ascii")


subroutine_format = partial(
    Format,
    aging=AgingSupport.COMPLETE,
    takes=("poisson", "deck", "tolerance", "shrinkage", "expansion"),
    companion=lambda: Companion(SOURCE, fortran_source()),
)


def make_card(
    request: Request, remarks: list[Remark], clock: StartOfStep = StartOfStep.ABAQUS
) -> Card:
    table, units = _table(request, remarks), request.units
    remarks.append(
        usage_note(
            "The age is the third constant plus the total time, and every step creeps: apply each "
            "load in a very short step, and then take about ten steps for each factor of ten in "
            "time."
        )
    )
    amplitudes = table.amplitudes * _scale(table.form, units)
    creep = [
        [_FORMS.index(table.form) + 1, request.options.poisson, request.age / units.days],
        [table.times.size, table.ages.size],
        table.times / units.days,
        np.column_stack([table.ages / units.days, amplitudes]).ravel(),
    ]
    return Card(
        constants=np.concatenate([*creep, _clock_and_free_strain(request, clock)]),
        state_variables=_COMPONENTS * max(table.times.size, 1),
    )


def _clock_and_free_strain(request: Request, clock: StartOfStep) -> Array:
    """The constants for the clock, the thermal expansion and shrinkage. There are none where none
    is needed, so that such a card also runs with earlier subroutines."""
    expansion = request.options.expansion
    if request.shrinkage is not None:
        ages, strain = request.shrinkage.rows(request.tolerance)
        rows = np.column_stack([ages / request.units.days, strain])
    elif expansion is not None or clock is not StartOfStep.ABAQUS:
        rows = np.zeros((0, 2))
    else:
        return np.zeros(0)
    return np.append([clock, expansion or 0.0, len(rows)], rows)


def _table(request: Request, remarks: list[Remark]) -> AgingTable:
    if not request.material.is_aging:
        return _single_row(request, remarks)
    ages = table_ages(request, _MOST_AGES, SHARE_FOR_AGES * request.tolerance, also_linear=False)
    curves, tolerance = curves_at(request, ages), SHARE_FOR_UNITS * request.tolerance
    lean = curves.fewest_units(tolerance, request.material.times)
    signed = curves.fewest_signed_units(tolerance, request.material.times)
    if lean.error <= tolerance:
        wants_signs = (
            signed.error <= tolerance and signed.times.size < _SIGNED_FIT_GAIN * lean.times.size
        )
    else:
        wants_signs = signed.error < _SIGNED_FIT_GAIN * lean.error
    if wants_signs:
        lean = signed
        remarks.append(usage_note("Some coefficients are negative, which the subroutine accepts."))
    if lean.error <= tolerance:
        remarks.append(usage_note(fewest_units_note(request, lean.times.size)))
    remarks.append(usage_note(f"Its table has {counted(ages.size, 'age')}."))
    table = AgingTable.of_units(request, ages, lean)
    if table.form == "kelvin":
        springs = table.amplitudes[:, 0]
        np.maximum(springs, with_spring(float(springs.min()), request, remarks), out=springs)
    return table


def _single_row(request: Request, remarks: list[Remark]) -> AgingTable:
    chain = solver_chain(request, remarks)
    if isinstance(chain, KelvinChain):
        time = _DASHPOT * request.span[1]
        compliances = np.append(chain.compliances, chain.fluidity * time)
        chain = KelvinChain(chain.instant, np.append(chain.times, time), compliances)
    return AgingTable.of_chain(chain, request.age)


def _scale(form: Form, units: Units) -> float:
    return units.scale_of("creep" if form == "kelvin" else "relaxation")


def card_law(constants: Array, units: Units, start: float) -> Law:
    """The law that the subroutine makes of these constants. Its step is exact under a held load,
    and loses no digits to slow units."""
    form, unit_count, age_count = _FORMS[int(constants[0]) - 1], *constants[3:5].astype(int)
    times, rows, rest = np.split(
        constants[5:], np.cumsum([unit_count, age_count * (unit_count + 2)])
    )
    rows = rows.reshape(age_count, -1)
    table = AgingTable(
        form, times * units.days, rows[:, 0] * units.days, rows[:, 1:] / _scale(form, units)
    )
    shift = constants[2] * units.days - start
    law = table.law(shift)
    if rest.size <= 3:
        return law
    ages, strain = rest[3 : 3 + 2 * int(rest[2])].reshape(-1, 2).T
    return replace(law, shrinkage=lambda at: np.interp(at + shift, ages * units.days, strain))

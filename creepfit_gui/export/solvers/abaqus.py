"""Abaqus: its input syntax, its own time-domain viscoelasticity, and creepfit's UMAT."""

from string import Template

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.export.chains import (
    RATIO_DIGITS,
    chain_error,
    lean_chain,
    prony_law,
    prony_series,
)
from creepfit_gui.export.deck import CUBE, STRESS, step_ends
from creepfit_gui.export.declaration import READ_BACK, Format, Law, Request, usage_note
from creepfit_gui.export.solvers.subroutine import SOURCE, card_law, make_card, subroutine_format
from creepfit_gui.export.text import Units, floats, identifier, lines_of, real, without_comments

SOLVER = "Abaqus"
_DOCUMENTED_TERMS = 13
_GOOD_WITHIN_LIMIT = 2.0
"""The multiple of the tolerance within which a chain of `_DOCUMENTED_TERMS` terms is accepted."""
_INCREMENTS_PER_DECADE = 45

_MODEL = Template("""\
*HEADING
Creep test of one element
*NODE, NSET=ALL
$nodes*ELEMENT, TYPE=C3D8, ELSET=CUBE
1, 1, 2, 3, 4, 5, 6, 7, 8
*NSET, NSET=X0
1, 4, 5, 8
*NSET, NSET=Y0
1, 2, 5, 6
*NSET, NSET=Z0
1, 2, 3, 4
*NSET, NSET=X1
2, 3, 6, 7
*SOLID SECTION, ELSET=CUBE, MATERIAL=$name
$material*BOUNDARY
X0, 1, 1
Y0, 2, 2
Z0, 3, 3
*STEP
*STATIC
$first, $first
*CLOAD
X1, 1, $force
*NODE PRINT, NSET=X1
U1
*END STEP
""")
_STEP = Template("""\
*STEP, INC=1000
*VISCO
$increment, $period
*END STEP
""")


def material_input(request: Request, keywords: str) -> str:
    """A material with these keywords, inside a test deck if that is asked for."""
    name = identifier(request.options.name).upper()
    material = f"*MATERIAL, NAME={name}\n{keywords}"
    if not request.options.deck:
        return material
    ends = step_ends(request, 1) / request.units.days
    model = _MODEL.substitute(
        nodes="".join(f"{k}, {x}., {y}., {z}.\n" for k, (x, y, z) in enumerate(CUBE, 1)),
        name=name,
        material=material,
        first=real(ends[0]),
        force=real(STRESS / request.units.mpa / 4),
    )
    return model + "".join(
        _STEP.substitute(increment=real(period / _INCREMENTS_PER_DECADE), period=real(period))
        for period in np.diff(ends)
    )


def keyword_data(text: str) -> dict[str, list[str]]:
    """The data lines under each keyword line."""
    found: dict[str, list[str]] = {}
    lines: list[str] = []
    for line in without_comments(text, "**"):
        if line.startswith("*"):
            lines = found.setdefault(line, [])
        else:
            lines.append(line)
    return found


def numbers_in(lines: list[str]) -> Array:
    return floats(",".join(lines).split(","))


def _write(request: Request, remarks: list[Remark]) -> str:
    limited = lean_chain(request, [], _DOCUMENTED_TERMS)
    is_good = chain_error(request, limited) <= _GOOD_WITHIN_LIMIT * request.tolerance
    young, ratios, times = prony_series(request, remarks, _DOCUMENTED_TERMS if is_good else None)
    remarks.append(
        usage_note(
            "The modulus is the instantaneous one. Use *VISCO steps: a *STATIC step does not "
            "creep. CalculiX skips *VISCOELASTIC and gives the elastic answer."
        )
    )
    if times.size > _DOCUMENTED_TERMS:
        remarks.append(
            caution(
                "many-terms",
                f"There are {times.size} Prony terms. Abaqus documents {_DOCUMENTED_TERMS} as the "
                "most for its own curve fit; if your version refuses more, raise "
                + option("tolerance")
                + ", narrow the range or use abaqus-umat.",
            )
        )
    text = f"*ELASTIC, MODULI=INSTANTANEOUS\n{real(young)}, {real(request.options.poisson)}\n"
    if times.size:
        text += "*VISCOELASTIC, TIME=PRONY\n"
    for ratio, time in zip(ratios, times, strict=True):
        bulk = 0.0 if request.options.constant_bulk else ratio
        text += f"{real(ratio, RATIO_DIGITS)}, {real(bulk, RATIO_DIGITS)}, {real(time)}\n"
    if request.options.expansion is not None:
        text += f"*EXPANSION\n{real(request.options.expansion)}\n"
    return material_input(request, text)


def _read(text: str, units: Units, start: float) -> Law:
    data = keyword_data(text)
    young, poisson = numbers_in(data["*ELASTIC, MODULI=INSTANTANEOUS"])
    shear, bulk, times = numbers_in(data.get("*VISCOELASTIC, TIME=PRONY", [])).reshape(-1, 3).T
    times = times * units.days
    return prony_law(young * units.mpa, poisson, (shear, times), (bulk, times))


ABAQUS = Format(
    id="abaqus",
    name="Abaqus, Prony series",
    solver=SOLVER,
    suffix=".inp",
    verified=READ_BACK,
    comment="**",
    write=_write,
    read=_read,
    takes=("poisson", "deck", "constant_bulk", "tolerance", "match", "expansion"),
)


# creepfit's subroutine in Abaqus/Standard.

_PER_LINE = 8
_HOURGLASS = 0.005
"""Abaqus's default hourglass stiffness, as a share of the shear modulus."""


def _write_umat(request: Request, remarks: list[Remark]) -> str:
    card, units = make_card(request, remarks), request.units
    young = 1 / float(request.material.compliance(request.span[0], request.age)) / units.mpa
    shear = young / (2 * (1 + request.options.poisson))
    remarks += [
        usage_note(
            f"Run Abaqus/Standard with user={SOURCE} (on Windows, rename it to end in .for). A "
            "step's default period is 1, so set that of a loading step."
        ),
        usage_note(
            "Abaqus cannot find a user material's shear modulus, which starts at "
            f"G = {shear:.5g} {units.stress}. Elements with reduced integration, such as C3D8R, "
            f"need *HOURGLASS STIFFNESS under their section: {_HOURGLASS:g} G = "
            f"{_HOURGLASS * shear:.3g}. Shells need *TRANSVERSE SHEAR STIFFNESS: 5/6 G times the "
            "thickness."
        ),
    ]
    if request.options.expansion is not None:
        remarks.append(
            usage_note("The subroutine applies the thermal strain, so add no *EXPANSION.")
        )
    lines = [
        "*DEPVAR",
        str(card.state_variables),
        f"*USER MATERIAL, CONSTANTS={card.constants.size}",
        *lines_of(card.constants, _PER_LINE, ", "),
    ]
    return material_input(request, "\n".join(lines) + "\n")


def _read_umat(text: str, units: Units, start: float) -> Law:
    keyword, lines = next(item for item in keyword_data(text).items() if "*USER MAT" in item[0])
    return card_law(numbers_in(lines)[: int(keyword.partition("CONSTANTS=")[2])], units, start)


ABAQUS_UMAT = subroutine_format(
    id="abaqus-umat",
    name="Abaqus, UMAT with aging",
    solver=SOLVER,
    suffix=".inp",
    verified="compiled with gfortran and run outside Abaqus",
    comment="**",
    write=_write_umat,
    read=_read_umat,
)

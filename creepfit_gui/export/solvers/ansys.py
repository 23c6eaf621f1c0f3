"""ANSYS Mechanical APDL: Prony tables (ratio, time) for shear and bulk, and creepfit's UserMat."""

from string import Template

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.remarks import Remark
from creepfit_gui.export.chains import RATIO_DIGITS, prony_law, prony_series
from creepfit_gui.export.deck import STRESS, step_ends
from creepfit_gui.export.declaration import READ_BACK, Companion, Format, Law, Request, usage_note
from creepfit_gui.export.solvers.subroutine import (
    card_law,
    fortran_source,
    make_card,
    subroutine_format,
)
from creepfit_gui.export.text import Units, floats, number, rows_of, without_comments

SOLVER = "ANSYS"
_MOST_TERMS = 100
_VALUES_PER_LINE = 6
"""The most values in one TBDATA command, which ignores any more."""

_DECK = Template("""\
/PREP7
ET,1,SOLID185
${material}MAT,$number
BLOCK,0,1,0,1,0,1
ESIZE,,1
VMESH,ALL
NSEL,S,LOC,X,0
D,ALL,UX,0
NSEL,S,LOC,Y,0
D,ALL,UY,0
NSEL,S,LOC,Z,0
D,ALL,UZ,0
NSEL,S,LOC,X,1
SF,ALL,PRES,$pressure
ALLSEL
FINISH
/SOLU
ANTYPE,STATIC
KBC,1
AUTOTS,OFF
NSUBST,45
${steps}FINISH
/POST26
NSOL,2,NODE(1,0,0),U,X
PRVAR,2
FINISH
""")


def material_input(request: Request, lines: list[str]) -> str:
    """These commands, inside a test deck if that is asked for."""
    material, units = "\n".join(lines) + "\n", request.units
    if not request.options.deck:
        return material
    return _DECK.substitute(
        material=material,
        number=request.options.number,
        pressure=number(-STRESS / units.mpa),
        steps="".join(f"TIME,{number(end)}\nSOLVE\n" for end in step_ends(request, 1) / units.days),
    )


def data_lines(values: list[str]) -> list[str]:
    rows = rows_of(values, _VALUES_PER_LINE)
    return [f"TBDATA,{1 + k * _VALUES_PER_LINE},{','.join(row)}" for k, row in enumerate(rows)]


def _commands(text: str) -> list[list[str]]:
    return [line.split(",") for line in without_comments(text, "!")]


def data_tables(text: str) -> dict[str, Array]:
    """The values of each table, by its name, or for a Prony table by SHEAR or BULK."""
    tables = {}
    for command, *fields in _commands(text):
        if command == "TB" and fields[0] == "PRONY":
            table = tables[fields[4]] = np.zeros(2 * int(fields[3]))
        elif command == "TB":
            table = tables[fields[0]] = np.zeros(int(fields[3]))
        elif command == "TBDATA":
            first, values = int(fields[0]) - 1, floats(fields[1 : 1 + _VALUES_PER_LINE])
            table[first : first + values.size] = values
    return tables


def _write(request: Request, remarks: list[Remark]) -> str:
    options = request.options
    young, ratios, times = prony_series(request, remarks, _MOST_TERMS)
    remarks.append(usage_note("EX is the instantaneous modulus. Paste this into /PREP7."))
    lines = [
        f"MP,EX,{options.number},{number(young)}",
        f"MP,NUXY,{options.number},{number(options.poisson)}",
    ]
    if options.expansion is not None:
        lines.append(f"MP,ALPX,{options.number},{number(options.expansion)}")
    values = [
        word
        for ratio, time in zip(ratios, times, strict=True)
        for word in (number(ratio, RATIO_DIGITS), number(time))
    ]
    if values:
        for table in ("SHEAR",) if options.constant_bulk else ("SHEAR", "BULK"):
            lines += [f"TB,PRONY,{options.number},,{times.size},{table}", *data_lines(values)]
    return material_input(request, lines)


def _read(text: str, units: Units, start: float) -> Law:
    properties = {line[1]: float(line[3]) for line in _commands(text) if line[0] == "MP"}
    tables = data_tables(text)

    def series(name: str) -> tuple[Array, Array]:
        table = tables.get(name, np.zeros(0))
        return table[::2], table[1::2] * units.days

    young = properties["EX"] * units.mpa
    return prony_law(young, properties["NUXY"], series("SHEAR"), series("BULK"))


ANSYS = Format(
    id="ansys",
    name="ANSYS, Prony series",
    solver=SOLVER,
    suffix=".mac",
    verified=READ_BACK,
    comment="!",
    write=_write,
    read=_read,
    takes=("poisson", "deck", "constant_bulk", "number", "tolerance", "match", "expansion"),
)


# creepfit's subroutine in ANSYS Mechanical APDL, behind the wrapper in ansys_wrapper.f.

_SOURCE = "creepfit_usermat.f"


def _write_usermat(request: Request, remarks: list[Remark]) -> str:
    card, material = make_card(request, remarks), request.options.number
    remarks.append(
        usage_note(
            f"Paste this into /PREP7, and build {_SOURCE} into ANSYS as its usermat.F. It is for "
            "small strains in current-technology elements, and sets their hourglass and transverse "
            "shear stiffness itself. Without TIME, a load step lasts 1."
        )
    )
    if request.options.expansion is not None:
        remarks.append(usage_note("The subroutine applies the thermal strain, so add no MP,ALPX."))
    lines = [
        f"TB,USER,{material},1,{card.constants.size}",
        "TBTEMP,0",
        *data_lines([number(constant) for constant in card.constants]),
        f"TB,STATE,{material},,{card.state_variables + 1}",  # one more for the wrapper
    ]
    return material_input(request, lines)


def _read_usermat(text: str, units: Units, start: float) -> Law:
    return card_law(data_tables(text)["USER"], units, start)


USERMAT = subroutine_format(
    id="ansys-usermat",
    name="ANSYS, UserMat with aging",
    solver=SOLVER,
    suffix=".mac",
    verified="compiled with gfortran and run outside ANSYS",
    comment="!",
    write=_write_usermat,
    read=_read_usermat,
    takes=("poisson", "deck", "number", "tolerance", "shrinkage", "expansion"),
    companion=lambda: Companion(_SOURCE, fortran_source("ansys_wrapper.f") + fortran_source()),
)

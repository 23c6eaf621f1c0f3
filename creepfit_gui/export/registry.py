"""The registry of all export formats, in the order in which they are listed."""

from creepfit_gui.core.errors import InputError
from creepfit_gui.export import json_file, tables
from creepfit_gui.export.declaration import AgingSupport, Format
from creepfit_gui.export.solvers import (
    abaqus,
    ansys,
    blackbear,
    code_aster,
    ls_dyna,
    midas,
    moose,
    oofem,
    opensees,
)

FORMATS: dict[str, Format] = {
    format.id: format
    for format in (
        moose.KELVIN,
        moose.MAXWELL,
        blackbear.BLACKBEAR,
        moose.MOOSE_UMAT,
        oofem.OOFEM,
        oofem.OOFEM_UMAT,
        opensees.PYTHON,
        opensees.TCL,
        abaqus.ABAQUS,
        abaqus.ABAQUS_UMAT,
        ansys.ANSYS,
        ansys.USERMAT,
        ls_dyna.LS_DYNA,
        code_aster.CODE_ASTER,
        midas.MIDAS,
        tables.DESIGN,
        tables.CHAIN,
        tables.CREEP,
        tables.RELAXATION,
        json_file.JSON,
    )
}


def formats_by_solver() -> dict[str, list[Format]]:
    groups: dict[str, list[Format]] = {}
    for format in FORMATS.values():
        groups.setdefault(format.solver, []).append(format)
    return groups


def complete_format_of(format: Format) -> Format | None:
    """The format for the same solver that keeps all aging, if there is one."""
    siblings = formats_by_solver()[format.solver]
    return next((other for other in siblings if other.aging is AgingSupport.COMPLETE), None)


def find_format(id: str) -> Format:
    if id not in FORMATS:
        raise InputError(f"There is no format '{id}'. Choose from {', '.join(FORMATS)}.")
    return FORMATS[id]

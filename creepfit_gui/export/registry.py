"""Every format, in the order they are listed."""

from creepfit_gui.data.errors import InputError
from creepfit_gui.export import (
    abaqus,
    abaqus_umat,
    ansys,
    blackbear,
    code_aster,
    json_file,
    ls_dyna,
    moose,
    oofem,
    opensees,
    tables,
)
from creepfit_gui.export.declaration import Format

FORMATS: dict[str, Format] = {
    format.id: format
    for format in (
        moose.KELVIN,
        moose.MAXWELL,
        blackbear.BLACKBEAR,
        oofem.OOFEM,
        opensees.PYTHON,
        opensees.TCL,
        abaqus.ABAQUS,
        abaqus_umat.UMAT,
        ansys.ANSYS,
        ls_dyna.LS_DYNA,
        code_aster.CODE_ASTER,
        tables.CHAIN,
        tables.CREEP,
        tables.RELAXATION,
        json_file.JSON,
    )
}


def find_format(id: str) -> Format:
    if id not in FORMATS:
        raise InputError(f"There is no format '{id}'. Choose from {', '.join(FORMATS)}.")
    return FORMATS[id]

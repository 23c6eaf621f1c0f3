"""Every format, in the order they are listed."""

from creepfit_gui.data.errors import InputError
from creepfit_gui.export import json_file, moose
from creepfit_gui.export.declaration import Format

FORMATS: dict[str, Format] = {
    format.id: format
    for format in (
        moose.KELVIN,
        moose.MAXWELL,
        json_file.JSON,
    )
}


def find_format(id: str) -> Format:
    if id not in FORMATS:
        raise InputError(f"There is no format '{id}'. Choose from {', '.join(FORMATS)}.")
    return FORMATS[id]

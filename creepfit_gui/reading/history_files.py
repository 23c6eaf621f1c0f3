"""A history of stress or strain against age, for a virtual test."""

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.errors import InputError
from creepfit_gui.material.history import first_fault
from creepfit_gui.reading.columns.clocks import find_times
from creepfit_gui.reading.columns.contents import read_contents
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.conversion import Converter
from creepfit_gui.reading.columns.fields import Field, fields_of, with_condition, with_role
from creepfit_gui.reading.columns.refusals import check_width
from creepfit_gui.reading.notation.cells import cell_text
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notation.rows import is_comment
from creepfit_gui.reading.notices import Notices, Rows
from creepfit_gui.reading.source import Source
from creepfit_gui.reading.tables.splitting import read_tables
from creepfit_gui.reading.tables.table import SheetTable

_HEADER = "Head the columns 'age [d]' and either 'stress [MPa]' or 'strain [-]'."


def read_history(source: Source) -> dict[str, Array]:
    """Arrays in the order of the rows, under "age" [d] and either "stress" [MPa] or "strain" [-].

    "temperature" [°C] and "humidity" [0 to 1] are there if the file has them.
    """
    tables = read_tables(source, Notices(), lambda _: None)
    if len(tables) > 1:
        raise InputError(f"{source.name} holds {len(tables)} tables. Leave only the history in it.")
    table = tables[0]
    context = TableContext(table, fields_of(table, source.options), source.options, Notices())
    read_contents(context.fields)
    find_times(context)
    check_width(context)
    converter, rows, history = Converter(context), _rows(table), {}
    for name, field in _columns(context).items():
        has_unit = field.heading.dimension == field.dimension
        if not has_unit and not (name == "age" and source.options.time_unit):
            raise InputError(
                f"{table.place}: {field.title} has no unit that is known for {name}. Write one in "
                "the header, as in age [d], stress [MPa], strain [-], temperature [°C], "
                "humidity [%]."
            )
        with np.errstate(all="ignore"):
            history[name] = converter.numbers(field, "time_unit" if name == "age" else "")[rows]
        _check(table, field, name, history[name], rows)
    return history


def _columns(context: TableContext) -> dict[str, Field]:
    fields, place = [field for field in context.fields if field.named], context.place
    ages = [f for f in fields if f.heading.role is Role.AGE and f.role is not Role.IGNORE]
    found = {
        "age": ages or with_role(fields, Role.TIME),
        "humidity": with_condition(fields, "humidity"),
        "strain": with_role(fields, Role.STRAIN),
        "stress": with_role(fields, Role.STRESS),
        "temperature": with_condition(fields, "temperature"),
    }
    if not found["age"]:
        raise InputError(f"{place} has no column with the age of the concrete. {_HEADER}")
    if bool(found["stress"]) == bool(found["strain"]):
        count = "both a stress and" if found["stress"] else "neither a stress nor"
        raise InputError(f"{place} has {count} a strain column. {_HEADER}")
    for name, some in found.items():
        if len(some) > 1:
            raise InputError(f"{place} has {len(some)} {name} columns. Leave only one.")
    return {name: some[0] for name, some in found.items() if some}


def _rows(table: SheetTable) -> Rows:
    """All rows but the empty ones and comments."""
    filled = np.any([column.filled() for column in table.columns], axis=0)
    if (texts := table.columns[0].texts) is not None:
        for row in np.flatnonzero(texts != ""):
            filled[row] = not (is_comment([texts[row]]) or texts[row].startswith("```"))
    return np.flatnonzero(filled)


def _check(table: SheetTable, field: Field, name: str, numbers: Array, rows: Rows) -> None:
    if fault := first_fault(name, numbers):
        row = int(rows[fault.row])
        text = cell_text(field.column.cell(row))
        raise InputError(
            f"{table.place}, "
            f"row {table.first_row + row}: {repr(text) if text else 'the empty cell'} "
            f"in {field.title} {fault.problem}. Correct it."
        )

"""The reasons for the columns that are left over, and notices for those that may be missed."""

from creepfit_gui.core.messages import option
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.fields import Field
from creepfit_gui.reading.notation.names import THERMAL_STRAIN
from creepfit_gui.reading.notation.roles import QUANTITIES, TIMES, Role
from creepfit_gui.reading.notation.tags import Tag


def explain_unused(context: TableContext, used: set[Field], *, time: Field, value: Field) -> None:
    for column in context.fields:
        if column in used:
            continue
        _note_unused(context, column, value)
        if column.role is Role.COMPANION and context.options.companion == "ignore":
            column.drop("as " + option("companion", "ignore") + " says")
        elif column.role in (*QUANTITIES, Role.DISPLACEMENT, Role.SIGNAL):
            column.drop(f"the curves are made from {value.title}")
        elif column.role in TIMES:
            column.drop(f"the time is taken from {time.title}")
        elif column.role in (Role.UNKNOWN, Role.IGNORE):
            column.drop(column.reason)
        else:
            column.drop(f"the {column.role_name.replace('-', ' ')} is not needed from it")


def _note_unused(context: TableContext, column: Field, value: Field) -> None:
    """For columns that the user may have expected to be read."""
    heading = column.heading
    if column.chosen or column.mentions(Tag.RECOVERY):
        return
    is_needed = heading.role in (*QUANTITIES, Role.COMPANION, Role.LOADING_AGE)
    if column.role is Role.IGNORE and is_needed and not column.probe().any():
        context.note("columns", f"{column.title} holds no numbers and is not used.")
    elif column.mentions(Tag.ELASTIC) and value.role is Role.CREEP_STRAIN:
        context.note(
            "columns",
            f"{column.title} is not added to the creep. Give the stress over that strain as "
            + option("modulus")
            + ".",
        )
    elif heading.meaning.remark == THERMAL_STRAIN:
        context.note(
            "columns",
            f"{column.title} is not subtracted. If {value.title} includes it, take it off in the "
            "file.",
        )
    elif column.role in (Role.COMPLIANCE, Role.RELAXATION_MODULUS) and column.named:
        context.note(
            "columns",
            f"{column.title} is not used. To read it, give "
            + option("quantity", column.role.value)
            + ".",
        )
    elif column.role is Role.UNKNOWN and (
        heading.conditions or heading.dimension == value.dimension
    ):
        context.note(
            "columns",
            f"{column.title} is not used, because its name is not known. To use it, give its role "
            "with " + option("columns") + ".",
        )

"""Axial, shear or bulk: which modulus a test measures, and which strains are across its load."""

import re

import numpy as np

from creepfit_gui.core.curves import Loading
from creepfit_gui.core.messages import joined, option
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.fields import Field, columns_option, prefer, with_role
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notation.rows import texts_of
from creepfit_gui.reading.notation.tags import Tag, mentions
from creepfit_gui.reading.tables.facts import Stated

_LATERAL = (-0.6, -0.05)
"""The range of a lateral strain over the axial one."""
_IN_STEP = 0.9
"""The least correlation of two strains of one specimen."""


def named_loading(field: Field) -> Loading | None:
    if field.mentions(Tag.SHEAR):
        return "shear"
    if field.mentions(Tag.BULK):
        return "bulk"
    return "axial" if field.mentions(Tag.AXIAL) else None


def loading_of(context: TableContext, value: Field, load: Field | None) -> Loading:
    given: Loading | None = context.options.get("loading")
    named = named_loading(value) or (load and named_loading(load))
    shown = named or _shown_beside(context, value)
    if shown and shown != (given or "axial"):
        text = f"{value.title} is of a test in {shown}"
        if given:
            text += ", but is read as " + option("loading", given) + " says."
        elif named:
            text += ", and is kept apart from axial ones."
        else:
            text += (
                ", by what stands beside it. If it is axial, give "
                + option("loading", "axial")
                + "."
            )
        context.note("loadings", text)
    return given or shown or "axial"


def _shown_beside(context: TableContext, value: Field) -> Loading | None:
    """A modulus beside a shear strain is of shear, as is what a rheometer's torque gives."""
    related = [f for f in context.fields if f.heading.role in (Role.STRESS, Role.STRAIN)]
    kinds = {named_loading(field) for field in related} - {None}
    if value.role not in (Role.STRAIN, Role.STRESS) and len(kinds) == 1:
        return kinds.pop()
    titles = [" ".join(texts_of(row)) for row in context.table.notes]
    if not kinds and any(mentions(Tag.SHEAR, t) and not re.search(r"\d", t) for t in titles):
        return "shear"
    # A testing machine may log a torque that it holds at zero.
    torques = [field.probe() for field in context.fields if field.mentions(Tag.TORQUE)]
    is_twisted = any(abs(torque.sum()) > np.abs(torque).sum() / 2 for torque in torques)
    is_rheometer = is_twisted and value.heading.dimension != "length" and "axial" not in kinds
    return "shear" if is_rheometer and context.table.format != "MTS" else None


def of_one_direction(context: TableContext, values: list[Field]) -> list[Field]:
    """Leaves out the columns of another loading than is wanted, and strains across the load."""
    if wanted := context.options.loading:
        reason = f"it is not of {wanted} loading, as {{}} is"
        values = prefer(values, lambda f: (named_loading(f) or "axial") == wanted, reason)
        kinds = sorted({named_loading(field) or "axial" for field in values})
        if len(kinds) > 1:
            answers = joined(" or ", (option("loading", kind) for kind in kinds))
            raise context.question(
                f"no column is of {wanted} loading. Give " + answers + ".", "loading"
            )
    if values[0].role is not Role.STRAIN or any(field.chosen for field in values):
        return values
    reason = "it is the change of volume, and {} is along the load"
    values = prefer(values, lambda f: named_loading(f) != "bulk", reason)
    if any(named_loading(field) == "axial" for field in values):
        reason = "it is across the load, and {} is along it"
        values = prefer(values, lambda f: not f.mentions(Tag.HORIZONTAL), reason)
    values = prefer(values, lambda f: not f.mentions(Tag.OF_THE_FRAME), "it is on the frame")
    lateral = _lateral(values)
    if not lateral:
        return values
    axial = [field for field in values if field not in lateral]
    is_triaxial = with_role(context.fields, Role.CONFINING_PRESSURE)
    if is_triaxial or context.is_given(Stated.CONFINING_PRESSURE):
        return prefer(values, axial.__contains__, "it moves against {}, as a lateral strain does")
    raise context.question(
        f"{lateral[0].title} moves against {axial[0].title} and less far, as a lateral strain "
        "does. If it is one, give "
        + columns_option(context.options, dict.fromkeys(lateral, "ignore"))
        + "; if it is another specimen, give "
        + columns_option(context.options, dict.fromkeys(values, "strain"))
        + ".",
        "columns",
    )


def _lateral(strains: list[Field]) -> list[Field]:
    if len(strains) < 2 or len({str(field.heading.conditions) for field in strains}) > 1:
        return []
    samples = np.array([field.sample() for field in strains])
    samples = samples[:, ~np.isnan(samples).any(axis=0)]
    if samples.shape[1] < 3:
        return []
    changes = samples - samples.mean(axis=1, keepdims=True)
    sizes = np.linalg.norm(changes, axis=1)
    along = changes @ changes[sizes.argmax()] / sizes.max()
    slopes = along / sizes.max()
    is_lateral = (-along > _IN_STEP * sizes) & (slopes > _LATERAL[0]) & (slopes < _LATERAL[1])
    return [field for field, verdict in zip(strains, is_lateral, strict=True) if verdict]

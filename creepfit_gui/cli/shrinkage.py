"""Shrinkage on the command line: the table of laws for `fit`, and the strains for `predict`."""

from dataclasses import asdict

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.assessment.shrinkage import MemberShrinkage, law_rows, shrinkage_table
from creepfit_gui.charts.shrinkage import shrinkage_sentence
from creepfit_gui.core.arrays import Array
from creepfit_gui.reporting.result_tables import plain_text


def shrinkage_text(member: MemberShrinkage, design_life: float) -> str:
    heading = f"Shrinkage ({member.climate.describe()})"
    table = plain_text(shrinkage_table(member, design_life))
    return f"{heading}\n{table}\n{shrinkage_sentence(member, design_life)}"


def shrinkage_json(member: MemberShrinkage, design_life: float) -> dict[str, object]:
    age = member.start + design_life
    low, high = member.band(age)
    return {
        "law": member.fit.law.id,
        "rel_rms": member.fit.rel_rms,
        "conditions": dict(member.climate),
        "duration": design_life,
        "value": float(member.strain(age)),
        "low": float(low),
        "high": float(high),
        "laws": [asdict(row) for row in law_rows(member, design_life)],
        "warnings": member.cautions,
    }


def shrinkage_columns(
    member: MemberShrinkage, days: ArrayLike, *, with_band: bool
) -> dict[str, tuple[str, Array]]:
    """A heading and the values for each JSON key, after so many days of drying."""
    days = np.asarray(days, dtype=float)
    ages = member.ages_after(days)
    columns = {
        "duration": ("drying duration [d]", days),
        "value": ("shrinkage [-]", member.strain(ages)),
        "autogenous": ("autogenous part", member.autogenous_part(ages)),
        "drying": ("drying part", member.drying_part(ages)),
        "since_casting": ("since casting", member.strain(ages, since=0.0)),
    }
    if with_band:
        low, high = member.band(ages)
        columns |= {"low": ("5 %", low), "high": ("95 %", high)}
    return columns

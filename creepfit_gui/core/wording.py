"""Percentages, durations, counts and lists, worded for use in a sentence."""

import math
from collections.abc import Sequence

from creepfit_gui.core.units import DAYS_PER


def percent(share: float | None) -> str:
    """The share as a percentage: to two digits, or to whole per cent from 10 % on."""
    if share is None:
        return "–"
    if share < 1e-5:
        return "less than 0.001 %"
    if share < 0.0995:
        return f"{100 * share:.2g} %"
    return f"{100 * share:.0f} %"


def duration_text(days: float) -> str:
    """The duration in the unit that suits its length, from seconds to years."""
    years = days / DAYS_PER["year"]
    if math.isclose(years, 1):
        return "1 year"
    if days >= 999.5 or math.isclose(years, 2):
        return f"{years:.0f} years" if years >= 100 else f"{years:.3g} years"
    unit = next((unit for unit in ("d", "h", "min") if days >= 2 * DAYS_PER[unit]), "s")
    return f"{days / DAYS_PER[unit]:.3g} {unit}"


def counted(count: int, thing: str) -> str:
    if count == 1:
        return f"1 {thing}"
    # Half the world reads 1,000 as one.
    digits = str(count) if count < 10_000 else f"{count:,}".replace(",", " ")
    return f"{digits} {thing}s"


def listed(names: Sequence[str], last_word: str = "and") -> str:
    """The names as a list in a sentence, as in "a, b and c"."""
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} {last_word} {names[-1]}"

"""Numbers as text for people to read: three digits, a true minus, and no thousands separator that
a reader with decimal commas could take for a decimal mark.
"""

import math

from creepfit_gui.core.statistics import Estimate

_PLAIN = (1e-3, 1e6)
"""The range of sizes that are written without a power of ten."""


def rounded(number: float, like: float | None = None) -> str:
    """The number as text, to three digits or to the decimal place of the third digit of `like`."""
    if not math.isfinite(number):
        return "∞" if number > 0 else "–"
    if not number:
        return "0"
    if not _PLAIN[0] <= abs(number) < _PLAIN[1]:
        mantissa, exponent = f"{number:.1e}".split("e")
        return f"{mantissa}×{power_of_ten(int(exponent))}".replace("-", "−")
    size = abs(like if like and 0.1 < abs(number / like) < 10 else number)
    decimals = 2 - math.floor(math.log10(size))
    return f"{round(number, decimals):.{max(decimals, 0)}f}".replace("-", "−")


def interval_text(estimate: Estimate) -> str:
    """The interval as "a to b". If both ends are negative, the one nearer to zero comes first."""
    ends = sorted((estimate.low, estimate.high), key=abs if estimate.high <= 0 else None)
    return " to ".join(rounded(end, estimate.value) for end in ends)


def unit_text(unit: str) -> str:
    """The unit as it is written after a number: " MPa", or " × 10⁻⁶/MPa"."""
    if not unit:
        return ""
    if unit.startswith("1/"):
        return f" {unit[1:]}"
    return f" × {unit}" if unit[0].isdigit() else f" {unit}"


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))

"""The units of time and stress that results can be shown and exported in."""

from creepfit_gui.data.errors import InputError

_PSI = 6.894757293168361e-3  # 4.4482216152605 N / (25.4 mm)², exact by definition

DAYS_PER: dict[str, float] = {
    "s": 1 / 86400,
    "min": 1 / 1440,
    "h": 1 / 24,
    "d": 1.0,
    "week": 7.0,
    "year": 365.25,
}
MPA_PER: dict[str, float] = {
    "Pa": 1e-6,
    "kPa": 1e-3,
    "MPa": 1.0,
    "GPa": 1e3,
    "psi": _PSI,
    "ksi": 1e3 * _PSI,
}


def time_unit(text: str) -> str:
    """The key of DAYS_PER that `text` spells."""
    return _known(text, DAYS_PER, "time")


def stress_unit(text: str) -> str:
    """The key of MPA_PER that `text` spells."""
    return _known(text, MPA_PER, "stress")


def _known(text: str, units: dict[str, float], what: str) -> str:
    if text not in units:
        raise InputError(f"'{text}' is not a unit of {what}. Use one of {', '.join(units)}.")
    return text

"""Numbers, units, names and comments as solvers read them."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.units import DAYS_PER, MPA_PER

LINE_WIDTH = 80
"""The longest line, in characters, that every one of the solvers reads."""

_SPELLED = {
    "°": "deg ",
    "′": "'",
    "’": "'",
    "–": "-",
    "—": "-",
    "−": "-",
    "·": "*",
    "×": "x",
    "ß": "ss",
    "ø": "o",
    "ł": "l",
    "µ": "u",
    "τ": "tau",
    "φ": "phi",
    "ν": "nu",
    "“": "'",
    "”": "'",
}
# A backslash continues a comment into the next line, Tcl counts braces even in comments, and
# $ separates commands in ANSYS.
_HARMLESS = str.maketrans('\\{}$"', "/()?'")


@dataclass(frozen=True)
class Units:
    """The solver's units. Divide by `mpa` or `days` to write, and multiply to read."""

    stress: str
    time: str

    @property
    def mpa(self) -> float:
        return MPA_PER[self.stress]

    @property
    def days(self) -> float:
        return DAYS_PER[self.time]

    def scale_of(self, kind: Kind) -> float:
        """The factor that turns J [1/MPa] or R [MPa] into the solver's unit."""
        return self.mpa if kind == "creep" else 1 / self.mpa

    def unit_of(self, kind: Kind) -> str:
        return f"1/{self.stress}" if kind == "creep" else self.stress

    def spelled(self, days: float) -> str:
        """A time for people to read: in the solver's unit, and in days if that is another."""
        own = f"{days / self.days:.7g} {self.time}"
        return own if self.time == "d" else f"{own} ({days:.6g} d)"


def number(value: float, digits: int = 10) -> str:
    return f"{value:.{digits}g}"


def real(value: float, digits: int = 10) -> str:
    """The number with a decimal point or an exponent, for readers that tell integers from reals."""
    text = number(value, digits)
    return text if re.search("[.e]", text) else f"{text}.0"


def to_digits(value: float, digits: int = 10) -> float:
    return float(number(value, digits))


def rows_of(items: Sequence[str], per_row: int) -> list[Sequence[str]]:
    return [items[start : start + per_row] for start in range(0, len(items), per_row)]


def lines_of(values: Iterable[float], per_line: int, separator: str) -> list[str]:
    return [separator.join(row) for row in rows_of([real(value) for value in values], per_line)]


def floats(words: Iterable[str]) -> Array:
    return np.array([float(word) for word in words if word.strip()])


def printable(text: str) -> str:
    """The text on one line, without control or formatting characters."""
    spaced = " ".join(text.split())
    return "".join(letter for letter in spaced if letter.isprintable())


def plain_ascii(text: str) -> str:
    letters = unicodedata.normalize("NFKD", printable(text).translate(str.maketrans(_SPELLED)))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return bare.encode("ascii", "replace").decode().translate(_HARMLESS)


def comment(prefix: str, paragraphs: Iterable[str]) -> str:
    """Comment lines that no text can break out of."""
    return "".join(
        f"{prefix} {line}\n"
        for paragraph in paragraphs
        for line in textwrap.wrap(
            plain_ascii(paragraph),
            LINE_WIDTH - len(prefix) - 1,
            subsequent_indent="  ",
            break_on_hyphens=False,
        )
    )


def without_comments(text: str, prefix: str) -> list[str]:
    return [line for line in text.splitlines() if not line.lstrip().startswith(prefix)]


def identifier(name: str) -> str:
    """A name that every solver accepts."""
    word = "_".join(re.findall("[A-Za-z0-9]+", plain_ascii(name)))[:32] or "concrete"
    return word if word[0].isalpha() else f"m{word}"

"""Messages that carry the options they mention, so that each front end can word those itself.

    "The age at loading is missing. Give " + option("age") + "."

reads `Give --age.` on the command line, `Give “Age at loading”.` in the window and in a report,
and ``Give `age`.`` in Python. Join messages with `+` or `joined`: an f-string makes plain text.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True)
class OptionPart:
    """An option by its Python keyword, and the value to give it if the message names one."""

    name: str
    value: str | float | bool | None = None


Part = str | OptionPart


class Message(str):
    """A text that remembers which of its parts are options.

    As a string it is worded for Python, so public results can hold it as plain text.
    """

    parts: tuple[Part, ...]

    def __new__(cls, *pieces: Part) -> Self:
        parts = tuple(part for piece in pieces for part in parts_of(piece))
        message = super().__new__(cls, worded(parts, _keyword))
        message.parts = parts
        return message

    def __getnewargs__(self) -> tuple[Part, ...]:  # type: ignore[override]
        return self.parts

    def __add__(self, other: str) -> str:
        return Message(self, other)

    def __radd__(self, other: str) -> str:
        return Message(other, self)


def option(name: str, value: str | float | bool | None = None) -> str:
    """The mention of an option. True and False stand for a switch that is on or off."""
    return Message(OptionPart(name, value))


def joined(separator: str, texts: Iterable[str]) -> str:
    """`separator.join(texts)`, keeping the options."""
    pieces: list[str] = []
    for text in texts:
        pieces += [separator, text] if pieces else [text]
    return Message(*pieces)


def parts_of(piece: Part) -> tuple[Part, ...]:
    return piece.parts if isinstance(piece, Message) else (piece,)


def options_in(text: str) -> list[OptionPart]:
    return [part for part in parts_of(text) if isinstance(part, OptionPart)]


def worded(parts: Iterable[Part], wording: Callable[[OptionPart], str]) -> str:
    return "".join(wording(part) if isinstance(part, OptionPart) else part for part in parts)


def value_text(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:.10g}"


def _keyword(part: OptionPart) -> str:
    if part.value is None:
        return f"`{part.name}`"
    if isinstance(part.value, str | bool):
        return f"{part.name}={part.value!r}"
    return f"{part.name}={value_text(part.value)}"

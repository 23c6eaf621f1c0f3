"""Remarks: what the user should know about a file, a fit, or a use of a fit.

A remark is made where its cause is found, as in `caution("untested-age", "The tests were ...")`.
Its code is for programs and tests, and stays the same when the text is reworded.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class Severity(StrEnum):
    """How much a remark matters, from the gravest down."""

    SERIOUS = "serious"
    """A warning that the numbers may be wrong by more than their interval says."""
    CAUTION = "caution"
    """A warning that the numbers rest on an assumption or extrapolation, which needs checking."""
    INFORMATION = "information"
    """A note on what was done, which calls nothing into question."""


@dataclass(frozen=True)
class Remark:
    """One thing that the user should know, in whole sentences."""

    code: str
    severity: Severity
    text: str
    """The sentences. They may be a `Message`, whose options each front end words in its own way."""

    def __str__(self) -> str:
        return str(self.text)

    @property
    def is_serious(self) -> bool:
        return self.severity is Severity.SERIOUS

    @property
    def is_warning(self) -> bool:
        """Whether it is more than information."""
        return self.severity is not Severity.INFORMATION

    @property
    def labelled(self) -> str:
        """The text for a place without colours, where a serious remark must stand out by a word."""
        return "SERIOUS: " + self.text if self.is_serious else self.text


def serious(code: str, text: str) -> Remark:
    return Remark(code, Severity.SERIOUS, text)


def caution(code: str, text: str) -> Remark:
    return Remark(code, Severity.CAUTION, text)


def information(code: str, text: str) -> Remark:
    return Remark(code, Severity.INFORMATION, text)


def gravest_first(remarks: Iterable[Remark]) -> tuple[Remark, ...]:
    """Each remark once, by severity, and otherwise in the given order."""
    order = list(Severity)
    return tuple(sorted(dict.fromkeys(remarks), key=lambda remark: order.index(remark.severity)))


def warnings_among(remarks: Iterable[Remark]) -> tuple[Remark, ...]:
    """The serious remarks and then the cautions."""
    return gravest_first(remark for remark in remarks if remark.is_warning)


def remark_texts(remarks: Iterable[Remark]) -> tuple[str, ...]:
    return tuple(remark.text for remark in remarks)

"""Remarks: what the user should know about a file, a fit, or a use of a fit.

A remark is made where its cause is found, as in `caution("untested-age", "The tests were ...")`.
Its code is for programs and tests, and stays the same when the text is reworded.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from creepfit_gui.core.wording import listed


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


def serious_among(remarks: Iterable[Remark]) -> tuple[Remark, ...]:
    return tuple(remark for remark in remarks if remark.is_serious)


def naming_subjects(by_subject: Sequence[tuple[str, Iterable[Remark]]]) -> list[Remark]:
    """The remarks on several named subjects, such as curves or models, each remark once.

    One that is not about them all starts with the names of those that it is about.
    """
    concerned: dict[Remark, list[str]] = {}
    for name, remarks in by_subject:
        for remark in remarks:
            concerned.setdefault(remark, []).append(name)
    found = []
    for remark, names in concerned.items():
        named = replace(remark, text=f"{listed(names)}: " + remark.text)
        found.append(remark if len(names) == len(by_subject) else named)
    return found


def remark_texts(remarks: Iterable[Remark]) -> tuple[str, ...]:
    return tuple(remark.text for remark in remarks)

"""Write a fit in a format, read the text back, and say how well it holds."""

import hashlib
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from creepfit_gui.core.atomic_files import write_atomically
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import for_window
from creepfit_gui.core.remarks import Remark, remark_texts, warnings_among
from creepfit_gui.core.wording import percent
from creepfit_gui.export.deck import expected_result
from creepfit_gui.export.declaration import (
    NOTABLE_ERROR,
    SYMBOL,
    AgingSupport,
    Companion,
    Format,
    Law,
    Request,
)
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.export.registry import FORMATS, complete_format_of, find_format
from creepfit_gui.export.request import make_request
from creepfit_gui.export.review import Comparison, later_loading, read_back, review
from creepfit_gui.export.text import comment, printable
from creepfit_gui.fitting.fit import Tick, no_tick
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.version import __version__

_DEFAULTS = ExportOptions()
_FORTRAN = (".f", ".for")


class BetterFormat(NamedTuple):
    """Another format for the same solver, which keeps what the chosen one loses."""

    id: str
    loss: str
    """A sentence that says what the chosen format loses."""

    def __str__(self) -> str:
        return f"{self.loss} The format {self.id} carries the whole material."


@dataclass(frozen=True, eq=False, kw_only=True)
class Block:
    """A finished export."""

    format: str
    text: str = field(repr=False)
    suffix: str
    error: float
    """The largest relative error of J or R, rebuilt from `text`, over the stated range."""
    remarks: tuple[Remark, ...] = field(repr=False)
    """The warnings, what was lost, and how to use the text. The header has them too."""
    comparison: Comparison = field(repr=False)
    error_limit: float = field(repr=False)
    """The relative error above which `error` is reported among the warnings."""
    better: BetterFormat | None = field(repr=False)
    companion: Companion | None = field(repr=False)
    sources: tuple[str, ...] = field(repr=False)
    """The files that the data came from."""

    def __str__(self) -> str:
        return self.text

    @property
    def warnings(self) -> tuple[str, ...]:
        """The texts of the serious remarks and the cautions."""
        return remark_texts(warnings_among(self.remarks))

    def save(self, path: str | os.PathLike[str]) -> list[Path]:
        """Write the text, and beside it the subroutine if the format has one.

        Args:
            path: The file. A table goes into a workbook if the name ends in .xlsx. If it ends
                in .f or .for, that is the subroutine's name and the text goes beside it.

        Returns:
            The files that were written, starting with `path`.

        Raises:
            InputError: If the name is that of a data file or a project, the subroutine would
                replace a file that holds something else, or a file cannot be written.
        """
        path = Path(path)
        refuse_data_file(path, self.sources)
        files = {path: self._content(path)}
        if self.companion is not None:
            source = self.companion.text.encode()
            if path.suffix.lower() in _FORTRAN:
                files = {path: source, path.with_suffix(self.suffix): files[path]}
            else:
                files[path.with_name(self.companion.name)] = source
        for beside in list(files)[1:]:
            refuse_to_replace(beside, files[beside])
        for target, content in files.items():
            write_atomically(target, content)
        return list(files)

    def _content(self, path: Path) -> bytes:
        if path.suffix.lower() == ".creepfit":
            raise InputError(f"{path} is the name of a project. End the name in {self.suffix}.")
        if path.suffix.lower() != ".xlsx":
            return self.text.encode()
        workbook = FORMATS[self.format].workbook
        if workbook is None:
            raise InputError(
                f"The format {self.format} is text, so {path} would not open as a workbook. "
                f"End the name in {self.suffix}, or export design-table or chain-table."
            )
        return workbook(self.text)


def export_block(
    result: FitResult, format: str, options: ExportOptions = _DEFAULTS, tick: Tick = no_tick
) -> Block:
    """Write the fit in a format, and check the text by reading it back.

    `tick` is called while a band is worked out, and may cancel that.
    """
    chosen = find_format(format)
    request = make_request(result, chosen, options, tick)
    of_writer: list[Remark] = []
    body = chosen.write(request, of_writer)
    law = chosen.read(body, request.units, request.age)
    comparison = read_back(request, law)
    remarks = review(result, request, chosen, law, comparison, of_writer)
    better = _better_format(request, chosen, law, comparison)
    paragraphs = header(request, chosen, comparison, remarks)
    if better is not None:
        paragraphs.append(str(better))
    if options.deck:
        paragraphs += expected_result(request, law)
    text = _joined(chosen, body, paragraphs)
    # The header quotes the error, so the finished text is read back once more.
    finished = read_back(request, chosen.read(text, request.units, request.age))
    if finished.error != comparison.error:
        raise RuntimeError(f"the {chosen.id} text does not read back the same with its header")
    return Block(
        format=chosen.id,
        text=text,
        suffix=chosen.suffix,
        error=finished.error,
        remarks=remarks,
        comparison=finished,
        error_limit=request.error_limit,
        better=better,
        companion=chosen.companion() if chosen.companion else None,
        sources=(
            *(curve.source for curve in result.curves),
            *(curve.source for curve in result.shrinkage),
        ),
    )


def _better_format(
    request: Request, format: Format, law: Law, comparison: Comparison
) -> BetterFormat | None:
    complete = complete_format_of(format)
    if complete is None or request.aging not in (AgingSupport.LOST, AgingSupport.OWN_LAW):
        return None
    limit, later = max(NOTABLE_ERROR, request.error_limit), later_loading(request, law)
    if comparison.error > limit:
        loss = f"is up to {percent(comparison.error)} off"
    elif later.error > limit:
        loss = f"is up to {percent(later.error)} off for a load at {later.ages[0]:.4g} d"
    elif request.shrinkage is not None and law.shrinkage is None:
        loss = "has no shrinkage"
    else:
        return None
    return BetterFormat(complete.id, f"This format {loss}.")


def _joined(format: Format, body: str, paragraphs: list[str]) -> str:
    if format.with_header:
        return format.with_header(body, paragraphs)
    return comment(format.comment, paragraphs) + body


# The header: a comment that says what a block is and how far it can be trusted.

_MOST_NAMES = 6


def header(
    request: Request, format: Format, comparison: Comparison, remarks: Sequence[Remark]
) -> list[str]:
    """The header's paragraphs. The first two, where Python seeks an encoding, hold no user text."""
    result, options, units = request.result, request.options, request.units
    model = request.material.model
    paragraphs = [
        f"Written by creepfit {__version__} for {format.name}",
        f"Model: {model.name} ({model.id})",
        f"Material: {options.name}",
        *(f"Note: {line}" for line in options.note.splitlines() if line.strip()),
        *_data(request),
        f"Units: stress in {units.stress}, time in {units.time}",
        _age(request, format),
        *_conditions(request),
        *_temperature(request),
        f"Valid range: load durations from {units.spelled(request.span[0])} to "
        f"{units.spelled(request.span[1])}{_extrapolation(request)}",
        *([] if result.rel_rms is None else [f"Fit error: {percent(result.rel_rms)} (RMS)"]),
        f"Conversion error: {percent(comparison.error)} (largest in {SYMBOL[request.kind]}, "
        f"read back from this text{_checked_ages(request)})",
        *("WARNING: " + r.labelled if r.is_warning else r.text for r in remarks),
        format.how_verified,
    ]
    return [printable(for_window(paragraph)) for paragraph in paragraphs]


def _listed(names: list[str], separator: str = "; ") -> str:
    distinct = list(dict.fromkeys(name for name in names if name))
    more = len(distinct) - _MOST_NAMES
    return separator.join(distinct[:_MOST_NAMES]) + (f" and {more} more" if more > 0 else "")


def _data(request: Request) -> list[str]:
    curves = request.result.curves
    if not curves:
        return []
    # Blocks are passed around, so they name the file and not the user's folders.
    files = _listed([PureWindowsPath(curve.source).name for curve in curves])
    names = _listed([curve.name for curve in curves])
    return [f"Data: {files} ({names})" if files else f"Data: {names}"]


def _age(request: Request, format: Format) -> str:
    age, aging = request.units.spelled(request.age), request.aging
    if (
        aging is not AgingSupport.OWN_LAW
        and request.shrinkage is None
        and not request.material.is_aging
    ):
        tested = _listed(list(map(request.units.spelled, request.result.coverage.ages)), ", ")
        which = f"tested at {tested}" if tested else "any"
        return f"Age at loading: {which}; the fit does not age"
    if aging is AgingSupport.CURVES:
        return "Age at loading: as listed"
    if aging in (AgingSupport.LOST, AgingSupport.PARAMETERS):
        return f"Age at loading: {age}"
    origin = "the earliest tested age" if request.result.coverage.ages else "assumed"
    default = f", {origin}" if request.options.age is None else ""
    clock = "the start of the run" if format.time_is_age else "simulation time 0"
    return f"Age at {clock}: {age}{default}"


def _extrapolation(request: Request) -> str:
    coverage = request.result.coverage
    if coverage.covers_duration(request.span[1]):
        return ""
    tested = coverage.longest
    return f". The tests end at {request.units.spelled(tested)}; beyond that it is extrapolated."


def _checked_ages(request: Request) -> str:
    ages = request.ages
    return f", for loading from {ages[0]:.4g} to {ages[-1]:.5g} d" if len(ages) > 1 else ""


def _conditions(request: Request) -> list[str]:
    known = request.material.conditions.without("temperature", "strength", "modulus")
    if not known:
        return []
    is_chosen = bool(request.options.member.without("temperature"))
    return [f"{'Member' if is_chosen else 'Conditions, as tested'}: {known.describe()}"]


def _temperature(request: Request) -> list[str]:
    material = request.material
    held = f"Temperature: {material.temperature:.4g} °C"
    if material.thermal_law.depends_on_temperature:
        if request.aging is AgingSupport.PARAMETERS:
            return [f"{held} for the chains"]
        since = "casting" if material.conditions.curing_temperature is None else "loading"
        return [f"{held}, held since {since}. The fit's dependence on temperature is lost."]
    if request.result.coverage.temperatures and request.options.member.temperature is None:
        return [f"{held}, as tested"]
    return []


# The files that an export must not replace.

_OUR_EARLIER_SOURCES = ("627ca1b83997acbdac34af97ee4bff9e194c722cdef9843a71e6847f64dc4fee",)
"""SHA-256 of each released subroutine. The present one runs their cards, so it may replace them."""


def refuse_data_file(path: Path, sources: Iterable[str]) -> None:
    """Raise an InputError if `path` has the name of a data file. `sources` name files in any
    folder, some with a sheet after the name."""
    name = re.compile(rf"(^|[\\/]){re.escape(path.name)}($|[,:] )", re.IGNORECASE)
    if any(name.search(source) for source in sources):
        raise InputError(
            f"{path.name} is the name of a file that this project's data came from. "
            "Export to another name."
        )


def refuse_to_replace(path: Path, content: bytes) -> None:
    """Raise an InputError if the file holds anything but `content` or a released subroutine. The
    user did not name this file, and may have edited it."""
    try:
        present = path.read_bytes().replace(b"\r\n", b"\n")
    except (OSError, ValueError):
        return  # writing reports whatever is wrong with it
    if present != content and hashlib.sha256(present).hexdigest() not in _OUR_EARLIER_SOURCES:
        raise InputError(
            f"This export also writes {path}, which exists and holds something else. "
            "Move that file away, or save in another folder."
        )

"""A project: data, settings and results, as one immutable value."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

from creepfit_gui.core.cache import Cache
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.remarks import Remark, gravest_first
from creepfit_gui.fitting.fit import default_models
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.fitting.settings import FitSettings, Target
from creepfit_gui.fitting.shrinkage import ShrinkageTests, shrinkage_tests
from creepfit_gui.material.history import History
from creepfit_gui.models.registry import MODELS, find_model
from creepfit_gui.reading.account import Account
from creepfit_gui.reading.source import Source

if TYPE_CHECKING:  # the reader is slow to import, and the window opens without it
    from creepfit_gui.reading.reader import FileContents


REFITTED_ON_OPENING = "refitted-on-opening"
"""The code of the remark on a fit that replaced a saved one. Saving drops that remark."""


@dataclass(frozen=True, eq=False)
class Entry:
    """A curve of the project, and whether it is used in the fits."""

    curve: Curve
    used: bool = True


@dataclass(frozen=True, eq=False)
class Dataset:
    """The curves of one file, with the file itself so that it can be read again differently."""

    entries: tuple[Entry, ...]
    source: Source | None = None
    remarks: tuple[Remark, ...] = ()
    """The remarks that were made when the file was read."""
    shrinkage: tuple[ShrinkageCurve, ...] = ()
    account: Account = field(default_factory=Account)
    """The record of how each column of the file was used."""

    @staticmethod
    def of(curves: Iterable[Curve], source: Source | None = None) -> "Dataset":
        return Dataset(tuple(map(Entry, curves)), source)

    @staticmethod
    def read(contents: "FileContents", source: Source) -> "Dataset":
        entries = tuple(map(Entry, contents.curves))
        return Dataset(entries, source, contents.remarks, contents.shrinkage, contents.account)


@dataclass(frozen=True)
class TitleBlock:
    """The text that the user writes on the first page of the report."""

    title: str = ""
    author: str = ""
    remarks: str = ""


class Inputs(NamedTuple):
    """The user's data and choices. Two are equal if nothing was edited in between."""

    datasets: tuple[Dataset, ...]
    settings: FitSettings
    target: Target
    models: tuple[str, ...] | None
    history: History | None
    member: Conditions
    title_block: TitleBlock


@dataclass(frozen=True, eq=False)
class Project:
    """The data, settings and fits that are saved together. An edit makes a new Project."""

    datasets: tuple[Dataset, ...] = ()
    settings: FitSettings = field(default_factory=FitSettings)
    target: Target = field(default_factory=Target)
    models: tuple[str, ...] | None = None
    """The ids of the models to compare, or None for the default models for the data."""
    results: tuple[FitResult, ...] = ()
    history: History | None = None
    """The load history of the virtual test."""
    member: Conditions = UNKNOWN
    """The conditions of the member that forecasts and exports are for. Any that it does not state
    are those of the tests."""
    title_block: TitleBlock = TitleBlock()
    cache: Cache = field(default_factory=Cache, repr=False)
    """The cache of slow work. It survives edits, is shared with the results, and is not saved."""

    @property
    def inputs(self) -> Inputs:
        return Inputs(
            self.datasets,
            self.settings,
            self.target,
            self.models,
            self.history,
            self.member,
            self.title_block,
        )

    @cached_property
    def entries(self) -> tuple[Entry, ...]:
        return tuple(entry for dataset in self.datasets for entry in dataset.entries)

    @cached_property
    def curves(self) -> tuple[Curve, ...]:
        """The curves that are fitted."""
        return tuple(entry.curve for entry in self.entries if entry.used)

    @cached_property
    def shrinkage(self) -> tuple[ShrinkageCurve, ...]:
        return tuple(curve for dataset in self.datasets for curve in dataset.shrinkage)

    @cached_property
    def compared(self) -> tuple[str, ...]:
        """The ids of the models to compare, in the order in which they are listed."""
        chosen: Sequence[str] | None = self.models
        if chosen is None:  # choosing them goes through every reading
            usual = partial(default_models, self.curves, self.settings)
            chosen = self.cache.get("default models", (self.curves, self.settings), usual)
        return tuple(id for id in MODELS if id in chosen)

    def shrinkage_tests(self) -> ShrinkageTests:
        """The measured shrinkage, with what the creep tests tell of its concrete."""
        return shrinkage_tests(self.shrinkage, self.curves, self.settings, self.cache)

    @property
    def remarks_on_files(self) -> tuple[Remark, ...]:
        return gravest_first(remark for dataset in self.datasets for remark in dataset.remarks)

    @property
    def remarks_on_opening(self) -> tuple[Remark, ...]:
        """The remarks on fits redone on opening. The project then differs from its file."""
        remarks = (remark for result in self.results for remark in result.fit_remarks)
        return tuple(remark for remark in remarks if remark.code == REFITTED_ON_OPENING)

    def is_stale(self, result: FitResult) -> bool:
        """Whether the data or the settings have changed since it was fitted."""
        return (
            result.curves != self.curves
            or result.shrinkage != self.shrinkage
            or result.settings != self.settings.only_for(result.model)
        )

    def current_results(self) -> list[FitResult]:
        return [r for r in self.results if r.model in self.compared and not self.is_stale(r)]

    def find(self, model: str | None) -> FitResult | None:
        return next((result for result in self.results if result.model == model), None)

    def result(self, model: str) -> FitResult:
        """The fit of a model, provided that it succeeded and is not stale."""
        name, result = find_model(model).name, self.find(model)
        if result is None:
            fitted = ", ".join(r.model for r in self.results if not r.error) or "none"
            raise InputError(f"The project has no fit of {model}. Its fitted models: {fitted}.")
        if self.is_stale(result):
            raise InputError(
                f"The fit of {name} is stale: the data or settings changed afterwards. "
                "Open the project, choose Fit all, and save it."
            )
        if result.error:
            raise InputError(f"{name} was not fitted. " + result.error)
        return result

    def with_results(self, results: Iterable[FitResult]) -> "Project":
        """The project with these fits in place of its earlier ones of the same models."""
        known = {result.model: result for result in self.results}
        for result in results:
            is_shared = result.cache is self.cache
            known[result.model] = result if is_shared else replace(result, cache=self.cache)
        return replace(self, results=tuple(known[id] for id in MODELS if id in known))

    def with_dataset(self, dataset: Dataset, instead_of: Dataset | None = None) -> "Project":
        """The project with the dataset added, and its curves renamed where a name is taken."""
        others = [other for other in self.datasets if other is not instead_of]
        taken = {entry.curve.name for other in others for entry in other.entries}
        entries = []
        for entry in dataset.entries:
            name = free_name(entry.curve, taken)
            taken.add(name)
            curve = entry.curve if name == entry.curve.name else replace(entry.curve, name=name)
            entries.append(replace(entry, curve=curve))
        place = self.datasets.index(instead_of) if instead_of in self.datasets else len(others)
        others.insert(place, replace(dataset, entries=tuple(entries)))
        return replace(self, datasets=tuple(others))

    def with_entries(self, changes: dict[Curve, Entry | None]) -> "Project":
        """The project with the entries of these curves replaced, or removed for None."""
        datasets = []
        for dataset in self.datasets:
            changed = [changes.get(entry.curve, entry) for entry in dataset.entries]
            entries = tuple(entry for entry in changed if entry is not None)
            if entries or dataset.shrinkage:
                same = entries == dataset.entries
                datasets.append(dataset if same else replace(dataset, entries=entries))
        return replace(self, datasets=tuple(datasets), results=self.results if datasets else ())


def free_name(curve: Curve, taken: set[str]) -> str:
    """The curve's name, with its source and then a number added if the name is taken."""
    name = curve.name
    if name in taken and curve.source and curve.source not in name:
        name = f"{name}, {curve.source}"
    numbered, count = name, 1
    while numbered in taken:
        count += 1
        numbered = f"{name} ({count})"
    return numbered

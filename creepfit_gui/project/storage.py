"""The `.creepfit` file: versioned JSON, written atomically and checked when it is opened.

The keys are the field names of the dataclasses. Whenever a project gains a field or a model, raise
FORMAT_VERSION, add an entry to MIGRATIONS, and save a fixture in tests/project/saved.
"""

import itertools
import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.core.atomic_files import write_atomically
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.fitting.settings import PRESETS, Target
from creepfit_gui.models.registry import MODELS
from creepfit_gui.project.codec import (
    DECODING_FAULTS,
    Mismatch,
    NewerFormat,
    decode,
    encode,
    refuse_unknown_fields,
)
from creepfit_gui.project.document import REFITTED_ON_OPENING, Project
from creepfit_gui.project.migrations import MIGRATIONS, with_corrected_temperature
from creepfit_gui.version import __version__

SUFFIX = ".creepfit"
FORMAT_VERSION = 3
_ENVELOPE = ("format", "version", "written_by", "units", "project")
_INPUTS_OF_A_RESULT = ("curves", "shrinkage", "settings")
"""The fields of a result that are not saved. In a current result they are the project's own."""
_IF_DAMAGED = "It has been left as it is; open a backup, or import the data again."


def is_project_path(path: str | os.PathLike[str]) -> bool:
    return Path(path).suffix.lower() == SUFFIX


def to_bytes(project: Project) -> bytes:
    body = encode(project, leave_out=("results",))
    body["results"] = [_saved_result(project, result) for result in project.results]
    document = {
        "format": "creepfit",
        "version": FORMAT_VERSION,
        "written_by": __version__,
        "units": "days, MPa, degrees Celsius",
        "project": body,
    }
    return json.dumps(document, indent=1, allow_nan=False).encode("ascii") + b"\n"


def _saved_result(project: Project, result: FitResult) -> dict[str, Any]:
    lasting = tuple(remark for remark in result.fit_remarks if remark.code != REFITTED_ON_OPENING)
    fields = encode(replace(result, fit_remarks=lasting), leave_out=_INPUTS_OF_A_RESULT)
    return {"stale": project.is_stale(result), **fields}


def from_bytes(content: bytes, name: str) -> Project:
    document = _document(content, name)
    project = _as_saved(document, name)
    return with_corrected_temperature(project) if document["version"] == 1 else project


def _as_saved(document: dict[str, Any], name: str) -> Project:
    try:
        return _project(_migrated(document))
    except NewerFormat as unknown:
        raise InputError(
            f"{name} was saved by a newer creepfit: this one does not know {unknown}. "
            "It has been left as it is; update creepfit to open it."
        ) from None
    except DECODING_FAULTS as cause:
        detail = f"it lacks {cause}" if isinstance(cause, KeyError) else str(cause).rstrip(".")
        raise InputError(f"{name} is damaged: {detail}. {_IF_DAMAGED}") from None


def _document(content: bytes, name: str) -> dict[str, Any]:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as cause:
        if b'"creepfit"' not in content[:200]:
            raise _not_a_project(name, content) from None
        line = f" at line {cause.lineno}" if isinstance(cause, json.JSONDecodeError) else ""
        raise InputError(f"{name} is damaged{line}, or was cut short. {_IF_DAMAGED}") from None
    if not isinstance(document, dict) or document.get("format") != "creepfit":
        raise _not_a_project(name, content)
    return document


def _not_a_project(name: str, content: bytes) -> InputError:
    what = "is not a creepfit project" if content.strip() else "is empty"
    return InputError(f"{name} {what}. Fit the data first, and save the result as NAME{SUFFIX}.")


def _migrated(document: dict[str, Any]) -> dict[str, Any]:
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise Mismatch("its format version is missing")
    if version > FORMAT_VERSION:
        raise NewerFormat(f"format {version}, and reads up to {FORMAT_VERSION}")
    refuse_unknown_fields(document, _ENVELOPE, "the file")
    body: dict[str, Any] = document["project"]
    for older in range(version, FORMAT_VERSION):
        body = MIGRATIONS[older](body)
    return body


def _project(body: dict[str, Any]) -> Project:
    preset = body.get("settings", {}).get("preset")
    if isinstance(preset, str) and preset not in PRESETS:
        raise NewerFormat(f"the preset '{preset[:40]}'")
    project: Project = decode(Project, {**body, "results": []}, "project")
    if "datasets" not in body:
        raise Mismatch("it has no data")
    check_inputs(project)
    results = [
        _result(project, saved, f"project.results[{k}]") for k, saved in enumerate(body["results"])
    ]
    return replace(project, results=tuple(replace(r, cache=project.cache) for r in results))


def _result(project: Project, saved: dict[str, Any], place: str) -> FitResult:
    refuse_unknown_model(saved["model"])
    fields = {name: value for name, value in saved.items() if name != "stale"}
    result: FitResult = decode(FitResult, fields, place)
    if not saved["stale"]:
        result = replace(
            result,
            curves=project.curves,
            shrinkage=project.shrinkage,
            settings=project.settings.only_for(result.model),
        )
    if not result.error:
        check_fit(result)
    return result


def _content(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except PermissionError:
        problem = "it is protected, or another program has it open. Close it there"
    except OSError as cause:
        problem = f"{cause.strerror}. Check the name"
    raise InputError(f"{path} cannot be opened: {problem}.")


def open_project(path: str | os.PathLike[str]) -> Project:
    return from_bytes(_content(path), str(path))


def save_project(project: Project, path: str | os.PathLike[str]) -> None:
    """Save the project, replacing only an empty file or a project that this version can open.

    Anything else may be someone's work.
    """
    _project_to_replace(Path(path))
    write_atomically(path, to_bytes(project))


def save_with_backup(project: Project, path: str | os.PathLike[str]) -> list[Remark]:
    """Save without asking. A saved project with other data is first backed up, with a remark."""
    path, remarks = Path(path), []
    replaced = _project_to_replace(path)
    if replaced is not None and not _same_readings(replaced, project):
        backup = _free_backup_name(path)
        write_atomically(backup, _content(path))
        text = f"{path.name} held other data, and is kept as {backup.name}."
        remarks.append(caution("backup-made", text))
    write_atomically(path, to_bytes(project))
    return remarks


def _project_to_replace(path: Path) -> Project | None:
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on a name that is too long
        return None
    content = _content(path)
    if not content:
        return None
    try:
        return _as_saved(_document(content, str(path)), str(path))
    except InputError:
        raise InputError(
            f"{path} exists and is not a project that this version can open, so it is not "
            "overwritten. Save under another name."
        ) from None


def _same_readings(one: Project, other: Project) -> bool:
    """Whether two projects hold the same tests, whatever these are called and weighted."""

    def tests(project: Project) -> list[Any]:
        curves = [*(entry.curve for entry in project.entries), *project.shrinkage]
        used = [entry.used for entry in project.entries]
        return [used, *(encode(curve, leave_out=("name", "source", "weight")) for curve in curves)]

    return tests(one) == tests(other)


def _free_backup_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.backup-{k}{path.suffix}") for k in itertools.count(1))
    return next(name for name in names if not name.exists())


# Checks of a decoded project. Without them a damaged one would still give numbers.

_TIMES = (1e-40, 1e40)
"""The range of accepted times [d]. The widest master curves of polymers span about 30 factors of
ten."""
_LARGEST = 1e100
"""The limit on the size of any parameter or reading. No real one comes near it, and a product of
three such still fits a float."""


def refuse_unknown_model(id: object) -> None:
    if not isinstance(id, str):
        raise Mismatch("a model has no name")
    if id not in MODELS:
        raise NewerFormat(f"the model '{id[:40]}'")


def check_inputs(project: Project) -> None:
    for id in (*(project.models or ()), *project.settings.models):
        refuse_unknown_model(id)
    for entry in project.entries:
        _check_curve(entry.curve)
    for shrinkage in project.shrinkage:
        _check_size([*shrinkage.duration[-1:], *shrinkage.strain], f"'{shrinkage.name}'")
    _check_target(project.target)
    grid = project.settings.grid
    _check_times([*grid.times, *filter(None, (grid.shortest, grid.longest))], "a retardation time")
    if project.history:
        _check_size(project.history.age, "the virtual test")
        _check_size(project.history.load, "the virtual test")


def check_fit(result: FitResult) -> None:
    values, coverage = result.parameters, result.coverage
    for parameter in result.declared:
        value = values[parameter.name]
        least = parameter.lower if parameter.role == "setting" else min(parameter.lower, 0.0)
        most = parameter.upper if parameter.role == "setting" else _LARGEST
        if not least <= value <= min(most, _LARGEST) or (parameter.log and not value):
            raise Mismatch(f"{parameter.name} of {result.model} is {value:g}")
        if parameter.unit == "d" and value:
            _check_times([value], f"{parameter.name} of {result.model}")
    if len(values) != len(result.declared):
        raise Mismatch(f"{result.model} has parameters that it does not declare")
    fitted_range = f"the range that {result.model} was fitted on"
    _check_times([coverage.shortest, coverage.longest, *coverage.ages], fitted_range)
    if coverage.shortest > coverage.longest:
        raise Mismatch(f"{fitted_range} ends before it starts")
    for temperature in coverage.temperatures:
        Conditions(temperature=temperature)
    if result.validation:
        _check_target(result.validation.target)
    _check_draws(result)
    age = coverage.ages[0] if coverage.ages else 28.0
    with np.errstate(all="ignore"):
        response = result.material().kernel([coverage.shortest, coverage.longest], age)
    _check_size(response, f"the fit of {result.model}")


def _check_curve(curve: Curve) -> None:
    name = f"the curve '{curve.name}'"
    _check_size(curve.value, name)
    _check_size([curve.weight, *np.ravel(curve.load_steps)], name)
    _check_times([curve.age or 1.0, curve.duration[-1] or 1.0], name)


def _check_target(target: Target) -> None:
    _check_times([target.design_life, *target.design_ages], "the design life or a design age")


def _check_draws(result: FitResult) -> None:
    if result.uncertainty is None:
        return
    names, draws = result.uncertainty.names, result.uncertainty.draws
    if draws.shape[1:] != (len(names),) or not set(names) <= set(result.parameters):
        raise Mismatch(f"the intervals of {result.model} are not those of its parameters")


def _check_times(days: list[float], what: str) -> None:
    for time in days:
        if not _TIMES[0] <= time <= _TIMES[1]:
            raise Mismatch(f"{what} has a time of {time:g} d")


def _check_size(numbers: ArrayLike, what: str) -> None:
    if not (np.abs(numbers) < _LARGEST).all():
        raise Mismatch(f"{what} has a number that is not finite or is far too large")

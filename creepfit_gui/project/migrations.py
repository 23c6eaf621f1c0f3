"""Bringing a project of an older format version up to date."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from creepfit_gui.assessment.ensemble import with_draws
from creepfit_gui.assessment.validation import validate
from creepfit_gui.core.messages import Message, OptionPart, Part
from creepfit_gui.core.wording import listed
from creepfit_gui.fitting.fit import compare
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.project.codec import encode
from creepfit_gui.project.document import Project

Body = dict[str, Any]

# Version 1 stored its messages as the command line worded them.
_VERSION_1_FLAG = re.compile(
    r"(?<![^ (])--(no-)?([a-z]+(?:-[a-z]+)?)"
    r"(?: (uniform|series|duration|age|none|gauges|first|keep|subtract|add|ignore)\b)?"
)


def _with_options(text: str) -> Any:
    parts: list[Part] = []
    end = 0
    for match in _VERSION_1_FLAG.finditer(text):
        switched_off, name, value = match.groups()
        parts.append(text[end : match.start()])
        parts.append(OptionPart(name.replace("-", "_"), False if switched_off else value))
        end = match.end()
    return encode(Message(*parts, text[end:]))


def _from_version_1(body: Body) -> Body:
    """A curve's climate moves into its conditions, and messages get their options as parts."""
    for dataset in body["datasets"]:
        dataset["notices"] = [_with_options(text) for text in dataset.get("notices", [])]
        for entry in dataset["entries"]:
            curve = entry["curve"]
            climate = {name: curve.pop(name, None) for name in ("temperature", "humidity")}
            curve["conditions"] = {name: v for name, v in climate.items() if v is not None}
    for result in body["results"]:
        for holder in filter(None, (result, result.get("validation"))):
            holder["notes"] = [_with_options(text) for text in holder.get("notes", [])]
        if result.get("error"):
            result["error"] = _with_options(result["error"])
    return body


MIGRATIONS: dict[int, Callable[[Body], Body]] = {1: _from_version_1}
"""For each older version, what turns its "project" into that of the next."""


# Fits that an older version made by a law that has since been corrected.

_WHY = (
    "The version that saved this project aged loaded concrete on the clock of creep, which is "
    "wrong at any temperature but the reference."
)


def with_corrected_temperature(project: Project) -> Project:
    """Format version 1 fitted `Uc` by a law in which flow recovered. Those fits are made anew."""
    outdated = [
        result
        for result in project.results
        if "Uc" in result.parameters and not project.is_stale(result)
    ]
    if not outdated:
        return project
    names = listed([result.law.name for result in outdated])
    notice = f"Refitted on opening: {names}. {_WHY} Check the values, and save the project."
    refitted = project.with_results(_refitted(project, result) for result in outdated)
    return replace(refitted, opening_notices=(notice,))


def _refitted(project: Project, old: FitResult) -> FitResult:
    (new,) = compare(project.curves, [old.model], project.settings)
    if old.validation:
        new = validate(new, old.validation.target)
    if old.uncertainty and not new.error:
        new = with_draws(new)
    return replace(new, notes=(f"This was refitted on opening. {_WHY}", *new.notes))

"""Bringing a project of an older format version up to date."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from creepfit_gui.assessment.ensemble import with_draws
from creepfit_gui.assessment.validation import validate
from creepfit_gui.core.messages import Message, OptionPart, Part
from creepfit_gui.core.remarks import Remark, Severity, caution, gravest_first, serious
from creepfit_gui.fitting.fit import compare
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.models.thermal_parameters import CREEP_ACTIVATION
from creepfit_gui.project.codec import decode, encode
from creepfit_gui.project.document import REFITTED_ON_OPENING, Project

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
    """Move each curve's climate into its conditions, and give messages their options as parts."""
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


# Version 2 stored its remarks as plain sentences. These tables hold its wording and never change.
_VERSION_2_REMARKS = (
    ("The data contradict the prior", "contradicts-prior", Severity.SERIOUS),
    ("This does not look like concrete", "not-concrete", Severity.SERIOUS),
    ("which this model cannot tell apart", "mixed-conditions", Severity.SERIOUS),
    ("has no drying creep, so it is too low", "no-drying-creep", Severity.SERIOUS),
    ("Correct that, leave it out", "outliers", Severity.CAUTION),
    ("is outside the range of", "outside-range", Severity.CAUTION),
    ("is evaluated for", "assumed-conditions", Severity.CAUTION),
    ("Drying is taken to be at", "assumed-conditions", Severity.CAUTION),
    ("B3 predicts from a usual mix", "assumed-mix", Severity.CAUTION),
    ("Tests that do not say whether they dried", "unstated-climate", Severity.CAUTION),
    ("The tests differ in strength", "mixed-strengths", Severity.CAUTION),
    ("The model's clock starts at", "outside-range", Severity.CAUTION),
    ("The data had no elastic part", "no-elastic-part", Severity.CAUTION),
    ("The curve is still moving at the end", "levels-off", Severity.CAUTION),
    ("This was refitted on opening", "refitted-earlier", Severity.INFORMATION),
    ("were averaged into bins equal in log time", "binned", Severity.INFORMATION),
    ("so the weights are relative", "relative-weights", Severity.INFORMATION),
    ("There is one loading age", "one-age", Severity.INFORMATION),
    ("Its spring is the limit of instant loading", "delayed-first-reading", Severity.INFORMATION),
    ("stand at its equivalent age", "held-activation", Severity.INFORMATION),
    ("which the robust fit and its RMS errors leave out", "outliers", Severity.INFORMATION),
    ("Drying creep shares its half-time", "shared-half-time", Severity.INFORMATION),
    ("No hold-out error for", "no-hold-out", Severity.INFORMATION),
    ("was read as the age of the concrete; if it is", "file-early-readings", Severity.CAUTION),
    ("left out of the curve (", "file-early-readings", Severity.INFORMATION),
    ("the last before loading, is taken as zero", "file-zero-readings", Severity.INFORMATION),
    ("the readings are negative; their sign", "file-signs", Severity.INFORMATION),
    ("the load changes, and was read as the steps", "file-load-steps", Severity.INFORMATION),
    ("the unloaded companion was subtracted. ", "file-companions", Severity.CAUTION),
    ("the unloaded companion was subtracted.", "file-companions", Severity.INFORMATION),
    (" gauges. For a curve from each", "file-gauges", Severity.INFORMATION),
)
"""Rows of a phrase in a remark, its code and its severity. The first row that matches holds."""
_VERSION_2_CHECKS = {
    "Creep falls under constant load": "creep-falls",
    "Older concrete comes out softer": "older-softer",
    "The compliance is negative": "negative-creep",
    "Creep speeds up": "rate-rises",
    "A constant rate of flow makes the prediction": "steady-flow",
    "Creep curves of different ages diverge": "diverges",
    "The relaxation modulus turns negative": "negative-relaxation",
    "The relaxation modulus rises": "relaxation-rises",
    "Recovery after unloading turns back": "recovery-reverses",
}


def _as_remarks(texts: list[Any]) -> Any:
    remarks = []
    for saved in texts:
        text = decode(str, saved, "a remark")
        known = (
            Remark(code, grade, text) for part, code, grade in _VERSION_2_REMARKS if part in text
        )
        remarks.append(next(known, caution("earlier-release", text)))
    return encode(gravest_first(remarks))


def _with_design_ages(target: Body) -> None:
    target["design_ages"] = target.pop("ages", [])


def _from_version_2(body: Body) -> Body:
    """Turn sentences into remarks with codes, and rename the fields that version 3 renames."""
    settings = body.setdefault("settings", {})
    grid = settings.pop("grid", {})
    settings["times"], settings["per_decade"] = grid.get("times", []), grid.get("per_decade")
    settings["time_range"] = [grid.get("shortest"), grid.get("longest")]
    settings["fit_range"] = [settings.pop("from_duration", None), settings.pop("to_duration", None)]
    settings["thermal"] = settings.pop("temperature", "activation")
    _with_design_ages(body.get("target", {}))
    for dataset in body["datasets"]:
        dataset["remarks"] = _as_remarks(dataset.pop("notices", []))
    for result in body["results"]:
        result["fit_remarks"] = _as_remarks(result.pop("notes", []))
        for parameter in result.get("declared", []):
            parameter["prior_deviation"] = parameter.pop("spread", 0.0)
        if validation := result.get("validation"):
            _with_design_ages(validation["target"])
            validation["remarks"] = _as_remarks(validation.pop("notes", []))
            if validation.get("levels_off"):
                (validation["levels_off"],) = _as_remarks([validation["levels_off"]])
            for finding in validation.get("findings", []):
                finding["check"] = _VERSION_2_CHECKS[finding["check"]]
    return body


MIGRATIONS: dict[int, Callable[[Body], Body]] = {1: _from_version_1, 2: _from_version_2}
"""The functions that turn the "project" of each older version into that of the next."""


# Fits that an older version made by a law that has since been corrected


def with_corrected_temperature(project: Project) -> Project:
    """Redo the fits in which format version 1 let flow recover at other temperatures."""
    return project.with_results(
        _refitted(project, result)
        for result in project.results
        if CREEP_ACTIVATION in result.parameters and not project.is_stale(result)
    )


def _refitted(project: Project, old: FitResult) -> FitResult:
    (new,) = compare(project.curves, [old.model], project.settings)
    if old.validation:
        new = validate(new, old.validation.target)
    if old.uncertainty and not new.error:
        new = with_draws(new)
    remark = serious(
        REFITTED_ON_OPENING,
        f"{old.law.name} was refitted on opening. The version that saved this project aged loaded "
        "concrete on the clock of creep, which is wrong at any temperature but the reference. "
        "Check the values, and save the project.",
    )
    return replace(new, fit_remarks=(remark, *new.fit_remarks))

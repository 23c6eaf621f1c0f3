"""Fits as text and as JSON."""

from collections.abc import Sequence
from dataclasses import asdict

from creepfit_gui.assessment.ensemble import parameter_intervals
from creepfit_gui.assessment.recommendation import Recommendation
from creepfit_gui.core.messages import for_command_line
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.reporting.result_tables import (
    comparison_table,
    parameter_table,
    plain_text,
    remarks,
)


def result_json(result: FitResult, *, with_intervals: bool = False) -> dict[str, object]:
    derived = {} if result.error else result.material().derived()
    row: dict[str, object] = {
        "model": result.model,
        "n_parameters": result.n_parameters,
        "rel_rms": result.rel_rms,
        "rel_rms_creep": result.rel_rms_creep,
        "max_error": result.max_error,
        "aicc": result.aicc,
        "parameters": {
            **result.parameters,
            **{name: value for name, (value, _) in derived.items()},
        },
        "status": dict(result.status),
        "curve_errors": dict(result.curve_errors),
        "warnings": remarks(result),
        "error": result.error,
    }
    if result.validation:
        row["holdout_time"] = result.holdout_time
        row["holdout_age"] = result.holdout_age
        row["failed_checks"] = [asdict(finding) for finding in result.validation.findings]
    if with_intervals and result.uncertainty:
        row["intervals"] = parameter_intervals(result)
    return row


def print_comparison(
    results: Sequence[FitResult], advice: Recommendation | None, *, all_parameters: bool
) -> None:
    table = comparison_table(results, rounded=True, worded=for_command_line, recommendation=advice)
    for row, result in zip(table[1:], results, strict=True):
        row[0] = result.model
    print(plain_text(table))
    if advice:
        print(f"\nRecommended: {advice.model or 'none'}. {for_command_line(advice.reason)}")
    fitted = [result for result in results if not result.error]
    if all_parameters or len(fitted) == 1:
        detailed = fitted
    else:
        detailed = [result for result in fitted if advice and result.model == advice.model]
    for result in detailed:
        print(f"\n{result.law.name}\n{plain_text(parameter_table(result))}")
    if detailed:
        notes = [remark for result in detailed for remark in remarks(result)]
    else:
        notes = [note for result in fitted for note in result.notes]
    if len(fitted) > 1 and not advice:
        notes.append("The closest fit is often not the best predictor: add --validate.")
    if notes:
        print("", *(f"Note: {for_command_line(note)}" for note in dict.fromkeys(notes)), sep="\n")

"""`creepfit design`."""

import argparse

from creepfit_gui.assessment.design_values import DesignRow, DesignValues, design_values
from creepfit_gui.assessment.moduli import Convention
from creepfit_gui.cli.output import print_json, warn
from creepfit_gui.cli.saved_fit import add_member_options, chosen_fit, opened_project
from creepfit_gui.cli.values import add_days
from creepfit_gui.core.statistics import Estimate
from creepfit_gui.reporting.result_tables import plain_text


def add_options(parser: argparse.ArgumentParser) -> None:
    add_days(parser, "--age", "ages at loading; by default the project's", several=True)
    add_days(parser, "--at", "load durations; by default the design life", several=True)
    parser.add_argument(
        "--convention",
        choices=[convention.value for convention in Convention],
        default=Convention.AT_LOADING.value,
        help="whether φ refers to the modulus at loading, or to the Eurocode's 1.05 E(28 d)",
    )
    add_member_options(parser)


def run(args: argparse.Namespace) -> int:
    project = opened_project(args)
    result = chosen_fit(project, args)
    ages = args.age or project.target.ages
    durations = args.at or [project.target.design_life]
    values = design_values(result, ages, durations, project.member, args.convention)
    warn(values.cautions)
    if args.json:
        print_json({"model": result.model} | _as_json(values))
    else:
        print(f"{result.law.name}, for {values.conditions.describe()}")
        print(values.definition, end="\n\n")
        print(plain_text(_as_table(values)))
    return 0


def _estimates(row: DesignRow) -> dict[str, Estimate | None]:
    return {
        "modulus": row.modulus,
        "compliance": row.compliance,
        "creep_coefficient": row.creep_coefficient,
        "aging_coefficient": row.aging_coefficient,
        "effective_modulus": row.effective_modulus,
        "age_adjusted_modulus": row.age_adjusted_modulus,
    }


def _as_json(values: DesignValues) -> dict[str, object]:
    rows = []
    for row in values.rows:
        estimates = _estimates(row)
        best = {name: known.value if known else None for name, known in estimates.items()}
        intervals = {name: (known.low, known.high) for name, known in estimates.items() if known}
        rows.append({"age": row.age, "duration": row.duration, **best, "intervals": intervals})
    return {
        "convention": values.convention.value,
        "definition": values.definition,
        "reference_modulus": values.reference_modulus,
        "conditions": dict(values.conditions),
        "rows": rows,
        "warnings": values.cautions,
    }


def _as_table(values: DesignValues) -> list[list[str]]:
    """Three lines for each row: the value, and the ends of its 90 % interval."""
    symbol = values.modulus_symbol
    moduli = [f"{symbol} effective [MPa]", f"{symbol} age-adjusted [MPa]"]
    table = [["Age [d]", "Duration [d]", "", f"{symbol} [MPa]", "J [1/MPa]", "φ", "χ", *moduli]]
    for row in values.rows:
        place = ["–" if row.age is None else f"{row.age:.6g}", f"{row.duration:.6g}"]
        for k, label in enumerate(("value", "5 %", "95 %")):
            cells = [_number(known[k]) if known else "–" for known in _estimates(row).values()]
            table.append([*place, label, *cells])
    return table


def _number(value: float) -> str:
    return f"{value:.0f}" if 1e3 <= value < 1e7 else f"{value:.3g}"

"""The tables of results, for the terminal, JSON, the window and the report."""

from collections.abc import Callable, Sequence
from operator import attrgetter

from creepfit_gui.assessment.design_values import DesignRow, DesignValues
from creepfit_gui.assessment.ensemble import parameter_intervals
from creepfit_gui.assessment.recommendation import Recommendation
from creepfit_gui.charts.inks import age_name
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.tables import Column, RowStyle, Table, decimals, digits
from creepfit_gui.core.wording import counted, duration_text
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.simulation import Response
from creepfit_gui.models.registry import find_model
from creepfit_gui.reading.account import ColumnAccount, TableAccount

DisplayUnit = Callable[[str], tuple[float, str]]
"""A function from a base unit to the factor and the name of the unit to show, like `View.unit`."""


# The comparison of the models


def check_summary(result: FitResult) -> str | None:
    """The physical checks in a few words."""
    if result.validation is None or result.error or result.law.elastic_only:
        return None
    findings = result.validation.findings
    if not findings:
        return "pass"
    more = f" (+{len(findings) - 1})" if len(findings) > 1 else ""
    return f"{'FAIL' if findings[0].serious else 'caution'}: {findings[0]}{more}"


def verdict_text(result: FitResult, recommendation: Recommendation) -> str:
    """Why this model is recommended or is not, in a few words."""
    for first, *others in recommendation.same_curves:
        if result.model in others:
            return f"the same curve as {find_model(first).name}"
    verdict = str(recommendation.verdicts.get(result.model, ""))
    if result.model == recommendation.closest != recommendation.model:
        return f"closest fit; {verdict}"
    return verdict


def _error_column(title: str, key: str, meaning: str, places: int = 2) -> Column[FitResult]:
    """The column of the relative error that a result holds under the name `key`."""
    return Column(
        title,
        attrgetter(key),
        key=key,
        unit="%",
        scale=100,
        format=decimals(places),
        meaning=meaning,
    )


MODEL_NAME: Column[FitResult] = Column("Model", lambda r: r.law.name, meaning="The creep model")
OF_THE_MODEL: list[Column[FitResult]] = [
    Column("Deformation", lambda r: r.law.deformation, meaning="The parts of its strain"),
    Column("Aging", lambda r: r.law.aging, meaning="Whether the loading age matters"),
    Column("Recovery", lambda r: r.law.recovery, meaning="Creep that returns on unloading"),
]
OF_THE_FIT: list[Column[FitResult]] = [
    Column(
        "N", lambda r: r.n_parameters, key="n_parameters", meaning="The number of fitted parameters"
    ),
    _error_column("RMS", "rel_rms", "RMS of fit − data, over RMS of the data"),
    _error_column(
        "RMS creep", "rel_rms_creep", "The same residual over the RMS of data − first reading"
    ),
    _error_column("Max", "max_error", "The largest residual, over RMS of the data"),
    Column(
        "AICc",
        lambda r: r.aicc,
        key="aicc",
        format=decimals(1),
        meaning="Akaike's criterion for few data; lower is better",
    ),
]
HELD_OUT = [
    _error_column(
        "Later times",
        "holdout_time",
        "RMS error on the rest of each curve, after a refit to the first tenth of its duration",
        places=1,
    ),
    _error_column(
        "Other age",
        "holdout_age",
        "RMS error on each loading age, after a refit without it; needs three ages",
        places=1,
    ),
]
CHECKS = Column("Checks", check_summary, meaning="The physical checks, up to the design life")


def figure_columns(results: Sequence[FitResult]) -> list[Column[FitResult]]:
    """The columns that say how good these fits are, with their validation if there is one."""
    is_validated = any(result.validation for result in results)
    return [*OF_THE_FIT, *HELD_OUT, CHECKS] if is_validated else OF_THE_FIT


def verdict_column(advice: Recommendation | None) -> Column[FitResult]:
    return Column("Verdict", lambda r: verdict_text(r, advice) if advice else "", is_optional=True)


def comparison_table(
    results: Sequence[FitResult],
    advice: Recommendation | None = None,
    first: Column[FitResult] = MODEL_NAME,
) -> Table[FitResult]:
    """The fits side by side, with the verdict on each and the reason why any was not fitted."""
    not_fitted: Column[FitResult] = Column("Not fitted", lambda r: r.error or "", is_optional=True)
    columns = [first, *OF_THE_MODEL, *figure_columns(results), verdict_column(advice), not_fitted]
    return Table(columns, results)


# The parameters of one fit


def parameter_table(result: FitResult) -> Table[str]:
    """The fit's parameters and those derived from them, in days and MPa."""
    derived, bounds = result.material().derived(), parameter_intervals(result)
    known = {p.name: (result.parameters[p.name], p.unit) for p in result.declared} | derived
    columns: list[Column[str]] = [
        Column("Parameter", str),
        Column("Value", lambda name: known[name][0]),
        Column("Unit", lambda name: known[name][1]),
        Column("5 %", lambda name: bounds[name][0] if name in bounds else None, is_optional=True),
        Column("95 %", lambda name: bounds[name][1] if name in bounds else None, is_optional=True),
        Column(
            "Status", lambda name: "derived" if name in derived else result.status.get(name, "")
        ),
    ]
    return Table(columns, list(known))


# Design values


def _base_units(unit: str) -> tuple[float, str]:
    return 1.0, unit


def _three_digits(number: float) -> str:
    return f"{number:.0f}" if 1e3 <= number < 1e7 else f"{number:.3g}"


def design_table(
    values: DesignValues,
    units: DisplayUnit = _base_units,
    answered: tuple[float | None, float] | None = None,
) -> Table[DesignRow]:
    """The design values with their 90 % intervals. The row of the `answered` age and duration is
    set in bold."""

    def estimates(title: str, key: str, base_unit: str, meaning: str) -> Column[DesignRow]:
        scale, unit = units(base_unit)
        return Column(
            title,
            attrgetter(key),
            key=key,
            unit=unit,
            scale=scale,
            format=_three_digits,
            meaning=meaning,
            has_interval=True,
        )

    def style(row: DesignRow) -> RowStyle:
        return RowStyle.STRONG if (row.age, row.duration) == answered else RowStyle.PLAIN

    modulus, (per_day, time_unit) = values.modulus_symbol, units("d")
    columns: list[Column[DesignRow]] = [
        Column(
            "Loaded at", lambda r: r.age, key="age", unit="d", format=digits(6), spelled=age_name
        ),
        Column(
            "Duration",
            lambda r: r.duration,
            key="duration",
            unit=time_unit,
            scale=per_day,
            format=digits(6),
            spelled=duration_text,
        ),
        estimates(modulus, "modulus", "MPa", "the modulus at loading"),
        estimates("J", "compliance", "1/MPa", "the compliance"),
        estimates("φ", "creep_coefficient", "", "the creep coefficient"),
        estimates("χ", "aging_coefficient", "", "the aging coefficient"),
        estimates(f"Effective {modulus}", "effective_modulus", "MPa", "1/J"),
        estimates(
            f"Age-adjusted {modulus}",
            "age_adjusted_modulus",
            "MPa",
            f"{modulus}/(1 + χφ), with the φ that refers to {modulus} at loading",
        ),
    ]
    return Table(columns, values.rows, style)


# Histories and files


def response_table(response: Response) -> Table[int]:
    """The response to a history, in days and MPa."""
    units = {"age": "d", "stress": "MPa"}  # the other columns are strains
    return Table.of_arrays(
        *((name, name, units.get(name, "-"), values) for name, values in response.columns.items())
    )


def kind_of_test(curve: Curve) -> str:
    """What a curve measures, as in "shear creep, 3 load steps"."""
    kind: str = "specific creep" if curve.creep_only else curve.kind
    if curve.loading != "axial":
        kind = f"{curve.loading} {kind}"
    return f"{kind}, {counted(len(curve.load_steps), 'load step')}" if curve.load_steps else kind


def account_table(account: TableAccount) -> Table[ColumnAccount]:
    """What each column of a file was taken for, and why."""
    columns: list[Column[ColumnAccount]] = [
        Column("Column", lambda c: c.number, key="number"),
        Column("Heading", lambda c: c.heading, key="heading"),
        Column("", lambda c: c.role, key="role"),
        Column("Role", lambda c: c.role_label),
        Column("Unit", lambda c: c.unit, key="unit"),
        Column("Reason", lambda c: c.reason, key="reason"),
    ]
    return Table(
        columns, account.columns, lambda c: RowStyle.PLAIN if c.is_used else RowStyle.FAINT
    )

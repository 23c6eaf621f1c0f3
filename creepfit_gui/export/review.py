"""Reviewing an export: how far its text is from the model, and what the conversion loses."""

from dataclasses import dataclass

import numpy as np

from creepfit_gui.assessment.physical_checks import table_findings
from creepfit_gui.assessment.remarks import EXTRAPOLATED, POOR_FIT, Action, Use, remarks_on
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.messages import joined, option
from creepfit_gui.core.remarks import Remark, Severity, caution, gravest_first, information
from creepfit_gui.core.wording import percent
from creepfit_gui.export.chains import LOADING_TIME
from creepfit_gui.export.declaration import (
    NOTABLE_ERROR,
    SYMBOL,
    AgingSupport,
    Format,
    Law,
    Request,
    usage_note,
)
from creepfit_gui.export.material import young_over_measured
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.export.request import NARROW_THE_RANGE, model_curves
from creepfit_gui.fitting.result import Check, FitResult
from creepfit_gui.mechanics.chain_fitting import error_scale, largest_error, log_grid

# The error of the exported text

STEPS_PER_DECADE = 10


@dataclass(frozen=True, eq=False)
class Comparison:
    """J [1/MPa] or R [MPa] of the model and of the text read back, with a row for each age."""

    kind: Kind
    ages: tuple[float, ...]
    durations: Array
    model: Array
    block: Array

    @property
    def errors(self) -> Array:
        """The signed relative errors of the text against the model."""
        return (self.block - self.model) / np.array([error_scale(row) for row in self.model])

    @property
    def error(self) -> float:
        return float(np.abs(self.errors).max())


def read_back(request: Request, law: Law, ages: tuple[float, ...] = ()) -> Comparison:
    """The model beside the `law` read from the text, at `ages` or else at the request's ages."""
    ages = ages or request.ages
    if request.keeps_measured_shear and law.in_shear is not None:
        law = law.in_shear
    block = np.array([law.response(request.kind, request.durations, age) for age in ages])
    return Comparison(request.kind, ages, request.durations, model_curves(request, ages), block)


def stepping_error(request: Request, law: Law) -> float | None:
    """The relative error that the solver's step formula adds under a load that is applied in one
    second and held. The result is None if the formula adds nothing, or is not known."""
    if law.stepped is None:
        return None
    shortest, longest = request.span
    ends = log_grid(min(LOADING_TIME, shortest / 100), longest, STEPS_PER_DECADE)
    valid = ends >= shortest
    return largest_error(law.stepped(ends)[valid], law.response("creep", ends[valid], request.age))


def shrinkage_error(request: Request, law: Law) -> float | None:
    """The largest error of the text's shrinkage, as a share of the largest shrinkage during the
    run. The result is None if the text has no shrinkage."""
    if request.shrinkage is None or law.shrinkage is None:
        return None
    wanted, shown = request.shrinkage.during_run(), law.shrinkage(request.shrinkage.ages)
    return float(np.abs(shown - shown[0] - wanted).max() / max(np.abs(wanted).max(), 1e-9))


# Remarks on what the conversion loses, and on whether it makes physical sense

_STIFFEST = 250_000.0
"""The largest plausible modulus [MPa], which is above that of steel."""
_NOTABLE_SHRINKAGE_ERROR = 0.05
"""The relative error of shrinkage above which to warn. Shrinkage is never known better."""


def review(
    result: FitResult,
    request: Request,
    format: Format,
    law: Law,
    comparison: Comparison,
    of_writer: list[Remark],
) -> tuple[Remark, ...]:
    """All the remarks on an export, with those that its writer made, the gravest first.

    `result` is the fit as the user has it, even where the request is for an end of its band.
    """
    material, remarks = request.material, _on_the_fit(result, request, law)
    if not comparison.error <= request.error_limit:
        remarks.insert(0, _conversion_error(request, comparison))
    if request.options.band is not None:
        remarks += request.result.fit_remarks
    if request.aging is AgingSupport.LOST and material.is_aging:
        remarks.append(information("aging-lost", _lost_aging(request, law)))
    remarks += of_writer
    if request.aging is AgingSupport.OWN_LAW:
        _remark_on_later_loading(request, law, comparison, remarks)
    if (added := stepping_error(request, law)) is not None:
        remarks.append(
            usage_note(
                f"Time steps add an error of {percent(added)}, by the solver's own step formula "
                f"with the load applied in one second and {STEPS_PER_DECADE} steps for each factor "
                "of ten in time."
            )
        )
    _remark_on_loading(request, remarks)
    _remark_on_shrinkage(request, law, remarks)
    _remark_on_what_is_left_out(request, format, law, remarks)
    if material.model.elastic_only:
        text = f"{material.model.name} has no creep: this material is elastic."
        remarks.append(caution("no-creep", text))
    said = {remark.code for remark in remarks}
    remarks += [remark for remark in _unphysical(request, comparison) if remark.code not in said]
    return gravest_first(remarks + _too_stiff(request, comparison))


def _on_the_fit(result: FitResult, request: Request, law: Law) -> list[Remark]:
    """The remarks on this use of the fit, but for extrapolation, which the header states itself."""
    use = Use(
        member=request.options.member,
        ages=(request.age,),
        longest=request.span[1],
        action=Action.of(request.kind),
        shrinkage=request.shrinkage.member if request.shrinkage and law.shrinkage else None,
    )
    return [remark for remark in remarks_on(result, use) if remark.code != EXTRAPOLATED]


def later_loading(request: Request, law: Law) -> Comparison:
    """The comparison for loading at ten times the last age that the law or chain was matched at.
    Stress also changes after that age."""
    return read_back(request, law, (10 * request.ages[-1],))


def _conversion_error(request: Request, comparison: Comparison) -> Remark:
    errors, x = np.abs(comparison.errors), comparison.durations
    row, column = np.unravel_index(errors.argmax(), errors.shape)
    where = f"after {x[column]:.4g} d"
    if len(comparison.ages) > 1:
        where += f" under a load from {comparison.ages[row]:.4g} d"
    coverage = request.result.coverage
    tested = (x >= coverage.shortest) & (x <= coverage.longest)
    parts = [
        f"The exported {SYMBOL[comparison.kind]} differs from the model's by up to "
        f"{percent(comparison.error)}, {where}; that is more than {percent(request.error_limit)}."
    ]
    if row > 0:
        parts.append(f"For loading at {request.age:g} d the error is {percent(errors[0].max())}.")
    if tested.any() and not tested[column]:
        parts.append(f"Within the tested durations it is {percent(errors[:, tested].max())}.")
    drying_age = request.material.conditions.drying_age
    has_kink = "drying_age" in request.material.model.uses and request.material.conditions.is_drying
    if has_kink and drying_age is not None and drying_age > comparison.ages[row]:
        parts.append(f"Drying starts under that load, at {drying_age:g} d, and J has a kink there.")
    parts.append(NARROW_THE_RANGE + ", or choose another model or format.")
    is_poor = not comparison.error <= max(POOR_FIT, request.error_limit)
    severity = Severity.SERIOUS if is_poor else Severity.CAUTION
    return Remark("conversion-error", severity, joined(" ", parts))


def _remark_on_later_loading(
    request: Request, law: Law, comparison: Comparison, remarks: list[Remark]
) -> None:
    later = later_loading(request, law)
    if later.error > max(NOTABLE_ERROR, request.error_limit, comparison.error):
        # A large conversion error has a warning of its own.
        severity = (
            Severity.CAUTION if comparison.error <= request.error_limit else Severity.INFORMATION
        )
        remarks.append(
            Remark(
                "solver-aging",
                severity,
                f"The solver's law ages in its own way: for stress added at {later.ages[0]:.4g} d "
                f"its J differs from the model's by up to {percent(later.error)}.",
            )
        )


def _lost_aging(request: Request, law: Law) -> str:
    units = request.units
    note = (
        f"Aging is lost: this chain does not age. It has the model's {request.kind} for loading "
        f"at {units.spelled(request.age)} only, and treats later changes of load alike."
    )
    other: Kind = "relaxation" if request.kind == "creep" else "creep"
    end = request.durations[-1:]
    exact = float(request.material.response(other, end, request.age)[0])
    if not np.isfinite(exact):
        return note
    scale = units.scale_of(other)
    return (
        f"{note} Its {SYMBOL[other]} at the end of the range is "
        f"{law.response(other, end, request.age)[0] * scale:.5g} {units.unit_of(other)} where the "
        + f"aging model has {exact * scale:.5g}; "
        + option("match", other)
        + " makes it follow that instead."
    )


def _remark_on_loading(request: Request, remarks: list[Remark]) -> None:
    loading, poisson = request.result.coverage.loading, request.options.poisson
    if loading == "axial":
        return
    symbol = "G" if loading == "shear" else "K"
    # The user may not have chosen the default.
    severity = Severity.CAUTION if poisson == ExportOptions.poisson else Severity.INFORMATION
    remarks.append(
        Remark(
            "assumed-poisson",
            severity,
            f"The tests measured the {loading} modulus {symbol}. With a Poisson ratio of "
            f"{poisson:g} ("
            + option("poisson")
            + f") it is converted to E = {young_over_measured(loading, poisson):.4g} {symbol}.",
        )
    )


def _remark_on_shrinkage(request: Request, law: Law, remarks: list[Remark]) -> None:
    error = shrinkage_error(request, law)
    if request.shrinkage is None or error is None:
        return
    member = request.shrinkage.member
    origin = "calibrated on the tests" if member.is_measured else "predicted, not measured"
    climate = "sealed" if member.drying is None else member.drying.conditions.describe()
    remarks.append(
        usage_note(
            f"Shrinkage: {member.name}, {origin}; {climate}. It is {_during_run(request)} from the "
            f"start of the run to the end of the range, and reads back within {percent(error)} of "
            "that. It is the mean over the cross-section, so do not add a moisture field."
        )
    )
    if error > _NOTABLE_SHRINKAGE_ERROR:
        remarks.append(
            caution(
                "shrinkage-error",
                f"The solver's law of shrinkage is up to {percent(error)} off the member's. Choose "
                + ("another format, or " + option("shrinkage", False))
                + " and impose the strain yourself.",
            )
        )


def _during_run(request: Request) -> str:
    strain = request.shrinkage.during_run()[-1] if request.shrinkage else 0.0
    return f"{1e6 * strain:.0f}e-6"


def _remark_on_what_is_left_out(
    request: Request, format: Format, law: Law, remarks: list[Remark]
) -> None:
    options, left_out = request.options, []
    if law.shrinkage is None:
        left_out.append("shrinkage")
    if request.shrinkage is not None and law.shrinkage is None:
        remarks.append(
            caution(
                "shrinkage-left-out",
                f"The member shrinks by {_during_run(request)} during the run, which this text "
                "cannot hold. Impose that strain as a load; the format design-table lists it.",
            )
        )
    if options.expansion is None or "expansion" not in format.takes:
        left_out.append("thermal strain")
    if options.expansion is not None and "expansion" not in format.takes:
        remarks.append(
            caution(
                "expansion-left-out",
                f"The format {format.id} cannot hold thermal strain, so "
                + option("expansion")
                + " has no effect. Add it in the solver.",
            )
        )
    left_out += ["the effect of a changing temperature or humidity on creep", "nonlinear creep"]
    remarks.append(usage_note(f"Left out: {'; '.join(left_out)}."))


def _unphysical(request: Request, comparison: Comparison) -> list[Remark]:
    """The first place where the export, or else the model behind it, has the wrong trend."""
    material, x = request.material, request.durations
    ages = np.union1d(request.ages, request.result.coverage.ages)
    sources = {
        "the exported text": (comparison.kind, np.array(comparison.ages), x, comparison.block),
        "the model": (material.model.kind, ages, x, material.kernel(x, ages[:, None])),
    }
    found: dict[Check, Remark] = {}
    for where, table in sources.items():
        for finding in table_findings(*table):
            ending = f", in {where}. That is not physical; consider another model."
            found.setdefault(finding.check, finding.remark(ending))
    return list(found.values())


def _too_stiff(request: Request, comparison: Comparison) -> list[Remark]:
    first = float(comparison.model[0, 0])
    if first <= 0 or request.result.coverage.creep_only:
        return []
    modulus = first if comparison.kind == "relaxation" else 1 / first
    if modulus <= _STIFFEST:
        return []
    return [
        caution(
            "too-stiff",
            f"The material starts with a modulus of {modulus:,.0f} MPa, more than steel has. "
            "Check the data's unit, and whether they include the elastic part.",
        )
    ]

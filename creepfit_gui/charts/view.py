"""The view that plots and tables are drawn from: the project, the selected fits and the units."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import combinations

import numpy as np

from creepfit_gui.assessment.moduli import Convention
from creepfit_gui.charts.drawing import Axis, Drawing, Ink, LegendEntry, Scale
from creepfit_gui.charts.inks import Inks, age_name
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import CONDITIONS, Conditions
from creepfit_gui.core.curves import Curve, Kind, Loading, ShrinkageCurve
from creepfit_gui.core.numbers import power_of_ten
from creepfit_gui.core.units import DAYS_PER, MPA_PER
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.material import Material
from creepfit_gui.models.thermal import WLF, Arrhenius, ThermalLaw
from creepfit_gui.project.document import Project

NO_FIT = Drawing(message="Select a fitted model in the table.")
USUAL_AGE = 28.0
"""The usual loading age [d]. Of several tested ages, the nearest to it is shown first."""

_VALUE_NAMES: dict[tuple[Loading, Kind], str] = {
    ("axial", "creep"): "Compliance J",
    ("axial", "relaxation"): "Relaxation modulus R",
    ("shear", "creep"): "Shear compliance J",
    ("shear", "relaxation"): "Shear relaxation modulus G",
    ("bulk", "creep"): "Bulk compliance B",
    ("bulk", "relaxation"): "Bulk relaxation modulus K",
}


class CreepMeasure(StrEnum):
    """What the vertical axis shows of a creep curve."""

    COMPLIANCE = "Compliance"
    SPECIFIC_CREEP = "Specific creep"
    CREEP_COEFFICIENT = "Creep coefficient"


@dataclass(frozen=True)
class Display:
    """The user's choices for plots and tables. They never reach a fit."""

    stress_unit: str = "MPa"
    time_unit: str = "d"
    quantity: CreepMeasure = CreepMeasure.COMPLIANCE
    time_scale: Scale = "log"
    """The scale of the time axis for predictions, which reach to the design life."""
    test_scale: Scale = "log"
    """The scale of the time axis for the plots of the tests."""
    log_values: bool = False
    convention: Convention = Convention.AT_LOADING
    durations: tuple[float, ...] = ()
    """The load durations of the design values [d], if the user has chosen any."""


@dataclass(frozen=True, eq=False)
class View:
    """A project with the fits that are selected and the user's choices of display."""

    project: Project
    display: Display = Display()
    shown: tuple[FitResult, ...] = ()
    """The selected fits; the first is the one that details are shown for."""
    plausible: tuple[FitResult, ...] = ()
    test: Conditions | None = None
    """The conditions of a test, to be shown in place of the member's."""
    reduced: bool = False
    """Whether curves are shifted to the reference temperature, if the first fit's law can."""

    @cached_property
    def _compliance_exponent(self) -> int:
        """The compliance unit's power of ten: one for the window, so ticks and tables agree."""
        sizes = [
            size if entry.curve.kind == "creep" else 1 / size
            for entry in self.project.entries
            if (size := abs(float(entry.curve.value[-1])))
        ]
        typical = (float(np.median(sizes)) if sizes else 5e-5) * MPA_PER[self.display.stress_unit]
        exponent = 3 * math.floor(math.log10(typical) / 3)
        return -6 if self.display.stress_unit == "psi" and exponent == -9 else exponent

    def unit(self, base: str) -> tuple[float, str]:
        """The factor to the unit shown, and its name, for a unit in days and MPa as "1/(MPa·d)"."""
        stress, time = self.display.stress_unit, self.display.time_unit
        if base == "MPa":
            return 1 / MPA_PER[stress], stress
        if base == "d":
            return 1 / DAYS_PER[time], time
        if not base.startswith("1/"):
            return 1.0, base
        name, per_time = re.subn(r"\bd\b(?!\^)", time, base)
        factor = DAYS_PER[time] ** per_time
        if "MPa" in base:
            exponent = self._compliance_exponent
            factor *= MPA_PER[stress] / 10.0**exponent
            name = (power_of_ten(exponent) if exponent else "1") + name[1:].replace("MPa", stress)
        return factor, name

    def value_unit(self, kind: Kind) -> tuple[float, str]:
        return self.unit("1/MPa" if kind == "creep" else "MPa")

    def time(self, days: Array) -> Array:
        return days if self.display.time_unit == "d" else days / DAYS_PER[self.display.time_unit]

    @cached_property
    def shift_law(self) -> ThermalLaw | None:
        """The first fit's law of temperature, if it shifts the tests onto one master curve."""
        if not self.shown or len(self.shown[0].coverage.temperatures) < 2:
            return None
        law = self.shown[0].material().thermal_law
        return law if law.shifts_time and law.depends_on_temperature else None

    def time_of(self, curve: Curve, days: Array) -> Array:
        """A curve's load durations as its axis shows them."""
        if self.reduced and self.shift_law and curve.temperature is not None:
            days = days * self.shift_law.creep_speed(curve.temperature)
        return self.time(days)

    def instant(self, days: float) -> float:
        """One duration [d] in the unit of time that is shown."""
        return days / DAYS_PER[self.display.time_unit]

    def time_axis(self, name: str = "Load duration", scale: Scale | None = None) -> Axis:
        if self.reduced and isinstance(self.shift_law, Arrhenius | WLF):
            name = f"Reduced time at {self.shift_law.reference:.4g} °C"
        return Axis(f"{name} [{self.display.time_unit}]", scale or self.display.time_scale)

    @property
    def test_axis(self) -> Axis:
        """The time axis of the plots of the tests."""
        return self.time_axis(scale=self.display.test_scale)

    @cached_property
    def loading(self) -> Loading | None:
        """The ticked curves' kind of loading; None if they differ, and so cannot be fitted."""
        loadings = {curve.loading for curve in self.project.curves} or {"axial"}
        return loadings.pop() if len(loadings) == 1 else None

    def value_name(self, kind: Kind) -> str:
        """The quantity's name, as in "Shear relaxation modulus G". The last word is the symbol."""
        if self.loading is None:
            return "Mixed compliances" if kind == "creep" else "Mixed moduli"
        return _VALUE_NAMES[self.loading, kind]

    def value_axis(self, kind: Kind) -> Axis:
        label = f"{self.value_name(kind)} [{self.value_unit(kind)[1]}]"
        return Axis(label, "log" if self.display.log_values else "linear")

    @cached_property
    def inks(self) -> Inks:
        return Inks([entry.curve for entry in self.project.entries])

    @cached_property
    def shrinkage_inks(self) -> dict[ShrinkageCurve, Ink]:
        return self.inks.of_shrinkage(self.project.shrinkage)

    def age_ink(self, age: float | None) -> Ink:
        return self.inks.of_age(age)

    def age_keys(self, ages: Sequence[float | None]) -> list[LegendEntry]:
        return self.inks.age_keys(ages)

    def curves(self, kind: Kind) -> list[Curve]:
        return [curve for curve in self.project.curves if curve.kind == kind]

    @cached_property
    def kinds(self) -> list[Kind]:
        return sorted({curve.kind for curve in self.project.curves}) or ["creep"]

    def dash(self, result: FitResult) -> int:
        """The line style of a model: solid for the first selected."""
        models = [r.model for r in (*self.shown, *self.plausible)]
        return list(dict.fromkeys(models)).index(result.model)

    def name(self, result: FitResult) -> str:
        name = result.law.name
        return f"{name} (stale)" if self.project.is_stale(result) else name

    def shown_ages(self) -> Sequence[float | None]:
        """The loading ages of the first selected fit, and those the user wants predicted."""
        tested = self.shown[0].coverage.ages if self.shown else ()
        return sorted({*tested, *self.project.target.design_ages}) or [None]

    @property
    def age(self) -> float | None:
        """The age at which the member is loaded: the user's first, or else a tested one."""
        if self.project.target.design_ages:
            return self.project.target.design_ages[0]
        tested = self.shown[0].coverage.ages if self.shown else ()
        return min(tested, key=lambda age: abs(math.log(age / USUAL_AGE)), default=None)

    @property
    def conditions(self) -> Conditions:
        """The member's conditions as the user gave them, or those of the test shown instead."""
        return self.project.member if self.test is None else self.test

    def material(self, result: FitResult) -> Material:
        if self.test is None:
            return result.material(self.project.member)
        return result.material_of(Curve("test", "creep", [1.0], [1.0], conditions=self.test))

    def tested_conditions(self) -> list[Conditions]:
        """The conditions of the ticked curves, as far as they differ in climate or size."""
        distinct: list[Conditions] = []
        for own in (curve.conditions for curve in self.project.curves):
            if all(
                _relevant_conditions(own).differences(_relevant_conditions(other))
                for other in distinct
            ):
                distinct.append(own)
        return distinct

    def named_tests(self) -> dict[str, Conditions]:
        """The tested conditions, by words for what sets each apart."""
        tests = {_relevant_conditions(own): own for own in self.tested_conditions()}
        differing = [name for a, b in combinations(tests, 2) for name in a.differences(b)]
        return {
            (key.only(differing) or key).describe() or "nothing stated": own
            for key, own in tests.items()
        }

    def climate(self) -> str:
        """The conditions as words for a title, where there is more than one set to think of."""
        if not self.shown or (len(self.tested_conditions()) < 2 and not self.project.member):
            return ""
        conditions = self.material(self.shown[0]).conditions
        unremarkable = [] if len(self.shown[0].coverage.temperatures) > 1 else ["temperature"]
        unremarkable += ["drying_age", "curing_temperature"]
        stated = self.project.member if self.test is None else ()
        return climate_words(conditions.without(*set(unremarkable).difference(stated)))

    def title(self, age: float | None) -> str:
        loaded = "" if age is None else f"loaded at {age_name(age)}"
        words = ", ".join(filter(None, (loaded, self.climate())))
        return words[:1].upper() + words[1:]

    def in_climate(self, curve: Curve) -> bool:
        """Whether this test was run in the conditions that are shown."""
        result = self.shown[0]
        shown, own = self.material(result).conditions, result.material_of(curve).conditions
        return not _relevant_conditions(shown).differences(_relevant_conditions(own))


def climate_words(conditions: Conditions) -> str:
    return _relevant_conditions(conditions).describe()


def _relevant_conditions(conditions: Conditions) -> Conditions:
    """The conditions that describe a member, less those that say nothing.

    Sealed concrete needs no size or drying age, and a humidity needs no word "drying" beside it.
    """
    conditions = conditions.only([name for name, entry in CONDITIONS.items() if entry.of_member])
    if conditions.is_sealed:
        return conditions.without("size", "drying_age")
    return conditions if conditions.humidity is None else conditions.without("exposure")


# How data are shown when they are opened: in the units of their file, on axes that suit them.

_WIDE = 30.0
"""The factor by which a curve's values must change to be shown on a log axis."""


def display_for(project: Project, stress_unit: str = "MPa") -> Display:
    """The first display of a project. `stress_unit` is used if the first file names none."""
    curves = project.curves
    account = project.datasets[0].account if project.datasets else None
    return Display(
        stress_unit=(account and account.stress_unit) or stress_unit,
        time_unit=(account and account.time_unit) or _time_unit_for(curves),
        # A recovery is lost on a log axis.
        test_scale="linear" if any(curve.load_steps for curve in curves) else "log",
        log_values=_needs_log_axis(curves),
    )


def _time_unit_for(curves: Sequence[Curve]) -> str:
    longest = max((float(curve.duration[-1]) for curve in curves), default=0.0)
    if not longest:
        return "d"
    return next((unit for unit in ("d", "h", "min") if longest >= 2 * DAYS_PER[unit]), "s")


def _needs_log_axis(curves: Sequence[Curve]) -> bool:
    if not all(curve.value[0] * curve.value[-1] > 0 for curve in curves):
        return False
    return any(not 1 / _WIDE < curve.value[0] / curve.value[-1] < _WIDE for curve in curves)

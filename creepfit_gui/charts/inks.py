"""Which colour and marker each curve gets, and how a legend explains them.

A few curves get colours that stay apart. Many get an ordered scale, by loading age, by temperature
or by their place in the list, and one bar in the legend instead of an entry each.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from creepfit_gui.charts.drawing import COLOURS, ColourScale, Ink, LegendEntry, LegendKey
from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.core.curves import Curve, ShrinkageCurve

_MOST_KEYS = 9
"""The most curves that a legend lists one by one. More are explained by their ages."""


def age_name(age: float | None) -> str:
    if age is None:
        return "Any age"
    return f"{age:.0f} d" if 1e3 <= age < 1e7 else f"{age:.4g} d"


class Inks:
    """The colour and marker of each curve.

    It is made from all curves, ticked or not, so that unticking one recolours nothing.
    """

    def __init__(self, curves: Sequence[Curve]) -> None:
        self._ages = sorted({curve.age for curve in curves if curve.age})
        self._scale: ColourScale | None = None
        temperatures = _distinct_temperatures(curves)
        many = len(curves) > COLOURS
        if len(self._ages) > COLOURS:
            self._scale = self._age_scale()
            self._inks = _on_scale(curves, [self.of_age(curve.age).level for curve in curves])
        elif len(temperatures) > COLOURS or (many and len(self._ages) < 2 < len(temperatures)):
            self._scale = ColourScale("Temperature", tuple(f"{t:.4g} °C" for t in temperatures))
            self._inks = _on_scale(curves, [_level(c.temperature, temperatures) for c in curves])
        elif many and len(self._ages) < 2:
            self._scale = ColourScale("Curve", tuple(curve.name for curve in curves))
            self._inks = _on_scale(curves, [k / (len(curves) - 1) for k in range(len(curves))])
        else:
            self._inks = self._apart(curves)

    def __getitem__(self, curve: Curve) -> Ink:
        return self._inks[curve]

    @property
    def spare(self) -> Ink:
        """The ink for a line of no curve: a colour that no curve has, or else the text colour."""
        taken = {ink.colour % COLOURS for ink in self._inks.values() if ink.colour is not None}
        free = [colour for colour in range(COLOURS - 1) if colour not in taken]
        return Ink(free[0]) if free and not self._scale else Ink()

    def of_age(self, age: float | None) -> Ink:
        if len(self._ages) > COLOURS:
            return Ink(level=_level(age, self._ages))
        known = [k for k, other in enumerate(self._ages) if age and math.isclose(other, age)]
        index = known[0] if known else len(self._ages)
        return Ink(index, index)

    def curve_keys(self, curves: Sequence[Curve]) -> list[LegendEntry]:
        if self._scale and len(curves) > 1:
            return [self._scale]
        if len(curves) > _MOST_KEYS:
            counts = Counter(curve.age for curve in curves)
            return [
                LegendKey(f"{age_name(age)} ({count})", self.of_age(age), "marker")
                for age, count in counts.items()
            ]
        return [LegendKey(curve.name, self[curve], "marker") for curve in curves]

    def age_keys(self, ages: Sequence[float | None]) -> list[LegendEntry]:
        if len(self._ages) > COLOURS and len(ages) > COLOURS:
            return [self._age_scale()]
        return [LegendKey(age_name(age), self.of_age(age), "line") for age in ages if age]

    def of_shrinkage(self, companions: Sequence[ShrinkageCurve]) -> dict[ShrinkageCurve, Ink]:
        """The ink of each companion: that of a loaded specimen kept like it, if one is free."""
        if len(companions) > COLOURS:
            last = len(companions) - 1
            return {curve: Ink(level=k / last) for k, curve in enumerate(companions)}
        inks: dict[ShrinkageCurve, Ink] = {}
        spare = [Ink(k % COLOURS, k) for k in range(len(self._inks), len(self._inks) + COLOURS)]
        for companion in companions:
            alike = [
                ink
                for curve, ink in self._inks.items()
                if curve.conditions.is_drying == companion.conditions.is_drying
            ]
            inks[companion] = next(ink for ink in alike + spare if ink not in inks.values())
        return inks

    def _age_scale(self) -> ColourScale:
        return ColourScale("Loaded at", tuple(map(age_name, self._ages)))

    def _apart(self, curves: Sequence[Curve]) -> dict[Curve, Ink]:
        """A colour and a marker for each age. Further curves of an age get other markers or,
        where there are no ages to tell apart, other colours too."""
        inks, seen = {}, Counter[tuple[float | None, str]]()
        for curve in curves:
            repeat, ink = seen[curve.age, curve.kind], self.of_age(curve.age)
            seen[curve.age, curve.kind] += 1
            if len(self._ages) > 1:
                inks[curve] = replace(ink, marker=ink.marker + repeat * len(self._ages))
            else:
                inks[curve] = Ink(ink.marker + repeat, ink.marker + repeat)
        return inks


def _on_scale(curves: Sequence[Curve], levels: Sequence[float | None]) -> dict[Curve, Ink]:
    """The inks at these levels of the ordered scale. Curves that share a level differ in marker."""
    inks, seen = {}, Counter[float | None]()
    for curve, level in zip(curves, levels, strict=True):
        inks[curve] = Ink(marker=seen[level], level=level)
        seen[level] += 1
    return inks


def _level(value: float | None, steps: Sequence[float]) -> float | None:
    """The place of a value on the ordered scale, from 0 to 1.

    It goes by rank, so that neighbours differ equally in colour however unevenly they were tested.
    """
    if value is None:
        return None
    return min(range(len(steps)), key=lambda k: abs(steps[k] - value)) / (len(steps) - 1)


def _distinct_temperatures(curves: Sequence[Curve]) -> list[float]:
    distinct: list[float] = []
    for value in sorted(c.temperature for c in curves if c.temperature is not None):
        if not distinct or not CONDITIONS["temperature"].is_same(value, distinct[-1]):
            distinct.append(value)
    return distinct

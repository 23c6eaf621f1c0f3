"""Names for curves: their age, and as much more as it takes to tell them apart."""

from collections import Counter

import numpy as np

from creepfit_gui.core.conditions import CONDITIONS, Conditions
from creepfit_gui.reading.notation.labels import read_label
from creepfit_gui.reading.reduction.records import Labels
from creepfit_gui.reading.reduction.shrinkage import ShrinkageRecord
from creepfit_gui.reading.reduction.steps import Reduced

_LONGEST_LABEL = 40


class _Names:
    def __init__(self, firsts: list[str]) -> None:
        self._parts = [[first] if first else [] for first in firsts]

    def add(self, labels: list[str]) -> None:
        for part, label in zip(self._parts, labels, strict=True):
            part += [label] if label else []

    def add_if_telling(self, labels: list[str]) -> None:
        before = len({tuple(part) for part in self._parts})
        after = len({(*part, label) for part, label in zip(self._parts, labels, strict=True)})
        if after > before:
            self.add(labels)

    def add_if_enough(self, labels: list[str]) -> None:
        """If no two names are alike then, and they have more in them than these labels."""
        names = {(*part, label) for part, label in zip(self._parts, labels, strict=True)}
        if len(names) == len(labels) and (len(labels) > 1 or any(self._parts)):
            self.add(labels)

    def add_labels(self, labels: list[Labels]) -> None:
        for of_one_kind in zip(*labels, strict=True):
            self.add_if_telling([_without_amounts(label) for label in of_one_kind])

    def add_conditions(self, conditions: list[Conditions]) -> None:
        for name in dict.fromkeys(["exposure", "humidity", *CONDITIONS]):
            self.add_if_telling([_condition_label(known, name) for known in conditions])

    def finished(self, stem: str) -> list[str]:
        names = [", ".join(part) or stem for part in self._parts]
        counts, seen = Counter(names), Counter[str]()
        for index, name in enumerate(names):
            seen[name] += 1
            if counts[name] > 1:
                names[index] = f"{name} ({seen[name]})"
        return names


def curve_names(curves: list[Reduced], stem: str) -> list[str]:
    """`stem` names a curve about which nothing is known."""
    names = _Names([f"{float(f'{curve.age:.4g}'):g} d" if curve.age else "" for curve in curves])
    conditions = [curve.record.conditions for curve in curves]
    degrees = [known.temperature for known in conditions]
    if (
        np.ptp([t for t in degrees if t is not None] or [0])
        >= CONDITIONS["temperature"].same_within
    ):
        names.add(["" if t is None else f"{round(t, 1) + 0:g} °C" for t in degrees])
    # Other files may hold the same age under the other exposure.
    names.add_if_enough([_condition_label(known, "exposure") for known in conditions])
    names.add_labels([curve.record.labels for curve in curves])
    names.add_conditions(conditions)
    names.add_if_telling([curve.record.series.loading for curve in curves])
    names.add_if_telling([f"{curve.stress:.3g} MPa" if curve.stress else "" for curve in curves])
    return names.finished(stem)


def shrinkage_names(curves: list[ShrinkageRecord], stem: str) -> list[str]:
    names = _Names([stem] * len(curves))
    names.add_conditions([curve.conditions for curve in curves])
    names.add_labels([curve.record.labels for curve in curves])
    names.add_if_telling([f"from {curve.start:.4g} d" if curve.start else "" for curve in curves])
    return names.finished(stem)


def _condition_label(known: Conditions, name: str) -> str:
    if name not in known:
        return ""
    if name == "humidity":
        return f"RH {100 * known.number(name, 0):.0f} %"
    if name == "temperature":
        return CONDITIONS[name].shown(known[name])
    return known.only([name]).describe()


def _without_amounts(text: str) -> str:
    """A label like "28 d, 60 °C" says nothing that the conditions do not."""
    label = read_label(text)
    return "" if label.has_amounts and len(label.rest) < 3 else text[:_LONGEST_LABEL]

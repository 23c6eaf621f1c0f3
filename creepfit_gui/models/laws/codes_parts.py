"""What the creep laws of the design codes and B3 have in common."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from creepfit_gui.core.conditions import CONDITIONS, Conditions
from creepfit_gui.core.messages import joined, option
from creepfit_gui.core.remarks import Remark, caution, serious
from creepfit_gui.core.wording import listed
from creepfit_gui.models.concrete import (
    CEMENTS,
    STAND_INS,
    Concrete,
    Drying,
    Scope,
    drying_of,
    strength_of,
)
from creepfit_gui.models.declaration import MODULUS, DataSummary, ModelOption, Parameter, Values
from creepfit_gui.models.parts import setting

FAMILY = "Design codes"
CEMENT = ModelOption("cement", CEMENTS, "How fast the cement hardens")


def all_sealed(summary: DataSummary) -> bool:
    """Whether no test dries, so that drying creep must stay as the law predicts it."""
    return bool(summary.conditions) and all(c.is_drying is False for c in summary.conditions)


def sealed_and_drying(summary: DataSummary) -> bool:
    return not all_sealed(summary) and any(c.is_drying is False for c in summary.conditions)


def stated_mean(summary: DataSummary, name: str, default: float) -> float:
    """The mean of a condition over the tests that state it."""
    stated = [known.number(name, default) for known in summary.conditions if name in known]
    return float(np.mean(stated)) if stated else default


def stand_in_settings(summary: DataSummary, usual_size: float) -> list[Parameter]:
    """The settings fcm, RH and h0, which stand for conditions that are not stated."""
    strength = stated_mean(summary, "strength", Concrete.strength)
    humidity = 100 * stated_mean(summary, "humidity", Drying.humidity)
    size = stated_mean(summary, "size", usual_size)
    return [
        replace(
            setting("fcm", strength, MODULUS, "mean cylinder strength at 28 d", 1e-3, 1e3),
            symbol="<i>f</i><sub>cm</sub>",
        ),
        setting("RH", humidity, "%", "humidity of the air, where none is stated", 0.0, 100.0),
        setting("h0", size, "mm", "notional size, where none is stated", 1e-9, 1e9),
    ]


def factor(name: str, part: str, *, fixed: bool) -> Parameter:
    return Parameter(
        name=name, role="amplitude", value=1.0, fixed=fixed, meaning=f"factor on {part}"
    )


def time_factor(name: str, times: str, *, fixed: bool) -> Parameter:
    return Parameter(
        name=name,
        role="shape",
        value=1.0,
        lower=1e-3,
        upper=1e3,
        fixed=fixed,
        log=True,
        scan=(0.01, 0.1, 1.0, 10.0, 100.0),
        meaning=f"factor on {times}",
    )


def age_remarks(
    scope: Scope, youngest: Callable[[Values], float]
) -> Callable[[Values, Sequence[float]], list[Remark]]:
    def remarks(values: Values, ages: Sequence[float]) -> list[Remark]:
        if not ages or min(ages) >= youngest(values):
            return []
        return [
            caution(
                "outside-range",
                f"Loading at {min(ages):g} d is outside the range of {scope.name}, "
                f"which starts at {youngest(values):g} d.",
            )
        ]

    return remarks


def condition_remarks(scope: Scope, values: Values, conditions: Conditions) -> list[Remark]:
    """Remarks on what the law assumes for these conditions, and on those outside its range."""
    drying = drying_of(values, conditions)
    found = _stand_in_remarks(scope, values, conditions)
    found += scope.remarks(strength_of(values, conditions), drying)
    if conditions.is_drying and 0.0 in (values.get("k_d"), values.get("q5")):
        found.append(
            serious(
                "no-drying-creep",
                f"This fit of {scope.name} has no drying creep, so it is too low for concrete that "
                "dries. Fit it to a sealed and a drying test, each with its "
                + option("humidity")
                + ".",
            )
        )
    return found


def _stand_in_remarks(scope: Scope, values: Values, conditions: Conditions) -> list[Remark]:
    needed = ["fcm"] if conditions.is_sealed else [name for name in STAND_INS if name in values]
    unstated = {name: STAND_INS[name] for name in needed if STAND_INS[name] not in conditions}
    if not unstated:
        return []
    used = [f"{name} = {values[name]:g} {CONDITIONS[of].unit}" for name, of in unstated.items()]
    remedies = [
        option(of) if CONDITIONS[of].of_member else option(of) + " (with the tests)"
        for of in unstated.values()
    ]
    options = joined(", ", remedies)
    return [
        caution(
            "assumed-conditions",
            f"{scope.name} is evaluated for {listed(used)}. For other values give " + options + ".",
        )
    ]

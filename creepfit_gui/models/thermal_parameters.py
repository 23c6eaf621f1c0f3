"""The parameters that the laws of temperature add to a model."""

from collections.abc import Sequence

from creepfit_gui.core.conditions import ABSOLUTE_ZERO, ROOM_TEMPERATURE
from creepfit_gui.models.declaration import Parameter
from creepfit_gui.models.parts import setting
from creepfit_gui.models.thermal import CODE_HYDRATION

CREEP_ACTIVATION, HYDRATION_ACTIVATION = "Uc", "Uh"
"""The names of the two parameters of the law of Arrhenius. Saved projects hold them."""
USUAL_ACTIVATION = 5000.0
"""The activation temperature Q/R [K] of the creep of concrete (model B3)."""
# The "universal" constants of Williams, Landel and Ferry, which hold at the glass transition.
USUAL_C1 = 17.44
USUAL_C2 = 51.6


def activation_parameter(name: str) -> Parameter:
    return Parameter(
        name=name,
        role="shape",
        unit="K",
        value=USUAL_ACTIVATION,
        upper=1e5,
        scan=(1000.0, USUAL_ACTIVATION, 15000.0),
        meaning="activation temperature Q/R of creep",
        symbol="<i>U</i><sub>c</sub>" if name == CREEP_ACTIVATION else "",
    )


def hydration_parameter() -> Parameter:
    return Parameter(
        name=HYDRATION_ACTIVATION,
        role="shape",
        unit="K",
        value=CODE_HYDRATION,
        upper=1e4,
        scan=(0.0, CODE_HYDRATION),
        meaning="activation temperature Q/R of hydration; the codes use 4000 K",
        symbol="<i>U</i><sub>h</sub>",
    )


def wlf_parameters(tested: Sequence[float]) -> list[Parameter]:
    """C₁ and C₂, with the pole T₀ − C₂ kept below the coldest test."""
    coldest = usual_temperature(tested) - tested[0]
    c1 = Parameter(
        name="C1",
        role="shape",
        value=USUAL_C1,
        lower=0.01,
        upper=1e4,
        log=True,
        scan=(2.0, 4.0, 8.0, USUAL_C1, 35.0, 70.0, 140.0),
        meaning="WLF constant: the powers of ten by which creep is faster when very hot",
    )
    c2 = Parameter(
        name="C2",
        role="shape",
        unit="K",
        value=coldest + USUAL_C2,
        lower=coldest + 1.0,
        upper=coldest + 1e4,
        log=True,
        scan=tuple(coldest + USUAL_C2 * factor for factor in (0.5, 1.0, 2.0, 4.0, 8.0)),
        # Two temperatures give one shift, which cannot tell two constants.
        fixed=len(tested) < 3,
        meaning="WLF constant: how far below T₀ creep stops",
    )
    return [c1, c2]


def usual_temperature(tested: Sequence[float]) -> float:
    """Room temperature, or the nearest one in the range of `tested`, which must be sorted."""
    return min(max(ROOM_TEMPERATURE, tested[0]), tested[-1]) if tested else ROOM_TEMPERATURE


def reference_temperature(tested: Sequence[float]) -> Parameter:
    value = usual_temperature(tested)
    return setting("T0", value, "°C", "reference temperature", lower=ABSOLUTE_ZERO + 1)

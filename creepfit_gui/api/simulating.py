"""Virtual tests."""

from numpy.typing import ArrayLike

from creepfit_gui.api.arguments import warn
from creepfit_gui.assessment.virtual_test import run_history
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.history import History
from creepfit_gui.material.simulation import Response


def simulate(
    result: FitResult,
    age: ArrayLike,
    *,
    stress: ArrayLike | None = None,
    strain: ArrayLike | None = None,
    temperature: ArrayLike | None = None,
    humidity: ArrayLike | None = None,
    poisson: float | None = None,
    expansion: float | None = None,
    shrinkage: bool = False,
    size: float | None = None,
    drying_age: float | None = None,
    curing_temperature: float | None = None,
    **conditions: float | str,
) -> Response:
    """Run a fit through a history of stress or of strain.

    The history is linear between its rows and zero before the first, and a repeated age is a
    jump. Tension and lengthening are positive. A load of shape (rows, 6) has the components xx,
    yy, zz, xy, xz, yz, with engineering shear strains.

    Args:
        result: A fit.
        age: Age of the concrete at each row [d].
        stress: Stress at each row [MPa].
        strain: Strain at each row [-], instead of the stress.
        temperature: One for all rows, or one for each [°C].
        humidity: Likewise, from 0 to 1; or "sealed".
        poisson: Poisson ratio, for six components.
        expansion: Thermal strain per kelvin, counted from the first row's temperature.
        shrinkage: Add the member's shrinkage, counted from the first row's age.
        size: The member's notional size, 2 × area / drying perimeter [mm].
        drying_age: Age at which drying starts [d].
        curing_temperature: Temperature before loading [°C].
        **conditions: Any other condition of the member.

    Returns:
        An object with the arrays `age` [d], `stress` [MPa] and `strain`, and the strain's parts
        `elastic`, `delayed` and `flow`. `thermal` and `shrinkage` are None unless asked for.

    Raises:
        InputError: If the history is not valid; the message names the row.
    """
    member = Conditions(
        size=size, drying_age=drying_age, curing_temperature=curing_temperature, **conditions
    )
    if isinstance(humidity, str):
        member, humidity = member.updated(Conditions(humidity=humidity)), None
    history = History.of(age, stress, strain, temperature, humidity)
    history = history.imposing(expansion=expansion, shrinks=shrinkage)
    response, cautions = run_history(result, history, member, poisson)
    warn(cautions)
    return response

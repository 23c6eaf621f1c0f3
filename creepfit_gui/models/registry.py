"""Every model, in the order they are listed."""

from creepfit_gui.core.errors import InputError
from creepfit_gui.models.declaration import Model
from creepfit_gui.models.laws import (
    aging_classes,
    classical,
    codes,
    continuous,
    dirichlet,
    empirical,
    forecast,
    log_creep,
)

MODELS: dict[str, Model] = {
    model.id: model
    for model in (
        forecast.FORECAST,
        classical.MAXWELL,
        classical.KELVIN_CHAIN,
        classical.BURGERS,
        classical.STANDARD_SOLID,
        aging_classes.AGING_ELASTIC,
        aging_classes.AGING_FLOW,
        aging_classes.DELAYED_ELASTIC,
        aging_classes.SUMMATION,
        aging_classes.PRODUCT,
        aging_classes.PRODUCT_STEP,
        aging_classes.EFFECTIVE_TIME,
        dirichlet.DIRICHLET,
        dirichlet.TWO_LINE,
        continuous.SOLIDIFICATION,
        continuous.SPECTRUM,
        dirichlet.MAXWELL_CHAIN,
        empirical.DOUBLE_POWER,
        empirical.LOGARITHMIC,
        empirical.POWER,
        empirical.HYPERBOLIC,
        empirical.EXPONENTIAL,
        log_creep.LOG_CREEP,
        *codes.CODES_AND_B3,
    )
}


def find_model(id: str) -> Model:
    if id not in MODELS:
        raise InputError(f"There is no model '{id}'. Choose from {', '.join(MODELS)}.")
    return MODELS[id]

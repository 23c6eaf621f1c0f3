"""code_aster's Granger law (manual R7.01.01): J = 1/E + k(t') Σ J_s K(x, τ_s), with 8 units."""

import ast
import keyword
from dataclasses import replace
from string import Template

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.export.chains import (
    MOST_STAND_INS,
    as_kelvin,
    chain_error,
    explain_rounding,
    least_step,
    rounded_compliance,
    rounding_error,
    solver_chain,
    without_slow_units,
)
from creepfit_gui.export.deck import STRESS, step_ends
from creepfit_gui.export.declaration import AgingSupport, Format, Law, Request, usage_note
from creepfit_gui.export.own_laws import fit_law, note_fitted
from creepfit_gui.export.request import model_curves
from creepfit_gui.export.text import Units, identifier, lines_of, real
from creepfit_gui.mechanics.chain_fitting import error_scale, log_grid
from creepfit_gui.mechanics.chains import KelvinChain, kelvin_unit

_MOST_UNITS = 8
_SLOWEST = 10.0
"""The longest time of a fitted unit, over the longest duration. A slower unit suffers from
rounding, as the last section of `export.chains` explains."""
_AGE_VARIABLE, _AGE_VARIABLE_IN_2D = 55, 37
_SATURATED = 100.0
"""The reference value of the field SECH. The fall below it, times K_DESSIC, is the shrinkage."""

_MATERIAL = Template("""\
$name = DEFI_MATERIAU(
    ELAS_FO=_F(
        E=DEFI_CONSTANTE(VALE=$young),
        NU=DEFI_CONSTANTE(VALE=$poisson),
        ALPHA=DEFI_CONSTANTE(VALE=$expansion),
        TEMP_DEF_ALPHA=20.0,
        FONC_DESORP=DEFI_CONSTANTE(VALE=1.0),
$drying    ),
    BETON_GRANGER=_F(
$units    ),
$aging)
""")
# EXCLU stops a run whose age was left at 0, which would otherwise be wrong without a word.
_AGING = Template("""\
    V_BETON_GRANGER=_F(
        FONC_V=DEFI_FONCTION(
            NOM_PARA="INST",
            INTERPOL=("LOG", "LIN"),
            PROL_GAUCHE="EXCLU",
            PROL_DROITE="CONSTANT",
            VALE=(
$table            ),
        ),
    ),
""")
_DRYING = Template("""\
${name}_sech = DEFI_FONCTION(
    NOM_PARA="INST",
    PROL_GAUCHE="CONSTANT",
    PROL_DROITE="CONSTANT",
    VALE=(
$table    ),
)
""")
_DRYING_FIELD = Template(
    '        _F(NOM_VARC="SECH", VALE_FONC=${name}_sech, VALE_REF=$saturated),\n'
)
_DECK = Template("""\
DEBUT()
${material}TIMES = DEFI_LIST_REEL(
    VALE=(
$times    ),
)
RESULT = SIMU_POINT_MAT(
    MATER=$name,
    COMPORTEMENT=_F(RELATION="$relation"),
    VARI_INIT=_F(VALE=[0.0] * $others + [$age]),
    INCREMENT=_F(LIST_INST=TIMES),
    NEWTON=_F(MATRICE="TANGENTE", REAC_ITER=1),
    AFFE_VARC=(
        _F(NOM_VARC="TEMP", VALE_FONC=DEFI_CONSTANTE(VALE=20.0), VALE_REF=20.0),
$drying    ),
    SIGM_IMPOSE=_F(SIXX=DEFI_CONSTANTE(VALE=$stress)),
)
IMPR_TABLE(TABLE=RESULT, NOM_PARA=("INST", "EPXX"))
FIN()
""")


def _chain(request: Request, remarks: list[Remark]) -> KelvinChain:
    """The Kelvin chain for the first age. Units for steady flow may take the places of others."""
    attempts = []
    for most in range(_MOST_UNITS, _MOST_UNITS - MOST_STAND_INS - 1, -1):
        said: list[Remark] = []
        chain = as_kelvin(solver_chain(request, said, most))
        chain = without_slow_units(chain, request, _MOST_UNITS)
        if not chain.fluidity:
            error = chain_error(request, chain) + rounding_error(chain, request)
            attempts.append((error, chain, said))
            if error <= 1.25 * request.tolerance:
                break
    _, chain, said = min(attempts, key=lambda attempt: attempt[0])
    remarks += said
    return chain


def _chain_for_all_ages(request: Request, remarks: list[Remark]) -> KelvinChain:
    """The chain for all ages. Its times and the later ages' aging factors are fitted together."""
    note_fitted(request, remarks, "Granger's law")
    if len(request.ages) == 1:
        return _chain(request, remarks)
    later = len(request.ages) - 1

    def terms(shapes: Array, x: Array, age: float) -> list[Array]:
        factor = np.append(1.0, shapes[:later])[request.ages.index(age)]
        return list(factor * kelvin_unit(x, shapes[later:, None]))

    curves = model_curves(request)
    creep = np.maximum(np.ptp(curves, axis=1), 1e-6 * curves.max())
    factors = creep[1:] / creep[0]
    even_times = np.geomspace(*request.span, _MOST_UNITS)
    own = _chain(request, []).times
    starts = [
        [*factors, *times] for times in (even_times, np.append(own, even_times)[:_MOST_UNITS])
    ]
    # A very fast unit can stand in for the aging of the elastic part, but not for all of it.
    stiffest = float(curves[:, 0].min())
    largest = np.append(np.full(later, np.inf), np.full(_MOST_UNITS, _SLOWEST * request.span[1]))
    shapes, amplitudes = fit_law(
        request, terms, starts, least_spring=stiffest / 2, largest_shapes=largest
    )
    if amplitudes[0] < 0.85 * stiffest:
        units = request.units
        remarks.append(
            caution(
                "stiff-spring",
                "Granger's E does not age, so a fast unit holds part of the elastic strain and E "
                f"is {1 / (amplitudes[0] * units.mpa):.4g} {units.stress}, while the concrete "
                f"loaded at {request.age:g} d shows {1 / (curves[0, 0] * units.mpa):.4g}. Do not "
                "use this material in an elastic or modal analysis.",
            )
        )
    chain = KelvinChain(float(amplitudes[0]), shapes[later:], amplitudes[1:])
    return without_slow_units(chain, request, _MOST_UNITS)


def _aging_factors(request: Request, chain: KelvinChain) -> tuple[Array, Array]:
    """Ages up to the end of the run, and at each the aging factor k that best fits the model."""
    ages = log_grid(request.age, max(request.age + request.span[1], 2 * request.ages[-1]), 10)
    apart = np.abs(np.log(ages[:, None] / request.ages)).min(axis=1) > 0.02
    ages = np.union1d(ages[apart], request.ages)
    curves = model_curves(request, tuple(ages))
    scale = np.array([error_scale(curve) for curve in curves])
    creep = replace(chain, instant=0.0).compliance(request.durations) / scale
    wanted = (curves - chain.instant) / scale
    return ages, np.maximum((creep * wanted).sum(axis=1) / (creep**2).sum(axis=1), 0.0)


def _listed(values: Array, per_row: int, indent: int) -> str:
    return "".join(f"{' ' * indent}{line},\n" for line in lines_of(values, per_row, ", "))


def _aging_keywords(request: Request, remarks: list[Remark], chain: KelvinChain) -> str:
    if not (request.material.is_aging and chain.times.size):
        return ""
    ages, factors = _aging_factors(request, chain)
    remarks.append(
        usage_note(
            f"The age is internal variable V{_AGE_VARIABLE} in 3D and V{_AGE_VARIABLE_IN_2D} in 2D "
            f"(plane and axisymmetric): initialise it to {real(request.age / request.units.days)}, "
            "or the run stops. One factor ages all units, and the elastic modulus does not age."
        )
    )
    table = np.column_stack([ages / request.units.days, factors]).ravel()
    return _AGING.substitute(table=_listed(table, 2, 16))


def _drying(request: Request, remarks: list[Remark], name: str) -> tuple[str, str]:
    """The keyword K_DESSIC, and the function of time that makes it the member's shrinkage."""
    if request.shrinkage is None:
        return "", ""
    ages, strain = request.shrinkage.rows(request.tolerance)
    coefficient = max(float(np.abs(strain).max()), 1e-9) / _SATURATED
    times = (ages - request.age) / request.units.days
    table = np.column_stack([times, _SATURATED + strain / coefficient]).ravel()
    remarks.append(
        usage_note(
            f"For shrinkage, give a uniform field SECH that follows the function {name}_sech, with "
            f"VALE_REF={real(_SATURATED)}. Without that field there is no shrinkage."
        )
    )
    function = _DRYING.substitute(name=name, table=_listed(table, 2, 8))
    return f"        K_DESSIC={real(coefficient)},\n", function


def _write(request: Request, remarks: list[Remark]) -> str:
    units, options = request.units, request.options
    name = identifier(options.name).lower()  # commands are in upper case
    if keyword.iskeyword(name):
        name += "_"
    fit_chain = _chain_for_all_ages if request.material.is_aging else _chain
    chain = fit_chain(request, remarks)
    aging = _aging_keywords(request, remarks, chain)
    relation = "BETON_GRANGER_V" if aging else "BETON_GRANGER"
    remarks.append(
        usage_note(
            f"Use RELATION='{relation}' with a TEMP field, which does not affect creep. If your "
            "version refuses FONC_DESORP in ELAS_FO, move it to BETON_DESORP=_F(...)."
        )
    )
    explain_rounding(chain, request, remarks, "code_aster")
    drying, drying_function = _drying(request, remarks, name)
    pairs = zip(chain.compliances * units.mpa, chain.times / units.days, strict=True)
    material = _MATERIAL.substitute(
        name=name,
        young=real(1 / (chain.instant * units.mpa)),
        poisson=real(options.poisson),
        expansion=real(options.expansion or 0.0),
        drying=drying,
        units="".join(
            f"        J{k}={real(compliance)}, TAUX_{k}={real(time)},\n"
            for k, (compliance, time) in enumerate(list(pairs) or [(0.0, 1.0)], 1)
        ),
        aging=aging,
    )
    if not options.deck:
        return material + drying_function
    ends = step_ends(request, 2)
    ends = ends[ends >= min(least_step(chain, request), request.span[0] / 10)]
    return _DECK.substitute(
        material=material + drying_function,
        name=name,
        times=_listed(np.append(0.0, ends / units.days), 4, 8),
        relation=relation,
        others=_AGE_VARIABLE - 1,
        age=real(request.age / units.days),
        drying=_DRYING_FIELD.substitute(name=name, saturated=_SATURATED) if drying else "",
        stress=real(STRESS / units.mpa),
    )


def _numbers(node: ast.expr) -> Array:
    """The numbers in a literal, or in the VALE of a constant or function that is defined there."""
    if isinstance(node, ast.Call):
        node = next(inner.value for inner in node.keywords if inner.arg == "VALE")
    return np.array(ast.literal_eval(node))


def _read(text: str, units: Units, start: float) -> Law:
    tree = ast.parse(text)
    keys = {node.arg: node.value for node in ast.walk(tree) if isinstance(node, ast.keyword)}
    numbers = [k for k in range(1, _MOST_UNITS + 1) if f"J{k}" in keys]
    compliances = np.array([_numbers(keys[f"J{k}"]) for k in numbers]) / units.mpa
    times = np.array([_numbers(keys[f"TAUX_{k}"]) for k in numbers]) * units.days
    spring = 1 / (float(_numbers(keys["E"])) * units.mpa)
    ages, factors = (_numbers(keys["FONC_V"]) if "FONC_V" in keys else np.ones(2)).reshape(-1, 2).T

    def creep(x: Array, age: float) -> Array:
        factor = np.interp(np.log(age / units.days), np.log(ages), factors)
        return rounded_compliance(KelvinChain(spring, times, factor * compliances), x, units)

    def shrinkage(at: Array) -> Array:
        assigned = [node.value for node in tree.body if isinstance(node, ast.Assign)]
        run_times, field = _numbers(assigned[1]).reshape(-1, 2).T
        drop = _SATURATED - np.interp((at - start) / units.days, run_times, field)
        return -_numbers(keys["K_DESSIC"]) * drop

    return Law(creep=creep, shrinkage=shrinkage if "K_DESSIC" in keys else None)


CODE_ASTER = Format(
    id="code-aster",
    name="code_aster, Granger's law",
    solver="code_aster",
    suffix=".comm",
    verified="replayed with the solver's step formula, not run",
    comment="#",
    write=_write,
    read=_read,
    aging=AgingSupport.OWN_LAW,
    kind="creep",
    takes=("poisson", "deck", "tolerance", "shrinkage", "expansion"),
)

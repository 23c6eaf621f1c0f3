"""The one-element test that every deck runs, and the solvers' step formulas under its load."""

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.export.declaration import Law, Request
from creepfit_gui.mechanics.chain_fitting import decade_times
from creepfit_gui.mechanics.chains import KelvinChain, MaxwellChain

# The test: a unit cube or bar under a held compression.

STRESS = -1.0
"""The test's stress [MPa]. It is a compression, because some concrete laws crack in tension."""

CUBE = ((0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1))
"""The corners of the unit cube, numbered from 1, in the order of a brick element."""


def step_ends(request: Request, per_decade: int) -> Array:
    """The ends of the steps, as times since loading [d], equally spaced in log time. The powers of
    ten are among them. The first step, which applies the load, is too short to matter."""
    shortest, longest = request.span
    times = decade_times(shortest / 1000, longest, per_decade)
    return np.append(times[times < 0.999 * longest], longest)


def expected_result(request: Request, law: Law) -> list[str]:
    """The header's paragraphs that describe the test and list the strains that it should give."""
    units, times = request.units, step_ends(request, 1)
    times = times[times >= 0.999 * request.span[0]]
    model = STRESS * request.material.compliance(times, request.age)
    own = model if law.creep is None else STRESS * law.creep(times, request.age)
    includes = ""
    if request.shrinkage is not None and law.shrinkage is not None:
        own = own + law.shrinkage(request.age + times)
        model = model + request.shrinkage.strain(request.age + times, since=request.age)
        includes = "with shrinkage, and "
    return [
        f"Test: one element of unit size carries a stress of {STRESS / units.mpa:.7g} "
        f"{units.stress} along x from the start. Its shortening is its strain. Expected, "
        f"{includes}to within the solver's time stepping:",
        *(
            f"after {time / units.days:.7g} {units.time}: strain {found:.5e} (model {exact:.5e})"
            for time, found, exact in zip(times, own, model, strict=True)
        ),
    ]


# Solvers' step formulas under a held unit stress, where the length of the steps matters.


def backward_euler(chain: KelvinChain, ends: Array) -> Array:
    """J at the `ends` of the steps by backward Euler, MOOSE's default (Giorla 2017, eq. 5). A
    Maxwell chain steps just as its Kelvin form does."""
    steps = np.diff(ends, prepend=0.0)
    still_to_creep = np.cumprod(1 / (1 + steps[:, None] / chain.times), axis=0)
    return chain.instant + (1 - still_to_creep) @ chain.compliances + chain.fluidity * ends


def mean_stiffness(chain: MaxwellChain, ends: Array) -> Array:
    """J at the `ends` of the steps by the formula of OpenSees's `Maxwell`: a unit takes new strain
    with the mean of its stiffness at the start and at the end of the step."""
    strains, strain = [], 0.0
    stresses = np.zeros(chain.times.size)
    for step in np.diff(ends, prepend=0.0):
        decay = np.exp(-step / chain.times)
        stresses *= decay
        stiffnesses = chain.moduli * (1 + decay) / 2
        unbalanced = 1 - chain.long_term * strain - stresses.sum()
        change = unbalanced / (chain.long_term + stiffnesses.sum())
        stresses += stiffnesses * change
        strain += change
        strains.append(strain)
    return np.array(strains)

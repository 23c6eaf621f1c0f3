"""The wall of a prestressed reactor vessel, after Argyris, Pister, Szimmat and Willam (1977).

    pip install oofem==2.6.0.dev1        (and gfortran)
    python examples/reactor_vessel.py [CREEP_FILE]

A long thick cylinder is prestressed, put under pressure and then heated from inside. Two classes
of aging creep are fitted, exported as `oofem-umat` and run for 30 years, and each is checked
against the closed form for a homogeneous wall. Units are MN, m, MPa, days and kelvin.
"""

import subprocess
import sys
import tempfile
import warnings
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from oofem_runs import SAMPLES, element_stresses, listed, node_values, solve

import creepfit_gui as creepfit

MODELS = ("summation", "effective-time")
INNER, OUTER = 7.95, 12.4
POISSON, EXPANSION = 0.2, 6e-6
PRESTRESS, PRESSURE, HEATING = 6.5, 4.0, 50.0
"""The tendons' pressure on the outside, that of the gas, and the rise of temperature inside."""
PRESTRESSED, PRESSURISED, HEATED = 400.0, 428.0, 528.0
END = HEATED + 30 * 365.25
SUDDEN = 1e-4
"""How long each of the three changes takes."""
ELEMENTS = 20
RADII = np.linspace(INNER, OUTER, ELEMENTS + 1)
MIDDLES = (RADII[1:] + RADII[:-1]) / 2

# One row of rings, held at top and bottom. Nodal forces are per radian.
INPUT = """\
vessel.out
Wall of a prestressed reactor vessel
StaticStructural nsteps {steps} nmodules 0 rtolf 1e-6 maxiter 200 prescribedTimes {times}
domain 3dAxisymm
OutputManager tstep_all dofman_all element_all
ndofman {node_count} nelem {element_count} ncrosssect 1 nmat 1 nbc 3 nic 0 nltf 2 nset 3
{mesh}
SimpleCS 1 material 1
{concrete}BoundaryCondition 1 loadTimeFunction 1 dofs 1 2 values 1 0 set 1
NodalLoad 2 loadTimeFunction 1 dofs 1 1 components 1 {prestress} set 2
NodalLoad 3 loadTimeFunction 2 dofs 1 1 components 1 {pressure} set 3
ConstantFunction 1 f(t) 1
PiecewiseLinFunction 2 t {pressure_times} f(t) 4 0 0 1 1
Set 1 noderanges {{(1 {node_count})}}
Set 2 nodes 2 {outer_node} {node_count}
Set 3 nodes 2 1 2
"""


class Wall(NamedTuple):
    """A row for each age, and for stresses a column for the middle of each element."""

    age: np.ndarray
    displacement: np.ndarray
    """Radial, of the inner face."""
    radial_stress: np.ndarray
    hoop_stress: np.ndarray


def step_ages():
    """Ten steps per factor of ten in the time since each change."""
    changes = [PRESTRESSED, PRESSURISED, HEATED, END]
    since = SUDDEN * 10 ** (np.arange(100) / 10)
    ages = [
        np.append(start + since[since < 0.95 * (end - start)], end)
        for start, end in pairwise(changes)
    ]
    return np.concatenate(ages)


def warming(radius):
    """The steady rise of temperature."""
    return HEATING * np.log(OUTER / radius) / np.log(OUTER / INNER)


def with_temperatures(record):
    """OOFEM passes no temperature to a user material, so the profile joins its constants."""
    heated = HEATED - PRESTRESSED
    along_x, times = 1, 2
    profile = [along_x, RADII.size, times, *RADII]
    profile += [heated, *np.zeros(RADII.size), heated + SUDDEN, *warming(RADII)]
    head, _, rest = record.rpartition(" properties ")
    constants = [float(word) for word in rest.replace("\\", "").split()[1:]]
    return f"{head} properties {listed(constants + profile)}\n"


def mesh(height):
    nodes = [(radius, z) for radius in RADII for z in (0.0, height)]
    lines = [f"node {k} coords 3 {r:.10g} {z:.10g} 0" for k, (r, z) in enumerate(nodes, 1)]
    for k in range(1, ELEMENTS + 1):
        corners = f"{2 * k - 1} {2 * k + 1} {2 * k + 2} {2 * k}"
        lines.append(f"L4Axisymm {k} nodes 4 {corners} crossSect 1 nip 4")
    return "\n".join(lines)


def in_oofem(fit):
    block = creepfit.export_block(
        fit,
        "oofem-umat",
        age=PRESTRESSED,
        to_duration=END - PRESTRESSED,
        poisson=POISSON,
        expansion=EXPANSION,
    )
    ages, height = step_ages(), RADII[1] - RADII[0]
    text = INPUT.format(
        steps=ages.size,
        times=listed(ages - PRESTRESSED),
        node_count=2 * RADII.size,
        outer_node=2 * RADII.size - 1,
        element_count=ELEMENTS,
        mesh=mesh(height),
        concrete=with_temperatures(block.text),
        prestress=-PRESTRESS * OUTER * height / 2,
        pressure=PRESSURE * INNER * height / 2,
        pressure_times=listed(
            np.array([0, PRESSURISED, PRESSURISED + SUDDEN, 2 * END]) - PRESTRESSED
        ),
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = block.save(folder / "concrete.in")[1]
        compile_it = ["gfortran", "-O", "-shared", "-fPIC", source, "-o", source.with_suffix(".so")]
        subprocess.run(compile_it, check=True)
        (folder / "vessel.in").write_text(text)
        solve(folder, "vessel.in")
        output = (folder / "vessel.out").read_text()
    stresses = element_stresses(output, ELEMENTS)
    return Wall(ages, node_values(output, 1), stresses[..., 0], stresses[..., 2])


def lame(inside, outside):
    """In plane strain: the inner face's displacement for J = 1, the radial and the hoop stress."""
    mean = (inside * INNER**2 - outside * OUTER**2) / (OUTER**2 - INNER**2)
    bending = (inside - outside) * INNER**2 * OUTER**2 / (OUTER**2 - INNER**2)
    displacement = (1 + POISSON) * ((1 - 2 * POISSON) * mean * INNER + bending / INNER)
    return displacement, mean - bending / MIDDLES**2, mean + bending / MIDDLES**2


def thermal():
    """In plane strain: the inner face's displacement, and the radial and hoop stress for R = 1."""

    def moment(radius):
        """The integral of warming(r) r dr from the inner face."""
        constant = HEATING / (2 * np.log(OUTER / INNER))
        return (radius**2 * (warming(radius) + constant) - INNER**2 * (HEATING + constant)) / 2

    mean, ratio = moment(OUTER) / (OUTER**2 - INNER**2), INNER**2 / MIDDLES**2
    radial = (1 - ratio) * mean - moment(MIDDLES) / MIDDLES**2
    hoop = (1 + ratio) * mean + moment(MIDDLES) / MIDDLES**2 - warming(MIDDLES)
    scale = EXPANSION / (1 - POISSON)
    return 2 * (1 + POISSON) * EXPANSION * INNER * mean, scale * radial, scale * hoop


def closed_form(fit, ages):
    """With a constant Poisson ratio, loads keep Lamé's stresses while the displacement grows
    with J, and heat keeps its displacement while the stresses relax with R."""
    displacement = np.zeros(ages.size)
    stresses = np.zeros((2, ages.size, ELEMENTS))
    for start, loads in ((PRESTRESSED, lame(0, PRESTRESS)), (PRESSURISED, lame(PRESSURE, 0))):
        on = ages > start
        displacement[on] += loads[0] * creepfit.predict(fit, ages[on] - start, start)
        stresses[:, on] += np.array(loads[1:])[:, None]
    on, heat = ages > HEATED, thermal()
    relaxation = creepfit.predict(fit, ages[on] - HEATED, HEATED, relaxation=True)
    displacement[on] += heat[0]
    stresses[:, on] += np.array(heat[1:])[:, None] * relaxation[:, None]
    return Wall(ages, displacement, *stresses)


def analyse(path=SAMPLES / "wylfa_reconstructed.csv"):
    """For each model, the wall in OOFEM and in closed form."""
    curves, walls = creepfit.read(path), {}
    for model in MODELS:
        fit = creepfit.fit(curves, model)
        found = in_oofem(fit)
        walls[model] = found, closed_form(fit, found.age)
    return walls


def main(*path):
    warnings.filterwarnings("ignore", "OOFEM ignores temperature")  # see with_temperatures
    print("At the inner face, in OOFEM and in closed form")
    print(f"{'model':15} {'age [d]':>8} {'displacement [mm]':>18} {'hoop stress [MPa]':>18}")
    for model, (found, exact) in analyse(*path).items():
        for age in (PRESSURISED, HEATED, HEATED + 1, HEATED + 1000, END):
            k = np.abs(found.age - age).argmin()
            moved = f"{1e3 * found.displacement[k]:9.3f}{1e3 * exact.displacement[k]:9.3f}"
            stress = f"{found.hoop_stress[k, 0]:9.2f}{exact.hoop_stress[k, 0]:9.2f}"
            print(f"{model:15} {found.age[k]:8.0f} {moved} {stress}")


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Run the two worked structures, and draw the pictures of docs/structures.md."""

import os
import sys
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QApplication

from creepfit_gui.charts.drawing import Axis, Chart, Drawing, Ink, LegendKey, Line, Markers, Rule
from creepfit_gui.gui.plotting.pictures import png_bytes

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "examples"))

import drying_slab  # noqa: E402
import reactor_vessel as vessel  # noqa: E402

SIZE = QSize(1000, 380)


def vessel_drawing() -> Drawing:
    moved, stressed, profiles, legend = [], [], [], []
    for colour, (model, (found, exact)) in enumerate(vessel.analyse().items()):
        ink = Ink(colour, marker=colour)
        legend.append(LegendKey(model, ink, "line"))
        since = found.age - vessel.PRESTRESSED
        shown = since >= 1
        spaced = np.unique(np.searchsorted(since, np.geomspace(1, since[-1] / 1.01, 22)))
        for marks, by_oofem, by_formula in (
            (moved, 1e3 * found.displacement, 1e3 * exact.displacement),
            (stressed, found.hoop_stress[:, 0], exact.hoop_stress[:, 0]),
        ):
            marks.append(Line(since[shown], by_oofem[shown], ink))
            marks.append(Markers(since[spaced], by_formula[spaced], ink, hollow=True))
        for row in (np.searchsorted(found.age, vessel.HEATED + vessel.SUDDEN / 2), -1):
            dashed = Ink(colour, dash=0 if row == -1 else 1)
            profiles.append(Line(vessel.MIDDLES, found.hoop_stress[row], dashed))
            profiles.append(
                Markers(vessel.MIDDLES[::3], exact.hoop_stress[row, ::3], ink, hollow=True)
            )
    legend += [
        LegendKey("closed form", shows="hollow"),
        LegendKey("just heated", Ink(dash=1), "line"),
    ]
    time, stress = Axis("Time since prestressing [d]", "log"), Axis("Hoop stress [MPa]")
    charts = (
        Chart(tuple(moved), time, Axis("Radial displacement [mm]"), "Inner face"),
        Chart(tuple(stressed), time, stress, "Inner face"),
        Chart(tuple(profiles), Axis("Radius [m]"), stress, "Just heated, and 30 years later"),
    )
    return Drawing(charts, tuple(legend), columns=3, share_x=False)


def slab_drawing() -> Drawing:
    slab, depths = drying_slab.analyse(), drying_slab.DEPTHS
    humidities, stresses, legend = [], [Rule(y=0.0)], []

    def across(name: str, depth: np.ndarray, values: np.ndarray, ink: Ink) -> Line:
        both_halves = np.append(depth, drying_slab.THICKNESS - depth[::-1])
        return Line(1e3 * both_halves, np.append(values, values[::-1]), ink, name)

    for colour, days in enumerate((10, 60, 365, 1000, 10_000)):
        row, ink, name = np.searchsorted(drying_slab.TIMES, days), Ink(colour), f"{days:,} d"
        humidities.append(across(name, depths, 100 * slab.humidity[row], ink))
        stresses.append(across(name, (depths[1:] + depths[:-1]) / 2, slab.stress[row], ink))
        legend.append(LegendKey(name, ink, "line"))
    depth = Axis("Depth [mm]")
    charts = (
        Chart(tuple(humidities), depth, Axis("Pore humidity [%]")),
        Chart(tuple(stresses), depth, Axis("Stress [MPa], tension positive")),
    )
    return Drawing(charts, tuple(legend), columns=2, share_x=False)


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    for name, drawing in (("reactor-vessel", vessel_drawing()), ("drying-slab", slab_drawing())):
        (ROOT / "docs" / "images" / f"{name}.png").write_bytes(png_bytes(drawing, SIZE, scale=2))
    application.shutdown()


if __name__ == "__main__":
    main()

"""Write sample_data/raw_gauges.csv: a logger's record of a creep test, computed from a known J."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

CAST = datetime(2024, 2, 15, 9, 30)
LOADED = datetime(2024, 3, 14, 9, 30)
AGE = (LOADED - CAST).days
STRESS = 12.0  # MPa
# The load is a little off centre, and each gauge has its own zero [µm/m].
GAINS = (1.06, 0.97, 0.97)
ZEROS = (152.0, -87.0, 31.0)
NOISE = 0.5  # µm/m


def compliance(duration):
    """The double power law [1/MPa]."""
    return (1 + 2.2 * (AGE**-0.33 + 0.05) * duration**0.2) / 36_000


def shrinkage(age):
    """[µm/m], for drying from an age of 7 d."""
    return -420 * np.sqrt((age - 7) / (age - 7 + 180))


def record():
    minutes = np.unique(np.round(np.geomspace(1, 365 * 1440, 56)))
    minutes = np.concatenate([[-1440, -120, -5], minutes])
    duration = minutes / 1440
    free = shrinkage(AGE + duration) - shrinkage(AGE + duration[0])
    loaded = np.where(duration > 0, -1e6 * STRESS * compliance(np.abs(duration)), 0)
    noise = np.random.default_rng(28).normal(0, NOISE, (len(minutes), 4))
    lines = [
        "# Not measured: computed from a double power law, with shrinkage and seeded noise.",
        f"Date of casting,{CAST:%Y-%m-%d %H:%M}",
        f"Date of loading,{LOADED:%Y-%m-%d %H:%M}",
        f"Stress [MPa],{STRESS:g}",
        "Temperature [°C],20",
        "Relative humidity [%],60",
        "",
        "date,gauge 1 [µm/m],gauge 2 [µm/m],gauge 3 [µm/m],companion [µm/m]",
    ]
    for row, minute in enumerate(minutes):
        gauges = np.array(ZEROS) + np.array(GAINS) * loaded[row] + free[row] + noise[row, :3]
        cells = [f"{strain:.1f}" for strain in (*gauges, 64 + free[row] + noise[row, 3])]
        lines.append(",".join([f"{LOADED + timedelta(minutes=minute):%Y-%m-%d %H:%M}", *cells]))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    target = Path(__file__).resolve().parents[1] / "sample_data" / "raw_gauges.csv"
    target.write_text(record(), encoding="utf-8", newline="\n")

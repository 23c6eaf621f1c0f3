"""`creepfit fit` on logger files with millions of rows."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.common import Missing, report, run_python, side_by_side

# The peak is read from the kernel, as getrusage would count the parent's memory too.
_PEAK = """
import re
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""
_OURS = """
import sys
from creepfit_gui.cli.main import main
assert main(["fit", sys.argv[1], "--json"]) == 0
"""
_BASELINE = "import sys, pandas, lmfit; pandas.read_csv(sys.argv[1])"


def write_logger_file(path: Path, rows: int) -> Path:
    """A computed creep test read every 30 s."""
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        file.write("age at loading [d],load duration [s],J [1e-6/MPa]\n")
        for start in range(0, rows, 100_000):
            seconds = 30 * np.arange(start + 1, start + 100_001)
            values = 25 + 8 * (seconds / 86400) ** 0.2 + rng.normal(0, 0.2, seconds.size)
            pairs = zip(seconds.tolist(), values.tolist(), strict=True)
            file.write("".join(f"28,{second},{value:.3f}\n" for second, value in pairs))
    return path


def logger_files() -> None:
    if not Path("/proc/self/status").exists():
        raise Missing("it reads the peak memory as Linux reports it")
    with tempfile.TemporaryDirectory() as folder:
        small, large = (write_logger_file(Path(folder) / f"{n}.csv", 10**n) for n in (6, 7))
        peaks: dict[Path, float] = {}

        def ours(path: Path) -> None:
            peaks[path] = int(run_python(_OURS + _PEAK, path).split()[-1]) * 1024 / 1e6

        once, baseline, tenfold = side_by_side(
            lambda: ours(small), lambda: run_python(_BASELINE, small), lambda: ours(large), rounds=3
        )
    figure = (
        f"{once / baseline:.2f} times ({once:.2f} against {baseline:.2f} s), {peaks[small]:.0f} MB"
    )
    met = once <= 2 * baseline and peaks[small] < 1000
    report("A million rows, against reading them", figure, "2, under 1 GB", met)
    time, memory = tenfold / once, peaks[large] / peaks[small]
    figure = f"{time:.1f} times the time, {memory:.1f} times the memory ({peaks[large]:.0f} MB)"
    report("Ten million rows", figure, "12", max(time, memory) <= 12)

import os
from functools import partial

from creepfit_gui.core.options import for_command_line
from creepfit_gui.project.document import Project
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reporting.batch import BatchTask, run_batch, same_settings, summary_table


class Fatal:
    """Ends the process that unpickles it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (9,)


def test_each_file_that_fails_gets_its_own_reason(samples, tmp_path):
    (tmp_path / "bare.csv").write_text("1,30\n10,42\n100,55\n")
    (tmp_path / "dry.csv").write_text("drying duration [d],shrinkage [1e-6]\n1,-20\n9,-90\n90,-300")
    prepare = partial(same_settings, Project(models=("double-power",)))
    tasks = [
        BatchTask(samples / "recovery.csv", ReadOptions(), Fatal()),
        BatchTask(samples / "three_ages.csv", ReadOptions(), prepare),
        BatchTask(tmp_path / "dry.csv", ReadOptions(), prepare),
        BatchTask(tmp_path / "bare.csv", ReadOptions(), prepare),
    ]
    outcomes = run_batch(tasks, lambda _: None, workers=1)
    lost, fitted, shrinkage, _ = outcomes
    assert "recovery.csv: its process ended early" in lost.error
    assert fitted.error is None and fitted.results[0].rel_rms < 0.05
    assert "only shrinkage" in shrinkage.error
    assert "“Quantity”" in summary_table(outcomes).sheet()[-1][-1]
    assert "--quantity" in summary_table(outcomes).sheet(for_command_line)[-1][-1]

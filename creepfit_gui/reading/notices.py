"""Remarks on a file that do not stop it from being read."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.remarks import Remark, Severity, gravest_first

Rows = NDArray[np.intp]
_OF_A_KIND = 4


class Notices:
    """Collects the remarks on a file. A workbook of many sheets shows only a few of each kind."""

    def __init__(self) -> None:
        self._by_kind: dict[tuple[str, Severity], dict[str, None]] = {}

    def add(self, kind: str, text: str, severity: Severity = Severity.CAUTION) -> None:
        """`kind` is a plural, such as "zero readings". The remark's code is made from it."""
        self._by_kind.setdefault((kind, severity), {})[text] = None

    def remarks(self) -> tuple[Remark, ...]:
        found = []
        for (kind, severity), texts in self._by_kind.items():
            shown = list(texts)
            if len(texts) > _OF_A_KIND + 1:
                shown = shown[:_OF_A_KIND]
                shown[-1] += f" (And {len(texts) - _OF_A_KIND} more remarks on {kind}.)"
            code = "file-" + kind.replace(" ", "-")
            found += [Remark(code, severity, text) for text in shown]
        return gravest_first(found)


def name_rows(rows: Rows | Sequence[int]) -> str:
    """Row numbers as "row 3" or "rows 3, 7-9 and 12 more"."""
    numbers = np.sort(rows)
    if len(numbers) == 1:
        return f"row {numbers[0]}"
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1)[:5] + 1)
    parts = [
        f"{run[0]}-{run[-1]}" if len(run) > 3 else ", ".join(map(str, run)) for run in runs[:5]
    ]
    return "rows " + ", ".join(parts) + (f" and {len(runs[5]):,} more" if runs[5:] else "")

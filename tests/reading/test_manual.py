"""The examples and the lists in docs/data-files.md are true."""

import re
from pathlib import Path

import pytest

from creepfit_gui.core.options import flag
from creepfit_gui.reading import limits
from creepfit_gui.reading.formats.registry import FORMATS
from creepfit_gui.reading.notation.roles import role_choices
from creepfit_gui.reading.options import reading_options

PAGE = (Path(__file__).parents[2] / "docs" / "data-files.md").read_text(encoding="utf-8")
*SHAPES, RAW = re.findall(r"```csv\n(.*?)```", PAGE, re.DOTALL)
CURVES = {28: [30, 42], 90: [25, 33]}


@pytest.mark.parametrize(("text", "ages"), [*((text, [28, 90]) for text in SHAPES), (RAW, [28])])
def test_each_example_reads_without_options(read, text, ages):
    curves = read(text).curves
    assert [curve.age for curve in curves] == ages
    for curve in curves:
        assert curve.duration == pytest.approx([1, 10])
        assert curve.value * 1e6 == pytest.approx(CURVES[curve.age])


def test_every_role_option_instrument_and_limit_is_listed():
    wanted = [f"`{role}`" for role in role_choices()]
    wanted += [f"`{flag(name)}`" for name in reading_options()]
    wanted += [f"| {format.name}" for format in FORMATS]
    wanted += [f"{limits.ROWS:,} rows", f"{limits.COLUMNS:,} columns", f"{limits.CELLS:,} cells"]
    wanted += [f"{size // 10**6:,} MB" for size in (limits.FILE_BYTES, limits.UNPACKED_BYTES)]
    assert [text for text in wanted if text not in PAGE] == []

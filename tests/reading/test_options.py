import argparse
import json
import subprocess
import sys

import pytest

from creepfit_gui.cli.flags import add_file_flags, sources_from
from creepfit_gui.cli.inspection import run_inspect
from creepfit_gui.core.errors import InputError
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.source import expand_paths, load_source


def arguments(*words):
    parser = argparse.ArgumentParser()
    parser.add_argument("--json", action="store_true")
    add_file_flags(parser)
    return parser.parse_args(map(str, words))


def test_options_survive_json():
    options = ReadOptions(
        age=28,
        temperature=0,
        load_steps=[[0, 1], [9, 0]],
        columns=["", "ignore"],
        cast="2024-01-31",
    )
    assert ReadOptions.from_json(json.loads(json.dumps(options.to_json()))) == options
    assert ReadOptions().to_json() == {}


@pytest.mark.parametrize(
    "values",
    [
        {"age": 0},
        {"age": "28"},
        {"stress": float("nan")},
        {"humidity": 60},
        {"quantity": "weight"},
        {"time_unit": "MPa"},
        {"load_steps": [[5, 1]]},
        {"cast": "1/2/2024"},
        {"encoding": "rot13"},
        {"bins": 2.5},
        {"colour": "red"},
    ],
)
def test_bad_options_are_named(values):
    with pytest.raises(InputError, match=next(iter(values))):
        ReadOptions.from_json(values)


def test_a_folder_gives_its_data_files(tmp_path):
    for name in (
        "b.CSV",
        "a.xlsx",
        "c.out",
        ".hidden.csv",
        "~$a.xlsx",
        "fit.creepfit",
        "README.txt",
    ):
        (tmp_path / name).write_text("1,2")
    (tmp_path / "photo.raw").write_bytes(b"\0\1")
    assert [path.name for path in expand_paths([tmp_path])] == ["a.xlsx", "b.CSV", "c.out"]
    with pytest.raises(InputError, match="no such file"):
        load_source(tmp_path / "missing.csv")


def test_flags_are_given_once_or_once_per_file():
    args = arguments(
        "a", "b", "--age", "28", "--age", "36 h", "--stress", "1 ksi", "--humidity", "60"
    )
    first, second = (options for _, options in sources_from(args))
    assert (first.age, second.age, second.conditions.humidity) == (28, 1.5, 0.6)
    assert first.stress == second.stress == pytest.approx(6.894757)
    with pytest.raises(InputError, match="--age is given 2 times for 3 files"):
        sources_from(arguments("a", "b", "c", "--age", "7", "--age", "28"))


def test_lists_on_the_command_line():
    args = arguments("a", "--load-steps", "0:1,1285:0,1440:1", "--columns", ",J(t,28) [1/GPa]")
    options = sources_from(args)[0][1]
    assert options.load_steps == ((0, 1), (1285, 0), (1440, 1))
    assert options.columns == ("", "J(t,28) [1/GPa]")


def test_inspect_prints_a_table_or_json(samples, capsys):
    path = samples / "raw_gauges.csv"
    assert run_inspect(arguments(path)) == 0
    table = capsys.readouterr().out
    assert table.splitlines()[1].split()[:4] == ["28", "d", "creep", "28"]
    run_inspect(arguments(path, "--json"))
    output = json.loads(capsys.readouterr().out)
    assert {"name", "kind", "age", "temperature", "duration", "value"} <= set(output["curves"][0])
    assert [f"note: {r['text']}" for r in output["remarks"]] == table.split("\n\n")[-1].splitlines()


def test_importing_the_reader_loads_no_heavy_library():
    code = (
        "import sys, creepfit_gui.reading.reader, creepfit_gui.reading.history_files, "
        "creepfit_gui.reading.preview;"
        "print({'pandas', 'scipy', 'python_calamine', 'charset_normalizer'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"

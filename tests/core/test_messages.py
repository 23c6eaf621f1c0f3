import pickle

import pytest

from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import joined, option
from creepfit_gui.core.options import for_command_line, for_window
from creepfit_gui.project.codec import decode, encode


@pytest.mark.parametrize(
    ("mention", "python", "command_line", "window"),
    [
        (option("age"), "`age`", "--age", "“Age at loading”"),
        (
            option("gauge_length", 200.0),
            "gauge_length=200",
            "--gauge-length 200",
            "“Gauge length: 200”",
        ),
        (
            option("time_is", "duration"),
            "time_is='duration'",
            "--time-is duration",
            "“Time is: load duration”",
        ),
        (option("robust", True), "robust=True", "--robust", "“Robust loss: on”"),
        (option("binning", False), "binning=False", "--no-binning", "“Bin dense records: off”"),
        (option("sheets", "Mix A"), "sheets='Mix A'", '--sheets "Mix A"', "“Sheets: Mix A”"),
    ],
)
def test_each_front_end_words_an_option_for_itself(mention, python, command_line, window):
    message = "Give " + mention + "."
    assert message == f"Give {python}."
    assert for_command_line(message) == f"Give {command_line}."
    assert for_window(message) == f"Give {window}."


def test_a_users_text_that_looks_like_an_option_is_left_alone():
    message = "Column '--age `age`' is unclear. Give " + option("age") + "."
    assert for_window(message) == "Column '--age `age`' is unclear. Give “Age at loading”."


def test_options_survive_joining_an_error_another_process_and_a_project():
    error = InputError("Give " + joined(" or ", [option("age"), option("stress", 12.5)]))
    message = "a.csv: " + pickle.loads(pickle.dumps(error)).message
    stored = decode(str, encode(message), "test")
    assert for_command_line(stored) == "a.csv: Give --age or --stress 12.5"

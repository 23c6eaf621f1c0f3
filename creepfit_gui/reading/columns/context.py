"""One table under examination: its columns, the options, and where remarks go."""

from dataclasses import dataclass

from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.remarks import Severity
from creepfit_gui.reading.columns.fields import Field
from creepfit_gui.reading.notices import Notices
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.tables.facts import Stated
from creepfit_gui.reading.tables.table import SheetTable


class Unrecognised(Question):
    """A table of numbers with no sign of being a test. Beside real tests it is left out."""


class OtherTest(InputError):
    """A table that holds another kind of test. Beside real tests it is left out."""

    def __init__(self, message: str, kind: str = "") -> None:
        super().__init__(message)
        self.kind = kind


@dataclass(frozen=True, eq=False)
class TableContext:
    table: SheetTable
    fields: list[Field]
    options: ReadOptions
    notices: Notices

    @property
    def place(self) -> str:
        return self.table.place

    def note(self, kind: str, text: str, severity: Severity = Severity.CAUTION) -> None:
        self.notices.add(kind, f"{self.place}: " + text, severity)

    def question(self, text: str, option_name: str) -> Question:
        return Question(f"{self.place}: " + text, option_name)

    def is_given(self, name: Stated | str) -> bool:
        """Whether an option or a line above the table gives this."""
        return name in self.table.facts or self.options.to_json().get(name) is not None

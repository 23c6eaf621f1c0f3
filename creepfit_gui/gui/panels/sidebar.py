"""The sidebar with the user's inputs: the data, the member, and the models to compare."""

from dataclasses import replace

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QHelpEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QFrame,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QToolTip,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from creepfit_gui.core.conditions import DRYING, UNKNOWN, Conditions
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.units import DAYS_PER
from creepfit_gui.core.wording import counted
from creepfit_gui.fitting.settings import Target
from creepfit_gui.gui.option_fields import ConditionFields
from creepfit_gui.gui.panels.data_list import DataList
from creepfit_gui.gui.plotting.sketch import sketch_html
from creepfit_gui.gui.theme import current_theme
from creepfit_gui.gui.widgets import (
    FoldingSection,
    check_state,
    joint_state,
    line_edit,
    number_text,
    row,
    silenced,
    tooltip,
)
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.models.declaration import Model
from creepfit_gui.models.registry import MODELS
from creepfit_gui.reading.notation.entry import parse_amounts, parse_optional
from creepfit_gui.reading.option_kinds import member_options


class Sidebar(QScrollArea):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.workspace = workspace
        self.data, self.models = DataList(workspace), ModelList(workspace)
        self.target, self.member = TargetFields(workspace), MemberPanel(workspace)
        _align_labels(self.target, self.member)
        self._data = FoldingSection("Data", self.data, _data_buttons(self.data))
        self._member = FoldingSection("Member", self.target, self.member)
        self._models = FoldingSection("Models", self.models)
        self.sections = (self._data, self._member, self._models)
        content = QWidget()
        layout = QVBoxLayout(content)
        layout.setContentsMargins(4, 0, 0, 2)
        layout.setSpacing(4)
        layout.addWidget(self._data)
        layout.addWidget(self._member)
        layout.addWidget(self._models, 1)
        layout.addStretch()
        self.setWidget(content)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(content.minimumSizeHint().width() + 14)
        workspace.settled.connect(self._summarise)

    def _summarise(self) -> None:
        project = self.workspace.project
        self._data.set_summary(counted(len(project.curves) + len(project.shrinkage), "curve"))
        self._member.set_summary(project.member.describe() or "as tested")
        self._models.set_summary(f"{len(project.compared)} of {len(MODELS)}")


def _data_buttons(data: DataList) -> QWidget:
    """Buttons for two commands of the list's menu that a new user should not have to look for."""
    buttons = QWidget()
    layout = row()
    for action, text in (
        (data.conditions_action, "Conditions…"),
        (data.account_action, "How it was read…"),
    ):
        action.setIconText(text)
        button = QToolButton()
        button.setDefaultAction(action)
        layout.addWidget(button)
    layout.addStretch()
    buttons.setLayout(layout)
    return buttons


def _align_labels(*forms: QWidget) -> None:
    """Give all labels one width, so that forms above each other read as one."""
    labels = [label for form in forms for label in form.findChildren(QLabel)]
    widest = max(label.sizeHint().width() for label in labels)
    for label in labels:
        label.setMinimumWidth(widest)
    for box in (box for form in forms for box in form.findChildren(QComboBox)):
        box.setMinimumWidth(70)


# The size and climate of the member that forecasts, design values and exports are for.


class MemberPanel(QWidget):
    """The fields for the member's conditions.

    An empty field shows in grey the condition of the tests, which then applies.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._shown: Conditions | None = None
        self.conditions = ConditionFields(self, member_options(), placeholder="as tested")
        self.form = QFormLayout(self)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.setVerticalSpacing(3)
        self.conditions.add_to(self.form)
        self.conditions.changed.connect(self._edit)
        workspace.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        member = self.workspace.project.member
        if member is not self._shown:  # a fit that ends must not wipe what is being typed
            self._shown = member
            self.conditions.set_conditions(member)
        self.conditions.set_defaults(self._in_force())

    def _in_force(self) -> Conditions:
        view = self.workspace.view()
        if not view.shown:
            return UNKNOWN
        conditions = view.shown[0].material(view.project.member).conditions
        if conditions.is_drying:
            return conditions.updated(Conditions(exposure=DRYING))
        return conditions

    def _edit(self) -> None:
        try:
            member = self.conditions.conditions()
        except InputError as problem:
            self.workspace.complained.emit(problem.message)
        else:
            self.workspace.edit("Change the member", replace(self.workspace.project, member=member))
        self._shown = None
        self.refresh()


# When the member is loaded, and for how long.

_YEAR = DAYS_PER["year"]


class TargetFields(QWidget):
    """The fields for the member's ages at loading and its design life."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.ages_field = line_edit("Age at loading in days")
        self.ages_field.setToolTip(
            "The age at which the member is loaded. You may list several, as in 14; 90."
        )
        self.life_field = line_edit("Design life in years")
        self.life_field.setToolTip("How long the load stays on. Other units can be typed: 36 h.")
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(3)
        form.addRow("Loaded at [d]", self.ages_field)
        form.addRow("Design life [years]", self.life_field)
        for field in (self.ages_field, self.life_field):
            field.editingFinished.connect(self._take)
        workspace.settled.connect(self.refresh)

    def refresh(self) -> None:
        view = self.workspace.view()
        target = view.project.target
        if not target.design_ages:
            self.ages_field.setPlaceholderText("any" if view.age is None else f"{view.age:.4g}")
        for field, text in (
            (self.life_field, _life_text(target.design_life)),
            (self.ages_field, "; ".join(map(number_text, target.design_ages))),
        ):
            if not field.isModified() and field.text() != text:
                field.setText(text)

    def _take(self) -> None:
        project = self.workspace.project
        try:
            self.workspace.edit("Change the member", replace(project, target=self._typed()))
        except InputError as problem:
            self.workspace.complained.emit(problem.message)
        self.life_field.setModified(False)
        self.ages_field.setModified(False)
        self.refresh()

    def _typed(self) -> Target:
        """The target with the user's edits. An untouched field keeps all its value's digits."""
        target = self.workspace.project.target
        if self.life_field.isModified():
            life = parse_optional("duration", self.life_field.text(), bare=_YEAR)
            target = replace(target, design_life=Target().design_life if life is None else life)
        if self.ages_field.isModified():
            target = replace(target, design_ages=parse_amounts("age", self.ages_field.text()))
        return target


def _life_text(days: float) -> str:
    if days >= _YEAR:
        return f"{days / _YEAR:.6g}"
    return f"{days:.6g} d" if days >= 1 else f"{days / DAYS_PER['h']:.6g} h"


# The list of models, by family, with those being compared ticked.


def _description(model: Model) -> str:
    sketch = sketch_html(model, current_theme())
    return f"{sketch}<p>{model.formula}</p>{tooltip(model.about, model.source)}"


class ModelList(QTreeWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.setHeaderHidden(True)
        self.setAccessibleName("Models")
        self.setIndentation(12)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(5 * self.fontMetrics().height())
        self.model_items: dict[str, QTreeWidgetItem] = {}
        self._families: dict[str, QTreeWidgetItem] = {}
        for id, model in MODELS.items():
            if model.family not in self._families:
                self._families[model.family] = QTreeWidgetItem(self, [model.family])
            self.model_items[id] = QTreeWidgetItem(self._families[model.family], [model.name])
        self.expandAll()
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, models in (("Tick the &usual models", None), ("Tick a&ll models", tuple(MODELS))):
            action = QAction(text, self)
            action.triggered.connect(lambda _=False, models=models: self._compare(models))
            self.addAction(action)
        self.itemChanged.connect(self._tick)
        workspace.settled.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        compared = self.workspace.project.compared
        with silenced(self):
            for id, item in self.model_items.items():
                item.setCheckState(0, check_state(id in compared))
            for family, item in self._families.items():
                ticks = (id in compared for id, model in MODELS.items() if model.family == family)
                item.setCheckState(0, joint_state(ticks))

    def viewportEvent(self, event: QEvent) -> bool:
        """Show a model's tooltip. It holds a sketch, so it is made only when it is asked for."""
        if isinstance(event, QHelpEvent):
            for id, item in self.model_items.items():
                if item is self.itemAt(event.pos()):
                    # Setting the item's own tooltip would look like a tick.
                    area = self.visualItemRect(item)
                    QToolTip.showText(
                        event.globalPos(), _description(MODELS[id]), self.viewport(), area
                    )
                    return True
        return super().viewportEvent(event)

    def _compare(self, models: tuple[str, ...] | None) -> None:
        self.workspace.edit("Choose models", replace(self.workspace.project, models=models))

    def _tick(self, item: QTreeWidgetItem) -> None:
        touched = {
            id for id, own in self.model_items.items() if own is item or own.parent() is item
        }
        compared = set(self.workspace.project.compared)
        ticked = item.checkState(0) == Qt.CheckState.Checked
        chosen = compared | touched if ticked else compared - touched
        self._compare(tuple(id for id in MODELS if id in chosen))
        if ticked and len(touched) == 1:
            self.workspace.select(list(touched))

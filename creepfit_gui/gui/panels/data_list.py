"""The list of files, with their curves and their shrinkage."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QBrush, QIcon, QKeySequence, QPainter, QPixmap
from PySide6.QtWidgets import QAbstractItemView, QTreeWidget, QTreeWidgetItem

from creepfit_gui.charts.drawing import Ink
from creepfit_gui.charts.view import View
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.core.wording import counted
from creepfit_gui.gui.theme import current_theme, marker
from creepfit_gui.gui.widgets import check_state, joint_state, remark_line, silenced, tooltip
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.project.document import Dataset, Entry, Project, free_name

_MOST_ROWS = 10
"""The most rows that are shown at once. A longer list scrolls."""
_MOST_REMARKS = 12


@dataclass(frozen=True)
class _DataItem:
    """An item of the list, and what it stands for."""

    item: QTreeWidgetItem
    dataset: Dataset
    entries: tuple[Entry, ...] = ()
    shrinkage: tuple[ShrinkageCurve, ...] = ()


class DataList(QTreeWidget):
    reread_wanted = Signal(object)
    account_wanted = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._shown: object = None
        self._rows: list[_DataItem] = []
        self.setHeaderHidden(True)
        self.setAccessibleName("Data")
        self.setIndentation(12)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setExpandsOnDoubleClick(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.edit_action = self._action("&Edit curve…", self._edit)
        self.conditions_action = self._action("Test &conditions…", self._set_conditions)
        self.conditions_action.setToolTip(
            "The climate, size and strength of the selected specimens, or else of all"
        )
        self.account_action = self._action("&How the file was read…", self._account)
        self.account_action.setToolTip("How the file was read: the role of each column, and why")
        self.reread_action = self._action("Read the file &again with other choices…", self._reread)
        self.include_action = self._action("&Take back all readings", self._include_all)
        self.remove_action = self._action("Re&move", self._remove)
        self.remove_action.setShortcut(QKeySequence.StandardKey.Delete)
        self.remove_action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.itemChanged.connect(self._tick)
        self.itemActivated.connect(lambda item: self._edit() if item.parent() else self._account())
        self.itemSelectionChanged.connect(self._enable_actions)
        workspace.changed.connect(self.refresh)
        self._enable_actions()

    def _action(self, text: str, slot: Callable[[], None]) -> QAction:
        action = QAction(text, self)
        action.triggered.connect(slot)
        self.addAction(action)
        return action

    def refresh(self) -> None:
        view = self.workspace.view()
        if self._shown == (view.project.datasets, current_theme()):
            return
        self._shown = (view.project.datasets, current_theme())
        current = [k for k, row in enumerate(self._rows) if row.item is self.currentItem()]
        scroll = self.verticalScrollBar().value()
        with silenced(self):
            self._rows = []
            self.clear()
            for dataset in view.project.datasets:
                self._list(view, dataset)
            self.expandAll()
            if current and self._rows:
                self.setCurrentItem(self._rows[min(current[0], len(self._rows) - 1)].item)
        lines = [self.rowHeight(self.indexFromItem(row.item)) for row in self._rows[:_MOST_ROWS]]
        self.setFixedHeight(sum(lines) + 2 * self.frameWidth() + 2)
        self.verticalScrollBar().setValue(scroll if current else 0)
        self._enable_actions()

    def _list(self, view: View, dataset: Dataset) -> None:
        name = dataset.source.name if dataset.source else "Curves"
        file = QTreeWidgetItem(self, [name])
        file.setSizeHint(0, QSize(0, self.fontMetrics().height() + 5))
        file.setToolTip(0, tooltip(name, *map(remark_line, dataset.remarks[:_MOST_REMARKS])))
        if dataset.entries:
            file.setCheckState(0, joint_state(entry.used for entry in dataset.entries))
        self._rows.append(_DataItem(file, dataset, dataset.entries, dataset.shrinkage))
        for entry in dataset.entries:
            item = QTreeWidgetItem(file, [entry.curve.name])
            item.setIcon(0, _icon(view.inks[entry.curve]))
            item.setCheckState(0, check_state(entry.used))
            item.setToolTip(0, _description(entry.curve))
            self._rows.append(_DataItem(item, dataset, entries=(entry,)))
        for curve in dataset.shrinkage:
            says_so = "shrinkage" in curve.name.lower()
            item = QTreeWidgetItem(file, [curve.name if says_so else f"Shrinkage, {curve.name}"])
            item.setIcon(0, _icon(view.shrinkage_inks[curve]))
            readings = f"{counted(curve.duration.size, 'reading')} of shrinkage"
            item.setToolTip(0, _curve_tip(curve, [readings]))
            self._rows.append(_DataItem(item, dataset, shrinkage=(curve,)))

    def _chosen(self) -> list[_DataItem]:
        return [row for row in self._rows if row.item.isSelected()]

    def _first(self) -> _DataItem | None:
        return next(iter(self._chosen() or self._rows), None)

    def _enable_actions(self) -> None:
        first, entries = self._first(), self.workspace.project.entries
        self.edit_action.setEnabled(first is not None)
        self.reread_action.setEnabled(bool(first and first.dataset.source))
        self.account_action.setEnabled(self.reread_action.isEnabled())
        self.conditions_action.setEnabled(first is not None)
        self.remove_action.setEnabled(bool(self._chosen()))
        self.include_action.setEnabled(any(entry.curve.excluded.any() for entry in entries))

    def _change(self, text: str, changes: dict[Curve, Entry | None]) -> None:
        self.workspace.edit(text, self.workspace.project.with_entries(changes))

    def _tick(self, item: QTreeWidgetItem) -> None:
        used = item.checkState(0) == Qt.CheckState.Checked
        entries = next(row.entries for row in self._rows if row.item is item)
        self._change("Tick" if used else "Untick", {e.curve: Entry(e.curve, used) for e in entries})

    def _remove(self) -> None:
        rows = self._chosen()
        project = _with_shrinkage(
            self.workspace.project, {curve: None for row in rows for curve in row.shrinkage}
        )
        gone: dict[Curve, Entry | None] = {e.curve: None for row in rows for e in row.entries}
        self.workspace.edit("Remove curves", project.with_entries(gone))

    def _include_all(self) -> None:
        chosen = [entry for row in self._chosen() for entry in row.entries]
        self._change(
            "Take readings back",
            {
                entry.curve: replace(entry, curve=replace(entry.curve, excluded=np.zeros(0, bool)))
                for entry in chosen or self.workspace.project.entries
                if entry.curve.excluded.any()
            },
        )

    def _reread(self) -> None:
        if (first := self._first()) and first.dataset.source:
            self.reread_wanted.emit(first.dataset)

    def _account(self) -> None:
        if (first := self._first()) and first.dataset.source:
            self.account_wanted.emit(first.dataset)

    def _edit(self) -> None:
        first = self._first()
        if first and first.entries:
            self._edit_curve(first.entries[0])
        elif first:
            self._edit_shrinkage(first.shrinkage[0])

    def _edit_curve(self, entry: Entry) -> None:
        from creepfit_gui.gui.dialogs.data_editor import DataEditor

        editor = DataEditor(entry.curve, self, time_unit=self.workspace.display.time_unit)
        if editor.exec():
            others = {e.curve.name for e in self.workspace.project.entries if e is not entry}
            curve = replace(editor.curve, name=free_name(editor.curve, others))
            self._change("Edit curve", {entry.curve: replace(entry, curve=curve)})
        editor.deleteLater()

    def _edit_shrinkage(self, curve: ShrinkageCurve) -> None:
        from creepfit_gui.gui.dialogs.data_editor import ShrinkageEditor

        editor = ShrinkageEditor(curve, self)
        if editor.exec():
            project = _with_shrinkage(self.workspace.project, {curve: editor.curve})
            self.workspace.edit("Edit shrinkage", project)
        editor.deleteLater()

    def _set_conditions(self) -> None:
        """Edit the test conditions of the selected curves, or else of all."""
        from creepfit_gui.gui.dialogs.data_editor import ConditionsDialog

        rows = self._chosen() or self._rows
        entries = {entry.curve: entry for row in rows for entry in row.entries}
        shrinkage = [curve for row in rows for curve in row.shrinkage]
        known = [curve.conditions for curve in entries] + [curve.conditions for curve in shrinkage]
        dialog = ConditionsDialog(known, self)
        if dialog.exec():
            project = _with_shrinkage(
                self.workspace.project,
                {c: replace(c, conditions=dialog.applied(c.conditions)) for c in shrinkage},
            )
            changes: dict[Curve, Entry | None] = {
                curve: Entry(
                    replace(curve, conditions=dialog.applied(curve.conditions)), entry.used
                )
                for curve, entry in entries.items()
            }
            self.workspace.edit("Set the conditions", project.with_entries(changes))
        dialog.deleteLater()


def _with_shrinkage(
    project: Project, changes: Mapping[ShrinkageCurve, ShrinkageCurve | None]
) -> Project:
    """The project with these shrinkage curves replaced, or removed where the change is None."""
    datasets = []
    for dataset in project.datasets:
        kept = tuple(filter(None, (changes.get(curve, curve) for curve in dataset.shrinkage)))
        datasets.append(dataset if kept == dataset.shrinkage else replace(dataset, shrinkage=kept))
    return replace(project, datasets=tuple(datasets))


def _icon(ink: Ink) -> QIcon:
    import pyqtgraph as pg  # slow to import, and the window opens without it
    from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol

    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    colour = current_theme().colour(ink)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(16, 16)
        drawSymbol(painter, marker(ink), 18, pg.mkPen(colour), QBrush(colour))
    return QIcon(pixmap)


def _description(curve: Curve) -> str:
    kind = curve.kind if curve.loading == "axial" else f"{curve.loading} {curve.kind}"
    facts = [
        f"{counted(curve.duration.size, 'reading')} of {kind}",
        "age not given" if curve.age is None else f"loaded at {curve.age:g} d",
    ]
    if curve.excluded.any():
        facts.append(f"{int(curve.excluded.sum())} left out")
    if curve.weight != 1:
        facts.append(f"weight {curve.weight:g}")
    return _curve_tip(curve, facts)


def _curve_tip(curve: Curve | ShrinkageCurve, facts: list[str]) -> str:
    described = ", ".join(filter(None, (*facts, curve.conditions.describe())))
    return tooltip(curve.name, described, "Double-click to edit.")

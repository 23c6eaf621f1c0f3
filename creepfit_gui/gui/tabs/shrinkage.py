"""The Shrinkage tab: the plots, and under them the table that compares the laws."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView

from creepfit_gui.assessment.shrinkage import shrinkage_table
from creepfit_gui.charts.drawing import Drawing
from creepfit_gui.charts.shrinkage import NO_SHRINKAGE, shrinkage_drawing, shrinkage_in
from creepfit_gui.charts.view import View
from creepfit_gui.core.tables import Table
from creepfit_gui.fitting.shrinkage import ShrinkageFit, fit_shrinkage
from creepfit_gui.gui.jobs import Job
from creepfit_gui.gui.tabs.base import Builder, ChartTab
from creepfit_gui.gui.widgets import CompactTable, check_box, silenced
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.models.shrinkage import SHRINKAGE_LAWS

_NO_LAWS: Table[ShrinkageFit] = Table([], [])


class ShrinkageTab(ChartTab):
    title = "Shrinkage"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._laws = _NO_LAWS
        self._listed: object = None
        self.table = CompactTable("Laws of shrinkage", lambda: self._laws)
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.setToolTip("Select a law to draw it beside the forecast")
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.itemSelectionChanged.connect(self.refresh)
        self.table.hide()
        self._column.addWidget(self.table)
        self.table_box = check_box("Table of laws", checked=True)
        self.table_box.toggled.connect(lambda _: self._fill(self._laws))
        self.set_controls(self.scale_box, self.table_box, None)

    def prepare(self, view: View) -> tuple[object, Builder]:
        self._list_laws(view)
        selected = self.table.selectionModel().selectedRows()
        law = self._laws.items[selected[0].row()].law.id if selected else None

        def build(job: Job) -> Drawing:
            member = shrinkage_in(view)
            if member is None:
                return NO_SHRINKAGE
            if law is None or law == member.fit.law.id:
                return shrinkage_drawing(view, member)
            other = fit_shrinkage(SHRINKAGE_LAWS[law], member.fit.tests)
            return shrinkage_drawing(view, member, other)

        return law, build

    def _list_laws(self, view: View) -> None:
        def work(job: Job) -> Table[ShrinkageFit]:
            member = shrinkage_in(view)
            return shrinkage_table(member, view.project.target.design_life) if member else _NO_LAWS

        inputs = (view.project.inputs, view.shown[:1])
        if inputs != self._listed:
            self._listed = inputs
            # The plot explains a failure, so the table only has to go.
            self.workspace.jobs.start(
                "shrinkage laws", work, self._fill, lambda _: self._fill(_NO_LAWS)
            )

    def _fill(self, laws: Table[ShrinkageFit]) -> None:
        self._laws, table = laws, self.table
        with silenced(table):
            table.show_table(laws)
        heading = table.horizontalHeader().sizeHint().height()
        table.setFixedHeight(heading + table.verticalHeader().length() + 2 * table.frameWidth())
        table.setVisible(bool(laws.items) and self.table_box.isChecked())

"""Colours, markers and line styles, for light and dark windows."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette, QPen
from PySide6.QtWidgets import QApplication

from creepfit_gui.charts.drawing import Ink

MARKERS = ("o", "s", "t1", "d", "t", "p", "star", "h", "t2")
_DASHES: tuple[tuple[float, ...], ...] = (
    (),
    (4, 2),
    (1, 1.6),
    (5, 1.6, 1, 1.6),
    (8, 3),
    (2.5, 3.5),
)


@dataclass(frozen=True)
class Theme:
    """The colours of a light or a dark window, and the Qt pens for a drawing's inks."""

    background: str
    text: str
    faint: str
    grid: str
    good: str
    caution: str
    bad: str
    colours: tuple[str, ...]
    """The colours of curves, after Okabe and Ito. Colour-blind readers can tell them apart."""
    scale: tuple[str, ...]
    """Ordered colours, from cold to warm. They grow lighter, so the order survives in grey."""
    density: float = 1.0
    """Device pixels per pixel. Qt does not widen the pens of plots by it."""

    def colour(self, ink: Ink, alpha: int = 255) -> QColor:
        if ink.level is not None:
            colour = self._on_scale(ink.level)
        elif ink.colour is not None:
            colour = QColor(self.colours[ink.colour % len(self.colours)])
        else:
            colour = QColor(self.text)
        colour.setAlpha(alpha)
        return colour

    def _on_scale(self, level: float) -> QColor:
        stops = np.array([list(bytes.fromhex(name[1:])) for name in self.scale])
        places = np.linspace(0, 1, len(stops))
        return QColor(*(round(np.interp(level, places, channel)) for channel in stops.T))

    def pen(self, ink: Ink) -> QPen:
        pen = QPen(self.colour(ink), ink.width * self.density)
        pen.setCosmetic(True)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        if dashes := _DASHES[ink.dash % len(_DASHES)]:
            pen.setDashPattern(list(dashes))
        return pen

    def thin_pen(self, colour: str | QColor) -> QPen:
        pen = QPen(QColor(colour), self.density)
        pen.setCosmetic(True)
        return pen


LIGHT = Theme(
    background="#ffffff",
    text="#1f2429",
    faint="#69727c",
    grid="#e6e9ec",
    good="#00734f",
    caution="#946200",
    bad="#b8321a",
    colours=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d5d5d"),
    scale=("#14207a", "#6a2ca6", "#b83a8c", "#e66a50", "#f2ae1c"),
)
DARK = Theme(
    background="#1d2024",
    text="#e3e6e9",
    faint="#98a1ab",
    grid="#32373d",
    good="#4ccfa0",
    caution="#f0b846",
    bad="#ff8a70",
    colours=("#56b4e9", "#f5873c", "#2fc79b", "#e294c0", "#f0e442", "#8f9dff", "#bdbdbd"),
    scale=("#4f6be8", "#a266e0", "#e670a8", "#fb9d63", "#f5e663"),
)


def current_theme() -> Theme:
    return (
        DARK if QApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128 else LIGHT
    )


def marker(ink: Ink) -> str:
    return MARKERS[ink.marker % len(MARKERS)]


def palette_for(dark: bool) -> QPalette:
    """The palette of the whole window in one theme, even if the desktop offers no choice."""
    theme, role = DARK if dark else LIGHT, QPalette.ColorRole
    window, button = ("#272b30", "#30353b") if dark else ("#f2f3f5", "#f7f8f9")
    palette = QPalette(QColor(button), QColor(window))
    colours = {
        role.Base: theme.background,
        role.AlternateBase: "#23272c" if dark else "#f6f8fa",
        role.Highlight: "#2b5f87" if dark else "#cfe5f6",
        role.Accent: theme.colours[0],
        role.Link: theme.colours[0],
        role.ToolTipBase: theme.background,
        role.PlaceholderText: theme.faint,
    }
    for text in (
        role.WindowText,
        role.Text,
        role.ButtonText,
        role.HighlightedText,
        role.ToolTipText,
    ):
        colours[text] = theme.text
    for part, colour in colours.items():
        palette.setColor(part, QColor(colour))
        if colour == theme.text:
            palette.setColor(QPalette.ColorGroup.Disabled, part, QColor(theme.faint))
    return palette


THEMES = ("System", "Light", "Dark")


def apply_theme(name: str) -> None:
    system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = name == "Dark" or (name == "System" and system_is_dark)
    palette = palette_for(dark)
    QApplication.setPalette(palette)
    # Fusion outlines boxes and fields in a shade of the window colour, invisible when dark.
    outlined = QPalette(palette)
    if dark:
        outlined.setColor(QPalette.ColorRole.Window, QColor("#757e88"))
    for widget_class in ("QCheckBox", "QLineEdit", "QTreeView", "QTableView", "QListView"):
        QApplication.setPalette(outlined, widget_class)  # type: ignore[arg-type]
    QApplication.setPalette(palette, "QHeaderView")  # type: ignore[arg-type]

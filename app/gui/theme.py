"""The light and the dark look."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Theme:
    name: str
    window: str
    base: str
    button: str
    border: str
    text: str
    muted: str
    accent: str
    good: str
    warning: str
    bad: str
    belief: str  # what the driver thinks: its plan and its estimated pose
    lidar: str
    ground: str
    road: str
    shoulder: str
    pavement: str
    verge: str
    building: str
    wall: str
    marking: str
    road_user: str


LIGHT = Theme(
    name="light",
    window="#eef0f4",
    base="#ffffff",
    button="#fbfcfd",
    border="#c9ced8",
    text="#1c222c",
    muted="#5d6676",
    accent="#1766d1",
    good="#17803d",
    warning="#b45f06",
    bad="#cc2a2a",
    belief="#9333c9",
    lidar="#00808f",
    ground="#f3f5f1",
    road="#bfc5cf",
    shoulder="#d2d6dd",
    pavement="#e3e4e2",
    verge="#e8ece3",
    building="#ddd2c2",
    wall="#a2937d",
    marking="#ffffff",
    road_user="#5b6678",
)
DARK = Theme(
    name="dark",
    window="#20242c",
    base="#171a20",
    button="#2c313b",
    border="#3b424f",
    text="#e4e8ef",
    muted="#9aa4b5",
    accent="#4c9aff",
    good="#44c776",
    warning="#f2a93b",
    bad="#ff6363",
    belief="#d68cff",
    lidar="#3fd6d0",
    ground="#12151a",
    road="#383e49",
    shoulder="#2c313a",
    pavement="#21252c",
    verge="#181d20",
    building="#2f2a25",
    wall="#655a4d",
    marking="#a9b1be",
    road_user="#b4bdcc",
)
THEMES = {theme.name: theme for theme in (LIGHT, DARK)}

_STYLE_SHEET = """
QToolBar {{ border: 0; border-bottom: 1px solid {0.border}; padding: 3px 6px; spacing: 4px; background: {0.window}; }}
QToolBar::separator {{ background: {0.border}; width: 1px; height: 1px; margin: 4px; }}
QToolBar QToolButton:checked {{ background: {0.accent}; color: {0.base}; border-radius: 4px; padding: 3px; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QMainWindow::separator {{ background: {0.window}; width: 5px; height: 5px; }}
QMainWindow::separator:hover {{ background: {0.accent}; }}
QDockWidget::title {{ background: {0.window}; padding: 4px 6px; }}
QStatusBar {{ border-top: 1px solid {0.border}; }}
QStatusBar::item {{ border: 0; }}
QCheckBox::indicator:unchecked {{ border: 1px solid {0.muted}; border-radius: 2px; width: 12px; height: 12px; }}
QLabel[tone="muted"] {{ color: {0.muted}; }}
QLabel[tone="good"] {{ color: {0.good}; }}
QLabel[tone="warning"] {{ color: {0.warning}; }}
QLabel[tone="bad"] {{ color: {0.bad}; }}
QFrame#banner {{ background: {0.base}; border-left: 4px solid {0.accent}; border-bottom: 1px solid {0.border}; }}
QFrame#banner[tone="good"] {{ border-left-color: {0.good}; }}
QFrame#banner[tone="warning"] {{ border-left-color: {0.warning}; }}
QFrame#banner[tone="bad"] {{ border-left-color: {0.bad}; }}
QToolButton#inject {{ background: #cc2a2a; color: white; border: 0; border-radius: 4px; font-weight: bold;
    padding: 6px 30px 6px 10px; }}
QToolButton#inject:hover, QToolButton#inject:focus {{ background: #e03535; }}
QToolButton#inject:pressed {{ background: #a51f1f; }}
QToolButton#inject:disabled {{ background: {0.border}; color: {0.muted}; }}
QToolButton#inject::menu-button {{ border: 0; border-left: 1px solid rgba(255, 255, 255, 110); width: 22px; }}
"""


def current_theme() -> Theme:
    """The theme that suits the application's palette, which is the desktop's until one is applied."""
    is_dark = QApplication.palette().color(QPalette.ColorRole.Window).lightnessF() < 0.5
    return DARK if is_dark else LIGHT


def apply_theme(theme: Theme) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    style_sheet = _STYLE_SHEET.format(theme)
    if application.styleSheet() == style_sheet:
        return
    if not application.styleSheet():
        application.setStyle("Fusion")  # the one style that obeys a palette on every system
    application.setPalette(_palette(theme))
    application.setStyleSheet(style_sheet)


def translucent(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.button), QColor(theme.window))
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), theme.text),
        ((role.Base, role.ToolTipBase, role.HighlightedText), theme.base),
        ((role.AlternateBase,), theme.window),
        ((role.Highlight, role.Link, role.Accent), theme.accent),
        ((role.PlaceholderText,), theme.muted),
        ((role.Mid,), theme.border),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, translucent(theme.muted, 0.6))
    return palette

"""The banner that says how a run ended."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QPlainTextEdit, QPushButton, QToolButton

from app.gui.actions import make_action
from app.gui.frames import Verdict
from app.gui.widgets import plain_label, scaled_font, set_tone

MAX_LINES = 5  # more are scrolled to, so that the map keeps its room


class VerdictBanner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.verdict: Verdict | None = None
        self.headline = plain_label(wrap=True)
        self.headline.setFont(scaled_font(self.font(), 1.1, bold=True))
        self.body = QPlainTextEdit(readOnly=True)
        self.body.setFrameShape(QFrame.Shape.NoFrame)
        self.body.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.body.document().setDocumentMargin(0)
        self.body.document().documentLayout().documentSizeChanged.connect(self._fit_body)
        self.save_button = QPushButton("Save run…")
        self.details = QToolButton(autoRaise=True)
        self.details.setText("Details")
        self.details.setCheckable(True)
        self.details.setChecked(True)
        self.details.toggled.connect(self.body.setVisible)
        close = QToolButton(autoRaise=True)
        close.setDefaultAction(make_action(self, "Hide the verdict", self.hide, icon_name="close"))
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 6, 6, 6)
        grid.setVerticalSpacing(2)
        grid.addWidget(self.headline, 0, 0)
        for column, button in enumerate((self.details, self.save_button, close), start=1):
            grid.addWidget(button, 0, column)
        grid.addWidget(self.body, 1, 0, 1, 4)
        grid.setColumnStretch(0, 1)
        self.hide()

    def show_verdict(self, verdict: Verdict | None) -> None:
        self.verdict = verdict
        self.setVisible(verdict is not None)
        if verdict:
            self.headline.setText(verdict.lines[0])
            self.body.setPlainText("\n".join(verdict.lines[1:]))
            self.details.setChecked(len(verdict.lines) > 1)
            self.details.setVisible(len(verdict.lines) > 1)
            for widget in (self, self.headline):
                set_tone(widget, "good" if verdict.passed else "warning" if verdict.inconclusive else "bad")

    def _fit_body(self) -> None:
        lines = min(max(self.body.document().lineCount(), 1), MAX_LINES)
        self.body.setFixedHeight(lines * self.body.fontMetrics().lineSpacing() + 6)

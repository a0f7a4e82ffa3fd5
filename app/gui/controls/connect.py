"""The question of which CARLA server to drive in."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from app.gui.widgets import plain_label

DEFAULT_ADDRESS = "localhost:2000"


class ConnectDialog(QDialog):
    def __init__(self, parent: QWidget, address: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Connect to CARLA")
        self.address = QLineEdit(address, placeholderText="HOST[:PORT]")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.connect_button = buttons.addButton("Connect", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.address.textChanged.connect(lambda text: self.connect_button.setEnabled(bool(text.strip())))
        note = (
            "The scenario starts again on a CARLA 0.9.16 server, or on one started with 'layby serve'. "
            "When the run ends, the server gets its settings back."
        )
        form = QFormLayout(self)
        form.addRow(plain_label(note, "muted", wrap=True))
        form.addRow("&Server", self.address)
        form.addRow(buttons)
        self.setMinimumWidth(380)

"""The camera's picture, with the lane lines that were found in it."""

import numpy as np
from PySide6.QtCore import QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from app.gui.frames import CameraView
from app.gui.theme import current_theme

NO_PICTURE = (
    "There is no picture. A live run has one when its scenario sets sensors.camera.enabled, "
    "which is under Sensors in the mission editor."
)


class CameraPanel(QWidget):
    appeared = Signal()  # the first picture has come

    def __init__(self) -> None:
        super().__init__()
        self.view: CameraView | None = None
        self.setMinimumSize(200, 140)

    def show_view(self, view: CameraView | None) -> None:
        if view is not self.view:
            if self.view is None:
                self.appeared.emit()
            self.view = view
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, centred = current_theme(), Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.base))
            painter.setPen(QColor(theme.muted))
            if self.view is None:
                painter.drawText(self.rect().adjusted(16, 24, -16, 0), centred, NO_PICTURE)
                return
            pixels = np.ascontiguousarray(self.view.pixels)
            rows, columns, _ = pixels.shape
            room = QSizeF(self.width(), self.height() - 1.6 * self.fontMetrics().height())
            size = QSizeF(columns, rows).scaled(room, Qt.AspectRatioMode.KeepAspectRatio)
            confidence = self.view.confidence
            caption = "No lane found" if confidence is None else f"Lane found, confidence {confidence:.0%}"
            painter.drawText(QRectF(0, size.height() + 4, self.width(), self.height()), centred, caption)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            picture = QImage(pixels.data, columns, rows, pixels.strides[0], QImage.Format.Format_BGR888)
            painter.drawImage(QRectF((self.width() - size.width()) / 2, 0, size.width(), size.height()), picture)

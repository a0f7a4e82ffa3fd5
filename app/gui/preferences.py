"""What the window remembers from one day to the next, and where the user's own files go."""

from contextlib import suppress
from pathlib import Path

import platformdirs
from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QMainWindow

MAX_RECENT_FILES = 8
LAYOUT_VERSION = 1  # raise it when the docks change, so that a stale layout is ignored


def user_folder(name: str, create: bool = True) -> Path:
    """Such as Documents/Layby/charts. Where it cannot be made, the first write to it says why."""
    folder = platformdirs.user_documents_path() / "Layby" / name
    with suppress(OSError):
        if create:
            folder.mkdir(parents=True, exist_ok=True)
    return folder


class Preferences:
    def __init__(self, path: Path | None = None) -> None:
        path = path or platformdirs.user_config_path("layby") / "window.ini"
        self._settings = QSettings(str(path), QSettings.Format.IniFormat)

    def text(self, key: str, default: str = "") -> str:
        value = self._settings.value(key)
        return value if isinstance(value, str) else default

    def set_text(self, key: str, value: str) -> None:
        self._settings.setValue(key, value)

    def recent_scenarios(self) -> list[Path]:
        return [Path(line) for line in self.text("recent_scenarios").splitlines() if Path(line).is_file()]

    def add_recent_scenario(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent_scenarios()])
        self.set_text("recent_scenarios", "\n".join(map(str, list(paths)[:MAX_RECENT_FILES])))

    def save_layout(self, name: str, window: QMainWindow) -> None:
        self._settings.setValue(f"{name}/geometry", window.saveGeometry())
        self._settings.setValue(f"{name}/docks", window.saveState(LAYOUT_VERSION))
        self._settings.sync()

    def restore_layout(self, name: str, window: QMainWindow) -> bool:
        geometry, docks = (self._settings.value(f"{name}/{key}") for key in ("geometry", "docks"))
        if not (isinstance(geometry, QByteArray) and isinstance(docks, QByteArray)):
            return False
        return window.restoreGeometry(geometry) and window.restoreState(docks, LAYOUT_VERSION)

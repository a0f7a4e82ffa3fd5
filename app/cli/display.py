"""Finds out whether a window can open, before Qt aborts over it."""

import ctypes
import os
import subprocess
import sys

PROBE_TIMEOUT = 30.0  # s

# What Qt's X11 plugin loads, with the Debian package of each.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
_PROBE = "from PySide6.QtWidgets import QApplication; QApplication([])"


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))


def why_no_window() -> str | None:
    """What keeps a window from opening, with the fix; None if it can open."""
    if not has_display():
        return "There is no display."
    if sys.platform in ("win32", "darwin") or _qt_starts():
        return None
    if missing := missing_packages():
        return f"Qt needs system libraries that are missing. On Debian or Ubuntu: sudo apt install {' '.join(missing)}"
    return "Qt cannot open the display. Check DISPLAY, WAYLAND_DISPLAY and QT_QPA_PLATFORM."


def missing_packages() -> list[str]:
    missing = []
    for library, package in QT_LIBRARIES.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    return missing


def _qt_starts() -> bool:
    """Tried in a child process, since Qt's answer to a missing library or display is to abort."""
    try:
        return (
            subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, timeout=PROBE_TIMEOUT).returncode == 0
        )
    except subprocess.TimeoutExpired:
        return False

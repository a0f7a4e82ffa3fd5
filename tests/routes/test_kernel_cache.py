import subprocess
import sys
from pathlib import Path

PROGRAM = """
import routes
from numba import njit
from callee import scaled

@njit(cache=True)
def caller(x):
    return scaled(x) + 1

print(caller(2), "loaded" if caller.stats.cache_hits else "compiled")
"""
CALLEE = "from numba import njit\nFACTOR = {}\n@njit(cache=True)\ndef scaled(x):\n    return FACTOR * x\n"


def test_a_stale_or_damaged_cache_is_rebuilt(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)

    def start():
        return subprocess.check_output([sys.executable, "-B", "program.py"], cwd=tmp_path, text=True).strip()

    (tmp_path / "program.py").write_text(PROGRAM)
    (tmp_path / "callee.py").write_text(CALLEE.format(3))
    assert [start(), start()] == ["7 compiled", "7 loaded"]

    (tmp_path / "callee.py").write_text(CALLEE.format(5))
    assert start() == "11 compiled"

    for file in tmp_path.glob("__pycache__/*.nbc"):
        file.write_bytes(file.read_bytes()[:-100])
    assert start() == "11 compiled"

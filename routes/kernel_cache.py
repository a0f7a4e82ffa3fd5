"""The cache behind every `@njit(cache=True)`.

numba's own ends the program on a damaged file or a full disk, and keeps stale code when a function or constant in
another file has changed. This one compiles again in all those cases.
"""

import hashlib
import pickle
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching, dispatcher, serialize
from numba.core.runtime import rtsys

from statecharts.files.atomic import write_file
from statecharts.files.errors import InputError

_DIGEST_SIZE = hashlib.sha256().digest_size


class KernelFiles:
    """A file for each signature, which begins with a digest of its content and of the code that it was made from."""

    def __init__(self, function: FunctionType, stem: Path, source_stamp: object) -> None:
        self._function = function
        self._stem = stem
        self._source_stamp = source_stamp

    def load(self, key: tuple[object, ...]) -> Any:
        with suppress(OSError):
            content = self._path(key).read_bytes()
            if content[:_DIGEST_SIZE] == self._digest(content[_DIGEST_SIZE:]):
                return pickle.loads(content[_DIGEST_SIZE:])
        return None

    def save(self, key: tuple[object, ...], compiled: object) -> None:
        content = serialize.dumps(compiled)
        write_file(self._path(key), self._digest(content) + content)

    def _path(self, key: tuple[object, ...]) -> Path:
        signature_and_cpu = hashlib.sha256(repr(key[:2]).encode()).hexdigest()[:12]
        return self._stem.with_name(f"{self._stem.name}.{signature_and_cpu}.nbc")

    def _digest(self, content: bytes) -> bytes:
        made_from = (numba.__version__, self._source_stamp, *_ingredients(self._function, set()))
        return hashlib.sha256(repr(made_from).encode() + content).digest()


class KernelCache(caching.FunctionCache):
    def __init__(self, function: FunctionType) -> None:
        super().__init__(function)
        stem = Path(self.cache_path, self._impl.filename_base)
        self._cache_file = KernelFiles(function, stem, self._impl.locator.get_source_stamp())

    def load_overload(self, signature: object, context: Any) -> Any:
        """Loaded code needs only the runtime and the hash secret. numba would import its whole compiler, and scipy."""
        import_module("numba.cpython.hashing")
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(OSError, InputError):
            super().save_overload(signature, compiled)


def install() -> None:
    dispatcher.FunctionCache = _cache_for


def _cache_for(function: FunctionType) -> Any:
    try:
        return KernelCache(function)
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        return caching.NullCache()


def _ingredients(function: FunctionType, seen: set[FunctionType]) -> Iterator[object]:
    """All that is compiled into a function: its code, the constants that it names, and the same for its callees."""
    seen.add(function)
    yield function.__defaults__
    for code in _code_objects(function.__code__):
        yield code.co_code, code.co_names, [value for value in code.co_consts if _is_constant(value)]
        values = [function.__globals__.get(name) for name in code.co_names]
        modules = [vars(value) for value in values if isinstance(value, ModuleType)]
        for value in values + [module.get(name) for module in modules for name in code.co_names]:
            if isinstance(value, dispatcher.Dispatcher) and value.py_func not in seen:
                yield from _ingredients(value.py_func, seen)
            elif isinstance(value, np.ndarray):
                yield value.tobytes()
            elif _is_constant(value):
                yield value
            elif isinstance(value, type) and issubclass(value, tuple):
                yield getattr(value, "_fields", ())


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _code_objects(inner)


def _is_constant(value: object) -> bool:
    return isinstance(value, int | float | str) or (isinstance(value, tuple) and all(map(_is_constant, value)))

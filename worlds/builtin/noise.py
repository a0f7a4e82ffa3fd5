"""Seeded chance. Each sensor has a stream of its own, so that changing one leaves the others' noise as it was."""

import zlib
from collections.abc import Iterator

import numpy as np

_BATCH = 1024


def stream(seed: int, sensor: str) -> np.random.Generator:
    return np.random.default_rng([seed % 2**64, zlib.crc32(sensor.encode())])


def normals(seed: int, sensor: str) -> Iterator[float]:
    """Standard normal numbers without end, drawn in batches because one at a time is slow."""
    rng = stream(seed, sensor)
    while True:
        yield from rng.standard_normal(_BATCH).tolist()

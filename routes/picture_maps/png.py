"""What OpenCV overlooks in a PNG file, or complains of."""

import struct
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_NEEDED = (b"IHDR", b"PLTE", b"tRNS", b"IDAT", b"IEND")
_GREY = 0  # a colour type
_ORIENTATION = 0x112  # an EXIF tag


def pixels_only(content: bytes) -> bytes:
    """Without colour profiles and the like, of which libpng warns on the terminal for files of common programs."""
    return SIGNATURE + b"".join(chunk for kind, chunk in _chunks(content) if kind in _NEEDED)


def as_shown(image: np.ndarray, content: bytes) -> np.ndarray:
    """With a grey that stands for transparent made white, and turned as the file's EXIF tag says."""
    depth, colour_type = content[24:26]
    for kind, chunk in _chunks(content):
        if kind == b"tRNS" and colour_type == _GREY and image.ndim == 2:
            white = np.iinfo(image.dtype).max
            image[image == int.from_bytes(chunk[8:10]) * (white // (2**depth - 1))] = white
        elif kind == b"eXIf" and 2 <= (orientation := _orientation(chunk[8:-4])) <= 8:
            image = image.swapaxes(0, 1) if orientation > 4 else image
            down, across = ((1, 1), (1, -1), (-1, -1), (-1, 1))[(orientation - 1) % 4]
            image = np.ascontiguousarray(image[::down, ::across])
    return image


def _chunks(content: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The kind of each, and the whole of it."""
    at, kind = len(SIGNATURE), b""
    while at + 12 <= len(content) and kind != b"IEND":
        length, kind = struct.unpack_from(">I4s", content, at)
        yield kind, content[at : at + length + 12]
        at += length + 12


def _orientation(exif: bytes) -> int:
    order = "<" if exif.startswith(b"II") else ">"
    with suppress(struct.error):
        (table,) = struct.unpack_from(f"{order}I", exif, 4)
        for entry in range(struct.unpack_from(f"{order}H", exif, table)[0]):
            tag, value = struct.unpack_from(f"{order}H6xH", exif, table + 2 + 12 * entry)
            if tag == _ORIENTATION:
                return int(value)
    return 1

"""The app's icon: five stems of a leaking tone."""

import struct
import zlib

import numpy as np

_STEMS = (0.1, 0.2, 0.46, 0.32, 0.14)
_BLUE = np.array([18, 99, 173])


def icon_png(size: int) -> bytes:
    y, x = np.mgrid[: 2 * size, : 2 * size] / (2 * size)  # drawn twice as large, for smooth edges
    ink = np.zeros(x.shape, dtype=bool)
    for index, height in enumerate(_STEMS):
        across, top = x - (0.26 + 0.12 * index), 0.74 - height
        ink |= (np.abs(across) < 0.014) & (y > top) & (y < 0.74)
        ink |= across * across + (y - top) * (y - top) < 0.042**2
    cover = ink.reshape(size, 2, size, 2).sum(axis=(1, 3))[..., None]
    pixels = (_BLUE + (255 - _BLUE) * cover // 4).astype(np.uint8)

    def chunk(name: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))

    header = struct.pack(">IIBBBBB", size, size, 8, 2, 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.tobytes() for row in pixels), 9)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")

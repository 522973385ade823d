"""A picture, as arrays and as a PNG."""
from __future__ import annotations

import struct
import sys
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._convert import FilePath, Transform
from ._library import Error


class Frame:
    """A picture in sRGB. As an array it is `rgb`. A notebook shows it."""

    def __init__(self, pixels: NDArray[np.uint32], transform: Transform | None,
                 crs: str | None) -> None:
        self._pixels = pixels
        self.transform = transform  #: GDAL's six numbers; None through a camera
        self.crs = crs  #: WKT, or None

    @property
    def _argb(self) -> NDArray[np.uint8]:
        channels = self._pixels.view(np.uint8).reshape(*self._pixels.shape, 4)
        return channels[..., ::-1] if sys.byteorder == "little" else channels

    @property
    def rgb(self) -> NDArray[np.uint8]:
        """(rows, columns, 3), without a copy. It is black where there is no data."""
        return self._argb[..., 1:]

    @property
    def rgba(self) -> NDArray[np.uint8]:
        """(rows, columns, 4), as a new array. It is transparent where there is no data."""
        return np.ascontiguousarray(np.roll(self._argb, -1, axis=2))

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        return self.rgb.astype(dtype or np.uint8, copy=bool(copy))

    def __repr__(self) -> str:
        return "<terralut.Frame {1}x{0}>".format(*self._argb.shape)

    def save(self, path: FilePath) -> None:
        """Writes a PNG."""
        if Path(path).suffix.lower() != ".png":
            raise Error(f"{path} does not end in .png. For other formats, give `rgb` to rasterio.")
        Path(path).write_bytes(self._repr_png_())

    def _repr_png_(self) -> bytes:
        height, width, _ = self._argb.shape
        rows = self.rgba.reshape(height, -1)
        # Each row starts with its filter: 2 stores the difference from the row above.
        filtered = np.insert(np.diff(rows, axis=0, prepend=np.uint8(0)), 0, 2, axis=1)
        chunks = [b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),
                  b"IDAT" + zlib.compress(filtered.tobytes(), 3), b"IEND"]
        return b"\x89PNG\r\n\x1a\n" + b"".join(
            struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
            for chunk in chunks)

"""The sun's position, and the answers to questions about a scene."""
from __future__ import annotations

import contextlib
import ctypes
import json
import os
import tempfile
from typing import Any, Iterator, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._convert import Options, Time, Transform, floats, is_path, unix_s
from ._library import Handle, call, lib


class SunPosition(NamedTuple):
    """In degrees: floats, or arrays when it was asked with any."""

    azimuth: Any
    elevation: Any


class Skyline(NamedTuple):
    """In degrees, clockwise from true north and above level."""

    azimuth: NDArray[np.float64]
    elevation: NDArray[np.float32]


class Viewshed(NamedTuple):
    """On the terrain's grid. In voids and beyond the radius, `seen` is False and the rest NaN."""

    seen: NDArray[np.bool_]
    height_needed: NDArray[np.float32]
    contrast: NDArray[np.float32]


class Deshaded(NamedTuple):
    """On the image's own grid."""

    albedo: NDArray[np.float32]  #: (bands, rows, columns), with NaN for no data
    quality: NDArray[np.uint8]  #: 0 where it can be trusted, and 255 where there is no image
    transform: Transform | None
    crs: str | None
    summary: dict[str, Any]  #: what `terralut deshade --json` prints


def sun_position(latitude: ArrayLike, longitude: ArrayLike, time: Time | ArrayLike) -> SunPosition:
    """Where the sun is seen, refraction included. Lists and arrays are broadcast together."""
    times: Any = np.asarray(time)
    times_s = np.reshape([unix_s(one) for one in times.flat], times.shape)
    asked = np.broadcast(np.asarray(latitude), np.asarray(longitude), times_s)
    found = np.empty((asked.size, 2))
    azimuth, elevation = ctypes.c_double(), ctypes.c_double()
    for i, numbers in enumerate(asked):
        call(lib.tl_sun_position, *floats(numbers, 3, "a place and a time"), azimuth, elevation)
        found[i] = azimuth.value, elevation.value
    return SunPosition(*(found.T.reshape(2, *asked.shape) if asked.shape else found[0].tolist()))


class Result(Handle):
    def __init__(self, pointer: int) -> None:
        super().__init__(pointer, lib.tl_result_free, None)

    def array(self, name: bytes) -> NDArray[np.float32]:
        found = lib.tl_result_array(self, name).contents
        values = np.empty((found.bands, found.height, found.width), np.float32)
        ctypes.memmove(values.ctypes.data, found.values, values.nbytes)
        return values

    def grid(self, name: bytes) -> tuple[Transform | None, str | None]:
        found = lib.tl_result_array(self, name).contents
        return (tuple(found.transform[:6]) if found.transform else None,
                found.crs.decode(errors="replace") if found.crs else None)

    def json(self) -> dict[str, Any]:
        return dict(json.loads(lib.tl_result_json(self)))


@contextlib.contextmanager
def site_flags(sites: Any) -> Iterator[Options]:
    """A list of points goes through a file, so that the terrain is read once for all of them."""
    if isinstance(sites, str) and "," in sites and not os.path.exists(sites):
        yield {"site": sites}
    elif is_path(sites):
        yield {"sites": sites}
    elif np.ndim(sites) < 2:
        yield {"site": floats(sites, 2, "a site")}
    else:
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "sites.csv")
            points = [floats(site, 2, "a site") for site in sites]
            np.savetxt(path, points, "%.17g", ",", header="x,y", comments="")
            yield {"sites": path}

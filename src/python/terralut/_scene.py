"""A scene, and all that can be asked of it."""
from __future__ import annotations

import datetime
import functools
import threading
from typing import Any, Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._analyses import Deshaded, Result, Skyline, Viewshed, site_flags
from ._convert import (FilePath, Options, Place, Time, Transform, c_array, c_texts, encoded,
                       flags_and_arrays, is_path, text_of)
from ._frame import Frame
from ._library import Array, Error, Handle, Listener, Progress, call, lib
from ._renderer import Key, Renderer, key_of

RENDERERS_KEPT = 4


class Scene:
    """Terrain, ready to be lit. Any number of threads may use one.

    `path` is a DTM, a recipe or a scene file, or None for the built-in landscape. `options` are
    the flags of `terralut prepare`, such as image="photo.tif" or extent=(x0, y0, x1, y1). image,
    albedo, material, temperature and each of `banks` may be an array on the terrain's grid.
    `progress` is called with a task's name and the share that is done, and must not use the scene.
    """

    def __init__(self, path: FilePath | None = None, *,
                 banks: Mapping[str, FilePath | ArrayLike] | None = None,
                 progress: Progress | None = None, **options: Any) -> None:
        self._open(None if path is None else encoded(path), [], banks, progress, options)
        self._again = functools.partial(Scene, path, banks=banks, **options)

    @classmethod
    def from_array(cls, heights: ArrayLike, cell_size: float | Sequence[float] | None = None, *,
                   transform: Any = None, crs: Any = None,
                   banks: Mapping[str, FilePath | ArrayLike] | None = None,
                   progress: Progress | None = None, **options: Any) -> Scene:
        """Copies heights in metres, with north at the top and NaN or a mask in voids.

        Give `cell_size` in metres, or `transform` (GDAL's six numbers, or an Affine) and `crs`.
        """
        if cell_size is None and (transform is None or crs is None):
            raise Error("the size of the cells is unknown. Give cell_size, or transform and crs.")
        if cell_size is not None and crs is not None:
            raise Error("cell_size is for heights with no CRS. Give transform with crs.")
        scene = cls.__new__(cls)
        scene._open(None, [c_array("dtm", heights, transform, crs)], banks, progress,
                    {"cell_size": cell_size, **options})
        return scene

    def _open(self, path: bytes | None, arrays: list[Array], banks: Mapping[str, Any] | None,
              progress: Progress | None, options: Mapping[str, Any]) -> None:
        texts, more_arrays = flags_and_arrays(options)
        arrays += more_arrays
        for name, value in dict(banks or {}).items():
            if is_path(value):
                texts.append(encoded(f"bank={name}={text_of(value)}"))
            else:
                arrays.append(c_array(f"bank={name}", value))
        self._lock = threading.Lock()
        self._idle: list[Renderer] = []
        self._listener = Listener(progress)
        with self._listener:
            pointer = call(lib.tl_scene_new, path, c_texts(texts), (Array * len(arrays))(*arrays),
                           len(arrays), self._listener, None)
            self._handle: Handle | None = Handle(pointer, lib.tl_scene_close, self._listener)
        numbers = lib.tl_scene_transform(pointer)
        self._transform = tuple(numbers[:6]) if numbers else None
        self._crs = (lib.tl_scene_crs(pointer) or b"").decode(errors="replace") or None

    def close(self) -> None:
        """Frees the scene, once any calls in other threads have ended."""
        with self._lock:
            self._handle, self._idle = None, []

    def __enter__(self) -> Scene:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Callable[[], Scene], tuple[()]]:
        """Another process opens the same files for itself."""
        self._held()
        if not hasattr(self, "_again"):
            raise TypeError("a scene from an array cannot be pickled. Save it, and open the file.")
        return self._again, ()

    def _held(self) -> Handle:
        handle = self._handle
        if handle is None:
            raise Error("the scene is closed. Open it again.")
        return handle

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of its picture."""
        return lib.tl_scene_height(self._held()), lib.tl_scene_width(self._held())

    @property
    def transform(self) -> Transform | None:
        """GDAL's six numbers for the terrain's grid. rasterio takes Affine.from_gdal(*these)."""
        self._held()
        return self._transform

    @property
    def crs(self) -> str | None:
        """The grid's CRS, as WKT."""
        self._held()
        return self._crs

    def save(self, path: FilePath) -> None:
        """Prepares every bank, and writes a scene file."""
        with self._listener:
            call(lib.tl_scene_save, self._held(), encoded(path))

    def _borrow(self, key: Key) -> Renderer:
        """A renderer that no other thread has. One that fails is not given back."""
        with self._lock:
            handle = self._held()
            for place, idle in enumerate(self._idle):
                if idle.key == key:
                    return self._idle.pop(place)
        return Renderer(handle, key)

    def _give_back(self, renderer: Renderer) -> None:
        with self._lock:
            if self._handle:
                self._idle.insert(0, renderer)
                del self._idle[RENDERERS_KEPT:]

    def render(self, program: FilePath = "daylight", *, sun: Sequence[float] | None = None,
               time: Time | None = None, visibility: float = 60, params: Options | None = None,
               camera: Options | str | None = None, region: Sequence[int] | None = None,
               machine: str = "wide", quality: str = "final", threads: int = 0,
               sensor: Options | None = None, frame: int = 0) -> Frame:
        """Draws a picture, as `terralut render` does.

        sun: (azimuth, elevation) in degrees, or else (225, 25).
        time: in place of it: ISO 8601 or a datetime with a zone, a datetime64, or Unix seconds.
        visibility: in km.
        params: the program's parameters, such as {"exposure": 1}.
        camera: "auto", "plan", or flags: {"place": (x, y), "heading": 90, "size": (800, 600)}.
        region: (column, row, width, height), in the picture's pixels.
        sensor: its flags, such as {"blur": 1}. Its noise depends on the number `frame`.
        """
        with self._listener:
            renderer = self._borrow(key_of(program, machine, threads))
            renderer.set_view(camera, region)
            renderer.set_light(sun, time, visibility, quality)
            renderer.set_params(params)
            renderer.set_sensor(sensor, frame)
            pixels = np.empty(renderer.shape, np.uint32)
            call(lib.tl_render, renderer, pixels.ctypes.data, renderer.shape[1])
            transform = None if renderer.has_camera else self._transform
            self._give_back(renderer)
        if transform and region is not None:
            transform = _moved(transform, *region[:2])
        return Frame(pixels, transform, self._crs if transform else None)

    def values(self, program: FilePath = "daylight", *, sun: Sequence[float] | None = None,
               time: Time | None = None, visibility: float = 60, params: Options | None = None,
               camera: Options | str | None = None, region: Sequence[int] | None = None,
               machine: str = "wide", quality: str = "final", threads: int = 0,
               sensor: Options | None = None, frame: int = 0) -> NDArray[np.float32]:
        """The linear values behind render()'s picture, with NaN where there is no data.

        One channel gives (rows, columns), and more give (channels, rows, columns).
        """
        with self._listener:
            renderer = self._borrow(key_of(program, machine, threads))
            renderer.set_view(camera, region)
            renderer.set_light(sun, time, visibility, quality)
            renderer.set_params(params)
            renderer.set_sensor(sensor, frame)
            shape = call(lib.tl_channels, renderer), *renderer.shape
            values = np.empty(shape if shape[0] > 1 else shape[1:], np.float32)
            call(lib.tl_render_values, renderer, values.ctypes.data, values.size)
            self._give_back(renderer)
        return values

    def _analyse(self, analysis: bytes, options: Options) -> Result:
        texts, arrays = flags_and_arrays(options)
        with self._listener:
            return Result(call(lib.tl_analyse, self._held(), analysis, c_texts(texts),
                               (Array * len(arrays))(*arrays), len(arrays)))

    def skyline(self, site: Place, *, above_ground: float = 0) -> Skyline:
        """The horizon round a site: (x, y) in the terrain's coordinates, or "46.8N,9.8E"."""
        result = self._analyse(b"skyline", {"site": site, "above_ground": above_ground})
        elevation = result.array(b"elevation").ravel()
        return Skyline(np.linspace(0, 360, elevation.size, endpoint=False), elevation)

    def viewshed(self, observer: Place, *, above: float = 2, target_above: float = 0,
                 radius: float | None = None, refraction: float | None = None,
                 visibility: float = 60) -> Viewshed:
        """What an eye `above` metres over the ground sees, as `terralut viewshed` finds it."""
        result = self._analyse(b"viewshed", {
            "observer": observer, "above": above, "target_above": target_above, "radius": radius,
            "refraction": refraction, "visibility": visibility})
        seen, height_needed, contrast = result.array(b"viewshed")
        return Viewshed(seen > 0, height_needed, contrast)

    def site_table(self, sites: Place | Sequence[Sequence[float]] | FilePath, *,
                   start: str | datetime.date | None = None, end: str | datetime.date | None = None,
                   **options: Any) -> dict[str, NDArray[Any]]:
        """Hours of sun and Wh/m2, as columns that pandas.DataFrame() takes.

        `sites` is one place, a list of (x, y), or a file of points. `start` and `end` are --from
        and --to of `terralut insolation`, and `options` are its other flags, such as per="day".
        """
        with site_flags(sites) as places:
            result = self._analyse(b"sites", {**places, "from": start, "to": end, **options})
        rows = result.json()["rows"]
        return {name: np.array([row[name] for row in rows], str if isinstance(cell, str) else float)
                for name, cell in rows[0].items()}

    def deshade(self, image: FilePath | Sequence[FilePath] | ArrayLike, **options: Any) -> Deshaded:
        """Takes this terrain's light out of an image: a file, or an array on the terrain's grid.

        `options` are the flags of `terralut deshade`, such as image_sun=(150, 40). cloud_mask and
        clear_mask may be arrays too.
        """
        result = self._analyse(b"deshade", {"image": image, **options})
        quality = np.nan_to_num(result.array(b"quality")[0], nan=255).astype(np.uint8)
        return Deshaded(result.array(b"albedo"), quality, *result.grid(b"albedo"), result.json())


def _moved(t: Transform, column: int, row: int) -> Transform:
    return (t[0] + column * t[1] + row * t[2], t[1], t[2],
            t[3] + column * t[4] + row * t[5], t[4], t[5])

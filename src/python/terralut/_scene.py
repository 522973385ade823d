"""A scene, and all that can be asked of it."""
from __future__ import annotations

import contextlib
import functools
import threading
from typing import Any, Callable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._convert import (FilePath, Options, Time, Transform, c_array, c_texts, encoded, flags,
                       is_path, text_of)
from ._frame import Frame
from ._library import Array, Error, Handle, Listener, Progress, call, lib
from ._renderer import Key, Renderer, key_of

RASTER_FLAGS = {"image", "albedo", "material", "temperature"}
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

        Give `cell_size` in metres, or else `transform` (GDAL's six numbers, or an Affine) and `crs`.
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
        texts = []
        for name, value in options.items():
            if name in RASTER_FLAGS and np.ndim(value) > 1:
                arrays.append(c_array(name, value))
            else:
                texts += flags({name: value})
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
        handle = self._held()
        numbers = lib.tl_scene_transform(handle)
        return tuple(numbers[:6]) if numbers else None

    @property
    def crs(self) -> str | None:
        """The grid's CRS, as WKT."""
        handle = self._held()
        return (lib.tl_scene_crs(handle) or b"").decode(errors="replace") or None

    def save(self, path: FilePath) -> None:
        """Prepares every bank, and writes a scene file."""
        with self._listener:
            call(lib.tl_scene_save, self._held(), encoded(path))

    @contextlib.contextmanager
    def _renderer(self, key: Key) -> Iterator[Renderer]:
        """Lends a renderer that no other thread has."""
        with self._lock:
            handle = self._held()
            renderer = next((idle for idle in self._idle if idle.key == key), None)
            if renderer:
                self._idle.remove(renderer)
        renderer = renderer or Renderer(handle, key)
        yield renderer
        with self._lock:
            if self._handle:
                self._idle = [renderer, *self._idle][:RENDERERS_KEPT]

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
        with self._listener, self._renderer(key_of(program, machine, threads)) as renderer:
            transform, crs = self.transform, self.crs
            renderer.set_view(camera, region)
            renderer.set_light(sun, time, visibility, quality)
            renderer.set_params(params or {})
            renderer.set_sensor(sensor or {}, frame)
            pixels = np.empty((lib.tl_height(renderer), lib.tl_width(renderer)), np.uint32)
            call(lib.tl_render, renderer, pixels.ctypes.data, pixels.shape[1])
            if transform is None or lib.tl_has_camera(renderer):
                return Frame(pixels, None, None)
        return Frame(pixels, transform if region is None else _moved(transform, *region[:2]), crs)

    def values(self, program: FilePath = "daylight", *, sun: Sequence[float] | None = None,
               time: Time | None = None, visibility: float = 60, params: Options | None = None,
               camera: Options | str | None = None, region: Sequence[int] | None = None,
               machine: str = "wide", quality: str = "final", threads: int = 0,
               sensor: Options | None = None, frame: int = 0) -> NDArray[np.float32]:
        """The linear values behind render()'s picture, with NaN where there is no data.

        One channel gives (rows, columns), and more give (channels, rows, columns).
        """
        with self._listener, self._renderer(key_of(program, machine, threads)) as renderer:
            renderer.set_view(camera, region)
            renderer.set_light(sun, time, visibility, quality)
            renderer.set_params(params or {})
            renderer.set_sensor(sensor or {}, frame)
            shape = call(lib.tl_channels, renderer), lib.tl_height(renderer), lib.tl_width(renderer)
            values = np.empty(shape if shape[0] > 1 else shape[1:], np.float32)
            call(lib.tl_render_values, renderer, values.ctypes.data, values.size)
        return values


def _moved(t: Transform, column: int, row: int) -> Transform:
    return (t[0] + column * t[1] + row * t[2], t[1], t[2],
            t[3] + column * t[4] + row * t[5], t[4], t[5])

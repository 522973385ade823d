"""A C renderer, told only what differs from its last frame. A quick frame takes under a
millisecond, so each call that is spared counts."""
from __future__ import annotations

import os
from typing import Any, Sequence

from ._convert import (FilePath, Options, Time, c_texts, choice, encoded, flags, floats, integer,
                       number, text_of, unix_s)
from ._library import Error, Handle, call, lib

MACHINES = ["wide", "classic", "reference"]  # tl_machine
QUALITIES = ["final", "draft"]  # tl_quality
USUAL_SUN = (225, 25)

Key = tuple[bytes, int, int, float]


def key_of(program: FilePath, machine: str, threads: int) -> Key:
    """What a renderer cannot change. A program's file is read again once it has been edited."""
    name = encoded(program)
    edited = os.path.getmtime(name) if not name.isalpha() and os.path.isfile(name) else 0
    return name, choice(machine, MACHINES, "machine"), integer(threads, "threads"), edited


class Renderer(Handle):
    def __init__(self, scene: Handle, key: Key) -> None:
        super().__init__(call(lib.tl_renderer_new, scene, *key[:3]), lib.tl_renderer_free, scene)
        self.key = key
        self.shape = (0, 0)
        self.has_camera = False
        self._view: tuple[list[bytes], tuple[int, ...]] | None = None
        self._params: dict[str, str] = {}
        self._sensor: list[bytes] = []
        self._numbers: dict[str, float] = {}

    def _set(self, function: str, value: float) -> None:
        if self._numbers.get(function) != value:
            call(getattr(lib, function), self, value)
            self._numbers[function] = value

    def set_light(self, sun: Sequence[float] | None, time: Time | None, visibility: float,
                  quality: str) -> None:
        if time is None:
            call(lib.tl_set_sun, self, *floats(USUAL_SUN if sun is None else sun, 2, "sun"))
        elif sun is None:
            call(lib.tl_set_time, self, unix_s(time))
        else:
            raise Error("give either sun or time.")
        self._set("tl_set_visibility", number(visibility, "visibility"))
        self._set("tl_set_quality", choice(quality, QUALITIES, "quality"))

    def set_params(self, params: Options | None) -> None:
        if not params and not self._params:
            return
        wanted = {name: text_of(value) for name, value in dict(params or {}).items()}
        for name in self._params.keys() - wanted.keys():
            call(lib.tl_set_parameter, self, encoded(f"{name}="))
            del self._params[name]
        for name, text in wanted.items():
            if self._params.get(name) != text:
                call(lib.tl_set_parameter, self, encoded(f"{name}={text}"))
                self._params[name] = text

    def set_view(self, camera: Options | str | None, region: Sequence[int] | None) -> None:
        if region is not None and (len(region) != 4 or not any(region)):
            raise Error(f"a region is (column, row, width, height), not {region!r}.")
        sides = (0, 0, 0, 0) if region is None else tuple(integer(n, "a region") for n in region)
        view = [] if camera is None else _camera_flags(camera), sides
        if view == self._view:
            return
        if not self._view or view[0] != self._view[0]:
            call(lib.tl_set_camera, self, c_texts(view[0]))
        call(lib.tl_set_region, self, *sides)
        self._view = view
        self.shape = lib.tl_height(self), lib.tl_width(self)
        self.has_camera = lib.tl_has_camera(self)

    def set_sensor(self, sensor: Options | None, frame: int) -> None:
        wanted = flags(sensor) if sensor else []
        if wanted != self._sensor:
            call(lib.tl_set_sensor, self, c_texts(wanted))
            self._sensor = wanted
        self._set("tl_set_frame", integer(frame, "frame"))


def _camera_flags(camera: Any) -> list[bytes]:
    options = {"view": camera} if isinstance(camera, str) else dict(camera)
    return flags({"camera" if name == "place" else name: value for name, value in options.items()})

"""A C renderer, told only what differs from its last frame."""
from __future__ import annotations

import os
from typing import Sequence

from ._convert import (FilePath, Options, Time, c_texts, choice, encoded, flags, floats, integer,
                       text_of, unix_s)
from ._library import Error, Handle, call, lib

MACHINES = ["wide", "classic", "reference"]  # tl_machine
QUALITIES = ["final", "draft"]  # tl_quality
USUAL_SUN = (225, 25)

Key = tuple[bytes, int, int, float]


def key_of(program: FilePath, machine: str, threads: int) -> Key:
    """What a renderer cannot change. A program's file is read again once it has been edited."""
    name = encoded(program)
    edited = os.path.getmtime(name) if os.path.isfile(name) else 0
    return name, choice(machine, MACHINES, "machine"), integer(threads, "threads"), edited


class Renderer(Handle):
    def __init__(self, scene: Handle, key: Key) -> None:
        super().__init__(call(lib.tl_renderer_new, scene, *key[:3]), lib.tl_renderer_free, scene)
        self.key = key
        self._params: dict[str, str] = {}
        self._camera: list[bytes] = []
        self._sensor: list[bytes] = []

    def set_light(self, sun: Sequence[float] | None, time: Time | None, visibility: float,
                  quality: str) -> None:
        if time is None:
            call(lib.tl_set_sun, self, *floats(USUAL_SUN if sun is None else sun, 2, "sun"))
        elif sun is None:
            call(lib.tl_set_time, self, unix_s(time))
        else:
            raise Error("give either sun or time.")
        call(lib.tl_set_visibility, self, *floats(visibility, 1, "visibility"))
        call(lib.tl_set_quality, self, choice(quality, QUALITIES, "quality"))

    def set_params(self, params: Options) -> None:
        wanted = {name: text_of(value) for name, value in dict(params).items()}
        for name in self._params.keys() - wanted.keys():
            call(lib.tl_set_parameter, self, encoded(f"{name}="))
            del self._params[name]
        for name, text in wanted.items():
            if self._params.get(name) != text:
                call(lib.tl_set_parameter, self, encoded(f"{name}={text}"))
                self._params[name] = text

    def set_view(self, camera: Options | str | None, region: Sequence[int] | None) -> None:
        options: dict[str, object] = (
            {"view": camera} if isinstance(camera, str) else dict(camera or {}))
        options.setdefault("camera", options.pop("place", None))
        wanted = flags(options)
        if wanted != self._camera:
            call(lib.tl_set_camera, self, c_texts(wanted))
            self._camera = wanted
        if region is not None and (len(region) != 4 or not any(region)):
            raise Error(f"a region is (column, row, width, height), not {region!r}.")
        sides = (0, 0, 0, 0) if region is None else region
        call(lib.tl_set_region, self, *(integer(side, "a region") for side in sides))

    def set_sensor(self, sensor: Options, frame: int) -> None:
        wanted = flags(sensor)
        if wanted != self._sensor:
            call(lib.tl_set_sensor, self, c_texts(wanted))
            self._sensor = wanted
        call(lib.tl_set_frame, self, integer(frame, "frame"))

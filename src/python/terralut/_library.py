"""The C library: where it is, its prototypes, and its errors and notes."""
from __future__ import annotations

import collections
import ctypes
import os
import sys
import warnings
import weakref
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Callable

SONAME = "libterralut.so.1"
PROGRESS = 2  # TL_PROGRESS

Progress = Callable[[str, float], object]


class Error(ValueError):
    """Bad input. The message names the file, the cause and the way out."""

    __module__ = "terralut"


class Note(UserWarning):
    """Something that terralut assumed, mended or doubts."""

    __module__ = "terralut"


class Array(ctypes.Structure):
    _fields_ = [("flag", c_char_p), ("values", c_void_p), ("type", c_int), ("width", c_int),
                ("height", c_int), ("bands", c_int), ("transform", POINTER(c_double)),
                ("crs", c_char_p)]


Callback = ctypes.CFUNCTYPE(None, c_void_p, c_int, c_char_p, c_double)
Message = ctypes.c_char * 1024  # tl_error
Texts = POINTER(c_char_p)

# The result, then the arguments. A last c_char_p is room for the error.
PROTOTYPES: dict[str, list[Any]] = {
    "tl_version": [c_char_p],
    "tl_scene_new": [c_void_p, c_char_p, Texts, POINTER(Array), c_int, Callback, c_void_p,
                     c_char_p],
    "tl_scene_save": [c_bool, c_void_p, c_char_p, c_char_p],
    "tl_scene_width": [c_int, c_void_p],
    "tl_scene_height": [c_int, c_void_p],
    "tl_scene_transform": [POINTER(c_double), c_void_p],
    "tl_scene_crs": [c_char_p, c_void_p],
    "tl_scene_close": [None, c_void_p],
    "tl_renderer_new": [c_void_p, c_void_p, c_char_p, c_int, c_int, c_char_p],
    "tl_renderer_free": [None, c_void_p],
    "tl_set_sun": [c_bool, c_void_p, c_double, c_double, c_char_p],
    "tl_set_time": [c_bool, c_void_p, c_double, c_char_p],
    "tl_set_visibility": [c_bool, c_void_p, c_double, c_char_p],
    "tl_set_parameter": [c_bool, c_void_p, c_char_p, c_char_p],
    "tl_set_quality": [c_bool, c_void_p, c_int, c_char_p],
    "tl_set_sensor": [c_bool, c_void_p, Texts, c_char_p],
    "tl_set_frame": [c_bool, c_void_p, c_int, c_char_p],
    "tl_set_camera": [c_bool, c_void_p, Texts, c_char_p],
    "tl_set_region": [c_bool, c_void_p, c_int, c_int, c_int, c_int, c_char_p],
    "tl_width": [c_int, c_void_p],
    "tl_height": [c_int, c_void_p],
    "tl_has_camera": [c_bool, c_void_p],
    "tl_render": [c_bool, c_void_p, c_void_p, c_size_t, c_char_p],
    "tl_channels": [c_int, c_void_p, c_char_p],
    "tl_render_values": [c_bool, c_void_p, c_void_p, c_size_t, c_char_p],
    "tl_sun_position": [c_bool, c_double, c_double, c_double, POINTER(c_double), POINTER(c_double),
                        c_char_p],
    "tl_analyse": [c_void_p, c_void_p, c_char_p, Texts, POINTER(Array), c_int, c_char_p],
    "tl_result_array": [POINTER(Array), c_void_p, c_char_p],
    "tl_result_json": [c_char_p, c_void_p],
    "tl_result_free": [None, c_void_p],
}


def _load() -> ctypes.CDLL:
    """Calls through a CDLL release the GIL, and its symbols stay out of other modules' way."""
    own = Path(__file__).with_name(SONAME)
    name = os.environ.get("TERRALUT_LIBRARY") or (str(own) if own.exists() else SONAME)
    try:
        library = ctypes.CDLL(name)
        for function, (result, *arguments) in PROTOTYPES.items():
            getattr(library, function).restype = result
            getattr(library, function).argtypes = arguments
    except (OSError, AttributeError) as cause:
        raise ImportError(f"cannot use {name}: {cause}. Install terralut again, or set "
                          "TERRALUT_LIBRARY to the library's path.") from None
    return library


lib = _load()


def call(function: Callable[..., Any], *arguments: object) -> Any:
    message = Message()
    result = function(*arguments, message)
    if not result:
        raise Error(message.value.decode(errors="replace"))
    return result


class Handle:
    """A pointer that is freed with its last reference, and so never during a call."""

    def __init__(self, pointer: int, free: Callable[[int], None], needs: object) -> None:
        self._as_parameter_ = c_void_p(pointer)
        self._needs = needs
        # At exit, a daemon thread may still be inside the library.
        weakref.finalize(self, free, pointer).atexit = False


class Listener:
    """Nothing can be raised through C, so notes and exceptions wait until a `with` block ends."""

    def __init__(self, progress: Progress | None) -> None:
        if progress is not None and not callable(progress):
            raise TypeError("progress must be a function of a task and the share that is done.")
        waiting: collections.deque[BaseException] = collections.deque()

        def hear(context: int, news: int, text: bytes, share_done: float) -> None:
            try:
                if news != PROGRESS:
                    waiting.append(Note(text.decode(errors="replace")))
                elif progress:
                    progress(text.decode(errors="replace"), share_done)
            except BaseException as exception:
                if all(isinstance(earlier, Note) for earlier in list(waiting)):
                    waiting.append(exception)

        self._waiting = waiting
        self._as_parameter_ = Callback(hear)

    def __enter__(self) -> None:
        pass

    def __exit__(self, *exception: object) -> None:
        while self._waiting:
            try:
                news = self._waiting.popleft()
            except IndexError:  # another thread took it
                return
            if not isinstance(news, Note):
                raise news
            warnings.warn(news, stacklevel=_levels_to_user())


def _levels_to_user() -> int:
    frame, levels = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, levels = frame.f_back, levels + 1
    return levels

"""Real terrain under any sun and any haze.

    with terralut.Scene("dem.tif") as scene:
        frame = scene.render(time="2026-12-21T15:00+01:00")
        shade = scene.values(program="shade", sun=(270, 30))
"""
from ._analyses import Deshaded, Skyline, SunPosition, Viewshed, sun_position
from ._frame import Frame
from ._library import Error, Note, lib as _lib
from ._scene import Scene

__all__ = ["Deshaded", "Error", "Frame", "Note", "Scene", "Skyline", "SunPosition", "Viewshed",
           "sun_position"]
__version__: str = _lib.tl_version().decode()

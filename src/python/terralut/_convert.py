"""Python's values as the library takes them. ctypes would cut a text at a NUL and wrap a large
integer round, so both are checked here."""
from __future__ import annotations

import ctypes
import datetime
import numbers
import operator
import os
from typing import Any, Iterable, Mapping, Sequence, Union, cast

import numpy as np
from numpy.typing import ArrayLike

from ._library import Array, Error

FilePath = Union[str, "os.PathLike[str]"]
Time = Union[str, datetime.datetime, np.datetime64, float]
Place = Union[str, Sequence[float]]
Options = Mapping[str, object]
Transform = tuple[float, ...]

TYPES = ["float32", "uint8", "uint16"]  # tl_type
RASTERS = {"image", "albedo", "material", "temperature", "cloud_mask", "clear_mask"}
REPEATED = {"image", "albedo", "surround", "labels", "control-points"}


def encoded(text: FilePath) -> bytes:
    result = os.fsencode(text)
    if b"\0" in result:
        raise Error(f"{text!r} holds a NUL character. Take it out.")
    return result


def integer(value: int, name: str) -> int:
    if abs(operator.index(value)) >= 2 ** 31:
        raise Error(f"{name} cannot be as large as {value}.")
    return operator.index(value)


def choice(word: str, words: Sequence[str], name: str) -> int:
    if word not in words:
        raise Error(f"{name} is one of {', '.join(words)}, not {word!r}.")
    return words.index(word)


def number(value: Any, name: str) -> float:
    if not isinstance(value, (float, int, np.floating, np.integer)):
        raise TypeError(f"{name} takes numbers, not {value!r}.")
    return float(value)


def floats(values: Any, count: int, name: str) -> tuple[float, ...]:
    if not hasattr(values, "__len__") or len(values) != count:
        raise TypeError(f"{name} must be {count} numbers, not {values!r}.")
    return tuple([number(value, name) for value in values])


def text_of(value: object) -> str:
    if isinstance(value, (str, os.PathLike)):
        return os.fspath(value)
    if isinstance(value, (numbers.Integral, np.bool_)):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, (tuple, list, np.ndarray)):
        return ",".join(map(text_of, value))
    raise TypeError(f"{value!r} is not a text, a number or a list of numbers.")


def flags(options: Options) -> list[bytes]:
    """{"cell_size": 10, "register": True} is "cell-size=10", "register"."""
    result = []
    for key, value in dict(options).items():
        name = key.replace("_", "-")
        if value is True:
            result.append(name)
        elif name in REPEATED and isinstance(value, (list, tuple)) and all(map(is_path, value)):
            result += [f"{name}={text_of(path)}" for path in value]
        elif value is not None and value is not False:
            text = text_of(value)
            result.append(f"{name}={text.replace(',', 'x') if name == 'size' else text}")
    return [encoded(flag) for flag in result]


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def c_texts(texts: Iterable[bytes]) -> ctypes.Array[ctypes.c_char_p]:
    ended = [*texts, None]
    return (ctypes.c_char_p * len(ended))(*ended)


def unix_s(time: Time) -> float:
    if isinstance(time, np.datetime64):
        return float((time - np.datetime64(0, "s")) / np.timedelta64(1, "s"))
    if isinstance(time, str):
        time = datetime.datetime.fromisoformat(time.replace("Z", "+00:00"))
    if not isinstance(time, datetime.datetime):
        return number(time, "a time that is no text or datetime")
    if time.utcoffset() is None:
        raise Error(f"{time.isoformat()} has no time zone. Add an offset such as +01:00, or a "
                    "tzinfo.")
    return time.timestamp()


def gdal_transform(transform: Any) -> Transform:
    """rasterio's Affine holds the same numbers in another order."""
    return floats(transform.to_gdal() if hasattr(transform, "to_gdal") else transform, 6,
                  "transform")


def crs_text(crs: Any) -> str:
    for method in ("to_wkt", "ExportToWkt"):
        if hasattr(crs, method):
            return str(getattr(crs, method)())
    return f"EPSG:{crs}" if isinstance(crs, numbers.Integral) else text_of(crs)


def c_array(flag: str, values: ArrayLike, transform: Any = None, crs: Any = None) -> Array:
    """Rows and columns, after any bands. Masked cells have no data."""
    array = np.asanyarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"the {flag} array must hold real numbers, not {array.dtype}.")
    banded = flag in ("image", "albedo")
    if array.ndim != 2 and not (array.ndim == 3 and (banded or len(array) == 1)):
        raise Error(f"the {flag} array has the shape {array.shape}. Give "
                    f"({'bands, ' * banded}rows, columns).")
    if array.dtype == bool:
        array = array.astype(np.uint8)
    with np.errstate(over="ignore"):
        if isinstance(array, np.ma.MaskedArray) and array.mask.any():
            array = np.where(array.mask, np.float32("nan"), array.data)
        kind = array.dtype.name if array.dtype.name in TYPES and flag != "dtm" else "float32"
        array = np.require(array, kind, ["C", "A", "E"])
    bands, height, width = (integer(side, "a side") for side in (1, *array.shape)[-3:])
    result = Array(encoded(flag), array.ctypes.data, TYPES.index(kind), width, height, bands)
    result.keeps = array
    if transform is not None:
        result.transform = (ctypes.c_double * 6)(*gdal_transform(transform))
    if crs is not None:
        result.crs = encoded(crs_text(crs))
    return result


def flags_and_arrays(options: Options) -> tuple[list[bytes], list[Array]]:
    rasters: dict[str, Any] = {name: value for name, value in options.items()
                               if name in RASTERS and np.ndim(cast(Any, value)) > 1}
    return (flags({name: value for name, value in options.items() if name not in rasters}),
            [c_array(name.replace("_", "-"), value) for name, value in rasters.items()])

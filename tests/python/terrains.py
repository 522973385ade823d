"""Small terrains, and the command line to compare with."""
import os
import subprocess
import unittest
import warnings

import numpy as np
import rasterio

import terralut

# 10 m cells on the middle meridian of UTM 32, where the grid's north is true.
GRID = {"transform": (499680.0, 10.0, 0.0, 5183000.0, 0.0, -10.0), "crs": 32632}
ROWS, COLUMNS = np.mgrid[:48, :64]
PLANE = 3.0 * COLUMNS
HILLS = 1000 + 60 * np.sin(COLUMNS / 6) * np.cos(ROWS / 5)
WALL = np.where(COLUMNS >= 42, 100.0, 0.0)
CAMERA = {"place": (499700, 5182600, 1400), "heading": 40, "pitch": -30, "size": (48, 32)}


def centre(column: int, row: int) -> tuple[float, float]:
    return 499685.0 + 10 * column, 5182995.0 - 10 * row


def write(path: str, values: np.ndarray) -> str:
    with rasterio.open(path, "w", "GTiff", 64, 48, 1, "EPSG:32632",
                       rasterio.Affine.from_gdal(*GRID["transform"]), "float32") as file:
        file.write(values.astype("float32"), 1)
    return path


def read(path: str) -> np.ndarray:
    with rasterio.open(path) as file:
        return file.read()


def command(line: str) -> str:
    return subprocess.run([os.environ["TERRALUT_PROGRAM"], *line.split()], check=True,
                          capture_output=True, text=True).stdout


class Case(unittest.TestCase):
    def setUp(self) -> None:
        warnings.simplefilter("ignore", terralut.Note)
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)

"""The example in docs/large-terrain.md, as it stands there."""
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import rasterio
from numpy.testing import assert_array_equal

from terrains import Case, command, read

PAGE = Path(__file__).resolve().parents[2] / "docs" / "large-terrain.md"


def write_terrain() -> None:
    rows, columns = np.mgrid[:133, :200]
    heights = 2000 + 1500 * np.sin(columns / 7) * np.cos(rows / 5)
    with rasterio.open("heights.tif", "w", "GTiff", 200, 133, 1, "EPSG:32632",
                       rasterio.Affine(300, 0, 400000, 0, -300, 5139900), "float32") as file:
        file.write(heights.astype("float32"), 1)
    subprocess.run(["gdalbuildvrt", "-q", "alps.vrt", "heights.tif"], check=True)
    Path("extents.txt").write_text("".join(
        f"{x},{y},{x + 20000},{y + 20000}\n"
        for x in (400000, 420000, 440000) for y in (5100000, 5120000)))


def run_example(scheduler: str) -> np.ndarray:
    """It has a process of its own, so that Dask's workers can import it."""
    launcher = Path(__file__).resolve().with_name("python")
    subprocess.run(["sh", launcher, "-W", "ignore", "tiles.py"], check=True, env={
        **os.environ, "PYTHON": sys.executable, "DASK_SCHEDULER": scheduler,
        "DASK_NUM_WORKERS": "2"})
    subprocess.run("gdalbuildvrt -q mosaic.vrt parts/*.tif", shell=True, check=True)
    return read("mosaic.vrt")


class Tiles(Case):
    def test_tiles_join_to_one_run_and_a_lost_one_is_made_alone(self):
        write_terrain()
        Path("parts").mkdir()
        Path("tiles.py").write_text(re.search(r"```python\n(.*?)```", PAGE.read_text(), re.S)[1])
        command("render alps.vrt --sun 250,15 -o whole.tif")
        whole = read("whole.tif")[:3]
        self.assertGreater(whole.std(), 10)
        assert_array_equal(run_example("threads"), whole)

        Path("parts/3.tif").unlink()
        Path("parts/3.draft").write_text("cut short")
        written = {part: part.stat().st_mtime_ns for part in Path("parts").glob("*.tif")}
        assert_array_equal(run_example("processes"), whole)
        self.assertEqual({part: part.stat().st_mtime_ns for part in written}, written)

"""Prints the table of docs/photographs.md. Every figure is a correlation, in the red band."""
import os
import shutil
import subprocess
import sys
import tempfile

import numpy as np
from osgeo import gdal

TERRALUT, DATA = sys.argv[1:3]
CLEAR_SKY = 0.15
# The terrain's folder, the photograph, and another date of the same ground.
SCENES = [("athabasca", "landsat8_20200816", None), ("pennsylvania", "nov", "july"),
          ("baviaanskloof", "landsat8_20150923", "sentinel2_20151003")]
GRASS_METHODS = ["cosine", "minnaert", "c-factor"]


def run(*words):
    subprocess.run(words, check=True, capture_output=True)


def on_grid(path, dem):
    """The first band, averaged onto the terrain's cells."""
    grid = gdal.Open(dem)
    west, across, _, north, _, down = grid.GetGeoTransform()
    width, height = grid.RasterXSize, grid.RasterYSize
    warped = gdal.Warp("", path, format="MEM", width=width, height=height, resampleAlg="average",
                       outputBounds=(west, north + height * down, west + width * across, north),
                       dstNodata=np.nan)
    return warped.GetRasterBand(1).ReadAsArray().astype(float)


def render(dem, output, *flags):
    run(TERRALUT, "render", dem, *flags, "--float", "-o", output)
    return on_grid(output, dem)


def albedo(dem, image, method):
    return render(dem, method + ".tif", "--program", "albedo", "--image", image,
                  "--image-transfer", "linear", "--deshade", method)


def sun_of(image):
    tags = gdal.Open(image).GetMetadata()
    return float(tags["SUN_AZIMUTH"]), float(tags["SUN_ELEVATION"])


def lit(dem, image, program):
    return render(dem, "light.tif", "--program", program, "--sun", "%g,%g" % sun_of(image))


def grass_albedos(dem, image):
    """From none.tif: the same linear values that terralut starts from."""
    azimuth, elevation = sun_of(image)
    zenith = f"zenith={90 - elevation}"
    steps = [f"r.in.gdal -o '{dem}' out=dem", "g.region raster=dem",
             "r.in.gdal -o none.tif band=1 out=stored", "r.mapcalc 'red = double(stored)'",
             f"i.topo.corr -i basemap=dem {zenith} azimuth={azimuth} output=light"]
    for number, method in enumerate(GRASS_METHODS):
        steps += [f"i.topo.corr input=red basemap=light {zenith} method={method} output=m{number}",
                  f"r.out.gdal -f m{number}.red out=grass{number}.tif type=Float32 --overwrite"]
    run("grass", "--tmp-location", dem, "--exec", "sh", "-c", " && ".join(steps))
    return {f"GRASS {method}": on_grid(f"grass{number}.tif", dem)
            for number, method in enumerate(GRASS_METHODS)}


def correlation(a, b, cells):
    return np.corrcoef(a[cells], b[cells])[0, 1]


def columns_of(folder, name, other_name):
    dem, image = f"{DATA}/{folder}/dem.tif", f"{DATA}/{folder}/{name}.tif"
    found = {method: albedo(dem, image, method)
             for method in ["none", "physical", "cosine", "minnaert", "c"]}
    if shutil.which("grass"):
        found.update(grass_albedos(dem, image))
    incidence = lit(dem, image, "shade")
    cells = np.isfinite(sum(found.values()) + incidence)
    columns = {name: {key: correlation(value, incidence, cells) for key, value in found.items()}}
    if other_name:
        other = f"{DATA}/{folder}/{other_name}.tif"
        truth = albedo(dem, other, "none")
        light = (lit(dem, other, "shade") * lit(dem, other, "shadow")
                 + CLEAR_SKY * lit(dem, other, "sky-view"))
        cells &= np.isfinite(truth + light)
        columns["predicts " + other_name] = {
            key: correlation(value if key == "none" else value * light, truth, cells)
            for key, value in found.items()}
    return columns


with tempfile.TemporaryDirectory() as scratch:
    os.chdir(scratch)
    if not shutil.which("grass"):
        print("deshading: GRASS is skipped, as it is not installed")
    table = {title: column for scene in SCENES for title, column in columns_of(*scene).items()}
    print("| method |", " | ".join(table), "|")
    for row in next(iter(table.values())):
        print(f"| {row} |", " | ".join(f"{column[row]:.3f}" for column in table.values()), "|")

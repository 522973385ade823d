"""Prints the table of docs/photographs.md: how well one date's albedo predicts another date."""
import os
import shutil
import subprocess
import sys
import tempfile

import numpy as np
from osgeo import gdal

TERRALUT, DATA = sys.argv[1:3]
CLEAR_SKY = 0.15
BANDS = (1, 2, 3)
# The terrain's folder, two dates of the same ground, and a mask of where both are clear.
SITES = [("pennsylvania", "july", "nov", "july_clear"),
         ("baviaanskloof", "landsat8_20150923", "sentinel2_20151003", None)]
SAGA_METHODS = {"cosine": "0", "Minnaert": "2", "C": "5", "default": "4"}


def run(*words):
    subprocess.run(words, check=True, capture_output=True)


def read(path):
    dataset = gdal.Open(path)
    values = dataset.ReadAsArray().astype(float)
    values[values == dataset.GetRasterBand(1).GetNoDataValue()] = np.nan
    return values


def on_grid(path, dem, output=None):
    """Averaged onto the terrain's cells."""
    grid = gdal.Open(dem)
    west, across, _, north, _, down = grid.GetGeoTransform()
    width, height = grid.RasterXSize, grid.RasterYSize
    gdal.Warp(output or "/vsimem/warped.tif", path, width=width, height=height,
              outputBounds=(west, north + height * down, west + width * across, north),
              resampleAlg="average", outputType=gdal.GDT_Float32, dstNodata=-9999)
    return read(output or "/vsimem/warped.tif")


def sun_of(image):
    tags = gdal.Open(image).GetMetadata()
    return float(tags["SUN_AZIMUTH"]), float(tags["SUN_ELEVATION"])


def light_of(dem, image):
    def lit(program):
        run(TERRALUT, "render", dem, "--program", program, "--sun", "%g,%g" % sun_of(image),
            "--float", "-o", "light.tif")
        return read("light.tif")
    return lit("shade") * lit("shadow") + CLEAR_SKY * lit("sky-view")


def own_albedos(dem, image):
    for method in ["physical", "cosine", "minnaert", "c"]:
        run(TERRALUT, "deshade", dem, "--image", image, "--bands", "1,2,3", "--deshade", method,
            "-o", "albedo.tif")
        yield f"`{method}`", on_grid("albedo.tif", dem)


def grass_albedos(dem, image):
    methods = ["cosine", "minnaert", "c-factor"]
    azimuth, elevation = sun_of(image)
    zenith = f"zenith={90 - elevation}"
    steps = ['r.in.gdal -o "$0" out=dem', "g.region raster=dem",
             f"i.topo.corr -i basemap=dem {zenith} azimuth={azimuth} output=light"]
    for band in BANDS:
        steps += [f"r.in.gdal -o band{band}.tif out=s{band}",
                  f"r.mapcalc 'b{band} = double(s{band})'"]
    for number, method in enumerate(methods):
        steps += [f"i.topo.corr input=b1,b2,b3 basemap=light {zenith} method={method} "
                  f"output=m{number}"]
        steps += [f"r.out.gdal -f -c m{number}.b{band} out=grass{number}{band}.tif type=Float32 --o"
                  for band in BANDS]
    run("grass", "--tmp-location", dem, "--exec", "sh", "-c", " && ".join(steps), dem)
    for number, method in enumerate(methods):
        yield f"GRASS {method}", np.array([read(f"grass{number}{band}.tif") for band in BANDS])


def saga_albedos(dem, image):
    azimuth, elevation = sun_of(image)

    def corrected(band, method):
        run("saga_cmd", "--cores=1", "ta_lighting", "4", "-DEM", dem, "-ORIGINAL",
            f"band{band}.tif", "-CORRECTED", "saga.sdat", "-AZI", str(azimuth), "-HGT",
            str(elevation), "-METHOD", method)
        return read("saga.sdat")
    for name, method in SAGA_METHODS.items():
        yield f"SAGA {name}", np.array([corrected(band, method) for band in BANDS])


PEERS = {"grass": grass_albedos, "saga_cmd": saga_albedos}


def scores(dem, image, other, clear):
    """Each method's mean correlation over the bands, on the cells that all methods fill."""
    stored = on_grid(image, dem, "stored.tif")[:len(BANDS)]
    for band in BANDS:
        gdal.Translate(f"band{band}.tif", "stored.tif", bandList=[band])
    light, truth = light_of(dem, other), on_grid(other, dem)[:len(BANDS)]
    makers = [own_albedos] + [make for program, make in PEERS.items() if shutil.which(program)]
    relit = {name: albedo * light for make in makers for name, albedo in make(dem, image)}
    relit["the image, untouched"] = stored
    cells = clear & np.isfinite(sum(relit.values()) + truth).all(axis=0)
    return {name: np.mean([np.corrcoef(a[cells], b[cells])[0, 1] for a, b in zip(picture, truth)])
            for name, picture in relit.items()}


def columns_of(folder, first, second, mask):
    dem, one, other = (f"{DATA}/{folder}/{name}.tif" for name in ("dem", first, second))
    clear = on_grid(f"{DATA}/{folder}/{mask}.tif", dem) > 0 if mask else True
    there, back = scores(dem, one, other, clear), scores(dem, other, one, clear)
    return {f"from {first}": there, f"from {second}": back,
            folder: {name: (there[name] + back[name]) / 2 for name in there}}


with tempfile.TemporaryDirectory() as scratch:
    os.chdir(scratch)
    for peer in PEERS:
        if not shutil.which(peer):
            print(f"deshading: {peer} is skipped, as it is not installed")
    table = {title: column for site in SITES for title, column in columns_of(*site).items()}
    print("| method |", " | ".join(table), "|")
    for row in next(iter(table.values())):
        print(f"| {row} |", " | ".join(f"{column[row]:.3f}" for column in table.values()), "|")

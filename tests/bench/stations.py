"""The clear-sky model's bias against stations, on their clear days.

Usage: stations.py TERRALUT DATA. A day is clear by the measurements alone: see is_clear().
"""
import csv
import math
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path


def model(scene: Path, place: str, *words: str) -> list[dict[str, str]]:
    command = [sys.argv[1], "insolation", str(scene), "--site", place, "--tilt", "0",
               "--above-ground", "2", "--per", "day", *words, *sys.argv[3:]]
    return list(csv.DictReader(subprocess.check_output(command, text=True).splitlines()))


def is_clear(light: list[float]) -> bool:
    """A smooth arch through the middle of the day, that is not an even overcast."""
    bright = [value for value in light if value > 0.5 * max(light)]
    bends = [abs(a - 2 * b + c) for a, b, c in zip(bright, bright[1:], bright[2:])]
    return max(light) > 300 and len(bends) > 5 and statistics.median(bends) < 0.03 * max(light) \
        and sum(bend > 0.06 * max(light) for bend in bends) < 2


def alamosa(weather: Path) -> None:
    lines = (weather / "alamosa_20160101.dat").read_text().splitlines()[2:]
    rows = [row for row in (list(map(float, line.split())) for line in lines) if row[7] < 90]
    diffuse = sum(row[14] for row in rows) / 60
    direct = sum(row[12] * math.cos(math.radians(row[7])) for row in rows) / 60
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder) / "plain.tif"
        subprocess.check_call(["gdal_create", "-q", "-outsize", "9", "9", "-ot", "Float32", "-burn",
                               "2317", "-a_srs", "EPSG:4326", "-a_ullr", "-106", "37.8", "-105.8",
                               "37.6", str(plain)])
        day = model(plain, "37.7N,105.92W", "--date", "2016-01-01")[0]
    for name, measured in (("global", sum(row[8] for row in rows) / 60), ("direct", direct),
                           ("diffuse", diffuse)):
        print(f"Alamosa {name}: {100 * (float(day[name]) / measured - 1):+.1f}% on 1 day")


def alpine(data: Path, name: str, place: str) -> None:
    head, body = (data / f"weather/{name.lower()}.smet").read_text().split("[DATA]")
    column = head.split("fields")[1].split()[1:].index("ISWR")
    days: dict[str, list[float]] = {}
    for line in body.strip().splitlines():
        days.setdefault(line[:10], []).append(float(line.split()[column]))
    biases = []
    dtm = data / "terrain/davos_srtm1.tif"
    for day in model(dtm, place, "--from", min(days), "--to", max(days)):
        light = days[day["period"]]
        if len(light) == 48 and min(light) > -50 and is_clear(light):
            biases.append(100 * (float(day["global"]) / (sum(light) / 2) - 1))
    print(f"{name} global: {statistics.median(biases):+.1f}% on {len(biases)} days, as the median "
          f"of {' '.join(f'{bias:+.1f}' for bias in biases)}")


alamosa(Path(sys.argv[2]) / "weather")
alpine(Path(sys.argv[2]), "Davos", "46.812956N,9.843490E")
alpine(Path(sys.argv[2]), "Weissfluhjoch", "46.833332N,9.806384E")

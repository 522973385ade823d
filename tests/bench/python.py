"""Times the same frames from Python, each into a new array, and from C, taking turns."""
import statistics
import subprocess
import sys
import time

import terralut

c_program, path = sys.argv[1:]
scene = terralut.Scene(path)
for program in ("daylight", "shade"):
    python_s, c_s = [], []
    with subprocess.Popen([c_program, path, program], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True, bufsize=1) as c:
        for azimuth in (200 + step / 50 for step in range(200)):
            start_s = time.perf_counter()
            frame = scene.render(program, sun=(azimuth, 20))
            python_s.append(time.perf_counter() - start_s)
            print(azimuth, file=c.stdin)
            c_s.append(float(c.stdout.readline()))
    python_ms, c_ms = (1000 * statistics.median(spans) for spans in (python_s, c_s))
    print(f"{program:9} {scene.shape[1]}x{scene.shape[0]}: C {c_ms:.2f} ms, "
          f"Python {python_ms:.2f} ms, ratio {python_ms / c_ms:.3f}")

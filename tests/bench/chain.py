"""Runs the steps that chain.c wrote as OpenCV calls, on one thread, and prints the median in ms."""
import statistics
import sys
import time

try:
    import cv2
    import numpy
except ImportError:
    sys.exit("skipped the OpenCV chain: python3-opencv is not installed")

cv2.setNumThreads(1)
with open(sys.argv[1], "rb") as file:
    width, height, bank_count, buffer_count, step_count, *outputs = numpy.fromfile(
        file, numpy.int32, 8)
    steps = []
    for _ in range(step_count):
        operation, a, b, out = numpy.fromfile(file, numpy.int32, 4)
        table = numpy.fromfile(file, numpy.uint8, 256) if operation < 0 else None
        steps.append((operation, a, b, out, table))
    slots = [numpy.fromfile(file, numpy.uint8, width * height).reshape(height, width)
             for _ in range(bank_count)]
    expected = numpy.fromfile(file, numpy.uint8).reshape(height, width, 4)

slots += [numpy.zeros((height, width), numpy.uint8) for _ in range(buffer_count)]
opaque = numpy.full((height, width), 255, numpy.uint8)
frame = numpy.zeros_like(expected)
alu = [cv2.add, cv2.subtract, cv2.bitwise_and, cv2.bitwise_or, cv2.bitwise_xor]
spans_ms = []
for _ in range(25):
    start = time.perf_counter()
    for operation, a, b, out, table in steps:
        if table is None:
            alu[operation](slots[a], slots[b], dst=slots[out])
        else:
            cv2.LUT(slots[a], table, dst=slots[out])
    cv2.merge([slots[output] for output in reversed(outputs)] + [opaque], dst=frame)
    spans_ms.append(1000 * (time.perf_counter() - start))
if not numpy.array_equal(frame, expected):
    sys.exit("the OpenCV chain drew other pixels than classic did")
print(statistics.median(spans_ms))

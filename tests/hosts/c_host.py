"""Checks the picture of examples/c_host: a red square that has spun by 45 degrees, and a green one, on grey."""
import sys

with open(sys.argv[1], "rb") as file:
    _, size, _, pixels = file.read().split(b"\n", 3)
side = int(size.split()[0])
grey, red, green = (128, 128, 128), (255, 0, 0), (0, 255, 0)
for x, y, expected in [(0, 0, red), (0.5, 0, red), (0.36, 0.36, grey), (0.7, 0.7, green), (-0.7, 0.7, grey)]:
    start = 3 * (int((1 - y) / 2 * side) * side + int((x + 1) / 2 * side))
    found = tuple(pixels[start : start + 3])
    assert all(abs(a - b) <= 1 for a, b in zip(found, expected)), f"at {x}, {y}: {found} should be {expected}"

"""Times the command, and takes its peak memory, at a usual size and at ten times that: scale.py TEXSPRITE."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def write_torus(path: Path, triangles: int) -> None:
    side = round(math.sqrt(triangles / 2))
    with path.open("w") as out:
        for row in range(side):
            for column in range(side):
                around, across = math.tau * row / side, math.tau * column / side
                radius = 1 + 0.4 * math.cos(across)
                out.write(f"v {radius * math.cos(around):.6f} {radius * math.sin(around):.6f} {0.4 * math.sin(across):.6f}\n")
        for row in range(side):
            for column in range(side):
                corners = [(row, column), (row + 1, column), (row + 1, column + 1), (row, column + 1)]
                out.write("f " + " ".join(str(a % side * side + b % side + 1) for a, b in corners) + "\n")


def write_loose_quads(folder: str, count: int) -> None:
    """A scene of squares that share no vertex, as leaves do, with paint on all of them."""
    side = math.isqrt(count) + 1
    with Path(folder, f"quads{count}.obj").open("w") as out:
        for number in range(count):
            x, y, z = 1.5 * (number % side), 1.5 * (number // side), number * 0.618 % 1
            out.write(f"v {x} {y} {z}\nv {x + 1} {y} {z}\nv {x + 1} {y + 1} {z}\nv {x} {y + 1} {z}\nf -4 -3 -2 -1\n")
    scene = {"version": 2, "mesh": f"quads{count}.obj", "layers": [{"kind": "octree", "resolution": 64, "fill": "marble"}]}
    Path(folder, f"quads{count}.json").write_text(json.dumps(scene))


def measure(command: list[str], folder: str) -> tuple[float, float]:
    """Seconds, and megabytes at the peak."""
    start = time.monotonic()
    child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}")
    return time.monotonic() - start, usage.ru_maxrss * 1024 / 1e6


def main(tool: str) -> None:
    jobs = {"triangles": [(70_000, 1000), (700_000, 1000)], "sprites": [(70_000, 100_000), (70_000, 1_000_000)]}
    with tempfile.TemporaryDirectory() as folder:
        for triangles, _ in jobs["triangles"]:
            write_torus(Path(folder, f"{triangles}.obj"), triangles)
        for name, sizes in jobs.items():
            for line in ["scatter {0}.obj builtin:disc --count {1} -o {0}-{1}.json", "render {0}-{1}.json -o out.png"]:
                (short, small), (long, large) = (measure([tool, *line.format(*size).split()], folder) for size in sizes)
                print(
                    f"ten times the {name}, {line.split()[0]}: {short:.1f} s to {long:.1f} s ({long / short:.1f} times), "
                    f"{small:.0f} MB to {large:.0f} MB ({large / small:.1f} times)"
                )
        # The first bake fills the driver's cache of shaders.
        for count in [100, 5000, 15_000, 50_000]:
            write_loose_quads(folder, count)
            seconds, megabytes = measure([tool, "bake", f"quads{count}.json", "-o", "out.glb", "--size", "2048"], folder)
            print(f"{count} loose quads, bake: {seconds:.1f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1]) if os.path.exists(sys.argv[1]) else sys.argv[1])

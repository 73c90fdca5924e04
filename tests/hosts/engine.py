"""Drives examples/engine under Xvfb: its own textures show, and a click leaves a glowing hole, which moves with the crate
and survives a resize."""
import os
import struct
import subprocess
import sys
import time

engine, folder = sys.argv[1:]
WIDTH, HEIGHT = 900, 700


def screen():
    """The pixels of the crate, the hole, the badge and the screen's bars, from the XWD file in which Xvfb keeps its screen."""
    with open(f"{folder}/Xvfb_screen0", "rb") as file:
        dump = file.read()
    header = struct.unpack(">25I", dump[:100])
    pixels = dump[header[0] + 12 * header[19] :]
    crate, hole, badge, bars = [], [], [], []
    for y in range(0, HEIGHT, 2):
        for x in range(0, WIDTH, 2):
            blue, green, red = pixels[y * header[12] + 4 * x : y * header[12] + 4 * x + 3]
            if red > blue + 90:
                hole.append((x, y))
            elif green > blue + 90:
                bars.append((x, y))
            elif min(red, blue) > green + 40:
                badge.append((x, y))
            elif blue > 100:
                crate.append((x, y))
    return crate, hole, badge, bars


def wait_for(what, condition):
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline and window.poll() is None:
        if condition(*(seen := screen())):
            return seen
        time.sleep(0.05)
    sys.exit(f"never saw {what}")


def middle(points):
    return complex(*(sum(axis) / len(points) for axis in zip(*points)))


def xdotool(line):
    subprocess.run(["xdotool", *line.split()], check=True, timeout=60)


command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", folder]
with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
    try:
        os.environ["DISPLAY"] = ":" + server.stdout.readline().strip()
        with subprocess.Popen([engine]) as window:
            try:
                assert not wait_for("the crate", lambda crate, *_: len(crate) > 10_000)[1]
                wait_for("the BC7 badge", lambda *seen: len(seen[2]) > 500)
                wait_for("high bars on the screen", lambda *seen: len(seen[3]) > 900)
                wait_for("low bars", lambda *seen: 50 < len(seen[3]) < 400)
                xdotool("mousemove 330 230 click 1")
                first = middle(wait_for("the hole", lambda _, hole, *__: len(hole) > 15)[1])
                assert abs(first - complex(330, 230)) < 120, first
                wait_for("it move", lambda _, hole, *__: len(hole) > 15 and abs(middle(hole) - first) > 25)
                xdotool(f"search --name texsprite windowsize {WIDTH} {HEIGHT}")
                wait_for("a larger picture", lambda crate, hole, *_: len(hole) > 15 and any(y > 500 for _, y in crate))
                xdotool("click 3")
                assert window.wait(60) == 0
            finally:
                window.kill()
    finally:
        server.terminate()

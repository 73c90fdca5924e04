"""Plays examples/engine under Xvfb, and checks what it shows."""
import os
import re
import struct
import subprocess
import sys
import time

engine, folder = map(os.path.abspath, sys.argv[1:])
WIDTH, HEIGHT = 900, 600
WINDOW = (0, 0, 800, 450)
# Boxes in the window: left, top, right and bottom.
TARGET, FLOOR = (335, 195, 440, 235), (200, 385, 650, 450)
# What one blast reaches.
BLASTED = {"wall": (490, 195, 515, 225), "crate": (525, 240, 550, 280), "floor": (495, 305, 530, 322)}
LEFT, MIDDLE, RIGHT = 1, 2, 3


def pixels(box):
    """Each pixel of a box, with its place, from the XWD file in which Xvfb keeps its screen."""
    with open(f"{folder}/Xvfb_screen0", "rb") as file:
        dump = file.read()
    header = struct.unpack(">25I", dump[:100])
    start, pitch = header[0] + 12 * header[19], header[12]
    for y in range(box[1], box[3]):
        for x in range(box[0], box[2]):
            blue, green, red = dump[start + y * pitch + 4 * x : start + y * pitch + 4 * x + 3]
            yield complex(x, y), (red, green, blue)


def find(kind, box=WINDOW):
    return [place for place, color in pixels(box) if kind(*color)]


def badge(red, green, blue):
    return min(red, blue) > green + 40


def bars(red, green, blue):
    return green > max(red, blue) + 90


def rings(red, green, blue):
    return blue > red + 100


def dark(*color):
    return max(color) < 70


def glow(red, green, blue):
    return red > blue + 100 and green < 180


def wait_for(what, condition):
    deadline = time.monotonic() + 180
    while time.monotonic() < deadline and window.poll() is None:
        if seen := condition():
            return seen
        time.sleep(0.05)
    sys.exit(f"never saw {what}")


def xdotool(line):
    return subprocess.run(["xdotool", *line.split()], check=True, timeout=60, capture_output=True, text=True).stdout


def click(button, *places):
    xdotool(" ".join(f"mousemove {int(at.real)} {int(at.imag)} click --delay 1 {button}" for at in places))


def title():
    """The number of marks, and the score."""
    return [int(number) for number in re.findall(r"\d+", xdotool("search --name texsprite getwindowname"))]


def middle(places):
    return sum(places) / len(places)


def check_signs():
    wait_for("the BC7 badge", lambda: len(find(badge)) > 1000)
    wait_for("high bars on the screen", lambda: len(find(bars)) > 5000)
    wait_for("low bars", lambda: 100 < len(find(bars)) < 3000)


def check_shots():
    assert not find(dark, FLOOR) + find(dark, TARGET), "the range is clean"
    click(LEFT, middle(find(rings)))
    wait_for("a hole, its rim and a point for the bullseye", lambda: title() == [2, 1])
    wait_for("the sparks' marks", lambda: find(dark, FLOOR))
    wait_for("the rim expire", lambda: title() == [1, 1])
    click(LEFT, 387 + 215j)
    wait_for("a glowing rim", lambda: find(glow, TARGET))
    wait_for("that rim expire", lambda: title() == [2, 1])
    first = middle(wait_for("the hole", lambda: find(dark, TARGET)))
    wait_for("the hole sway with the target", lambda: (hole := find(dark, TARGET)) and abs(middle(hole) - first) > 8)


def check_blast_and_save():
    def blasted():
        return [name for name, box in BLASTED.items() if len(find(lambda *color: max(color) < 85, box)) > 50]

    assert not blasted()
    click(RIGHT, 525 + 245j)
    wait_for("soot on the wall, the crate and the floor", lambda: blasted() == list(BLASTED))
    saved, save = title(), f"{folder}/range.save"
    xdotool("key F5")
    wait_for("the save", lambda: os.path.exists(save))
    click(MIDDLE, 510 + 313j)
    wait_for("the floor repaired", lambda: blasted() == ["wall", "crate"])

    # A save whose last object is cut short brings nothing back.
    with open(save, "rb") as file:
        whole = file.read()
    with open(save, "wb") as file:
        file.write(whole[:-1])
    xdotool("key F9")
    click(LEFT, 700 + 160j)
    wait_for("a later shot", lambda: find(glow, (680, 140, 720, 180)))
    assert blasted() == ["wall", "crate"]
    with open(save, "wb") as file:
        file.write(whole)
    xdotool("key F9")
    wait_for("the saved marks", lambda: title() == saved and blasted() == list(BLASTED))


def check_budget():
    """Holes on the wall push out the target's, which are older."""
    click(LEFT, *(complex(10 + 3 * (number % 30), 20 + 10 * (number // 30)) for number in range(600)))
    wait_for("the oldest holes go", lambda: not find(dark, TARGET) and title()[0] == 500)


def play():
    check_signs()
    xdotool("search --name texsprite windowfocus")
    check_shots()
    check_blast_and_save()
    check_budget()
    xdotool(f"search --name texsprite windowsize {WIDTH} {HEIGHT}")
    wait_for("a larger picture", lambda: not find(dark, (0, HEIGHT - 4, 4, HEIGHT)))


command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", folder]
with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
    try:
        os.environ["DISPLAY"] = ":" + server.stdout.readline().strip()
        with subprocess.Popen([engine], cwd=folder) as window:
            try:
                play()
                xdotool("key Escape")
                assert window.wait(60) == 0
            finally:
                window.kill()
    finally:
        server.terminate()

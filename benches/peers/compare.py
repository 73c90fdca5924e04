"""The time that decals add to an empty frame, in texsprite and in Bevy. scripts/bench-bevy runs it."""
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

COUNTS = [50, 536, 10_000, 100_000]
FRAMES = "21"
texsprite, peer, out, *mesh = sys.argv[1:]
folder = Path(out).resolve()


def run(*command: object) -> str:
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr)
    return done.stdout


def write(name: str, scene: dict[str, Any]) -> Path:
    (folder / name).write_text(json.dumps({"version": 1, "shading": "unlit", **scene}))
    return folder / name


# This part is quick, and leaves the simplified mesh.
run(texsprite, "bench", "--only", "depths", "--out", folder, *(["--mesh", *mesh] if mesh else []))
clear = [0, 0, 0, 0]
disc = write("disc.json", {
    "mesh": "builtin:plane", "background": clear, "base_color": clear,
    "camera": {"position": [0, 0, 1], "target": [0, 0, 0], "ortho_height": 2},
    "patterns": {"disc": {"color": "builtin:disc"}},
    "layers": [{"kind": "sprites", "sprites": [
        {"pattern": "disc", "center": [0, 0, 0], "l": [1, 0, 0], "h": [0, 1, 0], "n": [0, 0, 1], "tint": [1, 0.5, 0.1, 1]}]}],
})
run(texsprite, "render", disc, "-o", folder / "disc.png", "--size", "256x256")
bounds = json.loads(run(texsprite, "info", folder / "mesh.obj", "--json"))["bounds"]
middle = [(low + high) / 2 for low, high in zip(bounds["min"], bounds["max"])]
sides = [high - low for low, high in zip(bounds["min"], bounds["max"])]
distance = 1.9 * max(sides[1], 0.75 * sides[0]) + sides[2] / 3
camera = {"position": [*middle[:2], middle[2] + distance], "target": middle, "fov_y_degrees": 30}

print("sprites  texsprite: empty, added ms  Bevy: empty, added ms  its grid  dB between them  Bevy over texsprite")
for count in COUNTS:
    name = f"{count}.json"
    run(texsprite, "scatter", folder / "mesh.obj", folder / "disc.png", "--count", count, "--coverage", 4, "--unlit", "-o", folder / name)
    scene = {**json.loads((folder / name).read_text()), "camera": camera}
    full, empty, picture = write(name, scene), write("empty.json", {**scene, "layers": []}), folder / f"{count}-texsprite.png"
    run(texsprite, "render", full, "-o", picture)
    ours = json.loads(run(texsprite, "profile", full, "--against", empty, "--frames", FRAMES, "--json"))
    theirs = json.loads(run(peer, full, picture, folder / f"{count}-bevy.png", FRAMES))
    # Bevy has no MIP levels and no test of facing, so the two are only alike.
    if theirs["device"] != ours["device"] or theirs["psnr"] < theirs["empty_psnr"] + 6:
        sys.exit(f"Bevy used another device, or did not draw the decals: see {folder}. {theirs}")
    base = ours["against"][0]["host_ms"]
    added, their_added = ours["host_ms"] - base, theirs["frame_ms"] - theirs["empty_ms"]
    grid = "{}×{}".format(*theirs["grid"])
    print(f"{count:>7} {base:>17.1f} {added:>9.1f} {theirs['empty_ms']:>12.1f} {their_added:>9.1f} {grid:>9} {theirs['psnr']:>16.1f} {their_added / added:>20.1f}", flush=True)
print(f"{ours['device']} ({ours['driver']}). The pictures are in {folder}")

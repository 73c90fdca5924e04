"""Uses the Windows build of the tool and of its editor under Wine, with Windows's own kinds of path.

Usage: tool.py TEXSPRITE.EXE FOLDER
"""
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable

TOOL, WORK = sys.argv[1], Path(sys.argv[2])
DATA = Path(__file__).parent.parent / "data/v1"
DRIVES = {"C": Path(os.environ["WINEPREFIX"]) / "drive_c", "D": WORK / "drive_d"}
# The layers report on standard output, so no line there may have this word.
ENVIRONMENT = {**os.environ, "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation"}
MESSAGE = "Validation"


def on_linux(path: str) -> Path:
    return DRIVES[path[0]] / path[3:].replace("\\", "/")


def run(*arguments: str, fails: bool = False) -> str:
    done = subprocess.run(["wine", TOOL, *arguments], cwd=DRIVES["C"], env=ENVIRONMENT, capture_output=True, text=True)
    output = done.stdout + done.stderr
    assert done.returncode == int(fails), f"{arguments} ended with {done.returncode}:\n{output}"
    assert MESSAGE not in output, output
    assert "\\\\?\\" not in output, f"a path is not as a user would write it:\n{output}"
    return output


def read(path: str) -> Any:
    return json.loads(on_linux(path).read_text())


def check_demo() -> None:
    assert "glmark2" not in run("demo", "--size", "160x120", "--out", r"C:\Démo 日本")
    assert on_linux(r"C:\Démo 日本\contact-sheet.png").stat().st_size > 10_000


def check_paths() -> None:
    """A scene names what lies near it by a relative path, and anything else by its drive. Both use forward slashes."""
    for folder in [r"C:\game\levels", r"C:\game\art", r"C:\library", r"D:\far"]:
        on_linux(folder).mkdir(parents=True)
        shutil.copy(DATA / "mesh.obj", on_linux(folder))
    scene = r"C:\game\levels\scene.json"
    for mesh, written in [
        (r"game\levels\mesh.obj", "mesh.obj"),
        (r"c:\GAME\art\mesh.obj", "../art/mesh.obj"),
        (r"C:\library\mesh.obj", "C:/library/mesh.obj"),
        (r"D:\far\mesh.obj", "D:/far/mesh.obj"),
    ]:
        run("scatter", mesh, "builtin:gear", "--count", "5", "-o", scene)
        assert read(scene)["mesh"] == written, f"{mesh} became {read(scene)['mesh']}"
        run("info", scene)
    run("scatter", r"C:\game\art\mesh.obj", "builtin:gear", "--count", "5", "-o", scene)
    on_linux(r"C:\game\art\mesh.obj").write_text("f 1 2 3")
    assert r"C:\game\art\mesh.obj" in run("info", scene, fails=True)
    assert "an input" in run("scatter", r"D:\far\mesh.obj", "builtin:gear", "--count", "5", "-o", "d:/FAR/Mesh.obj", fails=True)


def check_replacing() -> None:
    """Each command runs twice, so that it replaces its own files."""
    on_linux(r"C:\out").mkdir()
    for _ in range(2):
        run("scatter", "builtin:cube", "builtin:scale", "--count", "20", "-o", r"C:\out\a.json")
        run("render", r"C:\out\a.json", "--size", "64x48", "-o", r"C:\out\a.png")
        run("bake", r"C:\out\a.json", "--size", "64", "-o", r"C:\out\baked.png")
        run("bake", r"C:\out\a.json", "--size", "64", "-o", r"C:\out\a.glb")
        run("bench", "--quick", "--frames", "1", "--only", "node-size", "--mesh", "builtin:cube", "--out", r"C:\out\bench")
    left = [path.name for path in on_linux(r"C:\out").rglob(".*")]
    assert not left, f"temporary files are left: {left}"
    run("info", r"C:\out\a.glb")


def xdotool(*arguments: str) -> str:
    return subprocess.run(["xdotool", *arguments], capture_output=True, text=True).stdout.strip()


def wait(what: str, is_done: Callable[[], Any]) -> None:
    deadline = time.monotonic() + 120
    while not is_done():
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.5)


def check_editor() -> None:
    """Places a sticker and saves over the scene. Closing with a second one must wait for an answer."""
    scene = r"C:\Démo 日本\edited.json"
    on_linux(scene).write_text('{"version": 2, "mesh": "builtin:sphere"}')
    with open(WORK / "editor.log", "w+") as log:
        editor = subprocess.Popen(["wine", TOOL, "view", scene, r"C:\out\a.png"], env=ENVIRONMENT, stdout=log, stderr=log)

        def window(title: str) -> str:
            assert editor.poll() is None, f"the editor has ended:\n{(WORK / 'editor.log').read_text()}"
            return xdotool("search", "--onlyvisible", "--name", f"^{title}edited.json - texsprite$")

        def sprites() -> int:
            return sum(len(layer["sprites"]) for layer in read(scene).get("layers", []))

        def click(x: int) -> None:
            xdotool("mousemove", "--window", window(".?"), str(x), "400", "sleep", "0.5", "click", "1", "sleep", "0.5")

        wait("the window", lambda: window(r"\*"))
        wait("a saved sticker", lambda: sprites() > 0 or click(520) or xdotool("key", "ctrl+s", "sleep", "2"))
        wait("the saved title", lambda: window(""))
        saved = sprites()
        click(720)
        wait("a second edit", lambda: window(r"\*"))
        xdotool("key", "ctrl+q", "sleep", "2")
        assert window(r"\*"), "it asks about the unsaved work"
        xdotool("key", "Return")
        wait("the end", lambda: editor.poll() is not None)
        output = (WORK / "editor.log").read_text()
        assert editor.returncode == 0 and MESSAGE not in output, output
        assert sprites() == saved + 1


DRIVES["D"].mkdir()
(DRIVES["C"].parent / "dosdevices/d:").symlink_to(DRIVES["D"])
for check in [check_demo, check_paths, check_replacing, check_editor]:
    check()

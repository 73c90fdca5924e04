"""Compiles a release's example shaders, and the GLSL of its manual, with today's includes.

Usage: shaders.py RELEASED_SOURCE INCLUDES
"""
import os
import re
import subprocess
import sys
from pathlib import Path

# The shaders that use only the public interface.
EXAMPLES = ["glsl/examples/*", "glsl/tests/channels.frag", "glsl/tests/orbit.comp", "examples/**/*.frag"]
# What the manual's statements take for granted.
VARIABLES = """
    TexspritePoint point = texsprite_point(vec3(0), vec3(0), vec3(0), vec3(1));
    uint layer = 1u;
    vec3 rest = vec3(0), rest_normal = vec3(1);
    vec4 base_color = vec4(1);
"""


def whole_shader(block: str) -> str:
    if "#version" in block:
        return block
    if "#include" in block:
        return f"#version 450\n{block}\nvoid main() {{}}"
    return f"#version 450\n#include <texsprite/sprites.glsl>\nvoid main() {{{VARIABLES}{block}}}"


def main(release: Path, includes: Path) -> None:
    shaders: list[tuple[str, str]] = []
    for pattern in EXAMPLES:
        paths = sorted(release.glob(pattern))
        assert paths, f"the release has no {pattern}"
        shaders += [(path.suffix[1:], path.read_text()) for path in paths]
    for page in [release / "README.md", *sorted(release.glob("docs/*.md"))]:
        shaders += [("frag", whole_shader(block)) for block in re.findall(r"```glsl\n(.*?)```", page.read_text(), re.S)]

    for stage, source in shaders:
        options = ["--target-env=vulkan1.1", "-Werror", f"-fshader-stage={stage}", "-I", includes, "-o", os.devnull]
        compiler = subprocess.run([os.environ.get("GLSLC", "glslc"), *options, "-"], input=source, text=True)
        assert compiler.returncode == 0, f"this no longer compiles:\n{source}"

    table = (release / "docs/custom-shaders.md").read_text().split("| Include |")[1]
    promised = set(re.findall(r"`(\w+)`", table))
    code = "".join(re.sub(r"//.*", "", path.read_text()) for path in includes.rglob("*.glsl"))
    gone = promised - set(re.findall(r"\w+", code))
    assert not gone, f"the includes no longer have {sorted(gone)}"
    print(f"{len(shaders)} released shaders compile, and {len(promised)} promised names exist")


main(Path(sys.argv[1]), Path(sys.argv[2]))

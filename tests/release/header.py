"""Checks that today's C header and library still have all that a release's header promised.

Usage: header.py RELEASED_HEADER PREFIX, where PREFIX is what scripts/install-c filled.
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path


def run_c(source: str, include: Path, libraries: Path) -> list[str]:
    """Compiles a program with the texsprite.h in `include`, links it to today's library, and returns what it prints."""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "program")
        link = ["-L", libraries, f"-Wl,-rpath,{libraries}", "-ltexsprite"]
        command = ["cc", "-std=c99", "-Werror", "-I", include, "-x", "c", "-", "-o", program, *link]
        subprocess.run(command, input=source, text=True, check=True)
        return subprocess.run([program], stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()


def member_name(declaration: str) -> str:
    callback = re.search(r"\(\*(\w+)\)", declaration)
    return callback[1] if callback else re.findall(r"\w+", declaration.split("[")[0])[-1]


def main(header: Path, prefix: Path) -> None:
    text = re.sub(r"//.*", "", header.read_text())
    numbers = sorted(set(re.findall(r"\bTEXSPRITE_\w+", text)) - {"TEXSPRITE_H"})
    structs = re.findall(r"typedef struct (\w+) \{(.*?)\}", text, re.S)
    functions = re.findall(r"^(\w[\w *]*?\b(texsprite_\w+)\([^;]*;)", text, re.M)
    assert numbers and structs and functions, f"{header} could not be read"

    for name, body in structs:
        members = [member_name(declaration) for declaration in body.split(";")[:-1]]
        numbers += [f"offsetof({name}, {member})" for member in members]
        numbers += [f"sizeof((({name} *)0)->{member})" for member in members]
        # Only a struct that carries its own size may grow.
        if "struct_size" not in members:
            numbers.append(f"sizeof({name})")

    # A released prototype conflicts with one that has changed, and a function that has gone does not link.
    source = "\n".join(
        [
            "#include <stdio.h>",
            "#include <texsprite.h>",
            *(prototype for prototype, _ in functions),
            "void (*functions[])(void) = {",
            *(f"(void (*)(void)){name}," for _, name in functions),
            "};",
            "int main(void) {",
            *(f'printf("{number} is %lld\\n", (long long){number});' for number in numbers),
            "}",
        ]
    )
    released, today = (run_c(source, include, prefix / "lib") for include in (header.parent, prefix / "include"))
    changed = [f"{new}, and in the release {old}" for old, new in zip(released, today, strict=True) if old != new]
    assert not changed, "\n".join(changed)
    print(f"{len(functions)} functions and {len(numbers)} numbers of the header are as released")


main(Path(sys.argv[1]), Path(sys.argv[2]))

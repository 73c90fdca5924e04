"""Prints the licences of every crate that is linked into the C libraries and the tool.

Usage: licenses.py TARGET [NOTICE FILE]...

It fails if it has no text for a crate's licence. The files are the notices of whatever else is linked.
"""
import json
import re
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any

Package = dict[str, Any]

# Fonts and vendored C++ have licences of their own: in files below the crate's root, in a font, or in a header's comment.
LICENSE_NAME = re.compile(r"licen[cs]e|copying|copyright|notice|^[ou]fl\.txt$|^hack-regular\.txt$", re.I)
NOTICE_IN_HEADER = re.compile(r"/\*[*\s]*Copyright.*?\*/", re.S)
SOURCE_SUFFIXES = {".rs", ".py", ".sh", ".toml", ".yml", ".json", ".hbs", ".html", ".tmpl"}
RULE = "=" * 100


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_packages(target: str) -> list[Package]:
    options = ["--target", target, "--features", "capi", "--edges", "normal,no-proc-macro", "--prefix", "none"]
    linked = {tuple(line.split()[:2]) for line in cargo("tree", "--package", "texsprite", *options).splitlines()}
    metadata = json.loads(cargo("metadata", "--format-version", "1", "--features", "capi", "--filter-platform", target))
    return [own for own in metadata["packages"] if own["source"] and (own["name"], "v" + own["version"]) in linked]


def font_notice(font: bytes) -> str:
    """The licence in a TrueType font's table of names."""
    license_name, windows = 13, 3
    tables = [struct.unpack_from(">4sIII", font, 12 + 16 * number) for number in range(int.from_bytes(font[4:6], "big"))]
    names = next(offset for tag, _, offset, _ in tables if tag == b"name")
    _, count, strings = struct.unpack_from(">3H", font, names)
    for platform, _, _, name, length, offset in struct.iter_unpack(">6H", font[names + 6 :][: 12 * count]):
        if (platform, name) == (windows, license_name):
            return font[names + strings + offset :][:length].decode("utf-16-be").strip()
    sys.exit("the font names no licence")


def own_texts(package: Package) -> list[str]:
    folder = Path(package["manifest_path"]).parent
    files = [path for path in sorted(folder.rglob("*")) if path.is_file() and path.suffix not in SOURCE_SUFFIXES]
    texts = [path.read_text(errors="replace").strip() for path in files if LICENSE_NAME.search(path.name)]
    headers = [path.read_text(errors="replace") for path in files if path.suffix == ".h"]
    # This crate has no file with its fonts' licence.
    if package["name"] == "dejavu":
        texts.append(font_notice(next(path for path in files if path.name == "DejaVuSans-Bold.ttf").read_bytes()))
    return texts + [notice for header in headers for notice in NOTICE_IN_HEADER.findall(header)]


def standard_text(package: Package) -> str:
    """For a crate that was published without its licence: one of those that it names, under its authors' copyright."""
    root, offered = Path(__file__).parent.parent, re.split(r" OR |/", package["license"].split(" AND ")[0].strip("()"))
    if "Apache-2.0" in offered:
        return (root / "LICENSE-APACHE").read_text().strip()
    if "MIT" in offered:
        holders = ", ".join(package["authors"]) or f"The {package['name']} contributors"
        return re.sub(r"Copyright .*", lambda _: f"Copyright (c) {holders}", (root / "LICENSE-MIT").read_text().strip(), count=1)
    if "BSL-1.0" in offered:
        return "The Boost Software License 1.0 asks for no notice with compiled code. Its text: https://www.boost.org/LICENSE_1_0.txt"
    sys.exit(f"{package['name']} has no licence file, and there is no standard text for {package['license']}")


def main(target: str, notices: list[Path]) -> None:
    users: dict[str, list[str]] = {}
    for package in linked_packages(target):
        texts = own_texts(package)
        has_one_at_root = any(LICENSE_NAME.search(path.name) for path in Path(package["manifest_path"]).parent.iterdir())
        for text in texts if has_one_at_root else [standard_text(package), *texts]:
            users.setdefault(text, []).append(f"{package['name']} {package['version']} ({package['license']})")
    for notice in notices:
        users[notice.read_text().strip()] = [notice.parent.name]
    print("What texsprite's libraries and its tool contain of other projects, and on which terms. The source of each crate")
    print("is on crates.io. RUST-LICENSES.html has the terms of Rust's standard library.")
    for text, names in users.items():
        print("", RULE, *dict.fromkeys(names), RULE, "", text, sep="\n")


main(sys.argv[1], [Path(name) for name in sys.argv[2:]])

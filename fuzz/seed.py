"""Fills a corpus for files.rs: seed.py CORPUS FOLDER..., from the small files in the folders."""

import sys
import zlib
from pathlib import Path

KINDS: dict[str, int] = {
    ".obj": 0, ".ply": 1, ".stl": 2, ".gltf": 3, ".glb": 3, ".json": 4, ".paint": 5, ".patches": 6, ".mtl": 7,
    ".sprites": 9,
} | dict.fromkeys(".png .jpg .webp .tga .bmp .tiff .exr .hdr .dds .ktx2".split(), 8)
# By kind, and by the version that follows a packed file's eight bytes of signature.
HEADER_BYTES: dict[int, dict[int, int]] = {5: {1: 48, 2: 52}, 6: {1: 36}, 9: {1: 32}}


def main(corpus: Path, folders: list[Path]) -> None:
    corpus.mkdir(parents=True, exist_ok=True)
    for path in (path for folder in folders for path in folder.rglob("*")):
        kind = KINDS.get(path.suffix.lower())
        if kind is not None and path.stat().st_size < 16_000:
            data = path.read_bytes()
            if kind in HEADER_BYTES:
                header = HEADER_BYTES[kind][data[8]]
                data = data[:header] + zlib.decompress(data[header:-4], wbits=-15)
            (corpus / f"seed-{zlib.crc32(data):08x}").write_bytes(bytes([kind]) + data)


if __name__ == "__main__":
    main(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])

"""A file's digest, by which a later run knows that its content has not changed."""

from pathlib import Path

import xxhash

_CHUNK_BYTES = 1 << 20


def file_digest(path: Path) -> str:
    digest = xxhash.xxh3_128()
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            digest.update(chunk)
    return digest.hexdigest()

"""A user's file, read into memory, whether it came from a path, standard input or an upload."""

import io
import sys
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import BinaryIO

from chartdb import limits
from chartdb.errors import ChartdbError


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes

    @property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()


def read_source(path: Path) -> Source:
    """The file at `path`, or standard input for `-`."""
    if str(path) == "-":
        return _read("standard input", sys.stdin.buffer)
    try:
        limits.FILE_BYTES.check(path.stat().st_size, str(path))
        with path.open("rb") as file:
            return _read(str(path), file)
    except OSError as error:
        raise ChartdbError(f"{path} cannot be read: {error.strerror}.") from error


def _read(name: str, stream: BinaryIO) -> Source:
    """In blocks, since a pipe does not tell its size and may never end."""
    content = io.BytesIO()
    while block := stream.read(2**20):
        content.write(block)
        limits.FILE_BYTES.check(content.tell(), name)
    return Source(name, content.getvalue())

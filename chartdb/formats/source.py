"""A user's file, read into memory, whether it came from a path, standard input or an upload."""

import sys
from dataclasses import dataclass
from pathlib import Path, PurePath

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
        return Source("standard input", sys.stdin.buffer.read())
    try:
        return Source(str(path), path.read_bytes())
    except OSError as error:
        raise ChartdbError(f"{path} cannot be read: {error.strerror}.") from error

"""A file that appears under its name only when it is whole and on the disk."""

import glob
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import IO

from chartdb.errors import ChartdbError

_ABANDONED_S = 60


@contextmanager
def drafted_unnamed(path: Path) -> Iterator[IO[bytes]]:
    """For long work. The file has no name until it is whole, so a kill leaves nothing."""
    try:
        with tempfile.TemporaryFile(dir=path.resolve().parent) as file:
            yield file
            file.seek(0)
            with drafted(path) as draft, draft.open("wb") as copy:
                shutil.copyfileobj(file, copy)
    except OSError as error:
        raise ChartdbError(f"{path} cannot be written: {error.strerror}.") from error


def free_name(folder: Path, stem: str, suffix: str) -> Path:
    names = (f"{stem}{f'-{n}' if n > 1 else ''}{suffix}" for n in count(1))
    return next(path for path in map(folder.joinpath, names) if not path.exists())


@contextmanager
def drafted(path: Path) -> Iterator[Path]:
    """An empty file to fill. Only its owner may read it, since an office holds its users' password hashes."""
    try:
        target = path.resolve()
        if target.exists() and not target.is_file():
            raise ChartdbError(f"{path} is not a plain file; name one.")
        # What a process that was killed left behind.
        for part in target.parent.glob(f".{glob.escape(target.name[:50])}.*.part"):
            with suppress(OSError):
                if time.time() - part.stat().st_mtime > _ABANDONED_S:
                    part.unlink()
        handle, name = tempfile.mkstemp(".part", f".{target.name[:50]}.", target.parent)
        try:
            yield Path(name)
            os.fsync(handle)
        except BaseException:
            Path(name).unlink(missing_ok=True)
            raise
        finally:
            os.close(handle)
        Path(name).replace(target)
    except OSError as error:
        raise ChartdbError(f"{path} cannot be written: {error.strerror}.") from error
    # Not every system can flush a folder.
    with suppress(OSError):
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)

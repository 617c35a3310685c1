"""A file that appears under its name only when it is whole and on the disk."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from chartdb.errors import ChartdbError


@contextmanager
def drafted(path: Path) -> Iterator[Path]:
    """An empty file to fill. Only its owner may read it, since an office holds its users' password hashes."""
    try:
        target = path.resolve()
        if target.exists() and not target.is_file():
            raise ChartdbError(f"{path} is not a plain file; name one.")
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

"""Opening a zip whose parts may unpack to far more than its size."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import BadZipFile, ZipFile

from chartdb import limits
from chartdb.errors import ChartdbError
from chartdb.formats.source import Source


@contextmanager
def unpacked(source: Source) -> Iterator[ZipFile]:
    """Python stops reading a part at the size that it declares, so the declared sizes can be trusted."""
    try:
        with ZipFile(io.BytesIO(source.content)) as archive:
            limits.DOCUMENT_BYTES.check(sum(member.file_size for member in archive.infolist()), source.name)
            yield archive
    except (BadZipFile, KeyError, EOFError, RuntimeError, zlib.error) as error:
        raise damaged(source, error) from error


def damaged(source: Source, cause: object) -> ChartdbError:
    return ChartdbError(
        f"{source.name} cannot be read as {source.identity}: it is damaged or locked ({cause})."
    )

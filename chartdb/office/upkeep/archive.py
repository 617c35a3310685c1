"""The backup file: a zip with a manifest, and each table as lines of JSON."""

import base64
import hashlib
import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from lzma import LZMAError
from pathlib import Path
from typing import Any, BinaryIO, Literal
from zipfile import BadZipFile, ZipFile

from pydantic import BaseModel, Field
from sqlalchemy import Date, DateTime, LargeBinary

from chartdb import limits
from chartdb.db.base import SCHEMA_REVISION
from chartdb.errors import ChartdbError
from chartdb.formats.kinds import Kind, identify

_MANIFEST = "manifest.json"
_LARGEST_MANIFEST, _LONGEST_ROW = 1 << 20, 1 << 29
_DECODERS: dict[type, Callable[[str], Any]] = {
    LargeBinary: base64.b64decode,
    DateTime: datetime.fromisoformat,
    Date: date.fromisoformat,
}
# All the ways in which zipfile and json fail on a file that is not what it should be.
_DAMAGE = (
    BadZipFile,
    zlib.error,
    LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    KeyError,
    TypeError,
    ValueError,
)


class Member(BaseModel):
    columns: list[str]
    rows: int
    sha256: str


class Manifest(BaseModel):
    """`made_at` is in UTC."""

    format: Literal["chartdb backup"]
    schema_revision: str = Field(pattern=r"^[0-9]{4}$")
    made_at: datetime
    tables: dict[str, Member] = {}

    @property
    def rows(self) -> int:
        return sum(member.rows for member in self.tables.values())


class DamagedBackupError(ChartdbError):
    def __init__(self, cause: object) -> None:
        super().__init__(f"The backup is damaged ({cause}). Nothing was restored; use another backup.")


def write_table(archive: ZipFile, name: str, columns: list[str], rows: Iterable[Sequence[Any]]) -> Member:
    digest, count = hashlib.sha256(), 0
    with archive.open(f"{name}.jsonl", "w", force_zip64=True) as file:
        for row in rows:
            line = f"{json.dumps(list(row), ensure_ascii=False, default=_as_text)}\n".encode()
            file.write(line)
            digest.update(line)
            count += 1
    return Member(columns=columns, rows=count, sha256=digest.hexdigest())


def write_manifest(archive: ZipFile, manifest: Manifest) -> None:
    archive.writestr(_MANIFEST, manifest.model_dump_json(indent=1))


def is_backup(path: Path) -> bool:
    try:
        with ZipFile(path) as archive, archive.open(_MANIFEST) as member:
            return bool(json.loads(member.read(_LARGEST_MANIFEST))["format"] == "chartdb backup")
    except _DAMAGE:
        return False


@contextmanager
def opened(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """A backup that this release can load, with every table proved against the manifest."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise ChartdbError(f"{path} cannot be read: {error.strerror}.") from error
    with file:
        try:
            archive = ZipFile(file)
            with archive.open(_MANIFEST) as member:
                manifest = Manifest.model_validate_json(member.read(_LARGEST_MANIFEST))
        except _DAMAGE as error:
            raise _no_backup(path, file) from error
        if manifest.schema_revision > SCHEMA_REVISION:
            raise ChartdbError(
                f"{path} was written by a newer release of chartdb (format {manifest.schema_revision}; this "
                f"one reads up to {SCHEMA_REVISION}). Install that release."
            )
        if not int(manifest.schema_revision):
            raise DamagedBackupError("it names no format")
        for name, listed in manifest.tables.items():
            _prove(archive, name, listed)
        yield archive, manifest


def read_table(archive: ZipFile, name: str, types: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """`types` has each column's type, in the manifest's order."""
    decoders = {
        column: decode
        for column in types
        for kind, decode in _DECODERS.items()
        if isinstance(types[column], kind)
    }
    with _reading(name):
        for line in _lines(archive, name):
            row = dict(zip(types, json.loads(line), strict=True))
            yield row | {key: decode(row[key]) for key, decode in decoders.items() if row[key] is not None}


def _prove(archive: ZipFile, name: str, listed: Member) -> None:
    digest, count = hashlib.sha256(), 0
    with _reading(name):
        for line in _lines(archive, name):
            digest.update(line)
            count += 1
    if (count, digest.hexdigest()) != (listed.rows, listed.sha256):
        raise DamagedBackupError(f"table {name} is not as its manifest says")


def _lines(archive: ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(f"{name}.jsonl") as file:
        yield from iter(lambda: file.readline(_LONGEST_ROW), b"")


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise DamagedBackupError(f"table {name} cannot be read") from error


def _as_text(value: date | bytes) -> str:
    return value.isoformat() if isinstance(value, date) else base64.b64encode(value).decode()


def _no_backup(path: Path, file: BinaryIO) -> ChartdbError:
    file.seek(0)
    content = file.read(limits.FILE_BYTES.most)
    identity = identify(content, ".zip")
    if identity.kind is Kind.DATABASE:
        return ChartdbError(
            f"{path} is a database, not a backup. Use it with --db, or make a backup of it: "
            f"chartdb backup --db {path} --out FILE"
        )
    may_be_one = identity.kind in (Kind.BACKUP, Kind.ZIP, Kind.UNKNOWN)
    cause = ", or is damaged" if may_be_one else f": it is {identity}"
    return ChartdbError(f"{path} is not a chartdb backup{cause}. Give a file that `chartdb backup` wrote.")

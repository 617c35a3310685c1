"""The one door for a user's file, whether it came from a path, standard input or an upload."""

import io
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath
from typing import BinaryIO

from chartdb import limits
from chartdb.errors import ChartdbError, Place, Problem
from chartdb.formats.decoding import believable_encoding, decode
from chartdb.formats.kinds import Identity, Kind, identify, listed

TABLES = (Kind.TABLE, Kind.WORKBOOK)

_ADVICE = {
    Kind.ZIP: "Unpack it, and give the files in it.",
    Kind.COMPRESSED: "Unpack it, and give the files in it.",
    Kind.OTHER_SPREADSHEET: "Open it in a spreadsheet and save it as .xlsx.",
    Kind.DATABASE: "An office's database is named with --db.",
    Kind.BACKUP: "Load it with `chartdb restore`.",
    Kind.UNKNOWN: "If it is text, name its encoding with --encoding.",
}


class WrongKindError(ChartdbError):
    """The file is of a kind that is not read for this purpose."""


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes
    _texts: dict[str | None, str] = field(default_factory=dict, init=False, repr=False, compare=False)
    doubts: list[Problem] = field(default_factory=list, init=False, repr=False, compare=False)
    """What was guessed in reading it, for whoever reads it to tell."""

    @classmethod
    def typed(cls, name: str, text: str) -> "Source":
        """With its mark, nothing is left to guess about the encoding."""
        return cls(name, text.encode("utf-8-sig", "replace"))

    @property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()

    @cached_property
    def identity(self) -> Identity:
        return identify(self.content, self.suffix)

    @property
    def kind(self) -> Kind:
        return self.identity.kind

    @property
    def declared_encoding(self) -> str | None:
        """What XML or a web page says of itself. A page that was saved again as UTF-8 often still says it."""
        found = re.search(
            rb"""(?i)<(?:\?xml|meta)[^>]*(?:encoding|charset)=["']?([\w-]+)""", self.content[:4000]
        )
        return believable_encoding(found[1].decode(), self.content) if found else None

    def text(self, encoding: str | None = None) -> str:
        if encoding not in self._texts:
            self._texts[encoding], guess = decode(self.name, self.content, encoding)
            if guess:
                example = re.search(r'[^\s,;"]{0,12}[^\x00-\x7f][^\n\r\t,;"]{0,12}', self._texts[encoding])
                message = (
                    f"The encoding was guessed to be {guess}, which gives {example and example[0]!r}. "
                    "If that is garbled, name another with --encoding."
                )
                self.doubts.append(Problem(Place(self.name), message, severity="warning"))
        return self._texts[encoding]

    def admit(self, kinds: Sequence[Kind], what: str, encoding: str | None = None) -> Kind:
        """The file's kind, which must be one of those from which `what` is read."""
        kind = Kind.TEXT if self.kind is Kind.UNKNOWN and encoding else self.kind
        # A table with one column, or under a title, is known only by its headings.
        if kind is Kind.TEXT and kind not in kinds and Kind.TABLE in kinds:
            return Kind.TABLE
        if kind not in kinds:
            refusal = f"{self.name} is {self.identity}, but {what} can only be read from {listed(kinds)}."
            raise WrongKindError(f"{refusal} {_ADVICE.get(kind, '')}".strip())
        return kind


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

"""The records of an ISO 8211 file whose fields are in characters, as those of CATALOG.031 are."""

import re
from collections.abc import Iterator

_LEADER = 24
_END_OF_FIELD, _END_OF_UNIT = b"\x1e", b"\x1f"
_FORMAT = re.compile(r"(\d{0,2})[AIR](?:\((\d+)\))?")


def subfields(content: bytes, tag: str) -> Iterator[dict[str, bytes]]:
    """Each field of this tag, by the names that the first record gives. Damage raises ValueError."""
    records = _records(content)
    _, labels, formats = dict(next(records, [])).get(tag, b"").decode("ascii").split("\x1f")[:3]
    names, widths = labels.split("!"), _widths(formats)
    for record in records:
        for rest in (field for name, field in record if name == tag):
            values = {}
            for name, width in zip(names, widths, strict=True):
                if width:
                    values[name], rest = rest[:width], rest[width:]
                else:
                    values[name], _, rest = rest.partition(_END_OF_UNIT)
            yield values


def _widths(formats: str) -> list[int]:
    """0 for a subfield that runs to its terminator."""
    widths = []
    for each in formats[1:-1].split(","):
        if not (found := _FORMAT.fullmatch(each.strip())):
            raise ValueError(f"its format {each} is not one of characters")
        widths += [int(found[2] or 0)] * int(found[1] or 1)
    return widths


def _records(content: bytes) -> Iterator[list[tuple[str, bytes]]]:
    start, end = 0, len(content.rstrip(b"\r\n\x1a\0 "))
    while start < end:
        leader = content[start : start + _LEADER]
        if not re.fullmatch(rb"\d{5}.{7}\d{5}.{3}[1-9]{2}.[1-9]", leader, re.DOTALL):
            raise ValueError(f"no record starts at byte {start:,}")
        length, area = int(leader[:5]), int(leader[12:17])
        record = content[start : start + length]
        if not _LEADER < area <= length == len(record) or not record.endswith(_END_OF_FIELD):
            raise ValueError(f"the record at byte {start:,} is cut short")
        of_size, of_place, of_tag = (int(chr(leader[at])) for at in (20, 21, 23))
        entry = rb"(.{%d})(\d{%d})(\d{%d})" % (of_tag, of_size, of_place)
        yield [
            (tag.decode("ascii"), record[area + int(place) :][: int(size)].removesuffix(_END_OF_FIELD))
            for tag, size, place in re.findall(entry, record[_LEADER : area - 1])
        ]
        start += length

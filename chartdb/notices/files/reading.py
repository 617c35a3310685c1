"""The notices of any file: one notice or a whole bulletin, in whatever form its office publishes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from chartdb import limits
from chartdb.errors import ChartdbError, NotFoundError, UsageError
from chartdb.formats.documents import DOCUMENTS, read_document
from chartdb.formats.geojson import features_of, read_json
from chartdb.formats.kinds import Kind
from chartdb.formats.source import TABLES, Source
from chartdb.notices.content import Content, Unread, joined
from chartdb.notices.files.context import Reading
from chartdb.notices.files.detection import is_table
from chartdb.notices.files.rows import TABLE, notices_in_features, notices_in_tables
from chartdb.notices.files.splitting import Piece, Split, split_bulletin
from chartdb.notices.reader import datum_stated_in
from chartdb.text import counted, squash

_XML = (Kind.NGA_XML, Kind.S124, Kind.GPX, Kind.KML)
_KINDS = (Kind.TEXT, *DOCUMENTS, Kind.EMAIL, *TABLES, Kind.GEOJSON, *_XML)
_DEEPEST_ATTACHMENT = 5


def read_notices(sources: Sequence[Source], reading: Reading) -> list[Content]:
    """Each notice has an id of its own, even where two files give the same."""
    found = []
    for source in sources:
        notices = _read(source, reading)
        reading.warnings.extend(doubt for doubt in source.doubts if doubt not in reading.warnings)
        if reading.whole and len(notices) > 1:
            notices = [joined(PurePath(source.name).stem, notices)]
        found += [(source.name, notice) for notice in notices]
    counts = Counter(notice.id for _, notice in found)
    taken: Counter[str] = Counter()
    for name, notice in found:
        if counts[notice.id] > 1:
            taken[id := f"{notice.id} ({name})"] += 1
            notice.id = id + f" {taken[id]}" * (taken[id] > 1)
    return [notice for _, notice in found]


def one_notice(notices: Sequence[Content], wanted: str | None, advice: str) -> Content:
    """The only one, or that which `wanted` names by its id, with or without its series, mark and year."""
    ids = ", ".join(notice.id for notice in notices[:40]) + ", ..." * (len(notices) > 40)
    if wanted is None:
        if len(notices) > 1:
            raise ChartdbError(f"This holds {len(notices)} notices: {ids}. {advice}")
        return notices[0]
    figures = re.findall("[0-9]+", wanted)
    numbered = [(notice, re.findall("[0-9]+", notice.number)) for notice in notices if notice.number]
    for chosen in (
        [notice for notice in notices if squash(wanted) == squash(notice.id)],
        [notice for notice, its in numbered if figures and figures in (its, its[:1])],
        [notice for notice, its in numbered if its == figures[:1]],
    ):
        if len(chosen) == 1:
            return chosen[0]
    raise NotFoundError(f"{wanted} is not one of its notices: {ids}.")


def _read(source: Source, reading: Reading, depth: int = 0) -> list[Content]:
    encoding, stem = reading.options.encoding, PurePath(source.name).stem
    if source.kind is Kind.XML:
        return [_unknown_xml(source, reading)]
    kind = source.admit(_KINDS, "notices", encoding)
    if kind is Kind.EMAIL:
        return _mail(source, reading, depth)
    if kind in DOCUMENTS:
        document = read_document(source, encoding)
        notices = _bulletin(source.name, document.text, reading)
        if document.pictured:
            pages = ", ".join(map(str, document.pictured))
            reading.warn(source.name, f"Large pictures were not read, on page {pages}.")
        scans = [Unread("", "the page is a scan, with no text", f"page {page}") for page in document.scans]
        return notices + [Content(f"{stem}, scanned pages", unread=scans)] * bool(scans)
    if kind in _XML:
        return _xml(source, reading)
    if kind is Kind.GEOJSON:
        return notices_in_features(source, features_of(read_json(source, encoding), source.name), reading)
    if kind is Kind.WORKBOOK or is_table(source, TABLE, reading.options):
        return notices_in_tables(source, reading)
    return _bulletin(source.name, source.text(encoding), reading)


def _bulletin(name: str, text: str, reading: Reading) -> list[Content]:
    if not text.strip():
        raise ChartdbError(f"{name} is empty.")
    stem = PurePath(name).stem
    split = Split([Piece(None, text)], []) if reading.whole else split_bulletin(text)
    for warning in split.warnings:
        reading.warn(name, warning)
    if len(split.pieces) == 1:
        return [reading.notice(text, stem)]
    notices, previous = [], None
    preface = split.pieces[0]
    datum = None if preface.number else datum_stated_in(preface.text)
    for number, part in split.pieces:
        notice = reading.notice(part, number or (f"after {previous}" if previous else "preface"), number)
        if datum and notice.shapes and not (notice.datum or any(shape.datum for shape in notice.shapes)):
            notice.datum = datum
            notice.remarks += [f"The bulletin's preface says that positions are on {datum}."] * (
                datum != "WGS84"
            )
        if not number:
            notice.remarks.append("This text has positions, and belongs to no numbered notice.")
        notices += [notice] * bool(number or notice.shapes or notice.unread)
        previous = number or previous
    count = sum(bool(piece.number) for piece in split.pieces)
    besides = f", and {counted(len(notices) - count, 'other text')} with positions" * (len(notices) > count)
    reading.notes.append(f"{name}: {counted(count, 'notice')} found{besides}.")
    return notices


def _xml(source: Source, reading: Reading) -> list[Content]:
    from chartdb.formats.geometries import gpx_features, kml_features
    from chartdb.formats.xml import named, read_xml
    from chartdb.notices.files.services import nga_warnings, s124_warnings

    root = read_xml(source, reading.options.encoding)
    if source.kind in (Kind.KML, Kind.GPX):
        features = list((kml_features if source.kind is Kind.KML else gpx_features)(root))
        notices = notices_in_features(source, features, reading)
        for element in named(root, "NetworkLink", "GroundOverlay"):
            notices[0].unread.append(
                Unread("", "a link or an overlay is not read", element.tag.rpartition("}")[2])
            )
        return notices
    stem = PurePath(source.name).stem
    notices = list(
        nga_warnings(root, reading) if source.kind is Kind.NGA_XML else s124_warnings(root, stem, reading)
    )
    if not notices:
        raise ChartdbError(f"{source.name} holds no warnings.")
    reading.notes += [f"{source.name}: {counted(len(notices), 'notice')} found."] * (len(notices) > 1)
    return notices


def _unknown_xml(source: Source, reading: Reading) -> Content:
    """What can be found in it is searched, but nothing can vouch that this is all."""
    text = source.text(reading.options.encoding or source.declared_encoding)
    if len(text) > limits.NOTICE_LENGTH.most:
        source.admit(_KINDS, "notices")
    notice = reading.notice(text, PurePath(source.name).stem)
    reason = f"the file is {source.identity}, a kind that is not known, so positions and shapes may be missed"
    return replace(notice, unread=[Unread("", reason, source.name), *notice.unread])


def _mail(source: Source, reading: Reading, depth: int) -> list[Content]:
    from chartdb.formats.documents.mail import read_mail

    text, attachments = read_mail(source)
    own = _bulletin(source.name, text, reading) if text or not attachments else []
    attached = []
    for attachment in attachments:
        try:
            if depth >= _DEEPEST_ATTACHMENT:
                raise ChartdbError("It lies too deep within other messages.")
            attached += _read(attachment, reading, depth + 1)
        except UsageError:
            raise
        except ChartdbError as error:
            attached.append(
                Content(attachment.name, unread=[Unread("", str(error), f"attached to {source.name}")])
            )
    # A covering letter is no notice.
    return [
        notice for notice in own if notice.shapes or notice.unread or notice.number or not attached
    ] + attached

"""The one way out: a report in the format asked for, and a file that is replaced only when complete."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal, get_args

from chartdb.errors import ChartdbError, UsageError
from chartdb.rendering.language import Phrase
from chartdb.rendering.plain import as_csv, as_json, as_table
from chartdb.rendering.report import Report, Section, in_language

Format = Literal["table", "json", "csv", "geojson", "xlsx", "html", "pdf", "dat", "gpkg", "s128"]

_SUFFIXES = {"": "table", ".txt": "table", ".htm": "html", ".gml": "s128"} | {
    f".{name}": name for name in get_args(Format)
}
_FOR_EVERY_REPORT = ("table", "json", "csv", "xlsx", "html", "pdf")


def format_for(path: Path | None, format: str | None = None) -> str:
    """The format that is asked for, else the one that the file's name implies."""
    suffix = path.suffix if path else ""
    if not (format := format or _SUFFIXES.get(suffix.lower())):
        raise UsageError(f"{suffix} is no format that chartdb writes; add --format.")
    return format


def check_target(path: Path, database: Path | None) -> None:
    if not path.absolute().parent.is_dir():
        raise UsageError(f"{path} cannot be written: its folder does not exist.")
    if database and database.resolve() == path.resolve():
        raise UsageError(f"--out names the database, {path}; give another file.")
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                start = file.read(72)
                file.seek(max(0, path.stat().st_size - 300))
                if start.startswith(b"PK") and b".jsonl" in start and b"manifest.json" in file.read():
                    raise UsageError(f"{path} is a backup, so it is not replaced. Give --out another file.")
            if start.startswith(b"SQLite format 3") and not start.endswith(b"GPKG"):
                raise UsageError(f"{path} is a database, so it is not replaced. Give --out another file.")


def render(report: Report, format: str) -> str | bytes:
    """For people, in the language that `speaking` has chosen. JSON and CSV are always in English."""
    if format in report.own:
        return report.own[format]()
    match format:
        case "table":
            return as_table(report)
        case "json":
            return as_json(report.data())
        case "csv":
            return as_csv(_as_plain_text(report.flat or report.sections[0]))
        case "xlsx":
            from chartdb.rendering.workbook import as_workbook

            return as_workbook(report)
        case "html":
            from chartdb.rendering.pages import render_page

            return render_page("report.html", report=in_language(report))
        case "pdf":
            from chartdb.rendering.pdf import as_pdf

            return as_pdf(report)
    formats = dict.fromkeys((*_FOR_EVERY_REPORT, *report.own))
    raise UsageError(f"This report has no {format} form; use {', '.join(formats)}.")


def _as_plain_text(section: Section) -> Section:
    """A phrase may start with a user's words, which need the same guard as any text."""
    rows = ([str(cell) if isinstance(cell, Phrase) else cell for cell in row] for row in section.rows)
    return replace(section, rows=rows)


def file_content(report: Report, format: str) -> bytes:
    content = render(report, format)
    if isinstance(content, bytes):
        return content
    # Without the mark, Excel reads a CSV file in the local code page.
    return content.encode("utf-8-sig" if format == "csv" else "utf-8", "replace")


def replace_file(path: Path, content: bytes | Iterable[bytes]) -> None:
    def write(to: Path) -> None:
        with to.open("wb") as file:
            file.writelines([content] if isinstance(content, bytes) else content)

    try:
        if path.exists() and not path.is_file():
            write(path)
            return
        target = path.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            write(draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ChartdbError(f"{path} cannot be written: {error.strerror}.") from error

"""Reports as PDF, set by Typst from the templates in reports/."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import resources
from io import BytesIO
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, cast

import typst

from chartdb.errors import ChartdbError
from chartdb.rendering.columns import fitted, natural_width, spans_of
from chartdb.rendering.language import language
from chartdb.rendering.report import Report, Section, in_language, is_number, shown
from chartdb.rendering.templates import template_folders

# The points between the margins of A4 in layout.typ.
PORTRAIT, LANDSCAPE = 493, 740
# Typst holds all that it sets in memory, at about 7 kB for a cell.
_CELLS_IN_A_PART = 12_000
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def render_pdf(
    template: str, data: Mapping[str, Any], files: Mapping[str, str | bytes] | None = None
) -> bytes:
    """The template reads `data` from data.json, and `files`, such as SVG drawings, by their names."""
    texts = {**(files or {}), "data.json": json.dumps(_printable({**data, "lang": language()}))}
    sources = {name: text.encode() if isinstance(text, str) else text for name, text in texts.items()}
    for folder in reversed(template_folders()):
        sources |= {file.name: file.read_bytes() for file in folder.glob("*.typ")}
    sources["main.typ"] = sources[template]
    try:
        # Tags swell a long table. With no date in it, the same data gives the same bytes.
        return typeset(sources, pdf_tags=False)
    except typst.TypstError as error:
        raise ChartdbError(f"The template {template} cannot be set: {error.diagnostic}") from error


def typeset(sources: Mapping[str, bytes], **options: Any) -> bytes:
    """Set main.typ. Typst takes only text from memory, so pictures go through a folder."""
    made: Any
    if all(name.endswith((".typ", ".json", ".svg")) for name in sources):
        made = typst.compile(dict(sources), font_paths=_fonts(), **options)  # type: ignore[call-overload]
    else:
        with TemporaryDirectory() as folder:
            for name, content in sources.items():
                Path(folder, name).write_bytes(content)
            made = typst.compile(Path(folder, "main.typ"), font_paths=_fonts(), **options)
    return cast(bytes, made)


def as_pdf(
    report: Report,
    template: str = "report.typ",
    upright: bool = False,
    files: Mapping[str, bytes] | None = None,
    **more: Any,
) -> bytes:
    """`more` is further data for a template of the report's own. An `upright` page is never turned."""
    report = in_language(report)
    tables = [Table(section) for section in report.sections]
    # Wrapping a few cells reads better than turning the page.
    landscape = not upright and any(natural_width(table.spans) > PORTRAIT * 1.25 for table in tables)
    figures = {f"figure-{at}.svg": s.figure for at, s in enumerate(report.sections) if s.figure}
    sections = [
        table.as_data(LANDSCAPE if landscape else PORTRAIT) | {"figure": name if name in figures else None}
        for at, table in enumerate(tables)
        for name in [f"figure-{at}.svg"]
    ]
    front = {"title": report.title, "office": report.office, "notes": report.notes, "landscape": landscape}
    runs = _runs(sections) if template == "report.typ" else [sections]
    return in_parts(
        template, front | more, (({"sections": run}, {**figures, **(files or {})}) for run in runs)
    )


def in_parts(
    template: str,
    common: Mapping[str, Any],
    parts: Iterable[tuple[Mapping[str, Any], Mapping[str, str | bytes]]],
) -> bytes:
    """Each part has its own data and files. Where there are several, each is told its `first_page`."""
    start = list(islice(parts := iter(parts), 2))
    if len(start) == 1:
        return render_pdf(template, {**common, **start[0][0]}, start[0][1])
    from pypdf import PdfReader, PdfWriter

    writer = PdfWriter()
    for data, files in chain(start, parts):
        part = render_pdf(template, {**common, **data, "first_page": len(writer.pages) + 1}, files)
        writer.append(reader := PdfReader(BytesIO(part)))
        writer.reset_translation(reader)
        # Typst forgets what it has laid out only after ten further documents.
        for _ in range(11):
            typeset({"main.typ": b""})
    writer.add_metadata({"/Title": shown(common["title"]), "/Author": shown(common["office"])})
    writer.write(pdf := BytesIO())
    return pdf.getvalue()


def _runs(sections: Iterable[dict[str, Any]]) -> Iterator[list[dict[str, Any]]]:
    """The sections in runs of a bounded size. A long table goes on with no new title."""
    run: list[dict[str, Any]] = []
    cells = 0
    for section in sections:
        step = _CELLS_IN_A_PART // (len(section["headings"]) or 1)
        for start in range(0, len(section["rows"]) or 1, step):
            rows = section["rows"][start : start + step]
            if (
                cells > _CELLS_IN_A_PART / 2
                and cells + len(rows) * len(section["headings"]) > _CELLS_IN_A_PART
            ):
                yield run
                run, cells = [], 0
            run.append(section | {"rows": rows} | ({"title": "", "figure": None} if start else {}))
            cells += len(rows) * len(section["headings"])
    yield run


class Table:
    """A section as layout.typ takes it, without the columns that are empty throughout."""

    def __init__(self, section: Section) -> None:
        self.section = section
        self.columns = [
            (heading, texts, all(is_number(cell) for cell in cells if cell is not None))
            for heading, cells in zip(section.headings, zip(*section.rows, strict=True), strict=False)
            if any(texts := [shown(cell) for cell in cells])
        ]
        self.spans = [spans_of(heading, texts) for heading, texts, _ in self.columns]

    def as_data(self, width: float) -> dict[str, Any]:
        size, widths = fitted(self.spans, width)
        return {
            "title": self.section.title,
            "empty": self.section.empty,
            "headings": [heading for heading, _, _ in self.columns],
            "rows": list(zip(*(texts for _, texts, _ in self.columns), strict=True)),
            "numeric": [numeric for _, _, numeric in self.columns],
            "size": size,
            "widths": widths,
        }


def _printable(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _printable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(each) for each in value]
    if isinstance(value, int | float | None):
        return value
    return _UNPRINTABLE.sub(" ", shown(value).replace("\r\n", "\n"))


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(
        include_system_fonts=False, font_paths=[str(resources.files("noto_cjk_sans_jp_regular"))]
    )

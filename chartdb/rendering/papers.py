"""Papers that are handed over and signed: each starts a page, and keeps its empty columns to be written
in."""

from collections.abc import Sequence
from typing import NamedTuple

from chartdb.rendering.language import translate
from chartdb.rendering.report import Section, is_number, shown


class Paper(NamedTuple):
    title: str
    lines: Sequence[str]
    table: Section
    after: Sequence[str] = ()
    signatures: Sequence[str] = ()


def papers_as_pdf(office: str, papers: Sequence[Paper]) -> bytes:
    from chartdb.rendering.pdf import render_pdf

    def set_out(paper: Paper) -> dict[str, object]:
        rows = [list(row) for row in paper.table.rows]
        columns = list(zip(*rows, strict=True)) or [()] * len(paper.table.headings)
        return paper._asdict() | {
            "title": translate(paper.title),
            "signatures": list(map(translate, paper.signatures)),
            "table": {
                "headings": paper.table.in_language().headings,
                "rows": [list(map(shown, row)) for row in rows],
                "numeric": [any(map(is_number, column)) for column in columns],
                "longest": [max(map(len, map(shown, column)), default=0) for column in columns],
            },
        }

    sender = office or f"{translate('Sender')}: {'_' * 40}"
    return render_pdf("papers.typ", {"office": sender, "papers": list(map(set_out, papers))})

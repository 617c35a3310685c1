"""Telling a table of notices from a notice's text, which may itself hold a table of positions."""

from chartdb.formats.delimited import top_rows
from chartdb.formats.kinds import Kind
from chartdb.formats.source import Source
from chartdb.formats.tables import Layout, ReadOptions
from chartdb.notices.reader import read_text

_TOP_CHARACTERS = 100_000


def is_table(source: Source, layout: Layout, options: ReadOptions) -> bool:
    """A table with the wrong headings counts, so that it is refused and not searched as prose."""
    if source.suffix in (".csv", ".tsv") or options.mapping:
        return True
    top = source.text(options.encoding)[:_TOP_CHARACTERS]
    for rows in top_rows(top):
        for at, row in enumerate(rows):
            if len(row) > 1 and layout.is_met_by(fields := layout.locate(row, {})) and len(fields) > 1:
                # Lower down it may be a table within a notice, whose words say what the positions make.
                above = read_text("\n".join([*map(" ".join, rows[:at]), "0N 00E, 01N 01E"]))
                is_title = [mark.kind for mark in above.marks] == ["position"] * 2
                return at == 0 or (is_title and all(len(below) == len(row) for below in rows[at:]))
    return source.kind is Kind.TABLE and not read_text(top.strip().partition("\n")[0]).marks

"""A table's row as text."""

from collections.abc import Iterable


def row_text(cells: Iterable[str]) -> str:
    """Its further lines open with a tab, so that none can head a notice. A lone cell only frames its text."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    return "\t".join(filled).replace("\n", "\n\t") if len(filled) > 1 else "".join(filled)

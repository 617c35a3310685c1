"""A notice as text that reads back as the same shapes, for a form that holds only text."""

from chartdb.geo.positions import format_position
from chartdb.geo.shapes import Shape
from chartdb.notices.content import Content
from chartdb.notices.reader import read_text


def text_for(content: Content) -> str:
    """Its own text, with a line for each shape that came from elsewhere in its file."""
    read = read_text(content.text)
    preface = [f"Positions are referred to {content.datum} datum."] * bool(
        content.datum and content.datum != read.datum
    )
    in_text = {shape.positions for shape in read.shapes}
    more = [
        _sentence(each)
        for shape in content.shapes
        if shape.positions not in in_text and not any("gazetteer" in remark for remark in shape.remarks)
        for each in (shape, shape.wider)
        if each
    ]
    # What the file lost must not look sound once it is text.
    lost = [f"NOT READ: {each}" for each in content.unread if each.start is None and content.shapes]
    return "\n".join(filter(None, (*preface, content.text, *more, *lost)))


def _sentence(shape: Shape) -> str:
    words = {"point": "At", "circle": "", "line": "Trackline joining", "band": "trackline joining"}.get(
        shape.kind, "Area bounded by"
    )
    within = f"Within {shape.radius_m:.0f} metres of " * bool(shape.radius_m)
    positions = ", ".join(format_position(position, 4) for position in shape.positions)
    return f"{within}{words} {positions}{f' ({shape.datum} datum)' * bool(shape.datum)}.".replace("  ", " ")

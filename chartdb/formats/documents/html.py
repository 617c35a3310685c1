"""The text that a web page shows."""

import re
from typing import Any

import lxml.etree
import lxml.html

from chartdb.formats.documents.rows import row_text

_UNSEEN = {"head", "script", "style", "template", "del"}
_BLOCKS = {
    *(
        "address",
        "article",
        "aside",
        "blockquote",
        "caption",
        "dd",
        "div",
        "dl",
        "dt",
        "fieldset",
        "figure",
        "footer",
    ),
    *(
        "form",
        "h1",
        "h2",
        "h3",
        "h4",
        "h5",
        "h6",
        "header",
        "hr",
        "li",
        "main",
        "nav",
        "ol",
        "p",
        "pre",
        "section",
    ),
    *("summary", "table", "tbody", "tr", "ul"),
}
_EDGE = "\1"  # Where a block begins or ends. Several together make one line end.
_RAISED = {"o": "°", "O": "°", "0": "°"}


def html_text(page: str) -> str:
    # huge_tree lets the parser go deeper than 256 unclosed tags, past which it would drop the rest.
    parser = lxml.html.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True, huge_tree=True)
    root = lxml.etree.fromstring(page.encode(errors="replace"), parser)
    if root is None:
        return ""
    open_texts: list[list[str]] = [[]]
    preformatted = 0
    for event, element in lxml.etree.iterwalk(root, ("start", "end")):
        preformatted += (element.tag in ("pre", "textarea")) * (1 if event == "start" else -1)
        if event == "start":
            open_texts.append([_flowed(element.text, preformatted)])
        else:
            shown = _shown(element, open_texts.pop())
            open_texts[-1] += [shown, _flowed(element.tail, preformatted)]
    return _lines("".join(open_texts[0]))


def _flowed(text: str | None, preformatted: int) -> str:
    return (text or "") if preformatted else re.sub(r"[ \t\r\n\f]+", " ", text or "")


def _shown(element: Any, parts: list[str]) -> str:
    tag, text = element.tag, "".join(parts)
    if tag in _UNSEEN:
        return ""
    if tag == "br":
        return "\n"
    if tag == "sup" and (element.tail or "").lstrip()[:1].isdigit():
        return _RAISED.get(text, text)
    if tag == "tr":
        text = row_text(map(_lines, parts))
    if tag == "li" and element.getparent().tag == "ol":
        text = f"{_number_of(element)}. {text.lstrip(_EDGE + ' ')}"
    return f"{_EDGE}{text}{_EDGE}" if tag in _BLOCKS else text


def _number_of(item: Any) -> str:
    """An item's number is kept on it, so that a long list is not counted again for each."""
    previous = next(item.itersiblings("li", preceding=True), None)
    given = item.get("value") or (item.getparent().get("start", "1") if previous is None else "")
    number = (
        given if given.isdecimal() else str(int(previous.get("value")) + 1 if previous is not None else 1)
    )
    item.set("value", number[:9])
    return str(number)


def _lines(text: str) -> str:
    lines = (
        re.sub(rf"\n? *{_EDGE}[ {_EDGE}]*", "\n", re.sub(" {2,}", " ", text)).replace("\xa0", " ").split("\n")
    )
    return re.sub(r"\n{3,}", "\n\n", "\n".join(line.strip(" ") for line in lines)).strip()

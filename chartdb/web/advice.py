"""The use cases advise in the command line's terms. A page has fields and links for the same ends."""

import re

from chartdb.rendering.language import Message, Phrase, translate

_ON_A_PAGE = {
    r"; (?:see `chartdb [^`]+`|`chartdb [^`]+` (?:shows|lists) [^.]+)\.$": ".",
    r" from `chartdb notice list`": "",
    r"See `chartdb datum list`, or give": "Choose one from the desk's list, or give",
    r"missing: --accept-unread": "missing: tick the box under Verify",
    r"replaces it: --replaces \S+\.$": "replaces it.",
    r"run `chartdb stock recipient add`": "add it under Recipients",
    r"`chartdb chart restore` brings": "Restore, on its page, brings",
    r"run `chartdb chart restore`": "choose Restore on its page",
    r"`chartdb chart edit`": "Edit, on its page",
    r"`chartdb chart add-plan`": "Add a plan, on its page",
    r"record it with --reprint": "choose Record a reprint",
    r"give --map FIELD=COLUMN; to leave it out, --ignore COLUMN": "choose what it holds under Columns",
    r" Give --\w+, or --adopt\.": " Change it in the form, or take it from the text.",
    r"--encoding (cp\d+)": r"\1",
    r"\bgive --(?:map|ignore)(?: [^\s,.:\"]*(?:\"[^\"]*\")?)?": "say so under Columns",
    r"\b(?:with|like) --(?:map|ignore)(?: [^\s,.\"]*(?:\"[^\"]*\")?)?": "under Columns",
}
# For what is left, in either language: the page that has a command, and the field that is an option.
_PAGES = {
    "stock approv|stock audit": "Stock audit",
    "stock (?:order|recalls)": "Orders",
    "stock": "Stock",
    "notice": "Notices",
    "history|undo": "History",
    "list|chart|import|export|show": "Charts",
    "find": "Desk",
    "user": "Users",
    "": "Office",
}
_FIELDS = {
    "map": "Columns",
    "ignore": "Columns",
    "part": "Send what there is",
    "adopt": "Take from the text",
    "cancels": "Notices it cancels",
}
_COMMAND = re.compile(r"(?:[Rr]un )?`chartdb ([^`]*)`")
_OPTION = re.compile(r"(?<![\w-])--([a-z][a-z-]+)(?: (?:[A-Z]{3,}\S*|\w+=(?:\"[^\"]*\"|\w+))(?<![.,;]))?")


def for_a_page(message: str) -> str:
    message = reworded(message)
    if "`chartdb " in message or "--" in message:
        return _OPTION.sub(_as_field, _COMMAND.sub(_as_page, translate(message)))
    return message


def reworded(message: str) -> str:
    for advice, instead in _ON_A_PAGE.items():
        # A message with nothing to change stays the very same, since it may be a phrase.
        if re.search(advice, message):
            message = re.sub(advice, instead, message)
    return message if isinstance(message, Phrase) else Message(message)


def _as_page(command: re.Match[str]) -> str:
    page = next(name for words, name in _PAGES.items() if re.match(words, command[1]))
    return {"r": "use ", "R": "Use "}.get(command[0][0], "") + translate("the page {name}", name=Phrase(page))


def _as_field(option: re.Match[str]) -> str:
    return f"“{translate(_FIELDS.get(option[1]) or option[1].replace('-', ' ').capitalize())}”"

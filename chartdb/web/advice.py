"""The use cases advise in the command line's terms. A page has fields and links for the same ends."""

import re

from chartdb.rendering.language import Message, Phrase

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
    r"--map (\w+=COLUMN)": r"\1 under Column mapping",
    r"--encoding (cp\d+)": r"\1",
}


def for_a_page(message: str) -> str:
    for advice, instead in _ON_A_PAGE.items():
        # A message with nothing to change stays the very same, since it may be a phrase.
        if re.search(advice, message):
            message = re.sub(advice, instead, message)
    return message if isinstance(message, Phrase) else Message(message)

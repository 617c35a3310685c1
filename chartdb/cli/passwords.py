"""Keeping a database's password out of the messages about a mistyped command line, which quote its words."""

import re

from chartdb.errors import UsageError

_HOLDS_A_PASSWORD = re.compile(
    r"(?:^|=)(?:\w+(?:\+\w+)?:?/+|postgres\S*?:)[^\s/:]*:.*@|^\S*postgres\S*//.*:|(?:^|[?&\s])password=",
    re.IGNORECASE,
)


def with_password_in_place(words: list[str]) -> list[str]:
    """The words with `--db` as the first option, so that no other can take the URL for its own value."""
    if not any(map(_HOLDS_A_PASSWORD.search, words)):
        return words
    databases, others, remaining = [], [], iter(words)
    for word in remaining:
        if word == "--db" or word.startswith("--db="):
            databases.append(f"--db={next(remaining, '')}" if word == "--db" else word)
        elif _HOLDS_A_PASSWORD.search(word):
            raise UsageError("A database URL belongs after --db, in quotes, or in CHARTDB_URL.")
        else:
            others.append(word)
    first_option = next((at for at, word in enumerate(others) if word.startswith("-")), len(others))
    return others[:first_option] + databases + others[first_option:]

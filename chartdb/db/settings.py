"""What an office can set for itself."""

import re
from typing import NamedTuple

from sqlalchemy import text
from sqlalchemy.orm import Session

from chartdb.db.base import read_setting, write_setting
from chartdb.db.journal import note
from chartdb.errors import BadValueError, ChartdbError, NotFoundError


class Definition(NamedTuple):
    default: str
    meaning: str
    pattern: str = r"[^\x00-\x1f]{0,200}"


_PROSE = r"[^\x00-\x08\x0b\x0c\x0e-\x1f]{0,20000}"
_RATIO = r"[1-9]\d{0,3}(\.\d+)?"
SETTINGS = {
    "office-name": Definition("", "The office's name, as its reports print it"),
    "office-name-ja": Definition("", "The same in Japanese"),
    "preface": Definition("", "The catalogue's front matter; a line that starts with # is a heading", _PROSE),
    "preface-ja": Definition("", "The same in Japanese", _PROSE),
    "agents": Definition(
        "",
        "The codes of the recipients that the catalogue lists as agents, with commas",
        r"[^\x00-\x1f]{0,5000}",
    ),
    "second-person": Definition(
        "no", "yes: another person verifies a notice, and approves a write-off or a variance", "yes|no"
    ),
    "tier-likely": Definition("4", "A chart is likely up to this ratio to the largest scale", _RATIO),
    "tier-consider": Definition("16", "A chart is one to consider up to this ratio", _RATIO),
    "precedent-miles": Definition(
        "5", "How near an earlier notice must be to move a tier; 0 for never", r"\d{1,3}(\.\d+)?"
    ),
    "rose-tolerance": Definition(
        "0.5", "A compass rose is stale when it is more than this many degrees wrong", r"\d{1,2}(\.\d+)?"
    ),
    "currency": Definition("JPY", "The three-letter code of the currency that prices are in", "[A-Z]{3}"),
    "fiscal-year-start": Definition(
        "04-01",
        "The month and day on which the fiscal year starts, such as 04-01",
        r"(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])",
    ),
}


def setting(session: Session, name: str) -> str:
    value = stored_setting(session, name)
    if not (isinstance(value, str) and re.fullmatch(SETTINGS[name].pattern, value)):
        raise ChartdbError(
            f"The setting {name} is damaged: it holds {value!r:.60}. Set it again with `chartdb setting`."
        )
    return value


def stored_setting(session: Session, name: str) -> str:
    if name not in SETTINGS:
        raise NotFoundError(f"There is no setting {name}; choose from {', '.join(SETTINGS)}.")
    return read_setting(session, name) or SETTINGS[name].default


def change_setting(session: Session, name: str, value: str) -> None:
    before = stored_setting(session, name)
    if not re.fullmatch(SETTINGS[name].pattern, value):
        raise BadValueError(f"'{value[:60]}' is no value for {name} ({SETTINGS[name].meaning}).")
    if value != before:
        if (
            name == "currency"
            and re.fullmatch("[A-Z]{3}", str(before))
            and session.scalar(text("SELECT count(unit_price) FROM movement"))
        ):
            raise ChartdbError(f"The ledger holds amounts in {before}, so the currency cannot change.")
        is_sound = re.fullmatch(SETTINGS[name].pattern, str(before))
        if (
            name == "fiscal-year-start"
            and is_sound
            and session.scalar(text("SELECT count(*) FROM closed_year"))
        ):
            raise ChartdbError(
                f"A fiscal year that began on {before} is closed, so the year's start cannot change."
            )
        write_setting(session, name, value)
        note(session, f"setting {name}: '{before}' to '{value}'")

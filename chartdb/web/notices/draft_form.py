"""A draft as one form. The page carries what it showed, so that only what was typed over is saved."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any, cast, get_args

from sqlalchemy.orm import Session

from chartdb.errors import BadValueError
from chartdb.formats import values
from chartdb.notices.content import Content
from chartdb.notices.models import Kind, Notice, Relation
from chartdb.notices.reader import read_text
from chartdb.notices.register import workflow
from chartdb.notices.register.proposal import Proposed, content_of, instructions_of
from chartdb.notices.wording.instructions import VERBS, Instruction, shapes_named
from chartdb.office.notice_reading import reading_in
from chartdb.rendering.language import Phrase, translate
from chartdb.web.listing import typed_day
from chartdb.web.visit import Visit

Fields = Mapping[str, str]
LABELS = {
    "title": "Title",
    "text": "Text",
    "kind": "Kind",
    "datum": "Datum",
    "expires": "Expires",
    "follow_up": "Follow up on",
    "source": "Source",
    "region": "Region",
}
_SPARE_INSTRUCTIONS = 1


def fields_of(notice: Notice, charts: Sequence[Proposed] = ()) -> dict[str, str]:
    details = workflow.details_of(notice)
    own = (
        notice.title,
        notice.text,
        notice.kind,
        content_of(notice).datum,
        notice.expires_on,
        notice.follow_up_on,
        notice.source,
        notice.region,
    )
    fields = {
        name: str(value or "").strip().replace("\r\n", "\n").replace("\r", "\n")
        for name, value in zip(LABELS, own, strict=True)
    }
    fields |= {
        relation: ", ".join((details.references or {}).get(relation, ())) for relation in get_args(Relation)
    }
    rows = [
        (each.verb if each.basis != "guess" else "?", each.words, ", ".join(map(str, each.shapes)))
        for each in instructions_of(notice)
    ]
    for at, row in enumerate([*rows, *[("", "", "")] * _SPARE_INSTRUCTIONS]):
        fields |= {f"{name}:{at}": text for name, text in zip(("do", "what", "at"), row, strict=True)}
    for each in charts:
        fields |= {
            f"keep:{each.hit.name}": "yes" * each.included,
            f"wording:{each.hit.name}": each.wording or "",
        }
    return fields


def shown_in(visit: Visit) -> dict[str, str]:
    try:
        return {name: str(text) for name, text in json.loads(visit.field("shown") or "{}").items()}
    except (ValueError, AttributeError):
        raise BadValueError("The form is damaged; reload the page.") from None


def typed_in(visit: Visit) -> dict[str, str]:
    """A box that is not ticked is not sent, and neither is a wording that the page has no field for."""
    shown = shown_in(visit)
    sent = {name: visit.field(name) for name in shown if name in visit.form or name.startswith("keep:")}
    return {name: text for name, text in sent.items() if text != shown[name]} | {
        name: visit.field(name)
        for name in (*LABELS, *get_args(Relation))
        if name in visit.form and name not in shown
    }


def differences(before: Fields, now: Fields) -> list[str]:
    def label(name: str) -> str:
        field, _, of = name.partition(":")
        words = {"keep": "Chart", "wording": "Wording"}.get(field) or (
            "Instructions" if of else LABELS.get(field, f"Notices it {field}")
        )
        return f"{translate(words)} {of if field in ('keep', 'wording') else ''}".strip()

    def side(name: str, text: str) -> str:
        if name.startswith("keep:"):
            return translate("kept" if text else "left out")
        if name == "kind":
            return translate(text)
        # A long text is shown from just before where it differs.
        same = takewhile(lambda pair: pair[0] == pair[1], zip(before[name], now[name], strict=False))
        start = max(0, len(list(same)) - 30)
        return f"“{'…' * bool(start)}{text[start : start + 120]}{'…' * bool(text[start + 120 :])}”"

    changed = [name for name in before if name in now and before[name] != now[name]]
    return [f"{label(name)}: {side(name, before[name])} → {side(name, now[name])}." for name in changed[:12]]


def details_in(fields: Fields, adopt: bool) -> workflow.Details:
    days = typed_day(fields.get("expires", "")), typed_day(fields.get("follow_up", ""))
    if (kind := fields.get("kind") or ("temporary" if days[0] else "permanent")) not in get_args(Kind):
        raise BadValueError("A notice is permanent, temporary or preliminary.")
    references = {
        relation: [name for name in re.split(r"[,;、，]", fields.get(relation, "")) if name.strip()]
        for relation in get_args(Relation)
    }
    return workflow.Details(
        fields.get("title", ""),
        cast(Kind, kind),
        *days,
        references,
        fields.get("source"),
        fields.get("region"),
        adopt,
    )


def content_in(session: Session, text: str) -> Content:
    if not text.strip():
        raise BadValueError("A notice needs a text.")
    return reading_in(session).notice(text.strip(), "")


def save(session: Session, visit: Visit, notice: Notice) -> Content:
    typed, had = typed_in(visit), instructions_of(notice)
    fields = fields_of(notice) | typed
    if fields["text"].splitlines() == notice.text.strip().splitlines():
        # Reading the same text again would lose the shapes that came from a file.
        content = replace(content_of(notice), datum=read_text(notice.text).datum)
    else:
        content = content_in(session, fields["text"])
    workflow.edit(session, notice, content, details_in(fields, "adopt" in visit.form), fields["datum"])
    if "reset" in visit.form:
        workflow.set_instructions(session, notice, None)
    elif any(re.match("(do|what|at):", name) for name in typed):
        workflow.set_instructions(session, notice, _instructions(fields, had, content))
    kept, wordings = (
        {name.partition(":")[2]: text for name, text in typed.items() if name.startswith(start)}
        for start in ("keep:", "wording:")
    )
    if kept or wordings:
        workflow.choose_many(
            session,
            notice,
            {name: bool(text) for name, text in kept.items()},
            wordings,
            visit.field("reason"),
        )
    if number := visit.field("chart"):
        workflow.choose(session, notice, number, visit.field("plan") or None, "added", visit.field("reason"))
    for block in [each for each in notice.blocks if f"unblock:{each.serial}" in visit.form]:
        workflow.remove_block(session, notice, block.serial)
    if "block" in visit.files or visit.field("block_chart") or visit.field("size"):
        number, _, plan = visit.field("block_chart").partition(" plan ")
        workflow.add_block(session, notice, number, plan or None, visit.file("block"), visit.field("size"))
    return content


def _instructions(fields: Fields, had: Sequence[Instruction], content: Content) -> list[Instruction]:
    listed = []
    for at in range(len(had) + _SPARE_INSTRUCTIONS):
        verb, words, shapes = (fields.get(f"{name}:{at}", "") for name in ("do", "what", "at"))
        old = had[at] if at < len(had) else None
        if verb not in VERBS and not old and (words or shapes):
            raise BadValueError(Phrase("Choose what to do with “{words}”.", words=words))
        if verb in VERBS or (verb and old):
            chosen: Any = verb if verb in VERBS or not old else old.verb
            new = Instruction(
                chosen,
                values.text(words),
                shapes_named(content, re.findall("[0-9]+", shapes)),
                "editor" if verb in VERBS else "guess",
            )
            listed.append(
                old if old and old.basis != "guess" and replace(new, basis=old.basis) == old else new
            )
    return listed

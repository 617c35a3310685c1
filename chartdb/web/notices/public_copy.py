"""A published notice as anyone may have it. Each fact is named here, so that no editor's own slips in."""

from dataclasses import replace
from datetime import date

from sqlalchemy.orm import Session

from chartdb.charts.letterhead import office_name
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.notices.models import Notice
from chartdb.notices.register.consistency import cancelled_by
from chartdb.notices.register.proposal import content_of, corrections, extracted, proposal
from chartdb.notices.report_words import hit_name, hit_title
from chartdb.notices.wording.per_chart import in_words
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report, Section, Value, scale_of


def public_copy(session: Session, notice: Notice) -> Report:
    content, state = content_of(notice), notice.status_on(date.today())
    lookup, ender = Lookup(session, notice.published_on), cancelled_by(session, notice)
    reading = extracted(lookup, notice)
    charts = corrections(
        reading, notice, [each for each in proposal(lookup, notice, reading) if each.included]
    )
    facts: list[tuple[str, Value]] = [
        ("Title", notice.title),
        ("Kind", Phrase(notice.kind)),
        ("State", Phrase(state)),
        ("Published", notice.published_on),
        ("Expires", notice.expires_on),
        ("Cancelled", notice.cancelled_on),
        ("Cancelled by", ender.label if ender else None),
        ("Source", notice.source),
        ("Datum", content.datum),
        *((f"Notices it {each.relation}", each.target.label) for each in notice.references),
        *(("Not read", unread.text) for unread in content.unread),
    ]
    rows: list[list[Value]] = [
        [
            hit_name(hit),
            scale_of(hit.scale),
            hit_title(hit),
            ", ".join(hit.overprints),
            each.wording or in_words(each.correction),
        ]
        for each in charts
        for hit in [each.hit]
    ]
    corrected = Section(
        "Charts", ("Chart", "Scale", "Title", "Overprints", "Wording"), rows, "No chart is affected."
    )
    return Report(
        Phrase("Notice to Mariners {number}", number=notice.label),
        [
            Section("Details", ("Field", "Details"), [[Phrase(name), fact] for name, fact in facts if fact]),
            Section("Text", ("",), [[line] for line in notice.text.splitlines()]),
            corrected,
        ],
        lambda: {
            "number": notice.number,
            "title": notice.title,
            "kind": notice.kind,
            "state": state,
            "published_on": notice.published_on,
            "expires_on": notice.expires_on,
            "source": notice.source,
            "cancelled_by": ender and ender.number,
            "text": notice.text,
            "datum": content.datum,
            "references": [
                {"relation": each.relation, "number": each.target.number} for each in notice.references
            ],
            "charts": [
                replace(each.hit, tier=None).as_json()
                | {"wording": each.wording, "correction": each.correction}
                for each in charts
            ],
        },
        flat=corrected,
        office=office_name(session),
    )

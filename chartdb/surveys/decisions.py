"""An editor's word that an edition has taken a survey in, or need not."""

from datetime import date

from sqlalchemy.orm import Session

from chartdb.charts.store import load_chart
from chartdb.db.updates import Update
from chartdb.errors import ChartdbError, check_choice
from chartdb.formats import values
from chartdb.surveys.outdated import bearings_on
from chartdb.surveys.register import DECISIONS, Decision, date_of, decision_key, load_decisions, survey_called

VERDICTS = ("taken in", "not needed")


def plan_decision(
    session: Session, id: str, number: str, verdict: str | None, reason: str | None = None
) -> Update[Decision]:
    """Decide for the edition in force. No verdict takes a decision back."""
    check_choice("The decision", verdict, VERDICTS)
    survey, chart, today = survey_called(session, id), load_chart(session, number), date.today()
    edition, update, decision = chart.edition_on(today), Update(DECISIONS), None
    if verdict:
        if not any(each.survey == survey for each in bearings_on(session, today, [chart.number])):
            raise ChartdbError(f"Survey {survey.id} does not touch an edition of {chart.number} in force.")
        why = values.text(reason) or None
        decision = Decision(survey.id, chart.number, verdict, edition.label, date_of(edition), why)
    update.propose(decision_key(survey.id, chart.number), load_decisions(session), decision)
    return update

from typing import Annotated

from chartdb.charts.datums.new_limits import new_limits_report
from chartdb.cli.common import Call, argument, command, day_of, group, option, warn
from chartdb.office.edition_plan import plan_report

app, edition = group("edition", "Plan new editions.")


@command(edition, "plan")
def plan(call: Call) -> None:
    """Rank the charts that most need a new edition, with the reasons."""
    with call.reading() as session:
        call.show(plan_report(session))


@command(edition, "limits")
def limits(
    call: Call,
    when: Annotated[str, option("The date of the new editions.", "--date", "--on", metavar="DATE")],
    numbers: Annotated[list[str] | None, argument("The charts; by default all on an old datum.")] = None,
) -> None:
    """New editions with their limits on WGS 84, as a file for `import`, such as --out new.xlsx."""
    with call.reading() as session:
        report = new_limits_report(session, day_of(when, "--date"), numbers or ())
    if call.out or call.chosen_format != "table":
        warn(*report.notes)
    call.show(report)

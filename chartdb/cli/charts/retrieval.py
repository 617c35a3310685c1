from typing import Annotated

import typer

from chartdb.catalogue.placement import charts_matching
from chartdb.charts.retrieval.search import Query, list_report
from chartdb.cli.common import Call, On, argument, command, day_of, option
from chartdb.office.information_list import information_report

app = typer.Typer()


@command(app, "show")
def show(
    call: Call,
    number: Annotated[str, argument("The chart's number.")],
    section: Annotated[
        list[str] | None,
        option("Only this section: chart, kinds, publications, coverage, notices or stock.", metavar="NAME"),
    ] = None,
    on: On = None,
) -> None:
    """The information list of one chart."""
    with call.reading() as session:
        report = information_report(session, number, day_of(on), section or ())
    call.show(report)


@command(app, "list")
def list_charts(
    call: Call,
    words: Annotated[list[str] | None, argument("Words to find in the number or a title.")] = None,
    number: Annotated[str | None, option("A number, or a pattern such as 'W1*'.")] = None,
    title: Annotated[str | None, option("Part of a title, in any case, width or kana.")] = None,
    scale: Annotated[
        str | None, option("50000, a range such as 10000..50000, or a class such as harbour.")
    ] = None,
    area: Annotated[
        str | None, option("A sea area, with all that lies in it.", "--area", "--sea-area")
    ] = None,
    page: Annotated[str | None, option("A catalogue page.")] = None,
    every_status: Annotated[bool, option("Withdrawn, deleted and forthcoming charts too.", "--all")] = False,
    on: On = None,
) -> None:
    """Search the charts by number, title, scale, sea area or page."""
    query, day = Query(" ".join(words or ()), number, title, scale, area, every_status), day_of(on)
    with call.reading() as session:
        charts = charts_matching(session, query, page, day)
    call.show(list_report(charts, day))

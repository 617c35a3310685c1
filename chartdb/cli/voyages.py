from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from chartdb.charts.retrieval.hits import Tier
from chartdb.cli.common import Call, FileOptions, On, argument, command, day_of, option, tell_problems
from chartdb.errors import UsageError
from chartdb.formats.source import read_source
from chartdb.voyages.holdings import check_holdings
from chartdb.voyages.holdings_report import holdings_report, order_report
from chartdb.voyages.passage import SMALL_SCALE, plan_passage
from chartdb.voyages.passage_report import passage_report

app = typer.Typer()

Margin = Annotated[float, option("Search at least this far on each side of the route.", metavar="MILES")]
_WITH_MAPS = ("html", "pdf")


@command(app, "route")
def route_charts(
    call: Call,
    reading: FileOptions,
    file: Annotated[Path, argument("RTZ, zipped or not, GPX, or a table of waypoints.")],
    margin: Margin = 0.0,
    small_scale: Annotated[
        int, option("Name the stretches with no chart of 1:N or larger; 300000 by default.", metavar="N")
    ] = SMALL_SCALE,
    on: On = None,
) -> None:
    """The charts along a route, in order of passage."""
    with call.reading() as session:
        passage = plan_passage(session, read_source(file), reading.options, margin, small_scale, day_of(on))
    call.show(passage_report(passage, call.chosen_format in _WITH_MAPS))
    tell_problems(passage.warnings)


@command(app, "holdings")
def holdings(
    call: Call,
    reading: FileOptions,
    file: Annotated[Path, argument("A table of number, edition and last_notice.")],
    route: Annotated[Path | None, option("Add the charts that this route needs.", metavar="FILE")] = None,
    margin: Margin = 0.0,
    down_to: Annotated[Tier | None, option("Buy none of the route's charts below this tier.")] = None,
    order: Annotated[
        Path | None, option("Write the charts to buy, for `stock order add --file`.", metavar="FILE")
    ] = None,
) -> None:
    """What a ship or an agent must correct, replace or buy."""
    if (margin or down_to) and not route:
        raise UsageError("A margin or a tier needs a route.")
    paths = [path.resolve() for path in (file, route, order, call.out) if path]
    if len(set(paths)) < len(paths):
        raise UsageError("The holdings, the route, the order and the report each need a file of their own.")
    ordering = replace(call, out=order, format=None)
    with call.reading() as session:
        passage = plan_passage(session, read_source(route), margin_nm=margin) if route else None
        checked = check_holdings(session, read_source(file), reading.options, passage, down_to)
    call.show(holdings_report(checked, call.chosen_format in _WITH_MAPS))
    if order:
        replace(ordering, format="xlsx" if ordering.chosen_format == "xlsx" else "csv").show(
            order_report(checked)
        )
    tell_problems(checked.warnings)

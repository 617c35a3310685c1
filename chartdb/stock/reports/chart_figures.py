"""The stock figures of a chart's information list."""

from datetime import date

from sqlalchemy.orm import Session

from chartdb.charts.records import ChartRecord
from chartdb.charts.retrieval.chart_details import Information, kind_name
from chartdb.rendering.report import Section
from chartdb.stock.lines import read_lines
from chartdb.stock.models import Movement
from chartdb.stock.money import money, money_or_none
from chartdb.stock.shelves import Shelves
from chartdb.stock.years import fiscal_year, fiscal_year_of

_FIGURES = {
    "unit_price": "Price",
    "runs_in_year": "Runs this year",
    "produced_in_year": "Produced this year",
    "total_issued": "Total issued",
    "recipient_count": "Recipients",
    "carried_over": "Carried over",
    "on_hand": "On hand",
    "total_sales": "Total sales",
}


def add_stock(information: Information, session: Session, chart: ChartRecord, day: date) -> None:
    """Over all the editions of the sheet and of each overprint. Issues and sales are net of returns."""
    shelves, year_began = (
        Shelves(session, [chart.number]),
        fiscal_year(session, fiscal_year_of(session, day))[0],
    )
    every_line = list(read_lines(session, Movement.publication_id.in_(shelves.editions), Movement.day <= day))
    mistaken = {line.reverses_id for line in every_line}
    rows = []
    for kind in information.data["kinds"]:
        if kind["kind"] == "plan":
            continue
        lines = [
            line for line in every_line if shelves.editions[line.publication_id].overprint == kind["code"]
        ]
        standing = [line for line in lines if not line.reverses_id and line.id not in mistaken]
        runs = [line.quantity for line in standing if line.kind == "production" and line.day >= year_began]
        figures = [
            money_or_none(shelves.price(shelves.edition(chart.number, kind["code"], None, day), day)),
            len(runs),
            sum(runs),
            -sum(line.quantity for line in lines if line.recipient_code),
            len({line.recipient_code for line in standing} - {None}),
            sum(line.quantity for line in lines if line.day < year_began or line.kind == "opening"),
            sum(line.quantity for line in lines),
            money(sum(line.sales for line in lines)),
        ]
        kind |= zip(_FIGURES, figures, strict=True)
        rows.append([kind_name(kind), *figures])
    information.sections["stock"] = Section("Stock", ("Kind", *_FIGURES.values()), rows)

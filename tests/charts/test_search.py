"""The database's narrowing of a search must lose no chart that the records match."""

import random
from datetime import date, timedelta
from fnmatch import fnmatchcase

from chartdb.charts.records import ChartRecord, Edition, Panel, scale_class
from chartdb.charts.retrieval.search import Query, search_numbers
from chartdb.charts.store import load_charts, save_charts
from chartdb.db.database import Database
from chartdb.formats.dates import parse_day
from chartdb.text import fold

WORDS = [
    "Bay",
    "ＢＡＹ",
    "ISLE",
    "Île",
    "Straße",
    "strasse",
    "とうきょう",
    "ﾄｳｷｮｳ",
    "5%",
    "a_b",
    "a\\b",
    "a/b",
    "int7",
]
DAYS = [date(2020, 1, 1) + timedelta(days) for days in range(5)]
SCALES = [None, 49_999, 50_000, 4_000_000]


def some_chart(rng, number):
    def panel(plan):
        titles = {name: " ".join(rng.sample(WORDS, 2)) for name in rng.sample(["title", "title_kana"], 1)}
        areas = rng.choice([(), ("301",), ("30101",), ("4",)])
        return Panel(plan, scale=rng.choice(SCALES), sea_areas=areas, **titles)

    editions = tuple(
        Edition(
            in_force_from=rng.choice([None, *DAYS]),
            withdrawn=parse_day(rng.choice(DAYS)) if rng.random() < 0.3 else None,
            panels=tuple(map(panel, [None, "A"][: rng.randint(1, 2)])),
        )
        for _ in range(rng.randint(1, 3))
    )
    return ChartRecord(
        number=number, int_number=rng.choice([None, "7"]), deleted=rng.random() < 0.1, editions=editions
    )


def matches(chart, query, day):
    panels = chart.edition_on(day).panels
    return (query.every_status or chart.status_on(day) == "in force") and any(
        all(
            word in f"{fold(chart.number)} int{chart.int_number or ''} {titles}"
            for word in fold(query.words).split()
        )
        and fnmatchcase(fold(chart.number), fold(query.number or "*"))
        and fold(query.title or "") in titles
        and (
            not query.scale
            or (panel.scale and query.scale in (scale_class(panel.scale), str(panel.scale), "1.."))
        )
        and (
            not query.area
            or any(code.startswith(query.area) for code in panel.sea_areas or panels[0].sea_areas)
        )
        for panel in panels
        for titles in [fold(" ".join(filter(None, panel.titles)))]
    )


def test_a_search_finds_what_the_records_match(office):
    rng, found = random.Random(1), 0

    def perhaps(*choices):
        return rng.choice(choices) if rng.random() < 0.3 else None

    with Database(office.db) as database, database.writing() as session:
        save_charts(session, [some_chart(rng, f"{rng.choice(['', 'W', 'w', 'Ø'])}{at}") for at in range(80)])
        charts = load_charts(session).values()
        for _ in range(300):
            query, day = (
                Query(
                    " ".join(rng.sample([*WORDS, "w1", "\0", "%"], rng.randrange(3))),
                    perhaps("w*", "ø?", "[w1]1*", "*1"),
                    perhaps(*WORDS, "bay isle"),
                    perhaps("harbour", "coastal", "overview", "50000", "1.."),
                    perhaps("301", "4"),
                    rng.random() < 0.5,
                ),
                rng.choice(DAYS),
            )
            expected = [chart.number for chart in charts if matches(chart, query, day)]
            assert search_numbers(session, query, day) == expected, (query, day)
            found += bool(expected)
    assert found > 100

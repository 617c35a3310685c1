"""The first page of a search, beside loading the whole catalogue."""

from datetime import date

from catalogues import generated, office_with_catalogue
from measuring import best_of

from chartdb.charts.retrieval.search import Query, search_numbers
from chartdb.charts.store import load_charts

COUNT = 15_000
QUERIES = {"every chart": Query(), "a word": Query("1234"), "a scale": Query(scale="general")}


def main() -> None:
    print(f"Searching {COUNT:,} charts, and loading the first 50; best of 3")
    with office_with_catalogue(generated(COUNT)) as database, database.reading() as session:
        print(f"  {'loading them all':18}{best_of(3, lambda: load_charts(session))[0] * 1000:6.0f} ms")
        for name, query in QUERIES.items():
            seconds, _ = best_of(
                3, lambda query=query: load_charts(session, search_numbers(session, query, date.today())[:50])
            )
            print(f"  {name:18}{seconds * 1000:6.0f} ms")


if __name__ == "__main__":
    main()

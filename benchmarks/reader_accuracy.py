"""How well the notice reader does on real notices: python benchmarks/reader_accuracy.py DATA_FOLDER"""

import csv
import json
import re
import sys
import time
from itertools import pairwise
from pathlib import Path

from shapely import Point

from chartdb.geo.distance import distance_between
from chartdb.geo.positions import Position, metres_apart
from chartdb.notices.reader import read_text

# Written apart from the reader, so that it can tell what the reader loses.
WELL_FORMED = re.compile(
    r"(?<![-\d.])(\d\d)-([0-5]\d(?:\.\d+)?)(?:-([0-5]\d(?:\.\d+)?))?([NS])\s+"
    r"(\d{2,3})-([0-5]\d(?:\.\d+)?)(?:-([0-5]\d(?:\.\d+)?))?([EW])"
)
SAME_M = 5
LEAST_RING = 20


def json_lines(path):
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()]


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def same_path(ours, theirs, closed):
    """An area may start at any vertex and run either way."""
    turns = [theirs[at:] + theirs[:at] for at in range(len(theirs) if closed else 1)]
    return len(ours) == len(theirs) and any(
        all(metres_apart(a, b) < SAME_M for a, b in zip(ours, path, strict=True))
        for turn in turns
        for path in (turn, turn[::-1])
    )


def reads_form(case):
    content = read_text(case["text"])
    return (len(content.unread), len(content.shapes)) == (case["unread"], len(case["shapes"])) and all(
        shape.kind == wanted["kind"]
        and abs(shape.radius_m - wanted.get("radius_m", 0)) < 0.5
        and same_path(shape.positions, [Position(**p) for p in wanted["positions"]], shape.kind == "area")
        for shape, wanted in zip(content.shapes, case["shapes"], strict=True)
    )


def drawn_paths(geometries):
    for geometry in geometries:
        if parts := geometry.get("geometries"):
            yield from drawn_paths([part for part in parts if part["type"] != "Point"] or parts)
        else:
            points = geometry["coordinates"]
            points = {"Point": [points], "Polygon": points[0]}.get(geometry["type"], points)
            yield [Position(lat, lon) for lon, lat, *_ in points]


def is_drawn_as(shape, path):
    closed = len(path) > 3 and metres_apart(path[0], path[-1]) < SAME_M
    if shape.radius_m and len(path) >= LEAST_RING:
        reaches = [distance_between(Point(p.lon, p.lat), shape.core()) for p in path]
        return all(abs(reach / shape.radius_m - 1) < 0.1 for reach in reaches)
    if shape.kind == "area":
        # NGA closes a ring by repeating its first vertex, often twice.
        corners = [one for one, other in pairwise(path) if one != other]
        return closed and same_path(shape.positions, corners, True)
    return same_path(shape.positions, path, False)


def agrees_with_nga(case):
    shapes, paths = read_text(case["text"]).shapes, list(drawn_paths(case["drawn"]))
    return all(any(is_drawn_as(shape, path) for path in paths) for shape in shapes) and all(
        any(is_drawn_as(shape, path) for shape in shapes) for path in paths
    )


def well_formed(text):
    def degrees(whole, minutes, seconds, letter):
        return (int(whole) + float(minutes) / 60 + float(seconds or 0) / 3600) * (-1 if letter in "SW" else 1)

    return [Position(degrees(*found[:4]), degrees(*found[4:])) for found in WELL_FORMED.findall(text)]


def lost_from(content):
    read = [position for shape in content.shapes for position in shape.positions]
    return [p for p in well_formed(content.text) if all(metres_apart(p, ours) > 0.01 for ours in read)]


def main(data):
    for name, agrees in (
        ("expected/notice-forms.jsonl", reads_form),
        ("notices/nga-shapes.jsonl", agrees_with_nga),
    ):
        cases = json_lines(data / name)
        wrong = [case["id"] for case in cases if not agrees(case)]
        print(f"{name}: {len(cases) - len(wrong)} of {len(cases)} agree", *wrong, sep="\n  differs: ")
    rows = csv_rows(data / "notices/nga-hydrolant-2012.csv")
    started = time.perf_counter()
    contents = [read_text(row["text"], row["id"]) for row in rows]
    print(f"A year of warnings: {len(rows)} read in {time.perf_counter() - started:.1f} s")
    total, lost = sum(len(well_formed(c.text)) for c in contents), sum(len(lost_from(c)) for c in contents)
    print(f"  {lost} of {total} well-formed positions lost")
    for content in contents:
        for unread in content.unread:
            print(f"  unread in {content.id}: {unread.text!r}: {unread.reason}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""Spoil a real notice's words or spacing: its charts may grow, or it is unread, but none goes in silence."""

import json
import random
import re

import pytest
import shapely

from chartdb.geo.distance import along_rhumb_line, distance_between
from chartdb.notices.reader import read_text
from support import read_csv, shared

# Written apart from the reader's vocabulary.
SHAPE_WORDS = re.compile(
    r"\b(?:\w*AREAS?|ZONES?|BOUND(?:ED)?|BY|WITHIN|RADIUS|TRACKLINES?|JOINING|BETWEEN|ALONG|LINES?|CIRCLE"
    r"|OF|SIDE|\w*område\w*|afgrænset|linje|gennem|mellem|omkring|hver)\b",
    re.IGNORECASE,
)
SPACES = ["", " ", "  ", "\n", "\n   ", "\t", "\u00a0", " \n\n"]


def with_nonsense(text, chance):
    share = chance.choice([0.4, 1])

    def nonsense(word):
        made = "".join(chance.choice("BGKPZ") + chance.choice("AIU") for _ in range(3))
        return word[0] if chance.random() > share else made if word[0].isupper() else made.lower()

    return SHAPE_WORDS.sub(nonsense, text)


def with_other_spacing(text, chance):
    share = chance.choice([0.03, 0.2])
    # Any white space, and either side of a sign or of a figure's letter.
    joints = r"\s+|(?<=[-.,:)])|(?=[-.,])|(?<=\d)(?=[A-Z])"
    return re.sub(joints, lambda gap: chance.choice(SPACES) if chance.random() < share else gap[0], text)


def small_charts(shape):
    """Points that stand for the smallest charts that a shape touches: on it, in it and near its rim."""
    core = shape.core()
    points = [shapely.Point(p.lon, p.lat) for p in shape.positions] + [core.representative_point()]
    if shape.kind in ("line", "band"):
        points += [part.interpolate(0.37, normalized=True) for part in shapely.get_parts(core)]
    rim = (along_rhumb_line(shape.positions[0], way, 0.9 * shape.radius_m) for way in (0, 100, 200))
    return points + [shapely.Point(p.lon, p.lat) for p in rim if shape.radius_m]


def missed(before, after):
    searched = [(each.core(), each.radius_m) for s in after.shapes for each in (s, s.wider) if each]
    return [
        point
        for shape in before.shapes
        for point in small_charts(shape)
        if not any(
            core.distance(point) < 1e-6 or distance_between(point, core) <= radius_m
            for core, radius_m in searched
        )
    ]


def real_texts():
    lines = shared("notices/nga-shapes.jsonl").read_text("utf-8").splitlines()
    tables = ("notices/denmark-2015-week-49.csv", "notices/nga-hydrolant-2012.csv")
    danish, year = (read_csv(shared(name)) for name in tables)
    return [row["text"] for row in (*map(json.loads, lines), *danish * 3, *year[::8])]


@pytest.mark.parametrize("spoil", [with_nonsense, with_other_spacing])
def test_no_chart_is_lost_in_silence(spoil):
    chance, silent, told = random.Random(13), [], 0
    for text in (texts := real_texts()):
        before, after = read_text(text), read_text(spoil(text, chance))
        told += bool(after.unread)
        if not after.unread and missed(before, after):
            silent.append(after.text)
    assert silent == []
    assert told < len(texts) / 4, "calling everything unread would be no reading"

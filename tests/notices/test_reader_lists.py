"""Positions in every form, among the labels and sentences that offices put around them."""

import random

import pytest

from chartdb.notices.reader import read_text

FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}

# d, m, s and t are degrees, minutes, seconds and the first decimal; h is the hemisphere; z is padded degrees.
FORMS = [
    ("{z}-{m}{h}", " "),
    ("{z}-{m}.{t}{h}", " "),
    ("{z}-{m}.{t}{h}", "\n"),
    ("{z}-{m}.{t}{h}", "-"),
    ("{z}-{m},{t}{h}", " - "),
    ("{z}-{m}.{t}0 {h}", " "),
    ("{z}-{m}.{t}{cyrillic}", " "),
    ("{z}−{m}−{s}{h}", " "),
    ("{z}-{m}-{s}.{t}{h}", " "),
    ("{d}°{m}' {h}", "  "),
    ("{d}° {m}'·{t}5{h}.", ", "),
    ("{d}° {m}' .{t}55{h}.", " , "),
    ("{d}° {m}' {s}″·{t}{h}.", ", "),
    ("{z}° {m},{t}'{h}", " - "),
    ("{d}° {m},{t}13' {h}", " "),
    ("{d}I {m},{t}13J {h}", " "),
    ("{d}\n {m},{t}13\n {h}", " "),
    ("{d} {m}.{t}06{h}", " "),
    ("{d} {m}.{t} {h}", " "),
    ("{d} {m} {s}.{t} {h}", " "),
    ("{h}{d}°{m}′{s}″", ""),
    ("{h} {d}°{m}'", " "),
    ("{h} {d}° {m}.{t}'", " "),
    ("{h}{d} {m}.{t}00", " "),
    ("{h} {d} {m} {s}", " "),
    ("{h}{z}{m}{s}", " "),
    ("{japanese}{d}度{m}分{s}秒", " "),
    ("{japanese}{d}度{m}分", ""),
    ("{japanese}{kanji}", ""),
    ("{d}.{t}125 {h}", " "),
    ("{sign}{d}.{t}125", ", "),
]
LABELS = [
    [""] * 5,
    *([form.format(n) for n in range(1, 6)] for form in ("{}) ", "{}. ", "({}) ", "({})")),
    *([form.format(n) for n in "ABCDE"] for form in ("{}. ", "({}) ")),
    *([form.format(n) for n in "イロハニホ"] for form in ("{}、", "{} ")),
]
SEPARATORS = ["\n", "\r\n", ", ", ",\n", ".\n", "; ", " AND ", " ", "、", "及び"]
ENDINGS = [
    "",
    "\n2. CANCEL THIS MSG 151200Z JAN 26.",
    "\n12 buoys are laid.",
    ". 3 buoys are laid.",
    "\n0800-1700 daily.",
    "\n2.5 m depth.",
    "\nN of the pier.",
    "\nS of the pier.",
    ". E of the pier.",
    "\nW cardinal buoy.",
    "\nNo anchoring.",
    "\nEast side closed.",
]


def kanji(number):
    digits = ["", *"一二三四五六七八九"]
    tens = (digits[number // 10 % 10] + "十") * (number % 100 > 9)
    return "百" * (number > 99) + tens + digits[number % 10]


def coordinate(chance, form, axis):
    d, m, s, t = (chance.randrange(1, limit) for limit in ((89, 179)[axis], 60, 60, 10))
    side = chance.randrange(2)
    text = form.format(
        d=d,
        z=f"{d:0{2 + axis}}",
        m=f"{m:02}",
        s=f"{s:02}",
        t=t,
        h=("NS", "EW")[axis][side],
        cyrillic=("СЮ", "ВЗ")[axis][side],
        japanese=(("北緯", "南緯"), ("東経", "西経"))[axis][side],
        kanji=f"{kanji(d)}度{kanji(m)}分{kanji(s)}秒",
        sign="-" * side,
    )
    figures = [d, m, s][: 3 if "{s}" in form or "kanji" in form else 2 if "{m}" in form else 1]
    if "{t}" in form:
        more = form.partition("{t}")[2]
        figures[-1] += float(f"0.{t}{more[: len(more) - len(more.lstrip('0123456789'))]}")
    return text, (-1) ** side * sum(figure / 60**place for place, figure in enumerate(figures))


@pytest.mark.parametrize(("form", "joint"), FORMS)
def test_exactly_the_positions_written_are_read(form, joint):
    chance = random.Random(form + joint)
    for _ in range(150):
        items, wanted = [], []
        for label in chance.choice(LABELS)[: chance.randint(1, 5)]:
            (north, lat), (east, lon) = (coordinate(chance, form, axis) for axis in (0, 1))
            items.append(label + north + joint + east)
            wanted.append(pytest.approx((lat, lon), abs=1e-7))
        text = "Wrecks:\n" + chance.choice(SEPARATORS).join(items) + chance.choice(ENDINGS)
        text = chance.choice([text, text, text.lower(), text.translate(FULL_WIDTH)])
        content = read_text(text)
        found = [(p.lat, p.lon) for shape in content.shapes for p in shape.positions]
        assert (found, content.unread) == (wanted, []), text

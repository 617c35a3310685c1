import pytest
from round_trips import charts_of, exported

from support import box, feature, shared

SQUARE = ["1+350000+1390000", "1+360000+1390000", "1+360000+1400000", "1+350000+1400000"]
LIMITS = "number,plan,title,scale,datum,west,south,east,north\n"


def record(**changes):
    """A sound record, with text put in from a column: `c28="..."`."""
    texts = {1: "0090", 10: "1", 28: "   50000", 61: "135704", 161: "04", 164: "".join(SQUARE), 548: "BAY"}
    line = [" "] * 640
    for column, text in [*texts.items(), *((int(key[1:]), text) for key, text in changes.items())]:
        line[column - 1 : column - 1 + len(text)] = text
    return "".join(line)


def load(office, *records, status=0):
    return office.run("import", office.write("a.dat", "\r\n".join(records).encode("cp932")), status=status)


def test_the_example_loads_and_is_written_back_byte_for_byte(office):
    path = shared("accumulation/example.dat")
    office.run("import", path)
    charts = charts_of(office)
    assert [chart.type for chart in charts.values()] == [1, 1, 2, 3, 4, 1]
    dates = [(each.code, str(each.editions[0].published)) for each in charts["9001"].overprints]
    assert dates == [("6", "1983-03"), ("L", "1983-11")]
    assert (charts["9005"].lattice, charts["9005"].overprints) == ("L", ())
    assert str(charts["9006"].editions[0].withdrawn) == "1982-12"
    assert office.found("35-27.0N 139-39.0E") == ["9002A/1", "9002A", "9001"]
    assert office.found("40 -170") == ["9005"]
    assert exported(office, "out.dat") == path.read_bytes()


@pytest.mark.parametrize(
    "resave",
    [
        lambda lines: "\n".join(lines).encode("cp932"),
        lambda lines: "".join(lines).encode("cp932") + b"\x1a",
        lambda lines: "".join(lines).encode(),
        lambda lines: "\r\n".join(line.rstrip() for line in lines).encode("cp932") + b"\r\n\r\n\x1a",
        lambda lines: "\n".join(line.rstrip() for line in lines).encode("utf-8-sig"),
        lambda lines: "\r\n".join(lines).encode("utf-16"),
    ],
)
def test_records_are_known_by_content_however_they_are_saved(office, resave):
    original = shared("accumulation/example.dat").read_bytes()
    office.run("import", office.write("a.txt", resave(original.decode("cp932").splitlines())))
    assert exported(office, "out.dat") == original


def test_kana_that_is_also_sound_utf8_stays_kana(office):
    load(office, record(c97="ﾄｳ"))
    assert charts_of(office)["90"].editions[0].panels[0].title_kana == "ﾄｳ"


def test_packed_codes_hemisphere_letters_and_trace_flags_are_read(office):
    points = "0S330000W07100001S320000W07100001S320000W0700000 S330000W0700000"
    load(office, record(c16="69L ", c67="140101150105", c164=points))
    chart = charts_of(office)["90"]
    dates = [(each.code, str(each.editions[0].published)) for each in chart.overprints]
    assert dates == [("69", "1989-01"), ("L", "2019-05")]
    assert chart.editions[0].panels[0].outline.trace == "0110"
    assert office.found("-32.5 -70.5") == ["90"]
    assert exported(office, "out.dat")[163:195] == b"0-330000-07100001-320000-0710000"


@pytest.mark.parametrize(
    ("change", "check", "where"),
    [
        ({"c161": "05"}, "relation", "columns 161-162"),
        ({"c18": "L "}, "pair", "columns 16-27"),
        ({"c67": "135803"}, "pair", "columns 16-27"),
        ({"c61": "136501"}, "item", "columns 61-96"),
        ({"c61": "135713"}, "item", "columns 61-96"),
        ({"c164": "1+356100"}, "item", "columns 164-547"),
        ({"c164": "1+950000"}, "item", "columns 164-547"),
        ({"c164": SQUARE[1] + SQUARE[0]}, "relation", "columns 164-547"),
        ({"c28": "   5O000"}, "item", "columns 28-35"),
        ({"c10": "7"}, "item", "column 10"),
        ({"c36": "X"}, "item", "column 36"),
        ({"c1": "AB12"}, "item", "columns 1-7"),
    ],
)
def test_a_fault_names_its_line_and_columns(office, change, check, where):
    errors = load(office, record(c1="0001"), record(**change), status=1).err.splitlines()
    assert any(all(part in line for part in (f"error ({check})", "line 2", where)) for line in errors), errors
    assert not charts_of(office)


def test_charts_that_do_not_fit_are_named_and_the_rest_is_written(office):
    square = box(139, 35, 140, 36)
    comb = [(139 + at / 30, 35 + at % 2 / 10) for at in range(24)] + [(139, 36)]
    unfit = [feature(number, square) for number in ("0101", "12205", "W90")]
    unfit += [feature("2", comb), feature("3", square, box(150, 35, 151, 36))]
    unfit += [feature("4", box(139, 35, 139.00001, 35.00001))]
    office.load([feature("1", square), *unfit])
    err = office.run("export --out out.dat", status=1).err
    assert all(f"Chart {each['properties']['number']} is left out" in err for each in unfit)
    assert [line[:7] for line in (office.folder / "out.dat").read_bytes().splitlines()] == [b"0001   "]


def test_lesser_losses_are_warnings_and_every_record_keeps_its_width(office, new_office):
    rows = f"1,,Île 東京{'x' * 90},5000,Tokyo,139.00001,35,140,36\n2,,髙島,5000,,139,35,140,36\n"
    office.load(LIMITS + rows)
    err = office.run("export --out out.dat").err
    assert all(loss in err for loss in ("cut to 92", "cp932", "on Tokyo", "rounded to 0.01"))
    assert {len(line) for line in (office.folder / "out.dat").read_bytes().splitlines()} == {640}
    other = new_office()
    other.run("import out.dat")
    assert charts_of(other)["2"].editions[0].panels[0].title == "髙島"


@pytest.mark.parametrize(
    "rings",
    [
        [box(170, 0, 190, 10)],
        [box(100, 0, 280, 10)],
        [box(100, 0, 300, 10)],
        [box(-180, -80, 180, 80)],
        [box(170, 0, 180, 10), box(-180, 0, -170, 10)],
        [box(0, 0, 10, 10), box(2, 2, 3, 3)],
    ],
)
def test_a_record_covers_the_same_ground(office, new_office, rings):
    office.load([feature("1", *rings)])
    exported(office, "out.dat")
    other = new_office()
    other.run("import out.dat")
    before, after = (charts_of(each)["1"].editions[0].panels[0].outline for each in (office, other))
    assert after.covers_same_ground(before)

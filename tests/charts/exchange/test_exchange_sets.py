import sys

import pytest
from round_trips import charts_of

from support import shared, zipped


def record(kind, fields):
    directory, area = b"", b""
    for tag, field in fields.items():
        directory += b"%s%03d%04d" % (tag, len(field) + 1, len(area))
        area += field + b"\x1e"
    start = 24 + len(directory) + 1
    return b"%05d%s%05d   3404" % (start + len(area), kind, start) + directory + b"\x1e" + area


def catalogue(*files):
    """Each file is its name, long name, box and comment."""
    labels = b"RCNM!RCID!FILE!LFIL!VOLM!IMPL!SLAT!WLON!NLAT!ELON!CRCS!COMT"
    description = b"1600;&   Catalogue\x1f" + labels + b"\x1f(A(2),I(10),3A,A(3),4R,2A)"
    content = record(b"3LE1 09", {b"0000": b"0000;&   \x1f0001CATD", b"CATD": description})
    for name, title, box, comment in files:
        kind = "BIN" if box else "TXT"
        field = f"CD{1:010}{name}|{title}|V01X01|{kind}{box or '|||'}||{comment}|".replace("|", "\x1f")
        content += record(b" D     ", {b"CATD": field.encode("latin-1")})
    return content


SET = catalogue(
    ("A\\NOTE.TXT", "", "", ""),
    ("A\\XX300001.000", "Île", "50|179|51|-179", "VERSION=1.0,EDTN=3,UPDN=0,UADT=20200102,ISDT=20200102;"),
    ("A\\XX300001.001", "", "50|179|51|-179", "VERSION=1.0,EDTN=3,UPDN=1,ISDT=20210102;"),
)


@pytest.fixture
def cell():
    return shared("exchange/s57/US5MD1MC.000").read_bytes()


def update(cell, number, edition=b"4"):
    """The cell's first two records, which only name it, as an update."""
    first = int(cell[:5])
    head = cell[: first + int(cell[first : first + 5])]
    old = b".000\x1f4\x1f0\x1f2024032720240327"
    assert old in head
    return head.replace(old, b".%03d\x1f%s\x1f%d\x1f2024032720240601" % (number, edition, number))


def test_a_catalogue_needs_no_extra_and_keeps_the_scale(office, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    office.load("number,scale\nXX300001,180000\n")
    assert "warning" not in office.run("import", office.write("CATALOG.031", SET)).err
    edition = charts_of(office)["XX300001"].editions[-1]
    assert (edition.name, edition.panels[0].title, edition.panels[0].scale) == (
        "3 of 2020-01-02",
        "Île",
        180000,
    )
    assert office.found("50.5N", "179.5W") == ["XX300001"]


def test_a_zipped_set_accounts_for_each_file(office):
    files = {"CATALOG.031": SET, "A/NOTE.TXT": "x", "A/XX300001.000": bytes(range(256)), "prices.pdf": "x"}
    content = zipped({f"ENC_ROOT/{name}": part for name, part in files.items()})
    told = office.run("import", office.write("set.zip", content)).err
    assert "encrypted" in told and "prices.pdf" in told and "NOTE" not in told


@pytest.mark.parametrize("length", [100, 200, len(SET) - 3])
def test_a_catalogue_cut_short_is_refused(office, length):
    assert "damaged" in office.run("import", office.write("CATALOG.031", SET[:length]), status=1).err


def test_a_real_set_joins_the_catalogue_to_the_cell(office):
    assert "US5MD1MC.005" in office.run("import", shared("exchange/s57")).err
    (edition,) = charts_of(office)["US5MD1MC"].editions
    (panel,) = edition.panels
    assert (edition.name, panel.title, panel.scale) == ("4 of 2024-03-27", "Annapolis Harbor", 12000)
    assert panel.outline.extent == (-76.5, 38.925, -76.425, 39)


def test_updates_beside_a_cell_are_applied_or_told(office, cell):
    for number in (1, 3):
        office.write(f"US5MD1MC.00{number}", update(cell, number))
    told = office.run("import", office.write("US5MD1MC.000", cell)).err
    assert "not applied: US5MD1MC.003." in told
    assert charts_of(office)["US5MD1MC"].editions[0].name == "4 of 2024-03-27"
    assert "base cell" in office.run("import US5MD1MC.001", status=1).err
    (office.folder / "US5MD1MC.003").unlink()
    office.write("US5MD1MC.002", update(cell, 2, edition=b"0"))
    office.run("import US5MD1MC.000")
    assert str(charts_of(office)["US5MD1MC"].editions[0].withdrawn) == "2024-06-01"


def test_a_cell_cut_short_is_refused(office, cell):
    office.run("import", office.write("US5MD1MC.000", cell[:700_000]), status=1)


def test_without_the_extra_a_cell_is_refused_and_a_set_falls_back(office, cell, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert "chartdb[gis]" in office.run("import", office.write("US5MD1MC.000", cell), status=1).err
    assert "chartdb[gis]" in office.run("import", shared("exchange/s57")).err
    assert office.found("38.95", "-76.45") == ["US5MD1MC"]

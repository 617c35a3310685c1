import pytest
from round_trips import charts_of

from chartdb.charts.files.reading import sources_at
from chartdb.errors import ChartdbError
from support import shared

KAP = (
    "BSB/NA=ÎLE DE SEIN, WEST,NU=77\r\nKNP/SC=20000\r\n    GD=WGS84\r\nCED/SE=03,ED=03/04/2020\r\n"
    "PLY/1,48,-5\r\nPLY/2,48.1,-5\r\nPLY/3,48.1,-4.9\r\nPLY/4,48,-4.9\r\n\x1a\0\x01"
)


def panels(office, number):
    return {panel.plan: panel for panel in charts_of(office)[number].editions[-1].panels}


def test_a_real_folder_gives_sheets_with_plans_and_warns_of_missing_panels(office):
    folder = shared("catalogues/bsb")
    err = office.run("import", folder).err
    charts = charts_of(office)
    assert list(charts) == ["12205", "14988"]
    assert list(panels(office, "12205")) == [None, "2", "7", "8", "12"]
    assert charts["12205"].editions[0].name == "34 of 2014-04-01"
    assert panels(office, "12205")[None].title.startswith("CAPE HENRY")
    assert "12205_10.KAP" in err
    assert office.found("36.83 -75.975") == ["12205/2"]
    assert office.found("48.12 -91.59") == ["14988/2"]
    office.run("import", folder)
    office.run("import", folder / "12205_7.KAP")
    assert charts_of(office) == charts


def test_a_panel_leaves_the_known_sheet_and_its_other_plans_alone(office):
    office.load("number,plan,title,west,south,east,north\n7,,Iroise,-6,47,-4,49\n7,1,Port,-5,48,-4.9,48.1\n")
    before = panels(office, "7")
    office.run("import", office.write("7_2.kap", KAP.encode("cp1252")))
    after = panels(office, "7")
    assert after.pop("2").title == "ÎLE DE SEIN, WEST"
    assert after == before


@pytest.mark.parametrize("line_end", ["\r\n", "\n", "\r"])
def test_a_kap_with_no_suffix_is_the_chart_itself(office, line_end):
    office.run("import", office.write("0101.KAP", f"!\r\n{KAP}".replace("\r\n", line_end)))
    (base,) = panels(office, "0101").values()
    assert (base.scale, base.datum, base.outline.limits) == (20000, "WGS84", (-5, 48, -4.9, 48.1))
    assert charts_of(office)["0101"].editions[0].name == "3 of 2020-03-04"


@pytest.mark.parametrize(
    "content", [KAP.replace("48.1,-5", "48.1"), KAP.replace("PLY/2,48.1,-5\r\n", ""), "\x01\x02", ""]
)
def test_a_damaged_header_is_refused_by_name(office, content):
    assert "7_1.KAP" in office.run("import", office.write("7_1.KAP", content), status=1).err


def test_a_folder_is_searched_in_any_case_and_pictures_are_not_read(tmp_path):
    with pytest.raises(ChartdbError, match="holds no"):
        sources_at([tmp_path])
    (tmp_path / "7").mkdir()
    (tmp_path / "7" / "7_1.Kap").write_bytes(KAP.encode() + bytes(1_000_000))
    (tmp_path / "7" / "._7_1.Kap").write_bytes(b"\0")
    (source,) = sources_at([tmp_path])
    assert len(source.content) < 100_000

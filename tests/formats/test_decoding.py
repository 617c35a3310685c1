import random

import pytest

from chartdb.errors import ChartdbError, UsageError
from chartdb.formats.kinds import Kind
from chartdb.formats.source import Source
from support import read_csv, shared

JAPANESE = [
    "髙島①",
    "東京湾",
    "港",
    "灘",
    "澪",
    "ﾄｳｷｮｳﾜﾝ",
    "ｺｳﾍﾞ",
    "ｸﾚ",
    "ﾖｺﾊﾏ",
    "はままつし",
    "W90号",
    "35°27′N",
    "第1区",
]
WESTERN = [
    *("Île", "Østersøen", "35°27'N", "Sète", "Ærø", "Å", "São João", "St John’s", "Großer Belt", "£12"),
    *("Nº 5", "ÎLE D'YEU", "Þórshöfn", "Dover – Calais", "“Old” pier", "CONCEIÇÃO", "12 €", "Hämeenpää"),
]


def two_lines(title):
    return f"number,title\r\n1,{title}\r\n"


def decoded(content, encoding=None):
    return Source("a.csv", content).text(encoding)


def is_workbook(source):
    return source.kind is Kind.WORKBOOK


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("text", [two_lines("Île"), "番号\t図名\n1\t髙島①一\n"])
def test_unicode_is_read_with_or_without_a_mark(text, encoding, mark):
    assert decoded((mark + text).encode(encoding)) == text


@pytest.mark.parametrize(
    ("title", "encoding"),
    [(title, "cp932") for title in JAPANESE]
    + [(title, "cp1252") for title in WESTERN]
    + [("東京湾", "euc_jp"), ("うらが水道", "euc_jp"), ("東京湾", "iso2022_jp")],
)
def test_one_title_is_enough_to_tell_the_code_page(title, encoding):
    assert decoded(two_lines(title).encode(encoding)) == two_lines(title)


def test_no_real_place_name_in_cp932_is_misread():
    rows = read_csv(shared("places/gazetteer-of-japan-2007.csv"))
    names = {name for row in rows for name in row.values() if not name.isascii()}
    sound = [name for name in names if name.encode("cp932", "replace").decode("cp932") == name]
    refused = 0
    for name in sound:
        try:
            assert decoded(two_lines(name).encode("cp932")) == two_lines(name)
        except ChartdbError:
            refused += 1
    assert refused < len(sound) / 200


@pytest.mark.parametrize(
    "content",
    [
        random.Random(1).randbytes(2000),
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x10\0\0\0\x10\x08\x06\0\0\0",
        two_lines("Залив Петра Великого").encode("cp1251"),
        two_lines("Île").encode("utf-16")[:-1],
    ],
)
def test_what_cannot_be_told_is_refused_naming_the_option(content):
    with pytest.raises(ChartdbError, match="--encoding"):
        decoded(content)


def test_damaged_utf8_is_refused_at_its_line():
    with pytest.raises(ChartdbError, match="line 3"):
        decoded(two_lines("Østersøen, Ærø").encode() + b"2,S\xe8te\n")


def test_a_named_encoding_is_obeyed_unless_the_file_has_a_mark():
    assert decoded("Залив".encode("cp1251"), "cp1251") == "Залив"
    assert decoded("髙①".encode("cp932"), "Shift_JIS") == "髙①"
    assert decoded("Île".encode("utf-8-sig"), "cp932") == "Île"


@pytest.mark.parametrize("name", ["klingon", "hex"])
def test_an_unknown_encoding_is_a_usage_error(name):
    with pytest.raises(UsageError, match=name):
        decoded(b"a", name)


def test_a_workbook_is_known_by_content_and_not_by_name():
    assert is_workbook(Source("a.csv", b"PK\x03\x04"))
    assert not is_workbook(Source("a.xlsx", b"PK,title"))


@pytest.mark.parametrize(
    ("encoding", "titles"),
    [
        ("cp949", "부산항 부근;인천항;울산항 및 부근;제주도;한국 동해안;목포항;대한해협"),
        ("gb18030", "上海港及附近;长江口;渤海海峡;青岛港;大连港;舟山群岛;厦门港"),
        ("cp950", "基隆港;高雄港及附近;臺灣海峽;澎湖群島;花蓮港;香港東部"),
        ("cp1250", "Zatoka Gdańska;Świnoujście;Kołobrzeg;Łeba;Zalew Wiślany;Šibenik - Korčula"),
        ("cp1254", "İstanbul Boğazı;İzmir Körfezi;Kuşadası;Mersin Limanı;Çeşme"),
        ("cp1252", "A Coruña;Ísafjörður;Seyðisfjörður;Læsø Rende;Cœur;Cañón"),
        ("euc_jp", "横浜港;関門海峡;大阪港及付近;伊勢湾"),
    ],
)
def test_other_code_pages_are_read_and_the_guess_is_told(encoding, titles):
    for title in [*titles.split(";"), titles]:
        source = Source("a.csv", two_lines(title).encode(encoding))
        assert source.text() == two_lines(title)
        assert f"guessed to be {encoding}" in source.doubts[0].message


def test_what_is_sure_is_not_called_a_guess():
    for content, encoding in (("Île".encode(), None), ("Île".encode("cp1252"), "cp1252")):
        source = Source("a.csv", content)
        assert (source.text(encoding), source.doubts) == ("Île", [])

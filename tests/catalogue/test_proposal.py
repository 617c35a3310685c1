import re

from support import box, feature, shared


def harbours(name, lon, lat, many=3):
    corners = [(lon + at / 20, lat + at / 20) for at in range(many)]
    return [
        feature(f"{name}{at}", box(x, y, x + 0.04, y + 0.04), scale=20_000)
        for at, (x, y) in enumerate(corners)
    ]


def proposed(office):
    pages = office.json("page propose")["pages"]
    for key in ("name", "name_ja"):
        names = [page[key] for page in pages]
        assert len(set(names)) == len(names)
        assert all(len(name) < 60 and "…" not in name for name in names)
    return pages


def on_pages(office):
    return {chart["number"]: chart["pages"] for chart in office.json("catalogue")["charts"]}


def test_denmark_comes_before_greenland(office):
    office.run("import", shared("catalogues/denmark-niord.json"))
    pages = proposed(office)
    assert all(page["east"] > 10 for page in pages[:3])
    assert not any(re.search(r"\d", page["name"]) for page in pages)


def test_scattered_islands_are_named_and_ordered_across_180(office):
    office.load(
        [
            *harbours("tahiti", -149.6, -17.7),
            *harbours("fiji", 178.3, -18.2, many=6),
            *harbours("samoa", -171.8, -13.9),
            *harbours("lone", -159.8, -21.2, many=1),
        ]
    )
    names, placed = [page["name"] for page in proposed(office)], on_pages(office)
    assert [placed[chart] for chart in ("fiji0", "samoa0", "tahiti0", "lone0")] == [
        ["1"],
        ["2"],
        ["3"],
        ["3"],
    ]
    assert "Fiji" in names[0] and "Samoa" in names[1] and names[2] == "Tahiti and Cook Islands"


def test_a_world_chart_does_not_set_the_extent_of_a_page(office):
    seas = [feature(f"sea{at}", box(at, 50, at + 8, 58), scale=1_500_000) for at in range(2)]
    office.load(seas)
    office.load("number,title,scale,west,south,east,north\nworld,The World,40000000,-170,-70,170,70")
    [page] = proposed(office)
    assert page["east"] - page["west"] < 20
    assert on_pages(office)["world"] == ["1"]


def test_the_only_chart_of_its_scale_has_no_page_to_itself(office):
    office.load([*harbours("port", 10, 56), feature("coast", box(9, 55, 12, 57), scale=300_000)])
    assert len(proposed(office)) == 1
    assert all(on_pages(office).values())

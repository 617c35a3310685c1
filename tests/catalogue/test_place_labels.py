from xml.etree.ElementTree import fromstring

import shapely

from chartdb.rendering.language import Bilingual, speaking
from chartdb.rendering.maps.coastline import rivers_in
from chartdb.rendering.maps.drawing import View, fitted_to
from chartdb.rendering.maps.place_labels import Place, place_labels, with_packaged

DENMARK = fitted_to(View(7, 54, 16, 58), 760, 560)


def names(mercator, own=(), taken=()):
    markup = place_labels(with_packaged(own), mercator, taken)
    return [text.text for text in fromstring(markup or "<g/>").iter("text")]


def test_names_suit_the_scale_and_the_language():
    assert {"DENMARK", "Kattegat", "Copenhagen"} <= set(names(DENMARK))
    world = names(fitted_to(View(-180, -60, 180, 70), 760, 560))
    assert "Indian Ocean" in world and "Kattegat" not in world
    with speaking("ja"):
        assert "コペンハーゲン" in names(DENMARK)


def test_names_lie_on_both_sides_of_180():
    assert {"Suva", "Apia"} <= set(names(fitted_to(View(170, -25, 195, -8), 760, 560)))


def test_no_name_covers_what_is_taken():
    assert names(DENMARK, taken=[DENMARK.frame]) == []


def test_the_offices_names_come_first_and_stay_text():
    own = [
        Place("port", Bilingual("<b>&Anholt", None), 56.71, 11.51),
        Place("port", Bilingual("SKAGEN", None), 57.7, 10.6),
    ]
    shown = names(DENMARK, own)
    assert {"<b>&Anholt", "SKAGEN"} <= set(shown) and "Skagen" not in shown


def test_the_hudson_is_drawn():
    mercator = fitted_to(View(-75, 41, -73, 43), 760, 560)
    kingston = shapely.Point(mercator.pixel(-73.95, 41.93))
    assert min(river.distance(kingston) for river in rivers_in(mercator) if not river.is_empty) < 8

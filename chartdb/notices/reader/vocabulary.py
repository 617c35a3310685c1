"""The words of each language, from seeds/words/ and the office's own folder. See docs/notice-words.md."""

import os
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, get_args

from chartdb.errors import ChartdbError
from chartdb.resources import SEEDS

Role = Literal[
    "area",  # the positions bound an area
    "line",  # they are joined
    "points",  # they stand apart
    "between",  # a line, or the corners of a box where an area is spoken of
    "region",  # an area is spoken of, with no word on its bounds
    "section",  # the heading of one shape among several
    "count",  # how many positions are announced
    "radius",
    "within",  # a radius, but only where a position follows
    "circle",  # a circle is spoken of, so a radius must be found
    "width",  # of a whole band
    "side",  # of each side of a band
    "diameter",
    "offset",  # the place lies this far from the position given
    "bearing",  # the same, by bearing and distance
    "coast",  # the coast closes the area
    "shore",  # this position lies on the coast
    "arc",  # part of a circle
    "harmless",  # a length that says nothing of the shape, such as a depth
    "length",  # any other length
]
Part = Literal[
    "unitless", "also", "through", "at", "of", "above", "particle", "moved", "centre", "regions",
    "things", "placed", "linear", "bounds", "vertex", "extending", "landmark", "name_end", "degrees",
    "direction",
    "north_of", "south_of", "east_of", "west_of", "parallel", "equator", "excluding", "variation",
    "datum", "no_datum", "stating", "denying", "denied", "charts", "source",
    "series", "notice", "temporary", "preliminary", "cancels", "expires", "until", "indefinite", "ending",
]  # fmt: skip
SIDES = {"north": "N", "south": "S", "east": "E", "west": "W"}

_KEYS = {"shapes": get_args(Role), "words": get_args(Part), "hemispheres": tuple(SIDES)}
_WORD = re.compile(r"[^\W\d_]+")


@dataclass(frozen=True, eq=False)
class Language:
    """With `cues` or `letters`, its shapes and hemispheres are looked for only in a text that has one."""

    name: str
    cues: list[str] = field(default_factory=list)
    letters: str = ""
    months: list[str] = field(default_factory=list)
    shapes: dict[Role, list[str]] = field(default_factory=dict)
    words: dict[Part, list[str]] = field(default_factory=dict)
    hemispheres: dict[str, list[str]] = field(default_factory=dict)
    units: dict[str, float] = field(default_factory=dict)
    numbers: dict[str, float] = field(default_factory=dict)
    datums: dict[str, str] = field(default_factory=dict)


def languages_of(text: str) -> list[Language]:
    words, is_ascii = set(_WORD.findall(text.upper())), text.isascii()
    return [
        language
        for language in LANGUAGES
        if not (language.cues or language.letters)
        or not words.isdisjoint(language.cues)
        or (language.letters and not is_ascii and re.search(f"[{language.letters}]", text))
    ]


def _files() -> list[Path]:
    folders = [SEEDS / "words"]
    if own := os.environ.get("CHARTDB_WORDS"):
        if not any(Path(own).glob("*.toml")):
            raise ChartdbError(
                f"CHARTDB_WORDS names {own}, which is no folder of .toml files; mend or unset it."
            )
        folders.append(Path(own))
    return [file for folder in folders for file in sorted(folder.glob("*.toml"))]


def _language(file: Path) -> Language:
    try:
        given = tomllib.loads(file.read_text("utf-8-sig"))
        _check(given)
    except (OSError, ValueError, re.error) as error:
        cause = f"{error} in {error.pattern!r}" if isinstance(error, re.error) else error
        raise ChartdbError(f"{file} cannot be used as a file of words: {cause}.") from error
    given["cues"] = [cue.upper() for cue in given.get("cues", ())]
    given["numbers"] = {word.upper(): value for word, value in given.get("numbers", {}).items()}
    return Language(file.stem, **given)


def _check(given: dict[str, Any]) -> None:
    phrases = []
    for key, value in given.items():
        if key in _KEYS and isinstance(value, dict):
            for name, listed in value.items():
                if name not in _KEYS[key]:
                    raise ValueError(f"[{key}] has no key {name}; use {', '.join(_KEYS[key])}")
                phrases += _texts(name, listed)
        elif key in ("cues", "months"):
            phrases += _texts(key, value)
        elif key in ("units", "numbers", "datums") and isinstance(value, dict):
            if not all(isinstance(each, str if key == "datums" else int | float) for each in value.values()):
                raise ValueError(f"each value in [{key}] must be a {'name' if key == 'datums' else 'number'}")
            phrases += value
        elif key == "letters" and isinstance(value, str):
            phrases.append(f"[{value}]")
        else:
            raise ValueError(f"{key} is not known, or is not in its section")
    # Compiling is slow, and the tests answer for our own files.
    if os.environ.get("CHARTDB_WORDS"):
        for each in phrases:
            if re.compile(spaced(each)).match("") and "(?" not in each:
                raise ValueError(f"the phrase {each!r} would match anywhere")


def _texts(name: str, listed: object) -> list[str]:
    if not (isinstance(listed, list) and all(isinstance(each, str) for each in listed)):
        raise ValueError(f"{name} must be a list of phrases, like ['ONE', 'OTHER']")
    return listed


def spaced(phrases: str) -> str:
    """A space in a phrase stands for any white space, or none. In plain text a long vowel mark is a dash."""
    return re.sub(r" \??", lambda _: r"\s{0,40}+", phrases.replace("ー", "-"))


LANGUAGES = tuple(map(_language, _files()))

"""Reports in the reader's language. An English phrase is the key to its translation in reports/ja/."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path
from typing import Literal, Self

from chartdb.errors import ChartdbError
from chartdb.rendering.matching import PLACEHOLDER, Phrasebook, is_ours
from chartdb.rendering.templates import template_folders

Language = Literal["en", "ja"]

_language: ContextVar[Language] = ContextVar("language", default="en")


class Phrase(str):
    """Our own words among a report's data: English to programs, and translated when shown to people.

    Its values are put in as they are, unless they are phrases too.
    """

    key: str
    values: dict[str, object]

    def __new__(cls, key: str, /, **values: object) -> Self:
        phrase = super().__new__(cls, _filled(key, values))
        phrase.key, phrase.values = key, values
        return phrase

    @staticmethod
    def joined(separator: str, parts: Sequence[str]) -> "Phrase":
        values = {f"part{at}": part for at, part in enumerate(parts)}
        return Phrase(separator.join(f"{{{name}}}" for name in values), **values)

    def translated(self) -> str:
        return translate(self.key, **self.values)


class Bilingual(Phrase):
    """A name that the office keeps in both languages. Either stands in for the other."""

    def __new__(cls, english: str | None, japanese: str | None) -> Self:
        return super().__new__(cls, "{en}", en=english or japanese or "", ja=japanese or english or "")

    def translated(self) -> str:
        return str(self.values[language()])


class Message(Phrase):
    """Our own words, already put together in English. They are recognised when they are shown."""

    def __new__(cls, text: str) -> Self:
        message = str.__new__(cls, text)
        message.key, message.values = str(text), {}
        return message

    def translated(self) -> str:
        return translate(self.key)


def language() -> Language:
    return _language.get()


@contextmanager
def speaking(chosen: Language) -> Iterator[None]:
    """Write reports in this language, in this thread or task alone."""
    token = _language.set(chosen)
    try:
        yield
    finally:
        _language.reset(token)


def translate(phrase: str, /, **values: object) -> str:
    """A key with its values, or a finished message of ours. What has no translation stays in English."""
    if isinstance(phrase, Phrase):
        return phrase.translated()
    if not values:
        return _message(phrase) if isinstance(phrase, str) and phrase else phrase
    words = {name: v.translated() if isinstance(v, Phrase) else v for name, v in values.items()}
    template = _phrases(language(), template_folders()).get(phrase, phrase)
    for name in (each[1] for each in PLACEHOLDER.finditer(template) if is_ours(each)):
        if type(value := values.get(name)) is str:
            words[name] = _phrasebook(language(), template_folders()).value(value)
    return _filled(template, words)


def _message(text: str) -> str:
    folders = template_folders()
    if not (phrases := _phrases(language(), folders)):
        return text
    if text in phrases or language() == "en":
        return phrases.get(text, text)
    return (_recognised if len(text) < 1000 else _recognised.__wrapped__)(text, language(), folders)


@lru_cache(maxsize=4096)
def _recognised(text: str, chosen: Language, folders: tuple[Path, ...]) -> str:
    return _phrasebook(chosen, folders).message(text)


@cache
def _phrasebook(chosen: Language, folders: tuple[Path, ...]) -> Phrasebook:
    return Phrasebook(_phrases(chosen, folders))


def _filled(phrase: str, values: dict[str, object]) -> str:
    return PLACEHOLDER.sub(lambda name: str(values.get(name[1], name[0])), phrase) if values else phrase


@cache
def _phrases(chosen: Language, folders: tuple[Path, ...]) -> dict[str, str]:
    patterns = (f"{chosen}/messages/*.json", f"{chosen}/*.json")
    files = [file for folder in reversed(folders) for each in patterns for file in sorted(folder.glob(each))]
    return {phrase: words for file in files for phrase, words in _read(file).items()}


def _read(file: Path) -> dict[str, str]:
    try:
        phrases = json.loads(file.read_bytes())
    except (OSError, ValueError) as error:
        raise ChartdbError(f"{file} cannot be read as JSON in UTF-8: {error}.") from error
    if not isinstance(phrases, dict) or not all(isinstance(words, str) for words in phrases.values()):
        raise ChartdbError(f'{file} must pair phrases with their translations, like {{"Chart": "海図"}}.')
    for phrase, words in phrases.items():
        if "{" in phrase + words and _names_in(phrase) != _names_in(words):
            raise ChartdbError(f"{file}: '{words}' must keep the names in braces of '{phrase}'.")
    return phrases


def _names_in(phrase: str) -> set[str]:
    return {name for name, _ in PLACEHOLDER.findall(phrase)}

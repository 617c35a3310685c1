"""Translating a finished English message, by finding the phrases that it was made from."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

# In a translation, {name:t} says that the value is our own words, to be translated in turn.
PLACEHOLDER = re.compile(r"\{(\w+)(:t)?\}")

_WORD = re.compile("[A-Za-z]+")
_WHOLE_WORD = re.compile("(?<![A-Za-z\0])[A-Za-z]{2,}(?![A-Za-z\0])")
_PLAIN_WORD = re.compile(r"(?<!\S)[a-z]{2,}(?!\S)")
_NUMBER_NAME, _NUMBER = re.compile(r"n\d?"), re.compile(r"[-+]?[\d,.]+")
_QUOTED = re.compile(r"(?<=(?<!\w)')[^']+(?='(?!\w))")
_JOINT = re.compile(r"(?<=[.?]) |[:;] ")
_LISTED = re.compile(", | or ")
_PART_OF_A_PLACE = re.compile(r"(?:row|line|feature|entry|page|placemark) \d+|(?:sheet|column|field) .+")
# Bounds on the work for one line: characters searched, and phrases within or after one another.
_MOST_SEARCHED, _DEEPEST = 500_000, 30
_LEAST_AFTER_A_PLACE = 12


def is_ours(placeholder: re.Match[str]) -> bool:
    return bool(placeholder[2]) or placeholder[1].startswith("counted")


class Reading(NamedTuple):
    """`known` counts the characters that phrases account for: the reading with most is the right one."""

    words: str
    known: int
    starts_with_value: bool = False


@dataclass(frozen=True)
class Template:
    literals: list[str]
    names: list[str]
    words: str
    is_short: bool

    def values_in(self, text: str, searched: str) -> dict[str, str] | None:
        """Each value ends where the next literal first stands, so nothing is tried twice."""
        first, *between, last = self.literals
        at, end = len(first), len(text) - len(last)
        if at > end or not text.startswith(first) or not text.endswith(last):
            return None
        values = []
        for literal in between:
            if (found := searched.find(literal, at, end)) < 0:
                return None
            values.append(text[at:found])
            at = found + len(literal)
        named = dict(zip(self.names, [*values, text[at:end]], strict=True))
        numbers = (value for name, value in named.items() if _NUMBER_NAME.fullmatch(name))
        return named if all(map(_NUMBER.fullmatch, numbers)) else None


class Phrasebook:
    """Each template is filed under its rarest word, so a message is tried against only a few."""

    def __init__(self, phrases: Mapping[str, str]) -> None:
        self.phrases = phrases
        self.index: dict[str, list[Template]] = defaultdict(list)
        # Of keys that differ only in their values' names the last wins, which is the office's own.
        keys = {PLACEHOLDER.sub("\0", key): key for key in phrases if PLACEHOLDER.search(key)}
        words = {shape: _WHOLE_WORD.findall(shape) for shape in keys}
        uses = Counter(word for its in words.values() for word in its)
        for shape, key in keys.items():
            if its := words[shape]:
                names = [name for name, _ in PLACEHOLDER.findall(key)]
                template = Template(shape.split("\0"), names, phrases[key], len(its) < 3 and ":" not in shape)
                self.index[min(its, key=uses.__getitem__)].append(template)

    def message(self, text: str) -> str:
        """What is not wholly understood stays as it is, since it may be a user's text."""
        if text in self.phrases:
            return self.phrases[text]
        readings = ((line, _Search(self).pieces(line, 0)) for line in text.split("\n"))
        return "\n".join(reading.words if reading else line for line, reading in readings)

    def value(self, text: str) -> str:
        return _Search(self).ours(text, 0).words


class _Search:
    def __init__(self, book: Phrasebook) -> None:
        self.book, self.left = book, _MOST_SEARCHED
        self.seen: dict[str, Reading | None] = {}

    def pieces(self, text: str, depth: int) -> Reading | None:
        """One phrase, or several in a row, perhaps with a place in front."""
        if text not in self.seen:
            self.seen[text] = max(self._readings(text, depth), key=lambda each: each.known, default=None)
        return self.seen[text]

    def _readings(self, text: str, depth: int) -> Iterator[Reading]:
        if whole := self.whole(text, depth):
            yield whole
        may_be_placed = not whole or whole.starts_with_value
        for joint in _JOINT.finditer(_unquoted(text)):
            if self.left < 0 or depth > _DEEPEST:
                return
            self.left -= len(text)
            head, tail = text[: joint.start()], text[joint.end() :]
            if joint[0] == ": ":
                rest = self.pieces(tail, depth + 1) if may_be_placed else None
                if rest and rest.known >= _LEAST_AFTER_A_PLACE:
                    yield Reading(f"{self.place(head, depth)}: {rest.words}", rest.known + 2)
                # Such as "These layers were not read: a, b".
                elif len(head) > 20 and head in self.book.phrases:
                    yield Reading(f"{self.book.phrases[head]}: {tail}", len(head))
            elif (first := self.whole(head, depth)) and (rest := self.pieces(tail, depth + 1)):
                may_be_placed &= first.starts_with_value
                glue = "" if first.words.endswith("。") else "。" if joint[0] == "; " else " "
                yield Reading(first.words + glue + rest.words, first.known + rest.known + len(joint[0]))

    def whole(self, text: str, depth: int) -> Reading | None:
        """One phrase, which may have been given a capital or a full stop to make it a sentence."""
        if text in self.book.phrases:
            return Reading(self.book.phrases[text], len(text))
        self.left -= len(text) + 100
        if self.left < 0 or depth > _DEEPEST or " " not in text:
            return None
        readings: list[Reading] = []
        for form in dict.fromkeys((text, text[0].lower() + text[1:])):
            readings += self._matches(form, depth)
            if form.endswith("."):
                clauses = self._matches(form[:-1], depth)
                readings += [each._replace(words=each.words.removesuffix("。") + "。") for each in clauses]
        return max(readings, key=lambda each: each.known, default=None)

    def _matches(self, text: str, depth: int) -> Iterator[Reading]:
        if text in self.book.phrases:
            yield Reading(self.book.phrases[text], len(text))
            return
        searched = _unquoted(text)
        for word in dict.fromkeys(_WORD.findall(text)):
            for template in self.book.index.get(word, ()):
                values = template.values_in(text, searched) or template.values_in(text, text)
                if values and (reading := self._filled(template, values, depth + 1)):
                    yield reading

    def _filled(self, template: Template, values: dict[str, str], depth: int) -> Reading | None:
        known = sum(map(len, template.literals))
        ours = {each[1] for each in PLACEHOLDER.finditer(template.words) if is_ours(each)}
        for name, value in values.items():
            if name in ours and (reading := self.ours(value, depth)).known:
                values[name], known = reading.words, known + reading.known
            elif name in ("place", "where"):
                values[name] = self.place(value, depth)
            elif template.is_short and " " in value and _PLAIN_WORD.search(value):
                # "Chart {number}" must not take a title like "Chart of the bay" for its own.
                return None
        words = PLACEHOLDER.sub(lambda each: values[each[1]], template.words)
        return Reading(words, known, not template.literals[0])

    def ours(self, value: str, depth: int) -> Reading:
        """A value that is our own words, or a list of them among names like GeoJSON."""
        if value.strip() in ("", "."):
            return Reading(value.replace(".", "。"), 0)
        whole = self.pieces(value.strip(), depth) or Reading(value, 0)
        if len(parts := _LISTED.split(value)) > 1:
            read = [self.whole(part, depth) or Reading(part, 0) for part in parts]
            known = sum(each.known for each in read)
            if known > whole.known and all(each.known or " " not in each.words for each in read):
                return Reading("、".join(each.words for each in read), known)
        return whole

    def place(self, text: str, depth: int) -> str:
        parts = [
            reading.words
            if _PART_OF_A_PLACE.fullmatch(part) and (reading := self.whole(part, depth))
            else part
            for part in text.split(", ")
        ]
        return ", ".join(parts)


def _unquoted(text: str) -> str:
    """What is quoted is a user's, so no literal and no joint is looked for in it."""
    return _QUOTED.sub(lambda quoted: "\0" * len(quoted[0]), text)

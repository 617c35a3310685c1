"""Matching the headings of a user's table to the fields that a command needs."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from chartdb.errors import ChartdbError, UsageError
from chartdb.formats.angles import LIMITS, PARTS, fields_by_grammar, is_coordinate, parts_among
from chartdb.text import fold, squash

_UNIT = re.compile(
    r"[(\[（［【][^(\[（［【]*[)\]）］】]|\b1\s*[:/：][\s.xn…]*$|(?<=[Pp]rice)[ _](?:in )?[A-Z]{3}$|[$€£¥]"
)


def heading_key(heading: str) -> str:
    """What is compared of a heading. One such as `#` has nothing but punctuation."""
    return squash(heading) or fold(heading).strip()


def without_unit(heading: str) -> str:
    return _UNIT.sub("", heading)


def listed(headings: Iterable[str]) -> str:
    """Headings for a message, cut short where they turn out to be something else."""
    names = [repr(heading[:40]) for heading in headings if heading]
    return ", ".join(names[:40]) + (", ..." if names[40:] else "") or "none"


@dataclass(frozen=True)
class Layout:
    """Each field's synonyms, best first, and the sets of fields of which a table needs one."""

    fields: Mapping[str, Sequence[str]]
    required: Sequence[Sequence[str]] = ()
    prose: str | None = None
    """A field of free text. In a table that has it, cells beyond the headings are no sign of shifted ones."""
    beside: Sequence[str] = ()
    """Headings that our own sheets have only for the eye, so that nobody is warned of them."""
    is_of_points: bool = False
    """Whether a radius would be lost."""

    def match(self, headings: Sequence[str], mapping: Mapping[str, str]) -> dict[str, int]:
        """The column of each field that has one. `mapping` is the user's own choice of headings."""
        found = self.locate(headings, mapping)
        for field, wanted in self._checked(mapping).items():
            if field not in found:
                raise ChartdbError(
                    f"--map {field}={wanted} names no column. The headings are {listed(headings)}."
                )
        for field, rivals in found.items():
            if len(rivals) > 1:
                raise ChartdbError(
                    f"The headings {listed(headings[at] for at in rivals)} all stand for {field}. "
                    f"Rename all but one, or choose with --map {field}=COLUMN."
                )
        return {field: found[field][0] for field in (*self.fields, *found) if field in found}

    def locate(self, headings: Sequence[str], mapping: Mapping[str, str]) -> dict[str, list[int]]:
        """The best columns for each field. A coordinate's parts are fields too, like `lat_minutes`."""
        mapped = set(map(heading_key, mapping.values()))
        parts = parts_among(headings) if self.has_coordinates else {}
        parts = {at: part for at, part in parts.items() if heading_key(headings[at]) not in mapped}
        while True:
            found = self._whole(["" if at in parts else each for at, each in enumerate(headings)], mapping)
            owners = {columns[0]: field for field, columns in found.items() if is_coordinate(field)}
            if all(owner in owners for owner, _ in parts.values()):
                return {f"{owners[owner]}_{part}": [at] for at, (owner, part) in parts.items()} | found
            parts = {at: part for at, part in parts.items() if part[0] in owners}

    def _whole(self, headings: Sequence[str], mapping: Mapping[str, str]) -> dict[str, list[int]]:
        found = {
            field: [at for at, heading in enumerate(headings) if heading in rivals]
            for field, rivals in self.candidates(headings, mapping).items()
        }
        if not self.has_coordinates:
            return found
        taken = {at for columns in found.values() for at in columns}
        left = ["" if at in taken else heading for at, heading in enumerate(headings)]
        guessed = fields_by_grammar(left, "west" in self.fields)
        has_limits = all(limit in found for limit in LIMITS)
        return {
            field: columns
            for field, columns in guessed.items()
            if (field in self.fields or ("outline" in self.fields and not has_limits))
            and field not in self._checked(mapping)
        } | found

    def fields_named(self, heading: str) -> set[str]:
        return {field for *_, field in self._names.get(heading_key(heading), ())}

    @cached_property
    def has_coordinates(self) -> bool:
        return any(map(is_coordinate, self.fields))

    def candidates(self, headings: Sequence[str], mapping: Mapping[str, str]) -> dict[str, list[str]]:
        """The best headings for each field: several where nothing tells them apart."""
        mapping = self._checked(mapping)
        found = {}
        for field, wanted in mapping.items():
            exact = [heading for heading in headings if heading == wanted]
            if rivals := exact or [h for h in headings if h and heading_key(h) == heading_key(wanted)]:
                found[field] = rivals
        taken = {heading for rivals in found.values() for heading in rivals}
        claims: dict[tuple[bool, int, int, str], list[str]] = {}
        for heading in filter(None, headings):
            for loosely, spelling in ((False, heading), (True, without_unit(heading))):
                for claim in self._names.get(heading_key(spelling), ()):
                    claims.setdefault((loosely, *claim), []).append(heading)
        for (*_, field), claimants in sorted(claims.items()):
            rivals = [heading for heading in claimants if heading not in taken]
            if rivals and field not in found and field not in mapping:
                found[field] = rivals
                taken.update(rivals)
        return found

    def is_met_by(self, fields: Iterable[str]) -> bool:
        present = set(fields)
        return bool(present) and any(present.issuperset(needed) for needed in self.required or [()])

    @property
    def needs(self) -> str:
        """The required fields, in words."""
        choices = [needed for needed in self.required if needed] or [(field,) for field in self.fields]
        return ", or ".join(" and ".join(needed) for needed in choices)

    @cached_property
    def _names(self) -> dict[str, list[tuple[int, int, str]]]:
        """For each name, its rank among a field's names, that field's rank, and the field."""
        names: dict[str, list[tuple[int, int, str]]] = {}
        for order, (field, synonyms) in enumerate(self.fields.items()):
            for rank, name in enumerate((field, *synonyms)):
                names.setdefault(heading_key(name), []).append((rank, order, field))
        return names

    def _checked(self, mapping: Mapping[str, str]) -> dict[str, str]:
        if not mapping:
            return {}
        parts = [f"{field}_{part}" for field in self.fields if is_coordinate(field) for part in PARTS]
        fields = {heading_key(field): field for field in (*parts, *self.fields)}
        for name in mapping:
            if heading_key(name) not in fields:
                raise UsageError(f"--map names {name}, which is not a field. Use: {', '.join(self.fields)}.")
        return {fields[heading_key(name)]: heading for name, heading in mapping.items()}

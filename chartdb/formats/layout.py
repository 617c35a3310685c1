"""Matching the headings of a user's table to the fields that a command needs."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from chartdb.errors import ChartdbError, UsageError
from chartdb.text import fold, squash

_UNIT = re.compile(r"[(\[（［【][^(\[（［【]*[)\]）］】]")


def heading_key(heading: str) -> str:
    """What is compared of a heading. One such as `#` has nothing but punctuation."""
    return squash(heading) or fold(heading).strip()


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

    def match(self, headings: Iterable[str], mapping: Mapping[str, str] | None = None) -> dict[str, str]:
        """The heading of each field that has one. `mapping` is the user's own choice of headings."""
        headings = list(headings)
        found = self.candidates(headings, mapping or {})
        for field, wanted in self._checked(mapping or {}).items():
            if field not in found:
                raise ChartdbError(
                    f"--map {field}={wanted} names no column. The headings are {listed(headings)}."
                )
        for field, rivals in found.items():
            if len(rivals) > 1:
                raise ChartdbError(
                    f"The headings {listed(rivals)} all stand for {field}. "
                    f"Rename all but one, or choose with --map {field}=COLUMN."
                )
        return {field: found[field][0] for field in self.fields if field in found}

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
            for loosely, spelling in ((False, heading), (True, _UNIT.sub("", heading))):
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
        fields = {heading_key(field): field for field in self.fields} if mapping else {}
        for name in mapping:
            if heading_key(name) not in fields:
                raise UsageError(f"--map names {name}, which is not a field. Use: {', '.join(self.fields)}.")
        return {fields[heading_key(name)]: heading for name, heading in mapping.items()}

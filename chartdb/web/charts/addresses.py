"""Where a chart is found, and where a page of a long list begins."""

from dataclasses import dataclass
from urllib.parse import quote, urlencode

_PAGE_LENGTH = 50


def chart_address(number: str) -> str:
    if number in (".", ".."):  # A browser takes these for steps in a path, however they are quoted.
        return f"/catalogue/chart?{urlencode({'number': number})}"
    return f"/charts/{quote(number, safe='')}"


@dataclass(frozen=True)
class Paging:
    """A page beyond either end is the page at that end."""

    count: int
    asked: int

    @property
    def last(self) -> int:
        return max(1, -(-self.count // _PAGE_LENGTH))

    @property
    def page(self) -> int:
        return min(max(self.asked, 1), self.last)

    @property
    def rows(self) -> slice:
        return slice((self.page - 1) * _PAGE_LENGTH, self.page * _PAGE_LENGTH)

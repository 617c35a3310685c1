"""The application's own pages."""

import secrets
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from chartdb.notices.report_words import hit_name, hit_title
from chartdb.rendering.language import Phrase, language, translate
from chartdb.rendering.report import is_number, scale_of, shown
from chartdb.resources import REPORTS
from chartdb.web.advice import for_a_page


def _field_name(field: str, synonyms: Mapping[str, Sequence[str]]) -> str:
    """A file's field, by a heading that it has in the reader's language."""
    japanese = [each for each in synonyms[field] if language() == "ja" and max(each) > "\u3000"]
    return japanese[0] if japanese else field.replace("_", " ")


_ENVIRONMENT = Environment(
    loader=FileSystemLoader([Path(__file__).parent / "templates", REPORTS]),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    finalize=lambda value: value.translated() if isinstance(value, Phrase) else value,
)
_ENVIRONMENT.globals |= {"t": translate, "language": language, "fresh_token": secrets.token_urlsafe}
_ENVIRONMENT.globals |= {"for_a_page": for_a_page, "hit_name": hit_name, "hit_title": hit_title}
_ENVIRONMENT.globals["field_name"] = _field_name
_ENVIRONMENT.filters |= {
    "shown": shown,
    "scale": lambda scale: shown(scale_of(scale)),
    "segment": lambda text: quote(str(text), safe=""),
}
_ENVIRONMENT.tests["figure"] = is_number


def render(template: str, **values: Any) -> str:
    return _ENVIRONMENT.get_template(template).render(**values)

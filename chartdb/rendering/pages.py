"""Reports as self-contained HTML, from the templates in reports/."""

from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from chartdb.rendering.report import is_number, scale_of, shown
from chartdb.resources import REPORTS
from chartdb.text import counted


def render_page(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(REPORTS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"shown": shown, "scale": lambda scale: shown(scale_of(scale)), "counted": counted}
    environment.tests["figure"] = is_number
    return environment

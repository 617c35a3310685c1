"""Reports as self-contained HTML, from the templates in reports/."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, TemplateError, TemplateSyntaxError

from chartdb.errors import ChartdbError
from chartdb.rendering.language import language, translate
from chartdb.rendering.report import is_number, scale_of, shown
from chartdb.rendering.templates import template_folders
from chartdb.text import counted


def render_page(template: str, **values: Any) -> str:
    """A template translates its own words with `t("Week {week}", week=3)`."""
    try:
        return _environment(template_folders()).get_template(template).render(**values)
    except TemplateSyntaxError as error:
        raise ChartdbError(f"{error.filename}, line {error.lineno}: {error.message}") from error
    except (TemplateError, UnicodeDecodeError) as error:
        raise ChartdbError(f"The template {template} cannot be filled in: {error}.") from error


@cache
def _environment(folders: tuple[Path, ...]) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(folders),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"shown": shown, "scale": lambda scale: shown(scale_of(scale)), "counted": counted}
    environment.globals |= {"t": translate, "language": language}
    environment.tests["figure"] = is_number
    return environment

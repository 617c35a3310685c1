"""The parameters, bodies and answers that several routes share."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated, Any, Self, TypeVar

from fastapi import APIRouter, Query, Request, Response
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from chartdb.errors import BadValueError
from chartdb.formats import values
from chartdb.formats.source import Source
from chartdb.rendering.plain import as_json
from chartdb.web.api.checking import CheckedRoute

Item = TypeVar("Item")


def _iso_day(value: object) -> date:
    """Left to itself, pydantic takes a number for seconds since 1970."""
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise BadValueError("write a day like 2020-04-03") from None


Day = Annotated[date, BeforeValidator(_iso_day)]
Text = Annotated[str, AfterValidator(values.text)]
On = Annotated[Day | None, Query(description="The day to answer for; today by default.")]
DatumName = Annotated[str | None, Query(description="The datum of the positions; WGS 84 by default.")]
Words = Annotated[str, Query(max_length=200, description="Words to search for.")]
Limit = Annotated[int, Query(ge=1, le=10_000, description="The most to give at once.")]
Offset = Annotated[int, Query(ge=0, description="How many to skip.")]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class NoticeBody(Body):
    text: str | None = None
    geojson: dict[str, Any] | None = Field(None, description="In place of text.")
    datum: str | None = None
    whole: bool = Field(False, description="Keep a bulletin as one notice.")

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.text is None) == (self.geojson is None):
            raise BadValueError("give either text or geojson")
        return self

    def source(self) -> Source:
        if self.text is None:
            return Source("notice.geojson", as_json(self.geojson, None).encode())
        return Source.typed("notice", self.text)


def router_for(tag: str, prefix: str = "/api") -> APIRouter:
    return APIRouter(prefix=prefix, tags=[tag], route_class=CheckedRoute)


def answer(data: Any, status: int = 200, media_type: str = "application/json") -> Response:
    """Written as the commands write it. A route's response model only describes it."""
    return Response(as_json(data, None).encode(errors="replace"), status, media_type=media_type)


def with_warnings(data: dict[str, Any], warnings: Sequence[object]) -> dict[str, Any]:
    """What a command would say on standard error."""
    return data | {"warnings": list(map(str, warnings))} if warnings else data


def paged(
    request: Request, items: Sequence[Item], limit: int, offset: int
) -> tuple[Sequence[Item], str | None]:
    """One page, and the address of the next."""
    end = offset + limit
    following = str(request.url.include_query_params(offset=end)) if end < len(items) else None
    return items[offset:end], following

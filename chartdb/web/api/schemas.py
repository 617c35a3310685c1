"""The keys that answers are promised to have, for the description. An answer may have more."""

from datetime import date
from typing import Any, Literal

from pydantic import BaseModel

from chartdb.notices.models import Kind, Status

Money = int | str


class Refusal(BaseModel):
    code: str = ""
    description: str = ""
    detail: str


class Position(BaseModel):
    lat: float
    lon: float


class Hit(BaseModel):
    number: str
    plan: str | None
    title: str
    scale: int | None
    datum: str
    edition: str | None
    edition_date: str | None
    distance_m: float | None = None
    tier: Literal["largest", "likely", "consider", "unlikely"] | None = None
    tier_reason: str | None = None


class Found(BaseModel):
    position: Position
    charts: list[Hit]
    near: list[Hit]
    warnings: list[str] = []


class Shape(BaseModel):
    kind: Literal["point", "line", "area", "circle", "band"]
    positions: list[Position]
    radius_m: float


class Unread(BaseModel):
    text: str
    reason: str


class Extracted(BaseModel):
    id: str
    number: str | None
    kind: str | None
    expires_on: str | None
    cancels: list[str]
    shapes: list[Shape]
    unread: list[Unread]
    charts: list[Hit]
    near: list[Hit]


class Extraction(BaseModel):
    notices: list[Extracted]
    warnings: list[str] = []


class ChartSummary(BaseModel):
    number: str
    title: str
    edition: str | None
    edition_date: str | None
    status: str


class Chart(ChartSummary):
    kinds: list[dict[str, Any]]
    notices: list[dict[str, Any]]
    surveys: list[dict[str, Any]]


class Charts(BaseModel):
    charts: list[ChartSummary]
    total: int
    next: str | None


class NoticeSummary(BaseModel):
    id: int
    number: str | None
    title: str
    kind: Kind
    state: Status
    published_on: date | None
    chart_numbers: list[str]


class Notice(NoticeSummary):
    text: str
    version: int
    shapes: list[Shape]
    unread: list[Unread]
    charts: list[Hit]
    warnings: list[str] = []


class Notices(BaseModel):
    notices: list[NoticeSummary]
    total: int
    next: str | None


class Published(BaseModel):
    id: int
    number: str
    charts: list[str]
    warnings: list[str] = []


class Balance(BaseModel):
    number: str
    overprint: str | None
    edition: str
    on_hand: int
    price: Money | None


class Balances(BaseModel):
    balances: list[Balance]


class Receipt(BaseModel):
    id: int
    number: str
    quantity: int
    on_hand: int
    sales: Money
    repeated: bool
    warnings: list[str]


class PlanReason(BaseModel):
    kind: str
    points: int
    text: str


class PlannedChart(BaseModel):
    number: str
    title: str
    points: int
    reasons: list[PlanReason]


class EditionPlan(BaseModel):
    date: str
    charts: list[PlannedChart]
    under_way: list[str]
    undated: list[str]

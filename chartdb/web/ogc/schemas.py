"""The service's answers, for the description."""

from typing import Any

from pydantic import BaseModel


class Link(BaseModel):
    href: str
    rel: str
    type: str


class LandingPage(BaseModel):
    title: str
    links: list[Link]


class Conformance(BaseModel):
    conformsTo: list[str]


class Collection(BaseModel):
    id: str
    title: str
    extent: dict[str, Any]
    links: list[Link]


class Collections(BaseModel):
    collections: list[Collection]
    links: list[Link]


class Feature(BaseModel):
    type: str
    id: str
    geometry: dict[str, Any] | None
    properties: dict[str, Any]
    links: list[Link] = []


class FeatureCollection(BaseModel):
    type: str
    features: list[Feature]
    numberMatched: int
    numberReturned: int
    links: list[Link]

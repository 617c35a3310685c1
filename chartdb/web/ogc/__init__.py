"""The chart outlines as an OGC API Features service (Part 1: Core, in GeoJSON)."""

from chartdb.web.ogc.routes import router

ROUTERS = [router]

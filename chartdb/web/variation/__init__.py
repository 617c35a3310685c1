"""Magnetic variation and compass roses, for people and for programs."""

from chartdb.web.variation import api, pages

ROUTERS = [api.router, pages.router]

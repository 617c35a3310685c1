"""Surveys and the charts that they outdate, as pages and as JSON."""

from chartdb.web.surveys import api, pages

ROUTERS = [api.router, pages.router]

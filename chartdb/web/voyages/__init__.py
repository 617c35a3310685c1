"""Routes and holdings, as a page and for programs."""

from chartdb.web.voyages import api, pages

ROUTERS = [pages.router, api.router]

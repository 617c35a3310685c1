"""JSON for programs. These addresses are a public promise: add to them, and rename nothing."""

from chartdb.web.api import charts, description, lookups, notices, stock

ROUTERS = [lookups.router, charts.router, notices.router, stock.router, description.router]

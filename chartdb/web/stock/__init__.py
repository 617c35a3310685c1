"""The stock's pages, which are for clerks alone."""

from chartdb.web.stock import audit, entries, lists, recipients

ROUTERS = [entries.router, recipients.router, lists.router, audit.router]

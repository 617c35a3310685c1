"""The stock's pages, which are for clerks, and for auditors to read."""

from chartdb.web.stock import audit, entries, lists, orders, recipients

ROUTERS = [entries.router, recipients.router, lists.router, audit.router, orders.router]

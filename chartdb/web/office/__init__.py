"""The day's first page, the office's registers, and its upkeep."""

from chartdb.web.office import registers, today, upkeep

# /office/{name} would take the other addresses for names, so it comes after them.
ROUTERS = [today.router, upkeep.router, registers.router]

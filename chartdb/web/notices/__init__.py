"""The notices' pages: the register, one notice, the weekly issue and the lists."""

from chartdb.web.notices import corrections, editing, pages, publications

# /notices/{id} would take the other addresses for ids, so it comes after them.
ROUTERS = [publications.router, corrections.router, pages.router, editing.router]

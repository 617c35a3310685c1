"""The desk: a map, and the charts for whatever is clicked, drawn, typed or pasted."""

from chartdb.web.desk import coast, outlines, pages, vertices

ROUTERS = [pages.router, outlines.router, coast.router, vertices.router]

"""The chart file's pages. All below /charts/ is a chart's number, so the rest are under /catalogue/."""

from chartdb.web.charts import browsing, changing, exporting, history, importing

ROUTERS = [module.router for module in (browsing, changing, exporting, history, importing)]

"""Every table of an office, whichever feature owns it."""

from importlib import import_module

from chartdb.db.base import Base

for _module in (
    "db.journal",
    "charts.models",
    "control.models",
    "notices.models",
    "accounts.models",
    "places.models",
    "stock.models",
    "variation.models",
    "surveys.models",
):
    import_module(f"chartdb.{_module}")

metadata = Base.metadata

"""The Python interface, and what gathers several features."""

from chartdb.charts.retrieval.hits import Hit
from chartdb.charts.retrieval.sweep import Pairs
from chartdb.office.interface import Office

__all__ = ["Hit", "Office", "Pairs"]

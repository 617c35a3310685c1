"""The Python interface, and what gathers several features."""

from chartdb.charts.retrieval.hits import Hit
from chartdb.charts.retrieval.sweep import Pairs
from chartdb.office.interface import Office
from chartdb.office.results import Balance, Changes, Chart, Correction, Edition, Notice, Notices, Panel

__all__ = [
    "Balance",
    "Changes",
    "Chart",
    "Correction",
    "Edition",
    "Hit",
    "Notice",
    "Notices",
    "Office",
    "Pairs",
    "Panel",
]

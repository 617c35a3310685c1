"""Lets long work say how far it is, without knowing who is watching."""

from collections.abc import Callable, Collection, Iterable
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

watcher: ContextVar[Callable[[Collection[Any], str], Iterable[Any]] | None] = ContextVar(
    "watcher", default=None
)


def tracked(items: Collection[T], doing: str) -> Iterable[T]:
    watch = watcher.get()
    return watch(items, doing) if watch else items

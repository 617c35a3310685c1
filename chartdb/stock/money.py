"""Exact amounts. They are stored as whole thousandths, since SQLite has no decimal type."""

from decimal import Decimal

from chartdb.errors import BadValueError

_PARTS = 1000
_HIGHEST_PRICE = 10**8


def thousandths(amount: Decimal) -> int:
    if not 0 <= amount <= _HIGHEST_PRICE or amount * _PARTS % 1:
        raise BadValueError(
            f"{amount} is no price; give 0 to {_HIGHEST_PRICE:,}, with at most three decimals."
        )
    return int(amount * _PARTS)


def money(parts: int) -> Decimal:
    """With no decimals, two, or where they are needed three."""
    if parts % _PARTS == 0:
        return Decimal(parts // _PARTS)
    return Decimal(parts).scaleb(-3) if parts % 10 else Decimal(parts // 10).scaleb(-2)


def money_or_none(parts: int | None, quantity: int = 1) -> Decimal | None:
    return None if parts is None else money(parts * quantity)

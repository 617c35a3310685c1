"""Exact amounts. They are stored as whole thousandths, since SQLite has no decimal type."""

import re
import unicodedata
from decimal import Decimal

from chartdb.errors import BadValueError
from chartdb.formats.values import CURRENCY, decimal

WHOLE_CURRENCIES = ("JPY", "KRW")
_PARTS = 1000
_HIGHEST_PRICE = 10**8
_SIGNS = {
    **dict.fromkeys(("円", "yen"), "JPY"),
    "¥": "JPY CNY",
    "\\": "JPY KRW",  # How their code pages keep the sign.
    "$": "USD AUD CAD NZD SGD HKD TWD MXN ARS CLP COP UYU BRL FJD",
    "us$": "USD",
    **dict.fromkeys(("a$", "au$"), "AUD"),
    **dict.fromkeys(("c$", "ca$"), "CAD"),
    **{"nz$": "NZD", "s$": "SGD", "hk$": "HKD", "nt$": "TWD", "r$": "BRL"},
    **{"€": "EUR", "£": "GBP EGP", "₩": "KRW", "₹": "INR", "₺": "TRY", "元": "CNY TWD", "zł": "PLN"},
    "kr": "DKK NOK SEK ISK",
}
_SIGNS |= {"dollar": _SIGNS["$"], "euro": "EUR", "pound": _SIGNS["£"], "yuan": "CNY"}


def check_currency(currency: str, *texts: str) -> None:
    """Refuse a price whose cell, heading or column names a currency that cannot be the office's."""
    for text in texts:
        for sign in re.findall(
            rf"(?<![A-Za-z])(?:{CURRENCY}|(?i:dollar|euro|pound|yuan))(?=s?(?![A-Za-z]))",
            unicodedata.normalize("NFKC", text),
        ):
            if currency not in _SIGNS.get(sign.lower().rstrip("."), sign.upper()).split():
                raise BadValueError(
                    f"{text!r} is in {sign}, but the office keeps its prices in {currency}. Convert it."
                )


def amount_in(currency: str, typed: str) -> Decimal:
    amount = decimal(typed)
    check_currency(currency, typed)
    return amount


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

"""A number as its format shows it, where that adds to its meaning: 0101, W101, 35°07' or $4."""

import re
from functools import cache

from chartdb.formats.values import Formatted, shown

_TOKEN = re.compile(r'"[^"]*"|\\.|\[[^]]*\]|[_*].|(?i:general)|(?i:h+|m+|s+)|.', re.DOTALL)
_OF_AN_ANGLE = re.compile("[°º度]|^[NSEW] |(?<![A-Za-z])[NSEW]$")


@cache
def adds_meaning(code: str) -> bool:
    return any(formatted(number, code) for number in (1.0, -1.0))


def formatted(number: float, code: str) -> str | None:
    """None where the number says it all. No figure is rounded away."""
    sections = _sections(code)
    has_own_sign = number < 0 and len(sections) > 1
    tokens = sections[1 if has_own_sign else 0]
    if "[h]" in map(str.lower, tokens):
        text = _as_clock(abs(number), tokens)
    elif any(re.fullmatch("(?i)[dyeg%@/]|h+|m+|s+|\\[[<>=].*", token) for token in tokens):
        return None
    else:
        text = _as_figures(abs(number), tokens)
    if text is None or (number < 0 and not re.search(r"[^-\d.()]", text)):
        return None
    is_signed = has_own_sign and re.search("[-(SW南西]", text)
    return as_shown("-" * (number < 0 and not is_signed) + text, number)


def as_shown(text: str, number: float) -> str:
    """Under 0"°".00"'" the decimals are minutes. An angle never falls back on its number."""
    text = re.sub(r"° ?[.,](\d\d)(\d*) ?(?=['′])", lambda found: f"°{found[1]}.{found[2]}".rstrip("."), text)
    if text.isdigit() or _OF_AN_ANGLE.search(text):
        return text
    cell = Formatted(text)
    cell.number = number
    return cell


@cache
def _sections(code: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append("#" if token.lower() == "general" else token)
    return sections


def _literal(token: str) -> str:
    if token.startswith("[$¥-") and token[4:-1].lower() in ("804", "zh-cn"):
        return "CNY"
    if token[0] == "[":
        return token[2:-1].partition("-")[0] if token[1] == "$" else ""
    return "" if token[0] in "_*," else token.strip('"') if token[0] == '"' else token[-1]


def _as_figures(number: float, tokens: list[str]) -> str | None:
    point = tokens.index(".") if "." in tokens else len(tokens)
    places = [at for at, token in enumerate(tokens) if token in ("0", "#", "?")]
    before, after = [at for at in places if at < point], [at for at in places if at > point]
    if not before:
        return None
    whole, _, decimals = shown(number).partition(".")
    pieces = ["" if at in places or at == point else _literal(token) for at, token in enumerate(tokens)]
    is_plain = not "".join(pieces).strip()
    whole = whole.zfill(sum(tokens[at] == "0" for at in before))
    if is_plain:
        return whole if not (after or decimals) and len(whole) > 1 and whole[0] == "0" else None
    for at in reversed(before[1:]):
        whole, pieces[at] = whole[:-1], whole[-1:]
    pieces[before[0]] = whole
    if decimals := decimals.ljust(sum(tokens[at] == "0" for at in after), "0"):
        pieces[point if after else before[-1]] += f".{decimals}"
    return "".join(pieces).strip()


def _as_clock(days: float, tokens: list[str]) -> str | None:
    """Hours serve for degrees, since a spreadsheet can add those."""
    if not any("°" in token or "度" in token for token in tokens):
        return None
    minutes, seconds = divmod(round(days * 86400, 4), 60)
    letter = re.search("[NSEW]", "".join(token for token in tokens if token[0] in '"\\'))
    return f"{minutes // 60:.0f}°{minutes % 60:02.0f}'{round(seconds, 4):g}\"{letter[0] if letter else ''}"

"""The words that people read, gathered from the source. Run it to print those with no Japanese.

Any string that reads as prose counts, wherever it stands, since a message is often made far from where it
is shown. Prose that no person is shown is listed in tests/rendering/not_shown.txt.
"""

import ast
import json
import re
import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from jinja2 import Environment, nodes

from chartdb.web.advice import reworded

ROOT = Path(__file__).parent.parent
NOT_SHOWN = ROOT / "tests" / "rendering" / "not_shown.txt"
PLACEHOLDER = re.compile(r"\{(\w+)(?::t)?\}")

# Calls whose arguments, at these places, are read even if they are one word.
_SINKS = {"Section": (0, 1, 3), "Report": (0, 3), "Finding": (0, 1), "Problem": (1,), "Done": (1,)}
_SINKS |= dict.fromkeys(("Phrase", "translate", "say", "tell", "check_choice"), (0,))
# Calls whose strings are help, patterns, SQL, names of columns or faults of the program.
_SILENT = re.compile(
    "option|argument|group|Option|Typer|compile|sub|search|match|fullmatch|split|findall|finditer|startswith"
    "|endswith|partition|rpartition|removeprefix|removesuffix|strip|rstrip|lstrip|text|execute|exec_driver_sql"
    "|CheckConstraint|TypeError|AttributeError|TypeVar|NewType|_names|strftime|strptime"
)
_PROSE = re.compile(r"[A-Za-z]{2}[,.:;]? [('`]?[A-Za-z{]|\}[,.:;')]* \(?[A-Za-z]{2}|^[A-Z][a-z-]+\.?$")
_CODE = re.compile(
    r"\(\?|\\[bdsw]|</|/>|<\w+ |=\"|^(SELECT|PRAGMA|CREATE|DROP|ALTER|SET|BEGIN|INSERT|DELETE) "
)
_MACROS = {"t": (0,), "field": (2, 5), "select": (2,), "checkbox": (2,)}

Slot = tuple[str]  # A value's name, among a message's literal parts.


def phrase_files() -> dict[Path, dict[str, str]]:
    files = sorted((ROOT / "reports" / "ja").rglob("*.json"))
    return {file: json.loads(file.read_bytes()) for file in files}


def shape(key: str) -> str:
    """A finished message does not show the names of its values, so renaming one breaks nothing."""
    return PLACEHOLDER.sub("{}", key)


def missing() -> dict[str, str]:
    """Each key that has no translation, with the file that it comes from."""
    keys = {key for phrases in phrase_files().values() for key in phrases}
    shapes = set(map(shape, keys))
    lines = [line for line in NOT_SHOWN.read_text("utf-8").splitlines() if not line.startswith("#")]
    paths = tuple(line for line in lines if line.startswith(("chartdb/", "reports/")))
    unseen = {shape(json.loads(line)) for line in lines if line.startswith('"')}
    found: dict[str, str] = {}
    for file, key, is_exact in _gathered(paths):
        if shape(key) in unseen or not re.search("[A-Za-z]{2}", shape(key)):
            continue
        if not (key in keys if is_exact else shape(key) in shapes):
            found.setdefault(key, file)
            shapes.add(shape(key))
        # A page rewords advice about commands before it translates it.
        if not file.startswith("chartdb/cli/") and shape(advice := str(reworded(key))) not in shapes:
            found.setdefault(advice, file)
            shapes.add(shape(advice))
    return found


def as_lines(keys: dict[str, str]) -> str:
    return "".join(f'{json.dumps(key, ensure_ascii=False)}: "",\n' for key in keys)


def _gathered(left_out: tuple[str, ...]) -> Iterator[tuple[str, str, bool]]:
    for pattern, read in (
        ("chartdb/**/*.py", in_python),
        ("chartdb/**/*.html", in_template),
        ("reports/*.html", in_template),
    ):
        for path in sorted(ROOT.glob(pattern)):
            if not (file := path.relative_to(ROOT).as_posix()).startswith(left_out):
                yield from ((file, *each) for each in read(path.read_text("utf-8")))


def in_template(source: str) -> Iterator[tuple[str, bool]]:
    for call in Environment().parse(source).find_all(nodes.Call):
        places = _MACROS.get(getattr(call.node, "name", None) or getattr(call.node, "attr", ""), ())
        given = [each for at, each in enumerate(call.args) if at in places]
        given += [each for each in call.args if getattr(call.node, "attr", "") == "headings"]
        given += [each.value for each in call.kwargs if places and each.key in ("label", "hint")]
        while given:
            match given.pop():
                case nodes.Const(value=str(words)):
                    yield words, True
                case nodes.CondExpr(expr1=one, expr2=other) | nodes.Or(left=one, right=other):
                    given += [one, other]


def in_python(source: str) -> Iterator[tuple[str, bool]]:
    """Each key, and whether its values are given by name, so that it must be written exactly."""
    return _walk(ast.parse(source), is_read=False)


def _walk(node: ast.AST, is_read: bool) -> Iterator[tuple[str, bool]]:
    match node:
        case ast.Expr(value=ast.Constant()) | ast.Compare() | ast.Assert() | ast.MatchValue():
            return
        case ast.keyword(arg="help" | "metavar") | ast.Assign(targets=[ast.Name(id="__all__")]):
            return
        case ast.Call():
            yield from _in_call(node)
        case ast.expr() if _is_text(node):
            inner: list[ast.expr] = []
            for key in dict.fromkeys(map(_key, _wordings(node, inner))):
                if (is_read or _PROSE.search(key)) and not _CODE.search(key):
                    yield from (
                        (
                            line
                            if is_read and "{" in line and isinstance(node, ast.Constant)
                            else line.strip(),
                            False,
                        )
                        for line in key.splitlines()
                    )
            for value in inner:
                yield from _walk(value, is_read=False)
        case _:
            is_read &= isinstance(node, ast.List | ast.Tuple | ast.Starred | ast.BinOp | ast.IfExp)
            for child in ast.iter_child_nodes(node):
                yield from _walk(child, is_read)


def _in_call(call: ast.Call) -> Iterator[tuple[str, bool]]:
    name = _called(call)
    yield from _walk(call.func, is_read=False)
    if _SILENT.fullmatch(name):
        return
    if name == "counted":
        nouns = [each.value for each in call.args[1:] if isinstance(each, ast.Constant)]
        if nouns:
            yield from ((f"{{n}} {noun}", False) for noun in [*nouns, f"{nouns[0]}s"][:2])
        return
    for at, given in enumerate([*call.args, *call.keywords]):
        for key, is_exact in _walk(given, at in _SINKS.get(name, ())):
            yield key, is_exact or (name in ("Phrase", "translate") and isinstance(given, ast.Constant))


def _called(call: ast.Call) -> str:
    return getattr(call.func, "attr", None) or getattr(call.func, "id", "")


def _is_text(node: ast.expr) -> bool:
    match node:
        case ast.Constant(value=str()) | ast.JoinedStr():
            return True
        case ast.BinOp(left=one, op=ast.Add() | ast.Mult(), right=other) | ast.IfExp(body=one, orelse=other):
            return _is_text(one) or _is_text(other)
    return False


def _wordings(node: ast.expr, inner: list[ast.expr]) -> list[list[str | Slot]]:
    """Every way in which an expression can read. Its values are added to `inner`."""
    match node:
        case ast.Constant(value=str(words)):
            return [[words]]
        case ast.JoinedStr(values=parts):
            return _in_turn(parts, inner)
        case ast.FormattedValue(value=value, format_spec=None, conversion=-1):
            return _wordings(value, inner)
        case ast.BinOp(left=one, op=ast.Add(), right=other) if _is_text(node):
            return _in_turn([one, other], inner)
        case ast.BinOp(left=one, op=ast.Mult()) if _is_text(one):
            return [[], *_wordings(one, inner)]
        case ast.IfExp(body=one, orelse=other) if _is_text(node):
            return _wordings(one, inner) + _wordings(other, inner)
    inner.append(node.value if isinstance(node, ast.FormattedValue) else node)
    return [[(_name(node),)]]


def _in_turn(parts: list[ast.expr], inner: list[ast.expr]) -> list[list[str | Slot]]:
    ways = product(*[_wordings(part, inner) for part in parts])
    return [[piece for part in way for piece in part] for way in ways]


def _name(node: ast.expr) -> str:
    match node:
        case ast.FormattedValue(format_spec=ast.JoinedStr(values=[ast.Constant(value=str(spec))])) if (
            spec[-1] in ",f"
        ):
            return "n"
        case ast.Name(id=name) | ast.Attribute(attr=name):
            return "value" if name == "n" else name.strip("_").lower()
        case ast.Call() if _called(node) in ("counted", "len"):
            return "n" if _called(node) == "len" else "counted"
        case ast.Call(args=[first, *_]) if _called(node) in ("join", "str", "sorted", "repr"):
            return _name(first)
        case ast.Call(func=ast.Attribute(value=value), args=[]):
            return _name(value)
        case (
            ast.FormattedValue(value=value)
            | ast.Subscript(value=value)
            | ast.Call(func=value)
            | ast.BinOp(left=value)
            | ast.BoolOp(values=[value, *_])
        ):
            return _name(value)
    return "value"


def _key(parts: list[str | Slot]) -> str:
    key, names = "", []
    for part in parts:
        if isinstance(part, str):
            key += part
        else:
            names.append(part[0])
            key += f"{{{part[0]}{names.count(part[0]) if names.count(part[0]) > 1 else ''}}}"
    return key


if __name__ == "__main__":
    sys.stdout.write(as_lines(lacking := missing()))
    sys.exit(bool(lacking))

"""Writes commands.md from the commands' own help: python docs/make_reference.py"""

from pathlib import Path
from typing import Literal, get_args, get_origin

import typer

from chartdb.cli import build_app

PAGE = Path(__file__).with_name("commands.md")
HEAD = """# Commands

`python docs/make_reference.py` writes this page from the help that `chartdb COMMAND --help` prints.
Results go to standard output, or to `--out`; progress, warnings and errors go to standard error.
`chartdb --version` prints the release. [JSON](json.md) gives the keys that scripts can rely on.

| Exit status | Means |
|---|---|
| 0 | Done, perhaps with warnings |
| 1 | The data was refused or needs attention, or the database cannot be used |
| 2 | The command line is wrong |

## Common options
"""
# Each set is described once, as `find` or `import` has it.
COMMON = {
    "": ("Every command takes these.", ("--db", "--format", "--out", "--lang")),
    "--user": ("A command that changes the office takes this.", ("--user",)),
    "TABLE OPTIONS": (
        "`TABLE OPTIONS` are for reading a file.",
        ("--map", "--encoding", "--sheet", "--date-order"),
    ),
    "LOAD OPTIONS": ("`LOAD OPTIONS` are for loading one.", ("--dry-run", "--skip-invalid", "--errors")),
}


def commands(group=None, path=()):
    """Each group and command, with its words."""
    for name, command in (group or typer.main.get_command(build_app())).commands.items():
        yield (*path, name), command
        if hasattr(command, "commands"):
            yield from commands(command, (*path, name))


def _is_option(parameter):
    return parameter.opts[0].startswith("-")


def _spelling(parameter):
    annotation = parameter.type_descriptor.annotation
    choices = "|".join(map(str, get_args(annotation))) if get_origin(annotation) is Literal else ""
    value = choices or parameter.metavar or parameter.name.upper().strip("_")
    more = "..." if parameter.multiple or parameter.nargs == -1 else ""
    if not _is_option(parameter):
        return value.removesuffix("...") + more
    names = "/".join(parameter.opts + parameter.secondary_opts)
    return names if parameter.is_flag else f"{names} {value}{more}"


def _usage(parameter):
    if parameter.required:
        return _spelling(parameter)
    return f"[{parameter.opts[0] if _is_option(parameter) else _spelling(parameter)}]"


def _item(parameter):
    default = f" Default: {parameter.default}." if parameter.show_default and parameter.default else ""
    return f"- `{_spelling(parameter)}` {parameter.help}{default}"


def _entry(words, command, common, earlier):
    own, sets = list(command.params), []
    for name, members in common.items():
        if members <= set(map(_item, own)):
            own = [parameter for parameter in own if _item(parameter) not in members]
            sets += [f"[{name}]"] * bool(name)
    usage = map(_usage, own)
    if hasattr(command, "commands") and not command.params:
        lines = []
    else:
        lines = [f"**`{' '.join([*words, *usage, *sets])}`**", ""]
    items = [item for item in map(_item, own) if item not in earlier]
    earlier.update(items)
    return [*lines, " ".join(command.help.split()), "", *items, *[""] * bool(items)]


def reference():
    every = dict(commands())
    shared = {each.opts[0]: _item(each) for each in every["import",].params}
    lines = [HEAD]
    for meaning, names in COMMON.values():
        lines += [meaning, "", *(shared[name] for name in names), ""]
    lines += [
        "Under each heading below, an option and its value are described where it first appears.",
        "",
    ]
    common = {name: {shared[each] for each in names} for name, (_, names) in COMMON.items()}
    earlier = set()
    for words, command in every.items():
        if len(words) == 1:
            lines += [f"## {words[0]}", ""]
            earlier.clear()
        lines += _entry(words, command, common, earlier)
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")

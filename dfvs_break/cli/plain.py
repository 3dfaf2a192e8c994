"""Reads a plain, well-formed command line without Typer, which takes longer to load than most runs take.

Anything else, such as `--help` or a mistake, is left to Typer. Both are driven by the same table of options.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from dfvs_break.options import COMMANDS, GENERAL, GROUPS, Option


def parse_plainly(words: Sequence[str]) -> tuple[str, list[str] | str | None, dict[str, Any]] | None:
    """The command, its argument and the options that were given, or None if Typer has to look."""
    if not words or words[0] not in COMMANDS:
        return None
    command, rest = words[0], iter(words[1:])
    spellings = _spellings(command)
    positional: list[str] = []
    flags: dict[str, Any] = {}
    for word in rest:
        if word == "-" or not word.startswith("-"):
            positional.append(word)
            continue
        name, equals, attached = word.partition("=") if word.startswith("--") else (word, "", "")
        if name not in spellings:
            return None
        option, switch = spellings[name]
        if option.type is bool and equals:
            return None
        try:
            value = switch if option.type is bool else option.type(attached if equals else next(rest))
        except (StopIteration, ValueError):
            return None
        flags[option.field] = [*flags.get(option.field, ()), value] if option.many else value
    if command in ("imports", "locks"):
        return command, positional or None, flags
    if len(positional) == 1 or (not positional and command == "packages"):
        return command, next(iter(positional), None), flags
    return None


def _spellings(command: str) -> dict[str, tuple[Option, bool]]:
    """Each flag with its option, and for a switch whether it turns it on."""
    return {
        flag: (option, place == 0)
        for group in (GENERAL, *GROUPS.values())
        for option in group
        if command in option.commands
        for pair in option.spellings
        for place, flag in enumerate(pair.split("/"))
    }

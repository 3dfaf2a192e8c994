"""Finds and calls a command: the function `name` of the module `dfvs_break.cli.name`.

It declares its argument, then any options of its own, and takes the shared options as `**flags`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any


def function_of(command: str) -> Callable[..., None]:
    function: Callable[..., None] = getattr(import_module(f"dfvs_break.cli.{command}"), command)
    return function


def call(command: str, argument: list[str] | str | None, flags: Mapping[str, Any]) -> None:
    """Among the flags, `inputs` repeats the argument as paths, so that no report is written over one."""
    names = [argument] if isinstance(argument, str) else argument or []
    function_of(command)(argument, **flags, inputs=[Path(name) for name in names])

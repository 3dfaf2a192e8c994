"""Gives each command its share of the table of options, and turns what was given back into settings."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Optional

import typer

from dfvs_break.config import Config, find_config, read_config
from dfvs_break.errors import UsageError
from dfvs_break.options import GROUPS, OPTIONS, SUBJECTS, Option
from dfvs_break.reports.render import formats_for
from dfvs_break.settings import Settings

_ABOUT_CONFIG = (
    Option("config", Path, "Read this TOML file's options. Default: the nearest pyproject.toml with any.", "FILE"),
    Option("no-config", bool, "Read no configuration."),
)


def with_options(command: str, function: Callable[..., None]) -> Callable[..., None]:
    """`function` declares its argument and then any options of its own, and takes the shared options as `**flags`.

    Among those, `inputs` repeats the argument as paths, so that no report is written over one.
    """
    own = inspect.signature(function, eval_str=True).parameters.values()
    parameters = [parameter for parameter in own if parameter.kind is not parameter.VAR_KEYWORD]
    argument = parameters[0].name
    for panel, options in [(None, _ABOUT_CONFIG), *GROUPS.items()]:
        parameters += [_parameter(_worded(option, command), panel) for option in options if command in option.commands]

    def invoke(**values: Any) -> None:
        given = values[argument] if isinstance(values[argument], list) else [values[argument]]
        function(**values, inputs=[Path(item) for item in given if item])

    invoke.__doc__ = function.__doc__
    invoke.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return invoke


def settings_from(command: str, flags: Mapping[str, Any], near: Sequence[Path]) -> Settings:
    """The configuration is looked for above each of `near`, and then above the working folder."""
    given = {}
    for option in OPTIONS.values():
        value = flags.get(option.field)
        if value is not None and value != []:
            try:
                given[option.field] = option.checked(value)
            except UsageError as error:
                raise UsageError(f"--{error}" if str(error).startswith(option.name) else str(error)) from None
    if flags.get("config"):
        config = read_config(flags["config"])
    else:
        config = Config() if flags.get("no_config") else find_config([*near, Path()])
    return config.settings(command, given)


def _worded(option: Option, command: str) -> Option:
    if option.name != "format":
        return option
    return replace(option, help=f"One of {', '.join(formats_for(SUBJECTS[command]))}. Default: text.")


def _parameter(option: Option, panel: str | None) -> inspect.Parameter:
    """Its default is None, so that a flag that was left out does not hide the configuration."""
    declared = typer.Option(
        *(option.flags or [f"--{option.name}"]),
        help=option.help,
        metavar=option.metavar or "|".join(option.choices) or None,
        show_default=False,
        readable=False,
        rich_help_panel=panel,
    )
    kind: Any = list[str] if option.many else option.type
    annotation = Annotated[Optional[kind], declared]  # noqa: UP045
    return inspect.Parameter(option.field, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)

"""The Typer application, and the one place where an error becomes a message and exit code 2."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from dfvs_break import __version__
from dfvs_break.cli.codes import COULD_NOT_ANALYSE
from dfvs_break.cli.flags import with_options
from dfvs_break.cli.terminal import tell
from dfvs_break.errors import DfvsError
from dfvs_break.options import COMMANDS

# Click's UsageError, which newer Typers carry inside themselves and do not export.
_ParseError: type[Exception] = typer.BadParameter.__mro__[1]


def build_app(commands: Sequence[str] = COMMANDS) -> typer.Typer:
    """The command `name` is the function `name` of the module `dfvs_break.cli.name`."""
    app = typer.Typer(add_completion=False, context_settings={"help_option_names": ["--help", "-h"]})
    app.callback(invoke_without_command=True)(_top)
    for name in commands:
        app.command(name)(with_options(name, getattr(import_module(f"dfvs_break.cli.{name}"), name)))
    return app


def run_app(arguments: Sequence[str]) -> int:
    # Only the command that was asked for is loaded, to start sooner.
    chosen = [name for name in arguments[:1] if name in COMMANDS]
    try:
        command = typer.main.get_command(build_app(chosen or COMMANDS))
        return command.main(list(arguments), prog_name="dfvs-break", standalone_mode=False) or 0
    except DfvsError as error:
        tell("error", str(error))
    except _ParseError as error:
        message = error.format_message()  # type: ignore[attr-defined]
        tell("error", f"{message} (see `{' '.join(['dfvs-break', *chosen])} --help`)")
    except OSError as error:
        cause = error.strerror or str(error)
        tell("error", f"{error.filename}: {cause}" if error.filename else cause)
    except MemoryError:
        tell("error", "out of memory: the input is too large for this machine")
    except Exception as error:
        # Python's own exit code for this, 1, would be taken for a finding.
        sys.excepthook(type(error), error, error.__traceback__)
        tell("error", "this is a bug in dfvs-break; please report it with the lines above")
    return COULD_NOT_ANALYSE


def _top(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version, kernels and back ends.")] = False,
) -> None:
    """Find the fewest things to remove so that a dependency graph has no cycle.

    Exit codes: 0 clean, 1 findings, 2 could not analyse.
    """
    if version:
        typer.echo(_version())
        raise typer.Exit
    if context.invoked_subcommand is None:
        typer.echo(context.get_help())
        raise typer.Exit(COULD_NOT_ANALYSE)


def _version() -> str:
    from dfvs_break.engine.kernels.digraph import COMPILED
    from dfvs_break.engine.milp.backends import available_backends

    kernels = "compiled" if COMPILED else "uncompiled, and so slow: reinstall with a C compiler"
    return f"dfvs-break {__version__}\nkernels: {kernels}\nback ends: {', '.join(available_backends()) or 'none'}"

"""`dfvs-break imports`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from dfvs_break.analysis import IMPORTS
from dfvs_break.cli.run import run

if TYPE_CHECKING:
    import typer

_PATHS = "Source roots, package folders or a project folder. Default: the configured paths, else src, else ."


def imports(
    paths: Annotated[list[str] | None, typer.Argument(metavar="PATH", help=_PATHS)] = None,
    **flags: Any,
) -> None:
    """Find the fewest modules or imports to take out so that no import cycle is left, and the cycles that crash."""
    from dfvs_break.pipelines.imports import analyse_imports

    given = [Path(path) for path in paths or ()]
    run(IMPORTS, {**flags, "paths": given}, analyse_imports, near=given)

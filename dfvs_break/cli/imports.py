"""`dfvs-break imports`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from dfvs_break.analysis import IMPORTS
from dfvs_break.cli.run import run

_PATHS = "Source roots, package folders or a project folder. Default: the configured paths, else src, else ."


def imports(
    paths: Annotated[list[Path] | None, typer.Argument(metavar="PATH", help=_PATHS, readable=False)] = None,
    **flags: Any,
) -> None:
    """Find the fewest modules or imports to take out so that no import cycle is left, and the cycles that crash."""
    from dfvs_break.pipelines.imports import analyse_imports

    run(IMPORTS, {**flags, "paths": paths or None}, analyse_imports, near=paths or ())

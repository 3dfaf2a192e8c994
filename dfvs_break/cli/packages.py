"""`dfvs-break packages`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from dfvs_break.analysis import PACKAGES
from dfvs_break.cli.run import run

_SOURCE = "A lock file, a pip report, a project folder or a virtual environment. Default: the active environment."


def packages(
    source: Annotated[Path | None, typer.Argument(metavar="SOURCE", help=_SOURCE, readable=False)] = None,
    **flags: Any,
) -> None:
    """Find the fewest packages or requirements to take out so that no dependency cycle is left."""
    from dfvs_break.pipelines.packages import analyse_packages

    run(PACKAGES, {**flags, "source": source}, analyse_packages, near=[source] if source else ())

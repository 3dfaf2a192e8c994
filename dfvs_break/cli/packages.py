"""`dfvs-break packages`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from dfvs_break.analysis import PACKAGES
from dfvs_break.cli.run import run

if TYPE_CHECKING:
    import typer

_SOURCE = "A lock file, a pip report, a project folder or a virtual environment. Default: the active environment."


def packages(
    source: Annotated[str | None, typer.Argument(metavar="SOURCE", help=_SOURCE)] = None,
    **flags: Any,
) -> None:
    """Find the fewest packages or requirements to take out so that no dependency cycle is left."""
    from dfvs_break.pipelines.packages import analyse_packages

    given = None if source is None else Path(source)
    run(PACKAGES, {**flags, "source": given}, analyse_packages, near=[given] if given else ())

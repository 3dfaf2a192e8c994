"""`dfvs-break locks`."""

from functools import partial
from typing import Annotated, Any

import typer

from dfvs_break.analysis import LOCKS
from dfvs_break.cli.run import run

_SOURCES = "Captures, postgresql:// or mysql:// addresses, or /proc/locks."


def locks(sources: Annotated[list[str], typer.Argument(metavar="SOURCE...", help=_SOURCES)], **flags: Any) -> None:
    """Find the fewest waiters to abort so that no deadlock is left."""
    from dfvs_break.pipelines.locks import analyse_locks

    run(LOCKS, flags, partial(analyse_locks, sources))

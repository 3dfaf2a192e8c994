"""`dfvs-break solve`."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from dfvs_break.analysis import SOLVE
from dfvs_break.cli.run import run

if TYPE_CHECKING:
    import typer


def solve(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A directed graph, or - for standard input.")],
    **flags: Any,
) -> None:
    """Find the fewest vertices or arcs to remove from any directed graph so that no cycle is left."""
    from dfvs_break.pipelines.solve import analyse_file

    run(SOLVE, flags, partial(analyse_file, file))

"""`dfvs-break locks`."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from dfvs_break.analysis import LOCKS
from dfvs_break.cli.run import run
from dfvs_break.textio.output import write_stdout

if TYPE_CHECKING:
    import typer

_SOURCES = "Captures, postgresql:// or mysql:// addresses, or /proc/locks. NAME=SOURCE names a source's server."
_COST = "Minimise the number of victims, or their total age or work. Default: count."
_LABEL = "What labels the parts of a distributed transaction, in application names and statements. Default: txn:LABEL."
_PRINT_QUERY = "Print the SQL that makes a capture, and connect to nothing. SOURCE may be postgresql or mysql."


def locks(
    sources: Annotated[list[str] | None, typer.Argument(metavar="SOURCE", help=_SOURCES)] = None,
    cost: Annotated[
        str, typer.Option(help=_COST, metavar="count|age|work", show_default=False, rich_help_panel="What to remove")
    ] = "count",
    label: Annotated[str | None, typer.Option(help=_LABEL, metavar="REGEX", rich_help_panel="What to read")] = None,
    print_query: Annotated[bool, typer.Option("--print-query", help=_PRINT_QUERY)] = False,
    **flags: Any,
) -> None:
    """Suggest the fewest connections, threads or processes to end so that no deadlock is left. Ends nothing."""
    from dfvs_break.pipelines.locks import analyse_locks, queries_for

    if print_query:
        write_stdout(queries_for(sources or ()))
    else:
        run(LOCKS, flags, partial(analyse_locks, sources or (), cost=cost, label=label))

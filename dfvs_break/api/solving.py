"""`dfvs_break.solve`, over the caller's own nodes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from dfvs_break.api.given import read_given
from dfvs_break.cutting.answer import find_answer
from dfvs_break.engine.options import SolverOptions
from dfvs_break.errors import KeptCycleError, UsageError

if TYPE_CHECKING:
    import networkx

N = TypeVar("N", bound=Hashable)


@dataclass(frozen=True)
class Result(Generic[N]):
    remove: frozenset[N]
    """The nodes to remove. Empty with `cut="edges"`."""
    cuts: frozenset[tuple[Any, ...]]
    """With `cut="edges"`, the edges to remove: pairs, or triples with their keys for a multigraph."""
    cost: float
    lower_bound: float
    """No answer costs less."""
    optimal: bool
    """Whether `lower_bound` equals `cost`."""
    warnings: tuple[str, ...] = ()
    stats: Mapping[str, object] = field(default_factory=dict, compare=False, repr=False)


def solve(
    graph: networkx.DiGraph[N] | Iterable[tuple[N, N]],
    weight: str | Mapping[Any, float] | None = None,
    keep: Iterable[N] = (),
    time_limit: float = 10,
    seed: int = 0,
    *,
    cut: Literal["nodes", "edges"] = "nodes",
    method: str = "auto",
    jobs: int = 1,
    iterations: int | None = None,
    formulation: str = "auto",
    destruction: str | int = "adaptive",
    backend: str = "auto",
    warm_start: bool = True,
    sampling: str = "uniform",
) -> Result[N]:
    """Find the cheapest nodes, or edges, whose removal leaves `graph` without a cycle.

    The answer is checked to leave no cycle, and nothing in it is redundant. The problem is NP-hard: a proof ends the
    call at once, and otherwise it takes `time_limit` seconds and `lower_bound` tells how far off the answer can be.

    `graph` is a networkx `DiGraph` or `MultiDiGraph`, or an iterable of pairs, and is never changed. `weight` names
    an attribute or is a mapping, of nodes or, with `cut="edges"`, of edges; what it leaves out costs 1. The nodes in
    `keep` are never removed, nor are the edges that leave them cut. The other keywords are the command's options.

    Raises `KeptCycleError` if `keep` leaves no answer, and `UsageError` for an argument that is not valid.

    >>> result = solve([("a", "b"), ("b", "a"), ("b", "c"), ("c", "b")])
    >>> result.remove, result.cost, result.optimal
    (frozenset({'b'}), 1, True)
    """
    options = SolverOptions(
        time_limit, seed, jobs, iterations, method, formulation, destruction, backend, warm_start, sampling
    )
    if cut not in ("nodes", "edges"):
        raise UsageError(f"cut must be one of nodes, edges, not {cut!r}")
    given = read_given(graph, weight, keep, cut)
    try:
        answer = find_answer(given.graph, cut, options)
    except KeptCycleError as error:
        raise KeptCycleError([given.node(str(name)) for name in error.cycle]) from None
    # Parallel edges are only worth cutting all together.
    ends = {(given.node(link.source), given.node(link.targets[0])) for link in answer.cuts}
    cuts = frozenset(edge for edge in given.edges if edge[:2] in ends) if ends else frozenset()
    remove = frozenset(map(given.node, answer.remove))
    warnings = given.warnings + answer.warnings
    return Result(remove, cuts, answer.cost, answer.lower_bound, answer.optimal, warnings, answer.stats)

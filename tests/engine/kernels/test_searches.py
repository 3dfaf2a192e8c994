import networkx as nx
import pytest

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.construct import complete, construct, dive, one_flip
from dfvs_break.engine.kernels.components import is_acyclic
from dfvs_break.engine.kernels.digraph import KEPT
from dfvs_break.engine.kernels.greedy import by_order, h_values
from dfvs_break.engine.kernels.walk import Walk
from tests.engine.oracle import Case, large_case, solvable_cases


def test_the_published_construction():
    case = Case(4, [(0, 1), (1, 2), (2, 0), (2, 3), (3, 0)], [1] * 4)
    assert list(h_values(case.digraph())) == pytest.approx([2.7, 2, 2.7, 2])
    # 1 and 3 come first and stay. 0 and 2 each have one of them as a successor.
    assert list(by_order(case.digraph())) == [1, 0, 1, 0]


def test_constructions_give_answers():
    for case, _ in solvable_cases(range(400)):
        graph = case.digraph()
        assert case.is_answer(dive(graph, Budget()))
        for answer in (construct(graph, Budget()), complete(graph, None, Budget())):
            assert case.is_answer(answer)
            assert case.is_minimal(answer)


@pytest.mark.parametrize(("n", "one_way"), [(3000, 3), (22_000, 1.7)])
def test_one_flip_with_landmarks_and_ordered_searches(n, one_way):
    """These sizes are the least at which the search sweeps, and at which it puts long searches off."""
    case = large_case(0, n=n, mutual=0, one_way=one_way)
    removed = bytearray(b"\1") * n
    assert one_flip(case.digraph(), removed, Budget())
    peer = nx.DiGraph(case.arcs)
    peer.remove_nodes_from(gone := [v for v in range(n) if removed[v]])
    assert nx.is_directed_acyclic_graph(peer)
    graph = case.digraph()
    for v in gone:
        removed[v] = 0
        assert not is_acyclic(graph, removed)
        removed[v] = 1


@pytest.mark.parametrize("swapping", [-1, 0, 50])
def test_the_walk_keeps_valid_answers_and_finds_most_optima(swapping):
    reached = []
    for case, optimum in solvable_cases(range(250)):
        graph = case.digraph()
        walk = Walk(graph, graph.removable(), 1, swapping)
        unit = max((cost for cost in case.costs if cost < KEPT), default=1)
        for temperature in (2, 0.4, 0.2, 0.05):
            walk.run(30_000, temperature * unit)
            assert case.is_answer(walk.best)
            assert case.cost_of(walk.best) == walk.best_cost <= walk.cost
        reached.append(walk.best_cost == optimum)
    assert sum(reached) >= (0.97 if swapping >= 0 else 0.8) * len(reached)


@pytest.mark.parametrize("shape", [{"one_way": 2}, {"mutual": 1}, {"dearest": 2**40}, {"kept": 0.3, "dearest": 5}])
def test_the_walk_on_larger_graphs(shape):
    case = large_case(1, n=4000, **shape)
    graph = case.digraph()
    start = complete(graph, None, Budget())
    walk = Walk(graph, start, 0, 2)
    walk.run(30_000_000, 0.1 * graph.cost_of(start) / start.count(1))
    assert is_acyclic(graph, walk.best)
    assert graph.cost_of(walk.best) == walk.best_cost < 0.99 * graph.cost_of(start)


def test_one_flip_comes_back_to_what_it_put_off_when_a_sweep_settles_the_rest():
    core = large_case(0, n=60_000, mutual=0, one_way=4.7)
    hub, tail = core.n, core.n + 1
    spokes = [arc for v in range(tail + 1, tail + 100_001) for arc in ((tail, v), (v, hub))]
    costs = [100] * core.n + [KEPT, KEPT] + [1] * 100_000
    graph = Case(len(costs), [*core.arcs, (hub, tail), *spokes], costs).digraph()
    removed = complete(graph, None, Budget())
    again = bytearray(removed)
    one_flip(graph, again, Budget())
    assert again == removed

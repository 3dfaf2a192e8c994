"""The graph, its components and its cycles, against networkx."""

from array import array

import networkx as nx
import pytest

from dfvs_break.engine.kernels.components import cyclic_components, topological_order
from dfvs_break.engine.kernels.cycles import shortest_cycle
from dfvs_break.engine.kernels.digraph import Digraph
from dfvs_break.engine.kernels.packing import packing_bound
from tests.engine.oracle import random_case, solvable_cases

CASES = [random_case(seed) for seed in range(200)]


def as_networkx(case):
    graph = nx.DiGraph(case.arcs)
    graph.add_nodes_from(range(case.n))
    return graph


def test_adjacency():
    for case in CASES:
        graph, peer = case.digraph(), as_networkx(case)
        for v in range(case.n):
            partners = sorted((set(peer.succ[v]) & set(peer.pred[v])) - {v})
            assert graph.partners(v) == partners
            assert graph.successors(v) == partners + sorted(set(peer.succ[v]) - {v, *partners})
            assert graph.predecessors(v) == partners + sorted(set(peer.pred[v]) - {v, *partners})
            assert graph.has_loop(v) == peer.has_edge(v, v)


def test_an_arc_that_leaves_the_graph_is_refused():
    with pytest.raises(ValueError, match="leaves the graph"):
        Digraph(2, array("i", [0]), array("i", [2]))


def test_components_and_order():
    for case in CASES:
        removed = bytearray(v % 3 == 0 for v in range(case.n))
        peer = as_networkx(case).subgraph(v for v in range(case.n) if v % 3)
        cyclic = [sorted(each) for each in nx.strongly_connected_components(peer) if peer.subgraph(each).size()]
        assert [list(each) for each in cyclic_components(case.digraph(), removed)] == sorted(cyclic)
        order = topological_order(case.digraph(), removed)
        assert (order is None) == bool(cyclic)
        assert order is None or all(order.index(u) < order.index(v) for u, v in peer.edges)


def test_the_shortest_cycle_is_a_self_loop_only_for_want_of_another():
    for case in CASES:
        peer = as_networkx(case)
        loops = list(nx.selfloop_edges(peer))
        peer.remove_edges_from(loops)
        cycle = shortest_cycle(case.digraph())
        assert len(cycle) == min(map(len, nx.chordless_cycles(peer)), default=len(loops[:1]))
        assert all(arc in case.arcs for arc in zip(cycle, cycle[1:] + cycle[:1], strict=True))


def test_packing_is_a_bound_and_often_tight():
    gaps = [optimum - packing_bound(case.digraph()) for case, optimum in solvable_cases(range(600))]
    assert min(gaps) == 0
    assert gaps.count(0) > len(gaps) / 2

import doctest
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from random import Random

import networkx as nx
import pytest

import dfvs_break
from dfvs_break.api import solving

RING = [("a", "b"), ("b", "c"), ("c", "a")]


def test_the_docstring():
    assert doctest.testmod(solving) == (0, 2)


def test_any_hashable_nodes_come_back_and_the_graph_is_unchanged():
    hub = frozenset([1])
    graph = nx.DiGraph([(hub, (1, 2)), ((1, 2), hub), (hub, "1"), ("1", hub), (1, 1), (2.5, hub)])
    before = nx.to_dict_of_dicts(graph)
    result = dfvs_break.solve(graph)
    assert (result.remove, result.cost, result.lower_bound, result.optimal) == ({hub, 1}, 2, 2, True)
    assert isinstance(result.remove, frozenset)
    assert nx.to_dict_of_dicts(graph) == before


@pytest.mark.parametrize("graph", [[], iter([]), nx.DiGraph(), nx.path_graph(3, nx.DiGraph)])
def test_no_cycle(graph):
    assert dfvs_break.solve(graph) == dfvs_break.Result(frozenset(), frozenset(), 0, 0, True)


def test_weights_and_keep():
    graph = nx.DiGraph(RING)
    nx.set_node_attributes(graph, {"a": 0.5, "b": 0.75}, "pain")
    assert dfvs_break.solve(graph, "pain").remove == {"a"}
    assert dfvs_break.solve(graph, "pain", keep=["a"]).cost == 0.75
    assert dfvs_break.solve(iter(RING), {"a": 3, "b": 2}).remove == {"c"}
    assert dfvs_break.solve(graph, "pian", keep=["z"]).warnings == (
        "keep names 'z', which is not in the graph",
        "weight gives a cost to none of the nodes, so each costs 1",
    )


@pytest.mark.parametrize("cheap", [1 / 3, 0.1, Fraction(1, 7), Decimal("0.25"), 1e-9, 1e-30, 0.1 + 0.2])
@pytest.mark.parametrize("dear", [1, 10**12, 1e300])
def test_costs_of_any_size_stay_sound(cheap, dear):
    result = dfvs_break.solve(RING, {"a": dear, "b": cheap, "c": dear})
    assert (result.remove, result.cost) == ({"b"}, float(cheap))
    assert result.lower_bound <= result.cost
    assert result.optimal == (result.lower_bound == result.cost)


def test_random_floats_are_proved_too():
    rng = Random(0)
    graph = nx.gnp_random_graph(25, 0.15, seed=1, directed=True)
    result = dfvs_break.solve(graph, {v: rng.random() for v in graph})
    assert result.optimal


def test_cutting_edges():
    graph = nx.MultiDiGraph([*RING, ("a", "b"), ("b", "c"), ("c", "c")])
    assert dfvs_break.solve(graph, cut="edges").cuts == {("c", "a", 0), ("c", "c", 0)}
    graph.edges["c", "a", 0]["price"] = graph.edges["b", "c", 1]["price"] = 5
    result = dfvs_break.solve(graph, "price", cut="edges")
    assert (result.cuts, result.cost, result.remove) == ({("a", "b", 0), ("a", "b", 1), ("c", "c", 0)}, 3, set())
    assert dfvs_break.solve(RING, {("a", "b"): 2, ("c", "a"): 2}, cut="edges").cuts == {("b", "c")}


def test_a_kept_cycle_is_named_with_the_callers_nodes():
    with pytest.raises(dfvs_break.KeptCycleError) as caught:
        dfvs_break.solve([(10, 20), (20, 10)], keep=[10, 20])
    assert caught.value.cycle == (10, 20)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"graph": nx.cycle_graph(3)}, "undirected"),
        ({"graph": {"a": ["b"]}}, "iterable of pairs"),
        ({"graph": ["ab", "ba"]}, "pair of nodes"),
        ({"graph": [(1, 2, 3)]}, "pair of nodes"),
        ({"graph": [([], 2)]}, "hashable"),
        ({"weight": "cost"}, "mapping"),
        ({"weight": {"a": 0}}, "'a' must be a positive number"),
        ({"weight": {"a": float("nan")}}, "positive number"),
        ({"weight": {"a": "1"}}, "positive number"),
        ({"keep": "a"}, "collection"),
        ({"cut": "arcs"}, "nodes, edges"),
        ({"method": "magic"}, "method"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(dfvs_break.UsageError, match=message):
        dfvs_break.solve(**{"graph": RING, **arguments})


def test_an_easy_graph_loads_neither_pulp_nor_networkx():
    script = f"import sys, dfvs_break; dfvs_break.solve({RING}); print({{'pulp', 'networkx'}} & sys.modules.keys())"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


PAIR = [("a", "b"), ("b", "a")]


@pytest.mark.parametrize(
    "more", [[("z", "z")], [("a", "z")], [("a", "z"), ("z", "a")]], ids=["forced", "idle", "shunned"]
)
def test_one_huge_cost_does_not_blur_the_others(more):
    result = dfvs_break.solve(PAIR + more, {"a": 1, "b": 100.5, "z": 1e18})
    assert (result.remove - {"z"}, result.optimal, result.warnings) == ({"a"}, True, ())
    assert result.cost == 1 + 10**18 * (more == [("z", "z")])


def test_rounding_never_hides_a_gap():
    rng = Random(0)
    edges = list(nx.gnp_random_graph(40, 0.15, seed=1, directed=True).edges)
    weight = {v: rng.random() for v in range(40)} | {"a": 1e13, "b": 1e13}
    assert not dfvs_break.solve([*edges, ("a", "a")], weight, method="greedy").optimal
    blurred = dfvs_break.solve(edges + PAIR, weight)
    assert blurred.lower_bound < blurred.cost
    assert "too many digits" in blurred.warnings[0]


def test_the_order_of_edges_does_not_matter():
    ring = [(v, (v + 1) % 400) for v in range(400)]
    assert dfvs_break.solve(ring, cut="edges").cuts == dfvs_break.solve(ring[::-1], cut="edges").cuts
    assert dfvs_break.solve(PAIR[::-1]).remove == {"a"}

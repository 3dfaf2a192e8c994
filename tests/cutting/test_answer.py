from dataclasses import replace
from itertools import combinations
from random import Random

import networkx as nx
import pytest

from dfvs_break.cutting.answer import find_answer
from dfvs_break.cutting.choices import apply_choices
from dfvs_break.errors import KeptCycleError
from dfvs_break.graph import Graph, Link, Node


def graph_of(*arcs, nodes=()):
    return Graph.from_links(nodes, [Link(arc[0], tuple(arc[1:])) for arc in arcs])


def random_graph(seed):
    rng = Random(seed)
    nodes = [Node(name, rng.choice([1, 1, 1.5]), effort=rng.randrange(3)) for name in "abcde"]
    links = [
        Link(rng.choice("abcde"), tuple(rng.sample("abcde", rng.choice([1, 1, 2]))), line=line, effort=rng.randrange(3))
        for line in range(9)
    ]
    return Graph.from_links(nodes, links)


def subsets(items):
    return (chosen for size in range(len(items) + 1) for chosen in combinations(items, size))


def is_acyclic(graph, remove=(), cuts=()):
    arcs = [(link.source, end) for link in graph.links if link not in cuts for end in link.targets]
    return nx.is_directed_acyclic_graph(nx.DiGraph([arc for arc in arcs if not set(arc) & set(remove)]))


def price(things):
    return sum(thing.cost for thing in things), sum(thing.effort for thing in things)


@pytest.mark.parametrize("seed", range(40))
def test_the_least_cost_and_then_the_least_effort(seed):
    graph = random_graph(seed)
    cuttings = [cuts for cuts in subsets(graph.links) if is_acyclic(graph, cuts=cuts)]
    by_links = find_answer(graph, "edges")
    assert (price(by_links.cuts), by_links.optimal, by_links.remove) == (min(map(price, cuttings)), True, ())

    by_nodes = find_answer(graph, "nodes")
    removals = [[graph.node(name) for name in names] for names in subsets(graph.names) if is_acyclic(graph, names)]
    assert price([graph.node(name) for name in by_nodes.remove]) == min(map(price, removals))
    touching = [cuts for cuts in cuttings if all({cut.source, *cut.targets} & set(by_nodes.remove) for cut in cuts)]
    assert by_nodes.cuts in touching or set(by_nodes.cuts) in map(set, touching)
    assert price(by_nodes.cuts) == min(map(price, touching))

    for tangle in by_nodes.tangles:
        assert sorted(tangle.order) == list(tangle.members)
        for link in set(graph.links) - set(tangle.cuts):
            if link.source in tangle.members:
                inner = [end for end in link.targets if end in tangle.members]
                assert all(tangle.order.index(link.source) < tangle.order.index(end) for end in inner)


def test_ties_go_to_the_first_name_and_one_tangle_does_not_move_another():
    assert find_answer(graph_of("cb", "bd", "dc")).remove == ("b",)
    assert find_answer(graph_of("cb", "bd", "dc", "ax", "xa", "xc")).remove == ("a", "b")


def test_a_protected_link_is_kept_or_comes_last():
    links = [Link("p", ("m",), protected=True), Link("m", ("p",), line=1), Link("m", ("p",), line=2)]
    graph = Graph.from_links([], links)
    assert [cut.line for cut in find_answer(graph, "edges").cuts] == [1, 2]
    assert [cut.line for cut in find_answer(graph, "nodes").cuts] == [1, 2]
    only_protected = Graph.from_links([], [replace(link, protected=True) for link in links])
    assert [cut.source for cut in find_answer(only_protected, "nodes").cuts] == ["p"]
    with pytest.raises(KeptCycleError, match="m -> p -> m"):
        find_answer(only_protected, "edges")


def test_keep_and_weights():
    ring = graph_of("ab", "bc", "ca")
    graph, warnings = apply_choices(ring, "nodes", ["[a]", "z*"], {"b": 2.5, "c": 0.1, "q": 1})
    answer = find_answer(graph)
    assert (answer.remove, answer.cost, answer.lower_bound) == (("c",), 0.1, 0.1)
    assert warnings == ("--keep 'z*' matches nothing", "the weights name what is not in the graph: 'q'")

    graph, warnings = apply_choices(ring, "edges", ["a"], {"b": 7, "c -> a": 9})
    answer = find_answer(graph, "edges")
    assert ([cut.source for cut in answer.cuts], answer.cost, warnings) == (["b"], 7, ())

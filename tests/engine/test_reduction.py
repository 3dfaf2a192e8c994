"""Every rule, alone and with all others, against brute force. DFVS_BREAK_GRAPHS sets how many graphs are tried."""

import os
from array import array
from collections import Counter
from random import Random

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.kernels.digraph import KEPT, Digraph
from dfvs_break.engine.reduction import MOST_PARTS, reduce
from dfvs_break.engine.rules import ALL, PUBLISHED, UNFOLDED, Rule
from tests.engine.oracle import Case, case_of, solvable_cases

GRAPHS = int(os.environ.get("DFVS_BREAK_GRAPHS", "700"))


def size_of(reduction):
    return sum(part.graph.n + part.graph.m for part in reduction.parts)


def test_each_rule_keeps_the_optimum_and_lifts_any_answer():
    fired = Counter()
    rng = Random(0)
    for case, optimum in solvable_cases(range(GRAPHS), most=10):
        graph = case.digraph()
        untouched = size_of(reduce(graph, Budget(), Rule(0)))
        for rules in (*Rule, PUBLISHED, UNFOLDED, ALL):
            reduction = reduce(graph, Budget(), rules)
            fired[rules] += size_of(reduction) != untouched
            parts = [case_of(part.graph) for part in reduction.parts]
            lifted = reduction.lift([part.best() for part in parts])
            assert case.is_answer(lifted), (rules, case)
            assert case.cost_of(lifted) == optimum, (rules, case)
            assert reduction.offset + sum(part.optimum() for part in parts) == optimum, (rules, case)

            loose = [part.any_answer(rng) for part in parts]
            lifted = reduction.lift(loose)
            assert case.is_answer(lifted), (rules, case)
            assert case.cost_of(lifted) <= reduction.offset + sum(map(Case.cost_of, parts, loose)), (rules, case)
    # Splitting into components does the work of these two anyway.
    assert all(fired[rule] >= 10 for rule in Rule if rule not in Rule.SCC | Rule.IN_OUT_0), fired


def test_the_published_rules_reach_a_fixed_point():
    for case, _ in solvable_cases(range(300)):
        for part in reduce(case.digraph(), Budget(), PUBLISHED).parts:
            again = reduce(part.graph, Budget(), PUBLISHED)
            assert (again.offset, size_of(again)) == (0, part.graph.n + part.graph.m)


def test_a_spent_budget_still_gives_a_sound_reduction():
    n = 200_000
    graph = Digraph(n, array("i", range(n)), array("i", [(v + 1) % n for v in range(n)]))
    reduction = reduce(graph, Budget(deadline=0))
    assert reduction.offset == 0
    assert [part.graph.n < n for part in reduction.parts] == [True]


def test_very_many_components_share_parts():
    count = 3 * MOST_PARTS
    arcs = [(3 * ring + i, 3 * ring + (i + 1) % 3) for ring in range(count) for i in range(3)]
    case = Case(3 * count, arcs, [1, 2, KEPT] * count)
    reduction = reduce(case.digraph(), Budget(), Rule(0))
    assert len(reduction.parts) <= MOST_PARTS
    assert sorted(v for part in reduction.parts for v in part.origins) == list(range(case.n))

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dfvs_break.analysis import IMPORTS
from dfvs_break.graph import Graph, Link
from dfvs_break.reports import cycles
from dfvs_break.reports.cycles import Evidence
from dfvs_break.reports.findings import findings
from dfvs_break.reports.verdict import verdict
from tests.reports import samples


def summary(analysis):
    return [(found.rule, found.path, found.line, found.message) for found in findings(analysis)]


def test_crashes_with_one_cause_are_one_finding():
    crash = (
        "`import shop.till` raises ImportError: shop.cart needs shop.till.total, which is not defined yet"
        " (1 more module fails the same way)"
    )
    cycle = "This import closes a cycle: shop.cart -> shop.till -> shop.cart (used only in checkout())"
    assert summary(samples.shop()) == [("crash", "src/shop/cart.py", 3, crash), ("cycle", "src/shop/cart.py", 3, cycle)]


def test_a_gated_run_has_only_what_is_new():
    assert findings(samples.gated(news=False)) == []
    assert "closes a new cycle" in findings(samples.gated())[1].message


def test_a_deadlock_names_its_victim():
    message = "End 41 to break a cycle: 41 -> 42 -> 41 (user ada; KILL 41;)"
    assert summary(samples.deadlock()) == [("cycle", None, None, message)]


def test_a_deadlock_in_a_log_is_no_order_to_end_anyone():
    analysis = samples.deadlock(live=False)
    assert findings(analysis)[0].message.startswith("It was enough to end 41 ")
    assert "Already resolved by the server. Ending 1 waiter would have been enough" in verdict(analysis)


def test_fingerprints_survive_moved_lines_and_tell_twin_imports_apart():
    def fingerprints(*lines):
        links = [samples.statement("a", "b", line, "import b") for line in lines]
        graph = Graph.from_links([], [*links, samples.statement("b", "a", 1, "import a", cost=9)])
        return [found.fingerprint for found in findings(samples.analyse(IMPORTS, graph, "edges"))]

    assert fingerprints(1, 2) == fingerprints(30, 45)
    assert len(set(fingerprints(1, 2))) == 2


def test_fingerprints_do_not_change_between_releases():
    assert [found.fingerprint for found in findings(samples.shop())] == [
        "849d326a70ffae2051de46ee012720cf",
        "e17d585cfc0b8ba8894efba0855ccb31",
    ]


def test_a_crash_keeps_its_fingerprint_when_another_entry_runs_into_it():
    alone = replace(samples.shop(), crashes=samples.CRASHES[:1])
    assert findings(alone)[0].fingerprint == findings(samples.shop())[0].fingerprint


def test_past_the_search_budget_a_finding_goes_without_its_cycle(monkeypatch):
    monkeypatch.setattr(cycles, "SEARCH_STEPS", -1)
    assert findings(samples.arcs(["ab", "ba", "ac", "ca"]))[0].message == "Take out a to break a cycle"


names = st.sampled_from("abcdefg")
statements = st.lists(st.tuples(names, st.lists(names, min_size=1, max_size=3, unique=True)), max_size=14)


@pytest.mark.parametrize("cut", ["nodes", "edges"])
@settings(derandomize=True, max_examples=60, deadline=None)
@given(statements)
def test_each_cut_has_a_cycle_that_no_other_cut_breaks(cut, statements):
    links = [Link(source, tuple(targets), line=line) for line, (source, targets) in enumerate(statements)]
    analysis = samples.analyse(IMPORTS, Graph.from_links([], links), cut)
    cuts = analysis.answer.cuts
    left = {(link.source, target) for link in links if link not in cuts for target in link.targets}
    evidence = Evidence(analysis, cuts=cuts)
    for link in cuts:
        cycle = evidence.through_link(link)
        (source, target), *rest = zip(cycle, cycle[1:] + cycle[:1], strict=True)
        assert source == link.source
        assert target in link.targets
        assert left.issuperset(rest)

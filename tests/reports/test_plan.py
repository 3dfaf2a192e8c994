from dfvs_break.graph import Link
from dfvs_break.reports.plan import Task, tasks

SHARED = Link("hub", ("leaf",))
HARD = Link("hub", ("x",), path="hub.py", line=1, effort=4)
EASY = Link("y", ("hub",), effort=1)


def test_the_least_work_comes_first_and_a_shared_cut_stands_once():
    assert tasks(["hub", "leaf"], [HARD, SHARED, EASY]) == [Task("leaf", (SHARED,), 0), Task("hub", (EASY, HARD), 1)]


def test_a_cut_on_the_chain_of_a_crash_comes_before_easier_ones():
    assert tasks(["hub", "leaf"], [HARD, SHARED, EASY], frozenset({("hub.py", 1)})) == [
        Task("hub", (HARD, SHARED, EASY), 0),
        Task("leaf", (), 1),
    ]


def test_without_removed_nodes_cuts_stand_under_their_source():
    assert tasks([], [EASY]) == [Task("y", (EASY,), 0)]

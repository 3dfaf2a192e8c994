from dfvs_break.graph import Link
from dfvs_break.reports.plan import cuts_by_node


def test_a_cut_between_two_removed_nodes_goes_to_the_one_with_less_to_show():
    shared, hard, easy = Link("hub", ("leaf",)), Link("hub", ("x",), effort=4), Link("y", ("hub",), effort=1)
    assert list(cuts_by_node(["hub", "leaf"], [hard, shared, easy]).items()) == [
        ("leaf", [shared]),
        ("hub", [easy, hard]),
    ]


def test_a_node_without_a_cut_of_its_own_comes_last():
    shared = Link("b", ("a",))
    assert list(cuts_by_node(["a", "b"], [shared]).items()) == [("b", [shared]), ("a", [])]


def test_without_removed_nodes_cuts_stand_under_their_source():
    link = Link("a", ("b",))
    assert cuts_by_node([], [link]) == {"a": [link]}

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dfvs_break.adapters.files.pace import Numerals
from tests.adapters.files.helpers import arcs_of, costs_of, pairs_of, read, refusal, seeded


@seeded
@given(
    st.data(),
    st.integers(1, 12),
    st.sampled_from(["0", "1", "10", "011", "111"]),
    st.sampled_from([" ", "\t ", "\xa0"]),
)
def test_reads_what_was_written(data, size, code, gap):
    sized, node_costs, arc_costs = (flag == "1" for flag in code.zfill(3))
    entry = st.tuples(st.integers(1, size), st.integers(1, 99 if arc_costs else 1))
    rows = data.draw(st.lists(st.lists(entry, max_size=4), min_size=size, max_size=size))
    lines = [f"% a graph\n{size} {sum(map(len, rows))} {code}"]
    for vertex, row in enumerate(rows, 1):
        numbers = [9] * sized + [vertex + 1] * node_costs + [n for arc in row for n in arc[: 1 + arc_costs]]
        lines.append("% 1 2\n" * data.draw(st.booleans()) + gap.join(map(str, numbers)))

    reading = read("\n".join(lines) + data.draw(st.sampled_from(["", "\n", "\n\n"])), "pace")

    assert list(reading.graph.names) == [str(vertex) for vertex in range(1, size + 1)]
    assert arcs_of(reading) == sorted((str(v), str(w), cost) for v, row in enumerate(rows, 1) for w, cost in row)
    assert costs_of(reading) == {str(vertex): vertex + 1 for vertex in range(1, size + 1) if node_costs}


def test_numerals_act_as_a_list():
    names = Numerals(4)
    assert (len(names), names[0], names[-1], names[1:3], names.index("3")) == (4, "1", "4", ["2", "3"], 2)


@pytest.mark.parametrize(
    ("content", "pairs"),
    [
        ("3 3\n2\n3\n1\n", "1>2 2>3 3>1"),
        ("2 2 1\n2 5\n1 7\n", "1>2 2>1"),
        ("1 2\n2 3\n3 1\n", "1>2 2>3 3>1"),
        ("1 2 1\n2 3 10\n3 1 1\n", "1>2 2>3 3>1"),
        ("0 1\n1 0", "0>1 1>0"),
        ("0 0 0\n", ""),
    ],
)
def test_is_told_from_a_list_of_numbers(content, pairs):
    assert pairs_of(read(content)) == pairs


def test_empty_lines_that_an_editor_stripped_are_restored_with_a_warning():
    reading = read("4 3 0\n2 4\n1")
    assert (len(reading.graph.names), pairs_of(reading)) == (4, "1>2 1>4 2>1")
    assert "taken to be empty lines" in reading.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("2000000000 1 0\n2000000000\n", "g:1: the header promises 2000000000 vertices, more than the file can hold"),
        ("2 99999999999 0\n2\n1\n", "g:1: the header promises 99999999999 arcs, more than the file can hold"),
        ("3 3 0\n2\n3\n", "g:1: the header promises 3 arcs, but the file holds 2"),
        ("2 1 0\n2\n1 2\n", "g:1: the header promises 1 arcs, but the file holds 3"),
        ("9 2 0\n2\n1\n", "g:1: the header promises 9 vertices, but only 2 lines follow"),
        ("2 2 0\n2\n\n1\n", "g:4: the header promises 2 vertices, but more lines follow"),
        ("% c\n2 2 0\n2\n3\n", "g:4: 3 is out of range"),
        ("2 2 0\n1\n0\n", "g:3: 0 is out of range"),
        ("2 2 0\n2\n18446744073709551617\n", "g:3: 18446744073709551617 is out of range"),
        ("2 2 0\n2\n-1\n", "g:3: expected a whole number, found '-1'"),
        ("2 2 0\n2x\n1\n", "g:2: expected a whole number, found '2x'"),
        ("3 2 11\n1 2 1\n1 1\n1\n", "g:3: the row of vertex 2 lacks a cost"),
        ("3 2 10\n0 2\n1 1\n1\n", "g: the row of vertex 1 holds a cost of 0"),
        ("2 0 10 2\n1 1\n1 1\n", "g:1: each vertex has 2 costs"),
        ("3 2\n2\n1 3\n2\n", "g:1: the graph is undirected"),
        ("3 3\n2 3\n1 3\n1 2\n", "g:1: the graph is undirected"),
        ("2 4\n1 2\n1 2\n", "g:1: this fits both METIS and an edge list"),
        ("3 3\n1 2\n2 3\n3 1\n", "g:1: the first line may be an arc, or the numbers of vertices and arcs"),
        ("1 2\n2 3\n3 4\n4\n", "g:4: expected a source and a target"),
    ],
)
def test_refuses(content, message):
    assert refusal(content).startswith(message)

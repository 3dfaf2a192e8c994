"""Reading text as a graph, and random graphs to write as text."""

from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st

from dfvs_break.adapters.files.read import parse_graph
from dfvs_break.errors import InputError
from dfvs_break.textio.source import decode

CASES = Path(__file__).parent / "cases"
seeded = settings(derandomize=True, deadline=None, max_examples=40, database=None)

WORDS = st.sampled_from(["a", "b", "007", "7", "NA", "1e3", "1.10", "café", "漢", "x.y/z@v1", "//pkg:lib", "None"])
PHRASES = WORDS | st.sampled_from(["two words", 'say "hi"', "x,y", "x;y", "<b>&amp;", "two\nlines", "\x7f", "{}"])
COSTS = st.sampled_from([1, 2, 0.5, 12.25, 1500, 1e-3])


def arc_lists(names=WORDS, costs=COSTS):
    return st.lists(st.tuples(names, names, costs), min_size=1, max_size=12)


def read(content, input_format=None, cut=None):
    return parse_graph(decode(content.encode(), "g"), input_format, cut)


def arcs_of(reading):
    graph = reading.graph
    ends = zip(graph.tails, graph.heads, strict=True)
    return sorted(
        (graph.names[tail], graph.names[head], graph.link_of(arc).cost) for arc, (tail, head) in enumerate(ends)
    )


def pairs_of(reading):
    """The arcs, as in "a>b b>a"."""
    return " ".join(f"{tail}>{head}" for tail, head, _ in arcs_of(reading))


def costs_of(reading):
    return {name: node.cost for name, node in reading.graph.nodes.items() if node.cost != 1}


def refusal(content, input_format=None, cut=None):
    with pytest.raises(InputError) as caught:
        read(content, input_format, cut)
    return str(caught.value)

import json

import tomli
from hypothesis import given, settings
from hypothesis import strategies as st

from dfvs_break.adapters.packages.positions import Positions

TRICKY = '''\
# name = "commented"
title = """
[[package]]
x = "\\""" ""
"""""
date = 1979-05-27 07:32:00 # a, b ] }
[[ package ]]
'a.b' . c = ['#', "]", # "gone",
  \'\'\'it's\'\'\',
  { key = [
     "deep"] }, [],
]
[[package.extra]]
[[package.extra]]
n = 1
[[package]]
[[package.extra]]
[package.extra.table]
"n" = { a = "}", b = """
""" }
last = ""
'''


def test_toml_that_only_looks_like_structure_is_not_taken_for_it():
    assert tomli.loads(TRICKY)["package"][0]["a.b"]["c"][2] == "it's"
    line = Positions(TRICKY, toml=True).line
    assert line(("name",)) is None
    assert line(("package", 0)) == 7
    assert [line(("package", 0, "a.b", "c", index)) for index in range(5)] == [8, 8, 9, 10, 11]
    assert line(("package", 0, "a.b", "c", 3, "key", 0)) == 11
    assert line(("package", 0, "extra", 1, "n")) == 15
    assert line(("package", 1, "extra", 0, "table", "last")) == 21


words = st.text("ab #,=:[]{}\"'\\\né", max_size=6)
keys = st.text("ab .#=[", max_size=3)
values = st.recursive(
    words | st.integers() | st.booleans(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=3),
    max_leaves=15,
)


def lay_out(value, path, lines, expected, sign):
    """Write each value on a line of its own, and note which."""
    expected[path] = len(lines)
    if not isinstance(value, list | dict):
        lines[-1] += json.dumps(value)
        return
    lines[-1] += "[" if isinstance(value, list) else "{"
    for number, (key, item) in enumerate(enumerate(value) if isinstance(value, list) else value.items()):
        lines[-1] += "," if number else ""
        lines.append("" if isinstance(value, list) else f"{json.dumps(key)} {sign} ")
        lay_out(item, (*path, key), lines, expected, sign)
    lines.append("]" if isinstance(value, list) else "}")


@settings(derandomize=True, deadline=None, max_examples=100)
@given(values, st.booleans())
def test_every_value_is_found_on_its_line(value, toml):
    lines, expected = ["top = " if toml else '{"top": '], {}
    lay_out(value, ("top",), lines, expected, "=" if toml else ":")
    content = "\n".join(lines) + ("" if toml else "}")
    positions = Positions(content, toml=toml)
    assert {path: positions.line(path) for path in expected} == expected

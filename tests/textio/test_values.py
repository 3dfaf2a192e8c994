"""JSON, TOML, tables, numbers and escapes."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dfvs_break.errors import InputError
from dfvs_break.textio.escape import printable
from dfvs_break.textio.numbers import parse_number
from dfvs_break.textio.source import Text
from dfvs_break.textio.structured import parse_json, parse_toml
from dfvs_break.textio.table import Row, find_table, split_records


@pytest.mark.parametrize(
    ("parse", "content", "message"),
    [
        (parse_json, '{"a": 1,\n"b"}', "f:2: not valid JSON"),
        (parse_json, "[" * 201 + "]" * 201, "nested deeper"),
        (parse_json, "[" * 100_000, "nested deeper"),
        (parse_json, "9" * 5000, "too many digits"),
        (parse_toml, "a = 1\nb =", "f:2: not valid TOML"),
        (parse_toml, "a = " + "[" * 100_000, "nested deeper"),
        (parse_toml, "a." * 100_000 + "a = 1", "nested deeper"),
    ],
    ids=lambda value: str(value)[:12] if isinstance(value, str) else value.__name__,
)
def test_refuses_broken_or_deep_documents(parse, content, message):
    with pytest.raises(InputError, match=message):
        parse(Text("f", content))


def test_reads_documents_up_to_the_limit():
    assert str(parse_json(Text("f", "[" * 200 + "]" * 200))) == "[" * 200 + "]" * 200


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.lists(st.text('a" ,;\n', max_size=6), min_size=1, max_size=3), max_size=4), st.sampled_from(",;\t"))
def test_splits_what_the_csv_module_writes(rows, delimiter):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(rows)
    trimmed = [[cell.strip() for cell in row] for row in rows]
    assert [cells for _, cells in split_records(Text("f", stream.getvalue()), delimiter)] == list(filter(any, trimmed))


def test_rows_know_their_lines():
    text = Text("f", 'A "title\n\nQuery;Process ID\n"select\n1" ; 7\n\nidle\n')
    table = find_table(text, {"pid": ["process id"], "query": [], "user": []}, ["pid"])
    assert list(table.rows()) == [Row(4, {"pid": "7", "query": "select\n1"}), Row(7, {"pid": "", "query": "idle"})]


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("1,5", None, 1.5),
        ("0,125", None, 0.125),
        ("1.234,5", None, 1234.5),
        ("1.234", ",", 1234),
        ("1'000", None, 1000),
    ],
)
def test_numbers(cell, mark, value):
    assert parse_number(cell, mark) == value


@pytest.mark.parametrize("cell", ["1,234", "1_0", "nan", "1,2,3", "", "0x10"])
def test_no_numbers(cell):
    with pytest.raises(ValueError, match=r"ambiguous|not a number"):
        parse_number(cell)


def test_controls_are_spelled_out():
    assert printable("é\x1b[2J\n\u202e\ud800") == r"é\x1b[2J\n\u202e\ud800"

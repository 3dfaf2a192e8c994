"""The quick reader of command lines must never disagree with Typer."""

import pytest
import typer
from hypothesis import given, settings
from hypothesis import strategies as st

from dfvs_break.cli.app import build_app
from dfvs_break.cli.plain import parse_plainly
from dfvs_break.options import COMMANDS, GENERAL, GROUPS

OPTIONS = [option for group in (GENERAL, *GROUPS.values()) for option in group]
FLAGS = st.sampled_from([flag for option in OPTIONS for pair in option.spellings for flag in pair.split("/")])
VALUES = st.sampled_from(["1", "20", "-3", "0.5", "a", "a=b", "a b", "-", "--", "--seed", "--time", "-h", ""])
PIECES = st.one_of(st.tuples(FLAGS, VALUES), st.tuples(FLAGS, VALUES).map(lambda pair: ["=".join(pair)]))
PIECES |= st.tuples(FLAGS) | st.tuples(VALUES)


@pytest.fixture(scope="module")
def commands():
    return typer.main.get_command(build_app()).commands


def assert_agrees(commands, words):
    command, argument, flags = parse_plainly(words)
    values = commands[command].make_context(command, words[1:]).params
    defaults = {parameter.name: parameter.default for parameter in commands[command].params}

    def plainly(value):
        return [str(item) for item in value] or None if isinstance(value, list | tuple) else value

    assert plainly(values.pop(commands[command].params[0].name)) == argument
    expected = {name: str(plainly(value)) for name, value in values.items() if plainly(value) != defaults[name]}
    assert {name: str(value) for name, value in flags.items()} == expected


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_read_without_typer(commands, command):
    words = [command, "input"]
    for option in OPTIONS:
        if command in option.commands:
            words += [f"--{option.name}"] if option.type is bool else [f"--{option.name}", "1", f"--{option.name}=2"]
    assert_agrees(commands, words)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.sampled_from(COMMANDS), st.lists(PIECES, max_size=3))
def test_what_it_reads_at_all_it_reads_as_typer_does(commands, command, pieces):
    words = [command, *(word for piece in pieces for word in piece)]
    if parse_plainly(words):
        assert_agrees(commands, words)

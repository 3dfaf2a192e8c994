import ast
from dataclasses import replace

from dfvs_break.analysis import PACKAGES
from dfvs_break.reports.render import render
from dfvs_break.textio.escape import printable
from tests.reports import samples


def test_groups():
    assert render(samples.packages(), "bazel") == (
        'experimental_requirement_cycles = {\n    "sphinx": [\n        "sphinx",\n        "sphinx-theme",\n    ],\n}\n'
    )


def test_no_cycle_is_an_empty_mapping():
    assert render(replace(samples.clean(), subject=PACKAGES), "bazel") == "experimental_requirement_cycles = {}\n"


def test_names_stay_inside_their_strings():
    (assignment,) = ast.parse(
        render(samples.hostile(PACKAGES), "bazel")
    ).body  # Starlark's syntax is a part of Python's
    (group,) = ast.literal_eval(assignment.value).values()
    assert set(group) == set(map(printable, samples.HOSTILE))

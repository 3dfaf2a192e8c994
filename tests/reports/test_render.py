import re

import pytest

from dfvs_break.analysis import LOCKS
from dfvs_break.errors import UsageError
from dfvs_break.reports.render import formats_for, render
from tests.reports import samples

CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\ud800-\udfff]")


@pytest.mark.parametrize("verbose", [False, True])
@pytest.mark.parametrize("kind", samples.EVERY_KIND)
def test_every_format_renders_without_a_control_character(kind, verbose):
    analysis = samples.EVERY_KIND[kind]()
    for format in formats_for(analysis.subject):
        if (format, analysis.subject) == ("text", LOCKS):
            continue  # it reads the pipeline's advice, and is tested with it
        report = render(analysis, format, verbose=verbose)
        assert not CONTROLS.search(report), format
        assert report.endswith("\n") or (format, kind) == ("pace", "empty")


def test_a_format_of_another_command_is_refused():
    with pytest.raises(UsageError, match=r"format of imports must be one of text, .*html, not 'pace'"):
        render(samples.shop(), "pace")

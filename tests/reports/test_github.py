import re
from urllib.parse import unquote

import pytest

from dfvs_break.reports.findings import findings
from dfvs_break.reports.render import render
from dfvs_break.textio.escape import printable
from tests.reports import samples


def test_whole_report():
    assert render(samples.gated(), "github").splitlines() == [
        "::error file=src/shop/cart.py,line=3,title=Import crash::src/shop/cart.py:3: `import shop.till` raises"
        " ImportError: shop.cart needs shop.till.total, which is not defined yet (1 more module fails the same way)"
        "%0A  src/shop/till.py:1 imports shop.cart"
        "%0A  src/shop/cart.py:3 needs shop.till.total, which is not defined yet",
        "::error file=src/shop/cart.py,line=3,title=Import cycle::src/shop/cart.py:3: This import closes a new cycle:"
        " shop.cart -> shop.till -> shop.cart (used only in checkout())",
        "::notice title=No longer needed::shop.old -> shop.gone",
        "4 modules, 3 on cycles, 1 crash. Compared with origin/main, 1 import closes a new cycle and 1 crash is new.",
    ]


def test_a_finding_without_a_file():
    assert render(samples.arcs(["aa"]), "github").startswith(
        "::error title=Cycle::Take out a to break a cycle: a -> a\n"
    )


def test_names_start_no_command_and_add_no_property():
    analysis = samples.hostile_gated()
    *commands, verdict = render(analysis, "github").splitlines()
    assert "##[" not in verdict
    assert len(commands) == len(findings(analysis)) + len(analysis.regressions.stale)
    for command, finding in zip(commands, findings(analysis), strict=False):
        path, message = re.fullmatch(r"::error file=([^,:]*),line=1,title=Import \w+::(.*)", command).groups()
        assert unquote(path) == printable(finding.path)
        assert finding.message in unquote(message)


@pytest.mark.parametrize(
    ("fail_on", "levels"),
    [("cycle", ["::error", "::error"]), ("crash", ["::error", "::warning"]), ("never", ["::warning", "::warning"])],
)
def test_only_what_fails_the_run_is_an_error(fail_on, levels):
    crash, cycle, *_ = render(samples.gated(), "github", fail_on=fail_on).splitlines()
    assert [crash.split()[0], cycle.split()[0]] == levels

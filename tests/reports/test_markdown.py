from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from dfvs_break.reports.render import render
from dfvs_break.textio.escape import printable
from tests.reports import samples

PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])
OUR_MARKUP = {"heading", "paragraph", "bullet_list", "list_item", "inline", "text", "code_inline", "strong"}


def tokens(report):
    return [token for block in PARSER.parse(report) for token in (block, *(block.children or ()))]


def assert_only_our_markup(report):
    found = tokens(report)
    assert {token.type.removesuffix("_open").removesuffix("_close") for token in found} <= OUR_MARKUP
    prose = " ".join(token.content for token in found if token.type == "text")
    assert not any(trigger in prose for trigger in ("@", "#", "$", "://", "www."))  # GitHub's own additions


def test_whole_report():
    assert (
        render(replace(samples.shop(), warnings=("x_y.py: could not be read",)), "markdown")
        == """\
### dfvs-break imports

**4 modules, 3 on cycles, 1 crash. Taking out 1 module (1 import) breaks every cycle: the proven minimum.**

**Crash**: `import shop.till` raises ImportError
- `src/shop/till.py:1` imports shop.cart
- `src/shop/cart.py:3` needs shop.till.total, which is not defined yet **(to cut)**
- 1 more module fails the same way: `shop.api`

**Tangle 1 of 1**: 3 modules, such as `shop.cart -> shop.till -> shop.cart`
- Take out `shop.cart` by cutting 1 import
  - `src/shop/cart.py:3` `from shop.till import total`: used only in checkout()

**Warnings**
- `x_y.py`: could not be read
"""
    )


@pytest.mark.parametrize("analysis", [samples.hostile, samples.hostile_gated])
def test_hostile_names_come_out_as_code(analysis):
    report = render(analysis(), "markdown", verbose=True)
    assert_only_our_markup(report)
    assert {token.content for token in tokens(report) if token.type == "code_inline"} >= set(
        map(printable, samples.HOSTILE)
    )


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text("`*_~[]()<>!#@&;:$|\\ \n.-+1aw/", min_size=1, max_size=12))
@example("1. first")
@example("see WWW.example.org or (www.example.org)")
def test_no_text_becomes_markup(text):
    assert_only_our_markup(render(replace(samples.clean(), warnings=(text,)), "markdown"))


def test_the_statement_that_ends_a_victim_can_be_copied():
    assert render(samples.deadlock(), "markdown").endswith("- End `41`: user ada\n  - `KILL 41;`\n")


def test_a_large_answer_fits_a_comment():
    report = render(samples.hubs(30, 30), "markdown")
    assert len(report) < 25_000
    assert report.endswith("`--verbose` shows everything.\n")

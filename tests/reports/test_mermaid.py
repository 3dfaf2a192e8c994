import os
from pathlib import Path

import pytest

from dfvs_break.reports.drawing import draw as lay_out
from dfvs_break.reports.render import render
from dfvs_break.textio.escape import printable
from tests.reports import samples
from tests.support import require

DRAW = """async (source) => {
    await mermaid.parse(source);
    const { svg } = await mermaid.render("picture", source);
    const holder = new DOMParser().parseFromString(svg, "text/html");
    const labels = [...holder.querySelectorAll(".node .nodeLabel")];
    return {
        nodes: labels.map((label) => label.textContent),
        markup: labels.flatMap((label) => [...label.querySelectorAll(":not(p)")].map((element) => element.tagName)),
        arrows: holder.querySelectorAll(".flowchart-link").length,
    };
}"""


@pytest.fixture(scope="module")
def draw(browser):
    """Draws with Mermaid itself, and tells what came out."""
    modules = Path(os.environ.get("DFVS_BREAK_NODE_MODULES") or Path(__file__).parents[2] / "node_modules")
    bundle = modules / "mermaid" / "dist" / "mermaid.min.js"
    require(bundle.is_file(), "Mermaid is not installed: npm install --no-save --no-package-lock mermaid@11")
    page = browser.new_page(offline=True)
    page.add_script_tag(path=bundle)
    return lambda analysis: page.evaluate(DRAW, render(analysis, "mermaid"))


def test_whole_report():
    assert (
        render(samples.packages(), "mermaid")
        == """\
flowchart LR
  subgraph tangle1["Tangle 1#58; 2 packages"]
    n0["sphinx"]
    n1["sphinx-theme"]
    n0 --> n1
    n1 -.->|"uv.lock#58;12"| n0
  end
  style tangle1 fill:none,stroke:#8892a0
  verdict["2 packages, 2 on cycles. Cutting 1 requirement breaks every cycle#58; the proven minimum."]
  style verdict fill:none,stroke:none
  classDef removed fill:#fde7e7,stroke:#c62828,stroke-width:2px,color:#000
  linkStyle 1 stroke:#c62828,stroke-width:2px
"""
    )


@pytest.mark.parametrize("kind", samples.EVERY_KIND)
def test_mermaid_draws_every_arrow(draw, kind):
    analysis = samples.EVERY_KIND[kind]()
    drawing = lay_out(analysis, verbose=False)
    drawn = draw(analysis)
    assert drawn["arrows"] == sum(len(cluster.arrows) for cluster in drawing.clusters)
    assert len(drawn["nodes"]) == len(drawing.ids) + 1  # and the verdict
    assert drawn["markup"] == []


def test_hostile_names_come_out_as_text(draw):
    names = {*samples.HOSTILE, "__init__", "1. one", "+ plus", "www.example.org", "a_b._c_"}
    assert set(draw(samples.arcs([(name, name) for name in names]))["nodes"]) > set(map(printable, names))

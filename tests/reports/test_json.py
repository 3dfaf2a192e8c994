import json

from dfvs_break.reports.render import render
from tests.reports import samples


def test_whole_report():
    report = json.loads(render(samples.shop(), "json"))
    assert isinstance(report.pop("stats"), dict)
    chain = [
        {"module": "shop.till", "path": "src/shop/till.py", "line": 1},
        {"module": "shop.cart", "path": "src/shop/cart.py", "line": 3},
    ]
    crash = {"error": "ImportError", "provider": "shop.till", "name": "total"}
    assert report == {
        "schema": 1,
        "command": "imports",
        "graph": {"nodes": 4, "edges": 5},
        "cut": "nodes",
        "remove": ["shop.cart"],
        "cuts": [
            {
                "from": "shop.cart",
                "to": ["shop.till"],
                "path": "src/shop/cart.py",
                "line": 3,
                "advice": "defer",
                "text": "from shop.till import total",
                "hint": "used only in checkout()",
            }
        ],
        "cost": 1,
        "lower_bound": 1,
        "optimal": True,
        "components": [
            {
                "members": ["shop.cart", "shop.pay", "shop.till"],
                "example": ["shop.cart", "shop.till"],
                "remove": ["shop.cart"],
                "build_order": ["shop.cart", "shop.pay", "shop.till"],
            }
        ],
        "crashes": [
            {
                "entry": "shop.api",
                "chain": [{"module": "shop.api", "path": "src/shop/api.py", "line": 1}, *chain],
                **crash,
            },
            {"entry": "shop.till", "chain": chain, **crash},
        ],
        "warnings": [],
    }


def test_whole_costs_have_no_decimal_point():
    assert '"cost": 1,\n  "lower_bound": 1,\n' in render(samples.shop(), "json")


def test_a_gated_run_keeps_the_whole_answer_and_adds_what_is_new():
    report = json.loads(render(samples.gated(), "json"))
    assert report["new"] == {
        "against": "origin/main",
        "cuts": [{**report["cuts"][0], "cycle": ["shop.cart", "shop.till"]}],
        "crashes": report["crashes"],
        "stale": ["shop.old -> shop.gone"],
    }


def test_names_come_back_exactly():
    report = render(samples.hostile(), "json")
    assert report.isascii()
    assert set(json.loads(report)["remove"]) == set(samples.HOSTILE)

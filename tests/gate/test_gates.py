"""What passes and what fails, alike for a baseline and for --since, in a real repository."""

import pytest

from tests.gate.projects import SHOP, uv_lock


@pytest.fixture(params=["baseline", "since"])
def accept(request, shop):
    """Accepts the project as it is, and gives the check to run after a change."""

    def accept(*command):
        command = (*(command or ["imports"]), "--format", "json")
        flags = ("--baseline", "base.json") if request.param == "baseline" else ("--since", "accepted")
        if request.param == "baseline":
            assert shop.run(*command, *flags, "--update-baseline").code == 0
        shop.commit()
        shop.git("tag", "accepted")
        return lambda *more: shop.run(*command, *flags, *more)

    return accept


def test_moved_lines_and_harmless_imports_pass(shop, accept):
    check = accept()
    assert shop.imports().code == 1
    shop.modules(
        cart="\n\nimport shop.units\n" + SHOP["cart"] + "from shop import till\n",
        till="# moved\n" + SHOP["till"],
        receipts="import shop.till\n",
    )
    outcome = check()
    assert (outcome.code, outcome.blamed, outcome.err) == (0, [], "")
    assert len(outcome.json["remove"]) == 1


def test_an_ordinary_import_inside_an_old_tangle_passes(shop, accept):
    shop.modules(a="import shop.hub\n", b="import shop.hub\n", hub="import shop.gate\n")
    shop.modules(gate="import shop.a\nimport shop.b\n")
    check = accept()
    shop.modules(a="import shop.hub\nimport shop.b\n")
    assert check().code == 0


@pytest.mark.parametrize("later_commits", [0, 1, 2])
@pytest.mark.parametrize(
    ("module", "text", "cycle"),
    [
        ("units", "gram = 1\nimport shop.orders\n", ["shop.units", "shop.orders", "shop.stock"]),
        ("stock", "import shop.units\nimport shop.orders\n", ["shop.stock", "shop.orders"]),
    ],
)
def test_a_new_cycle_fails_at_the_line_that_closed_it(shop, accept, later_commits, module, text, cycle):
    check = accept()
    shop.modules(**{module: text})
    for _ in range(later_commits):
        shop.commit()
    outcome = check()
    assert (outcome.code, outcome.blamed) == (1, [f"src/shop/{module}.py:2"])
    assert outcome.json["new"]["cuts"][0]["cycle"] == cycle


@pytest.mark.parametrize("module", ["cart", "till"])
def test_a_new_cycle_through_a_module_of_an_old_one_fails(shop, accept, module):
    shop.modules(**{module: SHOP[module] + "import shop.units\n"})
    check = accept()
    shop.modules(units=f"import shop.{module}\n")
    assert check().blamed == ["src/shop/units.py:1"]


def test_a_traded_cycle_fails(shop, accept):
    check = accept()
    shop.modules(till="total = 0\n", units="import shop.stock\n")
    outcome = check()
    assert (outcome.code, outcome.blamed) == (1, ["src/shop/units.py:1"])


def test_a_harmless_cycle_that_turns_into_a_crash_fails(shop, accept):
    check = accept()
    shop.modules(cart="from shop.till import total\n")
    outcome = check()
    assert (outcome.code, outcome.blamed) == (1, [])
    assert [crash["entry"] for crash in outcome.json["new"]["crashes"]] == ["shop.till"]


def test_a_known_crash_passes_until_it_spreads(shop, accept):
    shop.modules(cart="from shop.till import total\n")
    check = accept()
    shop.modules(cart="\n\nfrom shop.till import total\n")
    assert check().code == 0
    shop.modules(orders="import shop.till\n")
    assert [crash["entry"] for crash in check().json["new"]["crashes"]] == ["shop.orders"]


def test_an_import_that_closes_a_cycle_and_crashes_is_one_finding(shop, accept):
    shop.modules(stock="import shop.units\nlevel = 1\n")
    check = accept()
    shop.modules(units="from shop.stock import level\n")
    (finding,) = [line for line in check("--format", "github").out.splitlines() if line.startswith("::error")]
    assert "file=src/shop/units.py,line=1" in finding
    assert "raises ImportError" in finding
    assert check("--fail-on", "crash").code == 1


def test_fail_on_chooses_among_what_is_new(shop, accept):
    check = accept()
    shop.modules(units="import shop.stock\n")
    assert [check("--fail-on", level).code for level in ("cycle", "crash", "never")] == [1, 0, 0]


def test_an_import_that_is_no_longer_excused_is_new(shop, accept):
    shop.modules(units="import shop.stock  # dfvs-break: ignore\n")
    check = accept()
    shop.modules(units="import shop.stock\n")
    assert check().blamed == ["src/shop/units.py:1"]


@pytest.mark.parametrize("source", ["uv.lock", "."])
def test_packages_are_gated_too(shop, accept, source):
    shop.write("uv.lock", uv_lock(a="b", b="a", c="d", d=""))
    check = accept("packages", source)
    shop.write("uv.lock", uv_lock(a="bc", b="a", c="d", d=""))
    assert check().code == 0
    shop.write("uv.lock", uv_lock(a="bc", b="a", c="d", d="c"))
    outcome = check()
    assert outcome.code == 1
    assert [(cut["from"], cut["to"], cut["path"]) for cut in outcome.json["new"]["cuts"]] == [("d", ["c"], "uv.lock")]

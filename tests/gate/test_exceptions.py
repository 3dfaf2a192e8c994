import pytest

from tests.gate.projects import assert_refused, uv_lock


def test_a_comment_excuses_its_own_import_alone(shop):
    shop.modules(cart="import shop.till  # dfvs-break: ignore\n")
    assert (shop.imports().code, shop.imports().err) == (0, "")
    shop.modules(cart="import shop.till  # dfvs-break: ignore\nfrom shop import till\n")
    assert shop.imports().code == 1


@pytest.mark.parametrize("pattern", ["shop.cart -> shop.till", "*->shop.cart", "shop.t* -> *"])
def test_a_pattern_excuses_the_edges_that_match(shop, pattern):
    modules = shop.imports().json["graph"]["nodes"]
    shop.configure(f'ignore = ["{pattern}"]')
    outcome = shop.imports()
    assert (outcome.code, outcome.err, outcome.json["graph"]["nodes"]) == (0, "", modules)


def test_a_pattern_that_matches_nothing_is_a_warning(shop):
    outcome = shop.imports("--ignore", "shop.units -> shop.*")
    assert outcome.code == 1
    assert outcome.err == "warning: the ignore pattern 'shop.units -> shop.*' matches nothing\n"


def test_a_comment_on_an_import_outside_every_cycle_is_a_warning(shop):
    shop.modules(orders="import shop.stock  # dfvs-break: ignore\n")
    assert shop.imports().err.startswith("warning: src/shop/orders.py:1: `dfvs-break: ignore` matches nothing")


def test_a_pattern_leaves_the_other_targets_of_a_statement(shop):
    shop.modules(cart="from shop import till, units\n", units="import shop.cart\n")
    (tangle,) = shop.imports("--ignore", "shop.cart -> shop.till").json["components"]
    assert tangle["members"] == ["shop.cart", "shop.units"]


def test_the_parents_on_the_way_go_with_an_excused_import(shop):
    shop.modules(till="import shop.pay.card\n", **{"pay/__init__": "import shop.till\n", "pay/card": ""})
    assert shop.imports().code == 1
    assert shop.imports("--ignore", "shop.till -> shop.pay.card").code == 0


def test_a_crash_through_an_excused_import_is_a_warning(shop):
    shop.modules(cart="from shop.till import total  # dfvs-break: ignore\n")
    outcome = shop.imports()
    assert (outcome.code, outcome.json["crashes"]) == (0, [])
    assert "`import shop.till` raises ImportError" in outcome.err


def test_names_of_packages_are_normalised(shop):
    shop.write("uv.lock", uv_lock(**{"zope-event": "b", "b": ["zope-event"]}))
    assert shop.run("packages", "uv.lock", "--ignore", "Zope.Event -> B").code == 0


@pytest.mark.parametrize("pattern", ["shop.cart", "a -> b -> c", " -> b"])
def test_a_pattern_that_is_no_edge_is_refused(shop, pattern):
    assert_refused(shop.imports("--ignore", pattern), repr(pattern), "must name an edge")

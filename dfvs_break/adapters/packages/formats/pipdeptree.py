"""The JSON of pipdeptree, which `pipenv graph` prints too. Its markers have been evaluated already."""

from __future__ import annotations

from dfvs_break.adapters.packages.document import Field
from dfvs_break.adapters.packages.formats.checks import missing_names
from dfvs_break.adapters.packages.model import Inventory, Need, NoEdgesError, Package, some


def read_pipdeptree(listing: Field) -> Inventory:
    entries = listing.items()
    if not entries:
        raise listing.error("the list holds no package")
    if "package" in entries[0]:
        packages = [_package(entry["package"].required(), entry["dependencies"].required()) for entry in entries]
    elif "dependencies" in entries[0]:
        packages = _tree(listing)
    else:
        raise NoEdgesError("this list", "Run `pip inspect | dfvs-break packages -`", listing.path)
    warnings: tuple[str, ...] = ()
    if missing := missing_names(packages):
        warnings = (f"{listing.path}: it leaves out {some(missing)}, so some cycles may not be seen",)
    return Inventory("pipdeptree", listing.path, tuple(packages), warnings)


def _tree(listing: Field) -> list[Package]:
    """Older versions drop the edge that closes a cycle from a tree. Newer ones keep it, marked `repeated`."""
    entries = listing.items()
    for entry in entries:
        entries += entry["dependencies"].required().items()
    if not any("repeated" in entry for entry in entries):
        raise listing.error("pipdeptree's tree may leave out cycles. Run `pipdeptree --json | dfvs-break packages -`")
    # A tree repeats a package wherever it is needed, and each requirement is wanted once.
    packages = (_package(entry, entry["dependencies"]) for entry in entries if _is_installed(entry))
    distinct: dict[tuple[object, ...], Package] = {}
    for package in packages:
        distinct.setdefault((package.name, *[(need.text, need.extras) for need in package.needs]), package)
    return list(distinct.values())


def _is_installed(about: Field) -> bool:
    return about["installed_version"].text() != "?"


def _package(about: Field, dependencies: Field) -> Package:
    needs = tuple(_need(item) for item in dependencies.items() if _is_installed(item))
    return Package(about["key"].name(), about["installed_version"].text(), about.path, about["key"].line, needs)


def _need(item: Field) -> Need:
    version = item["required_version"].text()
    text = (item["package_name"].text() or item["key"].text()) + ("" if version == "Any" else version)
    extras = (item["extra"].name(),) if item["extra"].text() else ()
    return Need(item["key"].name(), text, item.path, item["key"].line, extras=extras)

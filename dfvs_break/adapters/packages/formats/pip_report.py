"""The JSON of `pip inspect` and `pip install --report`: each package's metadata, and the environment."""

from __future__ import annotations

from collections.abc import Mapping

from dfvs_break.adapters.packages.document import Field
from dfvs_break.adapters.packages.formats.checks import check_version, missing_names
from dfvs_break.adapters.packages.model import Inventory, Package, some
from dfvs_break.adapters.packages.requirement import in_environment

_WHOLE_REPORT = "`pip install --dry-run --ignore-installed --quiet --report report.json` with your requirements"


def read_pip_report(report: Field) -> Inventory:
    warnings = check_version(report["version"], "pip report version", "1")
    environment = {key: value.text() for key, value in report["environment"].required().entries()}
    inspected = "installed" in report
    entries = report["installed" if inspected else "install"].required().items()
    if not entries:
        raise report.error("the report holds no package" + ("" if inspected else f"; run {_WHOLE_REPORT}"))
    packages = tuple(_package(entry, environment, inspected) for entry in entries)
    if not inspected and (missing := missing_names(packages)):
        warnings += (
            f"{report.path}: the report leaves out {some(missing)}, so cycles through them are not seen; "
            f"run {_WHOLE_REPORT}",
        )
    return Inventory("pip", report.path, packages, warnings)


def _package(entry: Field, environment: Mapping[str, str], inspected: bool) -> Package:
    metadata = entry["metadata"].required()
    return Package(
        metadata["name"].name(),
        metadata["version"].text(),
        entry.path,
        metadata["name"].line,
        in_environment([item.need() for item in metadata["requires_dist"].items()], environment),
        # An install's report names the extras that were asked for, so all in it is accounted for.
        accounted_for=not inspected or (entry["requested"].value is True and entry["installer"].value == "pip"),
        requested_extras=entry["requested_extras"].names(),
    )

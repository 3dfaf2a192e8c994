"""The pytest plugin, switched on by `--dfvs-break`. Until then it loads nothing of dfvs-break."""

from pathlib import Path

import pytest

NAME = "dfvs-break"


class ImportCyclesItem(pytest.Item):
    def runtest(self) -> None:
        from dfvs_break.errors import DfvsError
        from dfvs_break.pipelines.hosted import check_project
        from dfvs_break.reports.render import render
        from dfvs_break.textio.escape import printable

        try:
            check = check_project(self.config.rootpath)
        except (DfvsError, OSError) as error:
            raise pytest.fail.Exception(printable(f"could not analyse: {error}"), pytrace=False) from None
        for warning in check.analysis.warnings:
            self.warn(pytest.PytestWarning(printable(warning)))
        if check.failures:
            verbose = check.verbose or self.config.getoption("verbose") > 1
            pytest.fail(render(check.analysis, "text", verbose=verbose), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, "import cycles"


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup(NAME).addoption(f"--{NAME}", action="store_true", help="Add a test that fails on import cycles.")


# First, so that -k and --deselect see the item.
@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(session: pytest.Session, config: pytest.Config, items: list[pytest.Item]) -> None:
    if config.getoption(f"--{NAME}"):
        item = ImportCyclesItem.from_parent(session, name=NAME, nodeid=NAME)
        config.hook.pytest_collectreport(report=pytest.CollectReport(NAME, "passed", None, [item]))
        items.append(item)

"""The check that the plugins run: `imports`, with the project's own configuration."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from dfvs_break.analysis import IMPORTS, Analysis
from dfvs_break.config import find_config
from dfvs_break.pipelines.imports import analyse_imports
from dfvs_break.reports.findings import Finding, findings

_MARKERS = ("pyproject.toml", "setup.py", "setup.cfg", ".git")
_FAILING_RULES = {"cycle": ("cycle", "crash"), "crash": ("crash",), "never": ()}


@dataclass(frozen=True)
class Check:
    analysis: Analysis
    failures: list[Finding]
    """Those of the findings that `fail-on` names. Their paths are relative to the project's folder."""
    verbose: bool


def check_project(root: Path) -> Check:
    settings = find_config([root]).settings(IMPORTS.command, {"root": root})
    analysis = analyse_imports(settings)
    failures = [finding for finding in findings(analysis) if finding.rule in _FAILING_RULES[settings.fail_on]]
    return Check(analysis, failures, settings.verbose)


def project_around(folder: Path) -> Path:
    """The folder of the configuration, else of the nearest project, else the working folder, else the package's."""
    if (config := find_config([folder]).path) is not None:
        return config.parent.resolve()
    above = (folder, *folder.parents)
    for candidate in above:
        if not (candidate / "__init__.py").exists() and any((candidate / name).exists() for name in _MARKERS):
            return candidate
    if Path.cwd().resolve() in above:
        return Path.cwd().resolve()
    return next((candidate for candidate in above if not (candidate.parent / "__init__.py").exists()), folder)

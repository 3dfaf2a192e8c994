"""The one way from an analysis to a report. A format's module is loaded only when it is asked for."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

from dfvs_break.analysis import LOCKS, PACKAGES, SOLVE, Analysis, Subject
from dfvs_break.errors import UsageError

COMMON_FORMATS = ("text", "json", "github", "sarif", "markdown", "dot", "mermaid", "html")
OWN_FORMATS = {SOLVE: ("pace",), PACKAGES: ("bazel",)}


def formats_for(subject: Subject) -> tuple[str, ...]:
    return COMMON_FORMATS + OWN_FORMATS.get(subject, ())


def render(
    analysis: Analysis, format: str, *, verbose: bool = False, colour: bool = False, fail_on: str = "cycle"
) -> str:
    """The whole report, ending in a line break unless it is empty.

    `verbose` lifts the limits on the lists that a person reads, and `colour` applies to `text` alone. In `github`,
    the findings that `fail_on` names are errors and the others warnings.
    """
    formats = formats_for(analysis.subject)
    if format not in formats:
        raise UsageError(
            f"the format of {analysis.subject.command} must be one of {', '.join(formats)}, not {format!r}"
        )
    if format == "text":
        module, function = ("locks", "render_locks") if analysis.subject == LOCKS else ("text", "render")
        return _writer(module, function)(analysis, verbose, colour)
    if format in ("markdown", "dot", "mermaid"):
        return _writer(format)(analysis, verbose)
    if format == "github":
        return _writer(format)(analysis, fail_on)
    return _writer(format)(analysis)


def _writer(module: str, function: str = "render") -> Callable[..., str]:
    writer: Callable[..., str] = getattr(import_module(f"dfvs_break.reports.{module}"), function)
    return writer

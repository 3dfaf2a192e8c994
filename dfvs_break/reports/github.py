"""Workflow commands, which GitHub Actions shows as annotations on the lines of a pull request."""

from __future__ import annotations

from dfvs_break.analysis import Analysis
from dfvs_break.reports.findings import Finding, findings, rule_title
from dfvs_break.reports.verdict import verdict
from dfvs_break.reports.words import place
from dfvs_break.textio.escape import printable


def render(analysis: Analysis, fail_on: str) -> str:
    lines = [
        _annotation(finding, rule_title(finding.rule, analysis.subject), fail_on) for finding in findings(analysis)
    ]
    if analysis.regressions is not None:
        lines += [_command("notice", {"title": "No longer needed"}, [entry]) for entry in analysis.regressions.stale]
    # The runner obeys its older "##[command]" syntax anywhere in an ordinary line.
    lines.append(printable(verdict(analysis)).replace("##[", "## ["))
    return "\n".join(lines) + "\n"


def _annotation(finding: Finding, title: str, fail_on: str) -> str:
    properties = {}
    if finding.path is not None:
        properties["file"] = finding.path
        if finding.line is not None:
            properties["line"] = str(finding.line)
    # The log shows the message alone, so that repeats the place.
    where = place(finding.path, finding.line)
    message = [f"{where}: {finding.message}" if where else finding.message]
    message += [f"  {place(step.path, step.line)} {step.hint}" for step in finding.chain]
    level = "error" if fail_on in ("cycle", finding.rule) else "warning"
    return _command(level, {**properties, "title": title}, message)


def _command(name: str, properties: dict[str, str], message: list[str]) -> str:
    listed = ",".join(
        f"{key}={_escape(value).replace(':', '%3A').replace(',', '%2C')}" for key, value in properties.items()
    )
    return f"::{name} {listed}::{'%0A'.join(map(_escape, message))}"


def _escape(text: str) -> str:
    return printable(text).replace("%", "%25")

"""What every command does around its pipeline: settings, signals, progress, the report and the exit code."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from dfvs_break.analysis import SOLVE, Analysis, Subject
from dfvs_break.cli.codes import FINDINGS
from dfvs_break.cli.terminal import ProgressLine, tell, wants_colour
from dfvs_break.config import settings_from
from dfvs_break.engine.control import Control
from dfvs_break.errors import UsageError
from dfvs_break.pipelines.common import fails
from dfvs_break.reports.render import formats_for, render
from dfvs_break.settings import Settings
from dfvs_break.textio.output import write_atomically, write_stdout

Pipeline = Callable[[Settings, Control], Analysis]

_STANDARD_OUTPUT = Path("-")


def run(subject: Subject, flags: Mapping[str, Any], pipeline: Pipeline, near: Sequence[Path] = ()) -> NoReturn:
    """Run `pipeline` once, report, and exit. The configuration is looked for above `near` first."""
    settings = prepare(subject, flags, near)
    progress = ProgressLine()
    control = Control(progress=progress.update)
    with _stopping_on_signals(subject, control, progress):
        with progress:
            analysis = pipeline(settings, control)
        report(analysis, settings)
    sys.exit(FINDINGS if fails(analysis, settings.fail_on) else 0)


def prepare(subject: Subject, flags: Mapping[str, Any], near: Sequence[Path] = ()) -> Settings:
    """Merge the settings, and refuse now what would fail only after the work is done."""
    settings = settings_from(subject.command, flags, near)
    formats = formats_for(subject)
    if settings.format not in formats:
        raise UsageError(f"--format for {subject.command} must be one of {', '.join(formats)}, not {settings.format!r}")
    if settings.save_graph:
        from dfvs_break.reports.saved_graph import writer_for

        writer_for(settings.save_graph)
    _check_outputs(settings, flags.get("inputs", ()))
    return settings


def report(analysis: Analysis, settings: Settings) -> None:
    for warning in analysis.warnings:
        tell("warning", warning)
    if settings.save_graph:
        from dfvs_break.reports.saved_graph import save_graph

        for warning in save_graph(analysis.graph, settings.save_graph):
            tell("warning", warning)
    if settings.summary:
        _write(settings.summary, render(analysis, "markdown", verbose=settings.verbose))
    output = settings.output or _STANDARD_OUTPUT
    colour = output == _STANDARD_OUTPUT and wants_colour(sys.stdout)
    _write(output, render(analysis, settings.format, verbose=settings.verbose, colour=colour, fail_on=settings.fail_on))


def _check_outputs(settings: Settings, inputs: Sequence[Path]) -> None:
    """Each needs a folder to go in, and none may replace another or a file that the run reads."""
    read = [*((path, "the input") for path in (*inputs, settings.source)), (settings.weights, "--weights")]
    taken = {os.path.realpath(path): role for path, role in (*read, (settings.baseline, "--baseline")) if path}
    outputs = {"--output": settings.output, "--save-graph": settings.save_graph, "--summary": settings.summary}
    for flag, path in outputs.items():
        if path is None or path == _STANDARD_OUTPUT or path.is_char_device():
            continue
        if path.is_dir():
            raise UsageError(f"{path}: cannot be written: it is a folder")
        if not path.parent.is_dir():
            raise UsageError(f"{path}: cannot be written: its folder does not exist")
        if (role := taken.setdefault(os.path.realpath(path), flag)) != flag:
            raise UsageError(f"{path}: {flag} would overwrite {role}; choose another file")


def _write(path: Path, text: str) -> None:
    if path == _STANDARD_OUTPUT:
        write_stdout(text)
    else:
        write_atomically(path, text)


@contextmanager
def _stopping_on_signals(subject: Subject, control: Control, progress: ProgressLine) -> Iterator[None]:
    """While solving, a signal asks for the best answer so far. Before that, or on a second Ctrl-C, the run ends."""

    def handle(number: int, _frame: object) -> None:
        # PACE's harness sends SIGTERM at its deadline and expects an answer, however little has been done.
        can_answer = progress.figures is not None or (subject is SOLVE and number == signal.SIGTERM)
        if not can_answer or (control.stop.is_set() and number == signal.SIGINT):
            raise KeyboardInterrupt
        control.stop.set()

    before = {number: signal.signal(number, handle) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)

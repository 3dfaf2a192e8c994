"""Runs one solver on one graph, and judges what it said."""

from __future__ import annotations

import contextlib
import json
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Timer
from typing import Literal

from scoring.instances import Instance

OUR_GRACE_SECONDS = 60
"""Our limit bounds the solving, not the reading. A run that is later than this has hung."""


@dataclass(frozen=True)
class Entrant:
    name: str
    kind: Literal["ours", "heuristic", "exact"]
    words: str
    """Our options, or a peer's command."""


@dataclass(frozen=True)
class Result:
    instance: str
    entrant: str
    limit: float
    seconds: float
    """From the start of the process to its end."""
    cpu_seconds: float
    reference: int | None = None
    reference_kind: str = ""
    cost: int | None = None
    bound: int | None = None
    proved: bool = False
    fault: str = ""
    """A wrong claim, or a failure of ours. A peer that has no answer in time is not at fault."""
    stats: str = ""


def run(entrant: Entrant, instance: Instance, limit: float, grace: float) -> Result:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "graph").write_bytes(instance.text)
        ours = entrant.kind == "ours"
        command = _our_command(entrant, instance, limit, folder) if ours else shlex.split(entrant.words)
        code, seconds, cpu = _execute(command, folder, limit + OUR_GRACE_SECONDS * ours, grace)
        output, errors = ((folder / stream).read_text(errors="replace") for stream in ("output", "errors"))
    result = Result(instance.name, entrant.name, limit, round(seconds, 3), round(cpu, 3))
    if instance.reference:
        result = replace(result, reference=instance.reference.value, reference_kind=instance.reference.kind)
    try:
        if not ours:
            return _judge_peer(result, entrant, instance, output, code)
        if code != 0:
            raise ValueError(f"exit code {code}: {errors.strip()[-200:]}")
        return _judge_ours(result, instance, output)
    except ValueError as error:
        return replace(result, fault=str(error))


def _our_command(entrant: Entrant, instance: Instance, limit: float, folder: Path) -> list[str]:
    command = [sys.executable, "-m", "dfvs_break", "solve", str(folder / "graph"), "--input-format", "pace"]
    if instance.costs:
        weights = folder / "weights.csv"
        weights.write_text("".join(f"{vertex},{cost}\n" for vertex, cost in enumerate(instance.costs, 1)))
        command += ["--weights", str(weights)]
    return [*command, "--format", "json", "--time-limit", str(limit), *shlex.split(entrant.words)]


def _execute(command: list[str], folder: Path, limit: float, grace: float) -> tuple[int | None, float, float]:
    """Run with SIGTERM at the limit and SIGKILL after the grace.

    Returns the exit code, or None if it had to be killed, the seconds that passed, and the seconds of CPU.
    """
    with (folder / "graph").open() as graph, (folder / "output").open("w") as out, (folder / "errors").open("w") as err:
        started = time.monotonic()
        process = subprocess.Popen(command, stdin=graph, stdout=out, stderr=err, process_group=0)

    def send(number: int) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, number)

    timers = Timer(limit, send, [signal.SIGTERM]), Timer(limit + grace, send, [signal.SIGKILL])
    for timer in timers:
        timer.start()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.monotonic() - started
    process.returncode = os.waitstatus_to_exitcode(status)
    for timer in timers:
        timer.cancel()
    send(signal.SIGKILL)
    return None if seconds >= limit + grace else process.returncode, seconds, usage.ru_utime + usage.ru_stime


def _judge_ours(result: Result, instance: Instance, output: str) -> Result:
    report = json.loads(output)
    cost, bound = instance.cost_of(report["remove"]), report["lower_bound"]
    if report["cost"] != cost:
        raise ValueError(f"the cost is {cost}, not {report['cost']}")
    if bound > cost or report["optimal"] != (bound == cost):
        raise ValueError(f"the bound {bound} and the verdict do not fit the cost {cost}")
    stats = json.dumps({**report["stats"], "warnings": report["warnings"]})
    return replace(result, cost=cost, bound=bound, proved=report["optimal"], stats=stats)


def _judge_peer(result: Result, entrant: Entrant, instance: Instance, output: str, code: int | None) -> Result:
    answer = [word for line in output.splitlines() if not line.startswith("%") for word in line.split()]
    in_time = code == 0 and result.seconds <= result.limit
    if code is None or not (answer or in_time) or (entrant.kind == "exact" and not in_time):
        return result
    cost = instance.cost_of(answer)
    proved = entrant.kind == "exact" and instance.costs is None  # the PACE format has no costs
    return replace(result, cost=cost, bound=cost if proved else None, proved=proved)


def cross_check(results: list[Result]) -> list[Result]:
    """Fault the results on one graph whose bound is above the reference or above another's answer."""
    known = [value for result in results for value in (result.cost, result.reference) if value is not None]
    return [
        replace(result, proved=False, fault=f"the bound {result.bound} is above a known answer, {min(known)}")
        if result.bound is not None and result.bound > min(known)
        else result
        for result in results
    ]

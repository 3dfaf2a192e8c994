"""What tests of every part share."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def run_cli(*args, cwd=None, stdin=None, env=None):
    """Run the real command, and return its exit code and output as text."""
    return subprocess.run(
        [sys.executable, "-m", "dfvs_break", *map(str, args)],
        cwd=cwd,
        input=stdin or "",
        env={**os.environ, "PYTHONIOENCODING": "utf-8", **(env or {})},
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        check=False,
    )


def require(found, missing):
    """Return `found`, or skip the test for want of it. CI installs every tool, so there it fails instead."""
    if not found:
        if os.environ.get("CI"):
            pytest.fail(missing, pytrace=False)
        pytest.skip(missing)
    return found

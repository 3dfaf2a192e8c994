"""From the words of a command line to an exit code. This is the one place where an error becomes a message."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from dfvs_break.cli.codes import COULD_NOT_ANALYSE
from dfvs_break.cli.commands import call
from dfvs_break.cli.plain import parse_plainly
from dfvs_break.cli.terminal import tell
from dfvs_break.errors import DfvsError


def exit_code_of(words: Sequence[str]) -> int:
    try:
        if plain := parse_plainly(words):
            call(*plain)
            return 0
        from dfvs_break.cli.app import run_app

        return run_app(words)
    except SystemExit as finished:
        return int(finished.code or 0)
    except DfvsError as error:
        tell("error", str(error))
    except OSError as error:
        cause = error.strerror or str(error)
        tell("error", f"{error.filename}: {cause}" if error.filename else cause)
    except MemoryError:
        tell("error", "out of memory: the input is too large for this machine")
    except Exception as error:
        # Python's own exit code for this, 1, would be taken for a finding.
        sys.excepthook(type(error), error, error.__traceback__)
        tell("error", "this is a bug in dfvs-break; please report it with the lines above")
    return COULD_NOT_ANALYSE

"""The command line: options in, exit code out."""

import gc
import sys

from dfvs_break.cli.codes import INTERRUPTED


def main() -> None:
    # A run makes many small objects and little garbage, so frequent collections only cost time.
    gc.set_threshold(100_000)
    try:
        from dfvs_break.cli.entry import exit_code_of

        sys.exit(exit_code_of(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)

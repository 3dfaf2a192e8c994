"""What is fuzzed of `dfvs-break locks`: every kind of capture, and the address of a server (never connected to)."""

import contextlib
from pathlib import Path

from dfvs_break.adapters.locks.advice import advise
from dfvs_break.adapters.locks.captures import read_capture
from dfvs_break.adapters.locks.live.address import parse_address
from dfvs_break.adapters.locks.read import situation_of
from dfvs_break.errors import DfvsError
from dfvs_break.textio.source import decode
from tests.adapters.locks import writers

CASES = Path(__file__).parents[1] / "adapters/locks/cases"


class Captures:
    words = (
        "waiting_pid blocking_pid blocked_by queued_behind leader_pid hard tuple transactionid server total_rows txn:"
        " fdw: xact_start xact_age shares_rows waiting_trx_id blocking_trx_id wait_started waiting_lock_type NULL"
        " EXCLUSIVE PENDING OFDLCK POSIX EOF .<clinit>( DETAIL: \\n ²"
    )

    def seeds(self):
        made = [write([(11, 12), (12, 11), (13, 11)]) for write in writers.SNAPSHOTS.values()]
        made += [write([[11, 12], [13, 12]]) for write in writers.HISTORIES.values()]
        made.append("postgresql://user:secret@example.org:5432/shop?sslmode=require")
        small = (path.read_bytes() for path in sorted(CASES.iterdir()) if path.stat().st_size < 1500)
        return [*(text.encode() for text in made), *small]

    def run(self, data):
        with contextlib.suppress(DfvsError):
            text = decode(data, "input")
            if parse_address(text.content) is None:
                situation = situation_of(read_capture(text))
                advice = advise(situation, sorted(situation.contenders))
                # Whatever the capture holds, a suggested statement is one statement on one line.
                for ending in (ending for victim in advice["victims"] for ending in victim["end"]):
                    assert ending["statement"].isascii() and "\n" not in ending["statement"]
                    assert ending["statement"].replace("';'", "").count(";") <= 1


TARGETS = {"locks": Captures()}

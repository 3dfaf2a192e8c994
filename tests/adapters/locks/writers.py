"""Writes waits in every format that is read, for property tests, fuzzing and the benchmark.

Each writer takes pairs of pids. `test_live_postgres` and its like check the readers on the real tools' output.
"""

import csv
import io
import json
from collections import defaultdict
from datetime import datetime, timedelta

STATEMENT = "UPDATE items SET n = n + 1"
HEADINGS = ("pid", "blocked_by", "query", "application_name")


def blockers_by_pid(pairs):
    blockers = {pid: [] for pair in pairs for pid in pair}
    for waiter, blocker in pairs:
        blockers[waiter].append(blocker)
    return blockers


def activity(pairs, statement=STATEMENT):
    return [
        (str(pid), f"{{{','.join(map(str, each))}}}", statement, "web") for pid, each in blockers_by_pid(pairs).items()
    ]


def delimited(rows, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return out.getvalue()


def _widths(rows):
    return [
        max(len(line) for cell in column for line in cell.split("\n")) for column in zip(HEADINGS, *rows, strict=True)
    ]


def aligned(rows):
    widths = _widths(rows)
    lines = []
    for row in (HEADINGS, *rows):
        cells = [cell.split("\n") for cell in row]
        for depth in range(max(map(len, cells))):
            parts = [
                f" {cell[depth] if depth < len(cell) else '':{width}}{'+' if depth + 1 < len(cell) else ' '}"
                for cell, width in zip(cells, widths, strict=True)
            ]
            lines.append("|".join(parts).rstrip())
    lines.insert(1, "+".join("-" * (width + 2) for width in widths))
    return "\n".join([*lines, f"({len(rows)} rows)\n"])


def expanded(rows):
    return "".join(
        f"-[ RECORD {number} ]----+---\n"
        + "".join(
            f"{key:16} | {cell.replace(chr(10), '+' + chr(10) + ' ' * 17 + '| ')}\n"
            for key, cell in zip(HEADINGS, row, strict=True)
        )
        for number, row in enumerate(rows, 1)
    )


def unaligned(rows):
    return "".join("|".join(row) + "\n" for row in (HEADINGS, *rows)) + f"({len(rows)} rows)\n"


def boxed(rows):
    widths = [max(map(len, column)) for column in zip(HEADINGS, *rows, strict=True)]
    border = f"+{'+'.join('-' * (width + 2) for width in widths)}+\n"
    header, *body = (
        "|" + "".join(f" {cell:{width}} |" for cell, width in zip(row, widths, strict=True)) + "\n"
        for row in (HEADINGS, *rows)
    )
    return "".join([border, header, border, *body, border])


def vertical(rows):
    return "".join(
        f"{'*' * 27} {number}. row {'*' * 27}\n"
        + "".join(f"{key:>16}: {cell}\n" for key, cell in zip(HEADINGS, row, strict=True))
        for number, row in enumerate(rows, 1)
    )


LAYOUTS = {
    "csv": lambda rows: delimited([HEADINGS, *rows]),
    "tsv": lambda rows: delimited([HEADINGS, *rows], "\t"),
    "json": lambda rows: json.dumps([dict(zip(HEADINGS, row, strict=True)) for row in rows]),
    "aligned": aligned,
    "expanded": expanded,
    "unaligned": unaligned,
    "boxed": boxed,
    "vertical": vertical,
}


def innodb_view(pairs):
    headings = ("waiting_pid", "blocking_pid", "waiting_trx_id", "blocking_trx_id", "waiting_lock_id", "waiting_weight")
    return delimited([headings, *((a, b, a + 7, b + 7, f"{a + 7}:5:3:{b}", a % 9) for a, b in pairs)], "\t")


def _file_locks(pairs):
    """Each waiter wants a file of its own, which its blockers hold shared."""
    for pid, blockers in blockers_by_pid(pairs).items():
        yield from ((blocker, pid, False) for blocker in blockers)
        if blockers:
            yield pid, pid, True


def proc_locks(pairs):
    return "".join(
        f"{inode}: {'-> ' * waits}FLOCK  ADVISORY  {'WRITE' if waits else 'READ'} {pid} fe:00:{inode} 0 EOF\n"
        for pid, inode, waits in _file_locks(pairs)
    )


def lslocks(pairs):
    rows = [
        {"command": "job", "pid": pid, "type": "FLOCK", "mode": "WRITE*" if waits else "READ", "path": f"/run/{inode}"}
        for pid, inode, waits in _file_locks(pairs)
    ]
    return json.dumps({"locks": rows})


def thread_dump(pairs):
    """A thread can wait for only one other."""
    stacks = [
        f'"{pid}" #{pid} prio=5 tid={pid:#x} nid=0x1 waiting for monitor entry\n'
        "   java.lang.Thread.State: BLOCKED (on object monitor)\n\tat Shop.run(Shop.java:5)\n"
        + "".join(f"\t- waiting to lock <{blocker:#x}> (a java.lang.Object)\n" for blocker in blockers)
        + f"\t- locked <{pid:#x}> (a java.lang.Object)\n\n"
        for pid, blockers in blockers_by_pid(pairs).items()
    ]
    return f"Full thread dump OpenJDK:\n\n{''.join(stacks)}JNI global refs: 4\n"


SNAPSHOTS = {
    **{name: lambda pairs, layout=layout: layout(activity(pairs)) for name, layout in LAYOUTS.items()},
    "pairs": lambda pairs: delimited([("waiting_pid", "blocking_pid"), *pairs]),
    "innodb-view": innodb_view,
    "proc-locks": proc_locks,
    "lslocks": lslocks,
    "jvm": thread_dump,
}


def _entries(cycles):
    for number, cycle in enumerate(cycles):
        steps = zip(cycle, [*cycle[1:], cycle[0]], strict=True)
        waits = [f"Process {a} waits for ShareLock on transaction 7; blocked by process {b}." for a, b in steps]
        detail = "\n".join([*waits, *(f"Process {pid}: {STATEMENT}" for pid in cycle)])
        yield f"{datetime(2026, 1, 1) + timedelta(minutes=number)}", cycle, detail


def stderr_log(cycles):
    return "".join(
        f"{time} UTC [{cycle[0]}] ERROR:  deadlock detected\n"
        f"{time} UTC [{cycle[0]}] DETAIL:  {detail.replace(chr(10), chr(10) + chr(9))}\n"
        for time, cycle, detail in _entries(cycles)
    )


def csv_log(cycles):
    def row(time, cycle, detail):
        cells = defaultdict(str, {0: time, 3: cycle[0], 5: "6b289846.4513", 11: "ERROR", 12: "40P01", 14: detail})
        return [cells[place] for place in range(26)]

    return delimited(row(*entry) for entry in _entries(cycles))


def json_log(cycles):
    return "".join(
        json.dumps({"timestamp": time, "error_severity": "ERROR", "state_code": "40P01", "detail": detail}) + "\n"
        for time, _, detail in _entries(cycles)
    )


def innodb_log(cycles):
    return "".join(
        f"{time} 9 [Note] InnoDB: Transactions deadlock detected, dumping detailed information.\n"
        + "".join(
            f"*** ({place}) TRANSACTION:\nTRANSACTION {pid + 7}, ACTIVE 1 sec\n"
            f"MySQL thread id {pid}, OS thread handle 1, query id 5 localhost app updating\n{STATEMENT}\n"
            f"*** ({place}) WAITING FOR THIS LOCK TO BE GRANTED:\n"
            f"RECORD LOCKS space id 5 index PRIMARY of table `shop`.`items` trx id {pid + 7} lock_mode X waiting\n"
            for place, pid in enumerate(cycle, 1)
        )
        + f"{time} 9 [Note] InnoDB: *** WE ROLL BACK TRANSACTION (1)\n"
        for time, cycle, _ in _entries(cycles)
    )


HISTORIES = {"stderr-log": stderr_log, "csv-log": csv_log, "json-log": json_log, "innodb-log": innodb_log}
"""These take cycles of pids."""

"""Captures of real deadlocks, against what was known about each when it was made."""

import json
from contextlib import suppress

import networkx
import pytest

from dfvs_break.errors import InputError
from tests.adapters.locks.scenes import CASES, ask, edges, read, refused

SAMPLES = json.loads((CASES / "expected.json").read_text())["samples"]
FILES = {name: sample for sample in SAMPLES.values() for name in sample["files"]}

# The answer, where the file shows that its edges mislead, and words of the warning, where it gives a sign.
CORRECTED = {
    "pg_soft.hardsoft": 0,
    "pg_fdw.activity": 1,
    "mariadb_mdl.schema_table_lock_waits": 0,
    "mariadb_phantom.sys_innodb_lock_waits": 0,
    "mariadb_phantom.raw_lock_waits": 0,
    "mariadb_readonly.sys_innodb_lock_waits": 0,
    "mariadb_readonly.raw_lock_waits": 0,
}
WARNINGS = {
    "pg_two.unprivileged": "pg_read_all_stats",
    "pg_hub_rowshare": "may hide holders",
    "pg_upgrade3.": "may hide holders",
    "pg_parallel.edges": "may hide holders",
    "pg_tuple_queue": "tuple lock",
    "pg_soft": "soft",
    "pg_fdw_stitched": "what kind of lock",
    "mariadb_mdl": "metadata locks",
    "mariadb_phantom.sys": "transaction id 0",
    "mariadb_phantom.raw": "transaction id 0",
    "mariadb_readonly.sys": "transaction id 0",
    "mariadb_readonly.raw": "transaction id 0",
    "mariadb_ring3.innodb_status": "always an earlier one",
    "jdk17": "read locks",
}


def entry(table, name):
    return next((value for start, value in table.items() if name.startswith(start)), None)


@pytest.mark.parametrize("name", [name for name in FILES if not FILES[name].get("must_refuse")])
def test_each_capture_gives_its_minimum_and_only_its_own_warning(name):
    report, corrected = ask(CASES / name), entry(CORRECTED, name)
    assert (report["cost"], report["optimal"]) == (FILES[name]["min_size"] if corrected is None else corrected, True)
    if corrected is None:
        left = [edge for edge in FILES[name]["edges"] if set(map(str, edge)).isdisjoint(report["remove"])]
        assert networkx.is_directed_acyclic_graph(networkx.DiGraph(left))
    warning = entry(WARNINGS, name)
    assert warning in report["warnings"][0] if warning else report["warnings"] == []


@pytest.mark.parametrize("name", SAMPLES["ofd_two"]["files"])
def test_locks_without_a_pid_are_refused(name):
    assert "pid -1" in refused(CASES / name)


@pytest.mark.parametrize("name", SAMPLES["pg_tuple_queue"]["files"])
def test_the_innocent_waiter_of_a_tuple_queue_is_spared(name):
    assert ask(CASES / name)["remove"] in (["17944"], ["17945"])


@pytest.mark.parametrize("name", SAMPLES["pg_hub_rowshare"]["files"])
def test_where_holders_may_be_hidden_the_victim_is_the_one_that_is_sure_to_help(name):
    assert ask(CASES / name)["remove"] == ["17791"]


@pytest.mark.parametrize("name", SAMPLES["pg_server_log"]["files"])
def test_a_log_is_told_incident_by_incident_and_ends_nobody(name):
    report = ask(CASES / name)
    deadlocks = [deadlock for incident in report["incidents"] for deadlock in incident["deadlocks"]]
    assert [(int(each["aborted"]), [int(step["name"]) for step in each["cycle"]]) for each in deadlocks] == [
        (event["victim"], [waiter for waiter, _ in event["edges"]]) for event in SAMPLES["pg_server_log"]["events"]
    ]
    assert (report["resolved"], report["victims"], len(report["incidents"])) == (True, [], 9)
    assert report["recurring"][0] == {"statement": "UPDATE items SET n = n + ? WHERE id = ?", "deadlocks": 17}


@pytest.mark.parametrize(
    ("name", "share"),
    [
        ("pg_hub.activity.aligned.txt", 0.3),
        ("pg_hub.activity.csv", 0.35),
        ("pg_hub.activity.json", 0.9),
        ("pg_hub.activity.expanded.txt", 0.25),
        ("pg_hub.edges.aligned.txt", 0.5),
        ("pg_two.edges.csv", 0.94),
        ("mariadb_hub.edges.table.txt", 0.9),
        ("mariadb_hub.sys_innodb_lock_waits.vertical.txt", 0.15),
        ("mariadb_two.innodb_status.txt", 0.3),
        ("mariadb_two.innodb_status.txt", 0.05),
        ("jdk17_jstack_l.txt", 0.2),
        ("flock_two.proc_locks.txt", 0.9),
        ("flock_two.lslocks_all.json", 0.5),
        ("pg_server.stderr.log", 0.048),
        ("pg_server.csvlog.csv", 0.055),
        ("pg_server.jsonlog.json", 0.03),
    ],
)
def test_a_truncated_capture_is_never_taken_for_no_deadlock(name, share, tmp_path):
    whole = (CASES / name).read_bytes()
    (tmp_path / name).write_bytes(whole[: int(len(whole) * share)])
    assert "truncated" in refused(tmp_path / name)


@pytest.mark.parametrize("name", ["pg_multiline.activity.csv", "pg_multiline.activity.aligned.txt"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_capture_saved_on_windows(name, encoding, tmp_path):
    (tmp_path / name).write_text((CASES / name).read_text("utf-8"), encoding, newline="\r\n")
    (victim,) = ask(tmp_path / name)["victims"]
    assert victim["application"] == 'batch, "nightly"'
    assert victim["query"].split() == [
        "UPDATE",
        "items",
        "SET",
        "n",
        "=",
        "length('é|1",
        "|",
        "{2}')",
        "WHERE",
        "id",
        "=",
        "1",
    ]


@pytest.mark.parametrize("name", SAMPLES["pg_server_log"]["files"])
def test_a_log_below_a_title(name, tmp_path):
    (tmp_path / name).write_text(f"Last night\n\n{(CASES / name).read_text()}")
    assert len(ask(tmp_path / name)["incidents"]) == 9


def test_a_log_that_went_through_journald(tmp_path):
    lines = (CASES / "pg_server.stderr.log").read_text().splitlines()
    (tmp_path / "log").write_text("".join(f"Dec 21 03:08:55 db postgres[1]: {line}\n" for line in lines))
    assert ask(tmp_path / "log")["recurring"] == ask(CASES / "pg_server.stderr.log")["recurring"]


@pytest.mark.parametrize(
    "name", ["pg_two.activity.csv", "pg_two.edges.csv", "pg_hub.activity.expanded.txt", "flock_two.proc_locks.txt"]
)
def test_no_cut_within_a_line_passes_in_silence(name):
    whole = (CASES / name).read_text()[:800]
    for end in (end for end in range(1, len(whole)) if whole[end - 1] != "\n"):
        with suppress(InputError):
            reading = read(whole[:end])
            assert reading.warnings or not networkx.is_directed_acyclic_graph(networkx.DiGraph(list(edges(reading)))), (
                end
            )

"""`dfvs-break locks`: the choice of victims, the report and the exit code."""

import pytest

from dfvs_break.analysis import LOCKS
from dfvs_break.pipelines.locks import analyse_locks
from dfvs_break.reports.render import formats_for, render
from dfvs_break.settings import Settings
from tests.adapters.locks import writers
from tests.adapters.locks.scenes import CASES, ask, refused
from tests.support import ROOT, run_cli

HUB = """\
pid,blocked_by,usename,application_name,xact_age,work
1,"{2,3}",etl,batch,01:00:00,3
2,{1},app,web,5,40
3,{1},app,api,7,20
"""


@pytest.fixture
def capture(tmp_path):
    def saved(content):
        (tmp_path / "waits.csv").write_text(content, encoding="utf-8")
        return str(tmp_path / "waits.csv")

    return saved


def test_the_whole_report():
    result = run_cli("locks", "-", stdin=(CASES / "pg_prepared.activity.csv").read_text())
    assert (result.returncode, result.stderr) == (1, "")
    assert result.stdout.splitlines() == [
        "Deadlock 1 of 1: 2 connections, such as 27292 -> 27293 -> 27292",
        "  End 27293 (application b, active, begun 03:14:27)",
        "    runs       UPDATE items SET n = n + 1 WHERE id = 1",
        "    waits for  27292 (a row)",
        "    blocks     27292 (a table lock)",
        "    SELECT pg_terminate_backend(27293) FROM pg_stat_activity"
        " WHERE pid = 27293 AND xact_start = '2026-12-21 03:14:27.033539+00:00';",
        "",
        "Then still waiting: 27292",
        "  Behind 0 (cannot be ended: it stands for a prepared transaction:"
        " see pg_prepared_xacts, then COMMIT PREPARED or ROLLBACK PREPARED)",
        "",
        "Ending 1 connection breaks every cycle of this snapshot: the proven minimum."
        " 0 can then go on, and 1 must still wait for others.",
    ]


def test_without_a_cycle_the_heads_of_the_queues_are_named():
    result = run_cli(
        "locks", "-", stdin="pid,blocked_by,state,query\n1,{},idle in transaction,BEGIN\n2,{1},,\n3,{2},,\n"
    )
    assert (result.returncode, result.stdout) == (
        0,
        "Waiting: 2, 3\n  Behind 1 (idle in transaction)\n    last ran   BEGIN\n\n"
        "No deadlock. 2 connections waiting behind 1 blocker.\n",
    )


def test_the_query_is_printed_without_connecting():
    result = run_cli("locks", "--print-query", "postgresql")
    assert result.returncode == 0
    assert "pg_blocking_pids" in result.stdout and "INNODB" not in result.stdout


def test_no_source_is_a_usage_error():
    result = run_cli("locks")
    assert (result.returncode, result.stdout) == (2, "")
    assert "at least one source" in result.stderr


@pytest.mark.parametrize(
    ("options", "victims"),
    [
        ({}, ["1"]),
        ({"cost": "age"}, ["2", "3"]),
        ({"cost": "work"}, ["1"]),
        ({"keep": ("1",)}, ["2", "3"]),
        ({"keep": ("etl",)}, ["2", "3"]),
        ({"keep": ("bat*",)}, ["2", "3"]),
        ({"keep": ("web",), "cost": "age"}, ["1"]),
    ],
)
def test_cost_and_keep_choose_the_victims(capture, options, victims):
    assert ask(capture(HUB), **options)["remove"] == victims


def test_of_equally_few_the_least_work_goes_and_then_the_youngest(capture):
    rows = "pid,blocked_by,work,xact_age\n1,{2},9,1\n2,{3},4,3600.002\n3,{1},4,3600.001\n"
    assert ask(capture(rows))["remove"] == ["3"]


def test_choices_that_cannot_be_met_are_named(capture):
    assert "must be kept: 1 -> 2 -> 1" in refused(capture(HUB), keep=("etl", "web"))
    assert "protects nobody" in ask(capture(HUB), keep=("bacth",))["warnings"][-1]
    assert "needs the age" in refused(CASES / "pg_two.edges.csv", cost="age")
    assert "must be one of" in refused(capture(HUB), input_format="oracle")


def test_the_servers_own_processes_are_never_victims(capture):
    assert ask(capture("pid,blocked_by,backend_type\n1,{2},startup\n2,{1},client backend\n"))["remove"] == ["2"]


def test_a_bare_table_gets_the_statement_of_each_make_until_told_which():
    def statements(**settings):
        return [each["statement"] for each in ask(CASES / "pg_two.edges.csv", **settings)["victims"][0]["end"]]

    assert statements() == ["SELECT pg_terminate_backend(17660);", "KILL 17660;"]
    assert statements(input_format="mysql") == ["KILL 17660;"]


@pytest.mark.parametrize("format", formats_for(LOCKS))
def test_users_text_stays_text_and_passwords_stay_hidden(capture, format):
    hostile = "x'; DROP TABLE t; --\n\x1b[2J$(reboot)"
    rows = [(pid, f"{{{3 - pid}}}", hostile, hostile, hostile, "ALTER ROLE a PASSWORD 'hunter2'") for pid in (1, 2)]
    headings = ("pid", "blocked_by", "server", "application_name", "backend_start", "query")
    analysis = analyse_locks([capture(writers.delimited([headings, *rows]))], Settings())
    assert analysis.extra["victims"][0]["end"][0]["statement"] == "SELECT pg_terminate_backend(1);"
    report = render(analysis, format, verbose=True)
    assert "\x1b" not in report and "hunter2" not in report


@pytest.mark.parametrize("format", formats_for(LOCKS))
def test_no_format_suggests_a_statement_for_a_resolved_deadlock(format):
    report = render(analyse_locks([str(CASES / "mariadb_two.innodb_status.txt")], Settings()), format)
    assert "KILL" not in report


def test_the_general_formats_carry_the_statement():
    analysis = analyse_locks([str(ROOT / "examples/locks/waits.csv")], Settings())
    assert "pg_terminate_backend(17705)" in render(analysis, "github")


def test_a_thread_is_never_offered_as_something_to_end():
    report = render(analyse_locks([str(CASES / "jdk17_jstack_l.txt")], Settings()), "text")
    assert "End" not in report
    assert report.splitlines()[-1].startswith("Only a restart frees these threads. Mending the lock order of 5 threads")

"""Real deadlocks on real PostgreSQL servers: the suggested statements are run, and everybody else must commit."""

import subprocess
import threading

import pytest

from dfvs_break.adapters.locks.read import read_waits
from dfvs_break.errors import InputError
from dfvs_break.pipelines.locks import queries_for
from tests.adapters.locks.scenes import ask, edges, follow, hub, read, refused, ring, update
from tests.adapters.locks.servers import postgres_folder, wait_until
from tests.support import run_cli


@pytest.fixture
def monitor(postgres):
    postgres.run("CREATE ROLE monitor LOGIN PASSWORD 'p@ss/w:rd#1'")
    yield "monitor:p@ss/w:rd#1"
    postgres.run("DROP ROLE monitor")


def psql(server, query, *flags):
    command = [postgres_folder() / "psql", "-X", server.url(), *flags]
    return subprocess.run(command, input=query, capture_output=True, encoding="utf-8", check=True).stdout


def test_a_ring_loses_its_youngest_and_nobody_is_ended_by_asking(postgres):
    clients = ring(postgres)
    report = ask(postgres.url())
    assert postgres.waiting() == {client.id for client in clients}
    assert report["warnings"] == []
    assert report["victims"][0]["holds"] == "RowExclusiveLock on public.items"
    assert follow(report, {"": postgres}, clients) == [clients[-1]]


def test_a_hub_of_table_locks_loses_only_the_hub(postgres):
    centre = postgres.client("hub", *(update(row) for row in range(4)))
    spokes = [postgres.client("spoke", "LOCK t1 IN SHARE MODE") for _ in range(4)]
    centre.block_on("INSERT INTO t1 VALUES (1)")
    for row, spoke in enumerate(spokes):
        spoke.block_on(update(row))
    report = ask(postgres.url())
    assert len(report["freed"]) == 4
    assert follow(report, {"": postgres}, [centre, *spokes]) == [centre]


def test_all_holders_of_a_shared_row_are_found(postgres):
    clients = hub(postgres, "FOR SHARE")
    report = ask(postgres.url())
    assert len(report["components"][0]["members"]) == 5
    assert follow(report, {"": postgres}, clients) == [clients[0]]


def test_a_holder_of_a_key_share_lock_is_not_in_the_way_of_a_plain_update(postgres):
    writer = postgres.client("writer", update(1))
    holder = postgres.client("holder", "SELECT FROM items WHERE id = 0 FOR SHARE")
    innocent = postgres.client("innocent", "SELECT FROM items WHERE id = 0 FOR KEY SHARE")
    writer.block_on(update(0))
    innocent.block_on(update(1))
    assert edges(read_waits([postgres.url()])) == {(writer.id, holder.id), (innocent.id, writer.id)}


def test_a_role_without_privileges_sees_the_deadlock_and_is_told_what_it_misses(postgres, monitor):
    clients = hub(postgres, "FOR SHARE")
    report = ask(postgres.url(monitor))
    assert "pg_read_all_stats" in report["warnings"][0]
    assert "may hide holders" in report["warnings"][1]
    assert "w:rd" not in str(report)
    assert follow(report, {"": postgres}, clients) == [clients[0]]


def test_the_waiter_at_the_head_of_a_tuple_queue_is_spared(postgres):
    a, b = postgres.client("a", update(1)), postgres.client("b", update(2))
    queued = postgres.client("queued")
    queued.block_on(update(1))
    b.block_on(update(1))
    a.block_on(update(2))
    assert follow(ask(postgres.url()), {"": postgres}, [a, b, queued]) != [queued]


def test_advisory_locks_of_a_session_and_keeping_an_application(postgres):
    a, b = (postgres.client(name, f"SELECT pg_advisory_lock({key})") for name, key in (("a", -1), ("b", 2)))
    a.block_on("SELECT pg_advisory_lock(2)")
    b.block_on("SELECT pg_advisory_lock(-1)")
    report = ask(postgres.url(), keep=("b",))
    assert report["victims"][0]["holds"] == "ExclusiveLock on advisory key -1"
    assert follow(report, {"": postgres}, [a, b]) == [a]


def test_nobody_is_ended_for_a_cycle_that_the_server_undoes_by_reordering(postgres):
    a, c = postgres.client("a", "SELECT FROM t1"), postgres.client("c", "LOCK t2")
    ddl = postgres.client("ddl")
    ddl.block_on("LOCK t1")
    c.block_on("SELECT FROM t1")
    a.block_on("SELECT FROM t2")
    report = ask(postgres.url())
    assert report["remove"] == []
    assert f"{c.id} behind {ddl.id}" in report["warnings"][0]


def test_a_prepared_transaction_is_named_but_never_ended(postgres):
    postgres.client("prepared", update(1), "PREPARE TRANSACTION 'left'")
    postgres.client("waiter").block_on(update(1))
    report = ask(postgres.url())
    assert report["remove"] == []
    postgres.run("ROLLBACK PREPARED 'left'")
    assert "ROLLBACK PREPARED" in report["queues"][0]["heads"][0]["who"]


def test_the_statement_spares_a_connection_that_has_moved_on(postgres):
    def give_up_and_begin_again():
        with pytest.raises(postgres.Error):
            b.run(update(1))
        b.run("ROLLBACK; BEGIN")

    a, b = postgres.client("a", update(1)), postgres.client("b", update(2))
    a.block_on(update(2))
    b.thread = threading.Thread(target=give_up_and_begin_again)
    b.thread.start()
    wait_until(lambda: b.id in postgres.waiting(), "b waits")
    (victim,) = ask(postgres.url(), keep=(a.id,))["victims"]
    postgres.run(f"SELECT pg_cancel_backend({b.id})")
    wait_until(lambda: a.done and b.done, "the deadlock is gone")
    assert postgres.run(victim["end"][0]["statement"]) == []
    assert b.run("SELECT 1") == [(1,)]


def test_a_cycle_across_two_servers_through_postgres_fdw(postgres, other_postgres):
    for here, there in ((postgres, other_postgres), (other_postgres, postgres)):
        here.run(
            "CREATE EXTENSION postgres_fdw; CREATE SERVER far FOREIGN DATA WRAPPER postgres_fdw OPTIONS"
            f" (host '{there.folder}', port '5432', dbname 'postgres', application_name 'fdw:%p');"
            " CREATE USER MAPPING FOR postgres SERVER far OPTIONS (user 'postgres');"
            " CREATE FOREIGN TABLE far_items (id int, n int) SERVER far OPTIONS (table_name 'items')"
        )
    a, b = postgres.client("a", update(1)), other_postgres.client("b", update(1))
    a.block_on(update(1, "far_items"))
    b.block_on(update(1, "far_items"))
    wait_until(lambda: len(postgres.waiting()) == len(other_postgres.waiting()) == 2, "both remote ends wait")
    assert "across servers may be hidden" in read_waits([postgres.url()]).warnings[0]
    report = ask(f"shop={postgres.url()}", f"billing={other_postgres.url()}")
    assert report["components"][0]["members"] == [f"billing:{b.id}", f"shop:{a.id}"]
    follow(report, {"shop": postgres, "billing": other_postgres}, [a, b])


def test_two_addresses_of_one_server_do_not_double_its_victims(postgres):
    ring(postgres, 2)
    assert len(read_waits([postgres.url(), f"{postgres.url()}&sslmode=disable"]).graph.names) == 2


def test_the_printed_query_gives_the_same_waits_in_every_layout_of_psql(postgres):
    a, b = postgres.client("web | api", update(1)), postgres.client('batch, "nightly"', update(2))
    a.block_on(f"{update(2)}\n\tAND '日本語 | {{2}}' <> '' -- a+\n")
    b.block_on(f"{update(1)} AND 1 | 2 = 3")
    query = queries_for(["postgresql"])
    layouts = (
        "",
        "-x",
        "--csv",
        "-Pborder=2",
        "-Plinestyle=unicode",
        "-x -Pborder=2",
        "-Pformat=wrapped -Pcolumns=520",
    )
    for flags in layouts:
        text = psql(postgres, query, *flags.split())
        reading = read(text)
        assert edges(reading) == {(a.id, b.id), (b.id, a.id)}, flags
        assert reading.graph.node(a.id).details["application"] == "web | api", flags
        assert "日本語" in reading.graph.node(a.id).details["query"], flags
    with pytest.raises(InputError, match="truncated"):
        read(psql(postgres, query, "--csv").partition(f"\n2,{b.id}")[0])


def test_a_quiet_server(postgres):
    assert run_cli("locks", postgres.url()).stdout == "No deadlock. Nobody waits.\n"


def test_a_wrong_password_is_named_but_not_shown(postgres, monitor):
    message = refused(postgres.url("monitor:hunter2"))
    assert "password authentication failed" in message
    assert "hunter2" not in message


def test_the_password_file_is_used(postgres, monitor, tmp_path):
    (tmp_path / ".pgpass").write_text("*:*:*:monitor:p@ss/w\\:rd#1\n")
    (tmp_path / ".pgpass").chmod(0o600)
    assert read_waits([postgres.url("monitor")]).graph.names == []


def test_a_missing_privilege_is_named(postgres, monitor):
    postgres.run("REVOKE SELECT ON pg_locks FROM PUBLIC")
    message = refused(postgres.url(monitor))
    postgres.run("GRANT SELECT ON pg_locks TO PUBLIC")
    assert "a privilege is missing: permission denied for view pg_locks" in message

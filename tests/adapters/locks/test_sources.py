"""Several sources, second looks, and addresses that fail."""

import socket
import sys

import pytest

from dfvs_break.adapters.locks.model import Party, Snapshot, System, Wait
from dfvs_break.adapters.locks.read import situation_of
from dfvs_break.adapters.locks.sources import look_twice
from tests.adapters.locks import writers
from tests.adapters.locks.scenes import ask, edges, refused


@pytest.fixture
def save(tmp_path):
    def saved(name, content):
        (tmp_path / name).write_text(content)
        return tmp_path / name

    return saved


@pytest.fixture
def closed_port():
    """Bound, so that it is nobody else's, but not listening."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


def test_equal_pids_stay_apart_unless_their_sources_share_a_name(save):
    east, west = save("east.csv", "pid,blocked_by\n1,{2}\n"), save("west.csv", "pid,blocked_by\n2,{1}\n")
    assert ask(east, west)["still_waiting"] == ["east:1", "west:2"]
    assert ask(f"db={east}", f"db={west}")["remove"] == ["1"]


def test_a_column_can_name_the_servers(save):
    assert ask(save("all.csv", "server,pid,blocked_by\na,1,{2}\nb,2,{1}\n"))["still_waiting"] == ["a:1", "b:2"]


def test_names_mean_the_same_on_every_server(save):
    report = ask(save("a.csv", "waiter,blocker\nT1,T2\n"), save("b.csv", "waiter,blocker\nT2,T1\n"))
    assert (report["remove"], report["victims"][0]["end"]) == (["T1"], [])


def test_equal_applications_join_only_when_label_says_so(save):
    header = "pid,blocked_by,application_name\n"
    sources = save("a.csv", header + "1,{2},job-7\n2,{},job-8\n"), save("b.csv", header + "1,{2},job-8\n2,{},job-7\n")
    assert ask(*sources)["remove"] == []
    (victim,) = ask(*sources, label=r"job-\d+")["victims"]
    assert [(each["server"], each["statement"]) for each in victim["end"]] == [
        ("a", "SELECT pg_terminate_backend(1);"),
        ("b", "SELECT pg_terminate_backend(2);"),
    ]


def test_an_idle_remote_end_holds_its_locks_for_its_origin(save):
    header = "pid,blocked_by,application_name,state\n"
    near = save("near.csv", header + "1,{2},web,active\n2,{},web,active\n")
    far = save("far.csv", header + "8,{},fdw:1,idle in transaction\n9,{8},fdw:2,active\n")
    assert ask(near, far)["components"][0]["members"] == ["near:1", "near:2"]


def test_an_origin_that_several_servers_could_have_is_not_guessed(save):
    header = "pid,blocked_by,application_name\n"
    near, other = (save(name, header + "1,{2},web\n2,{},web\n") for name in ("near.csv", "other.csv"))
    report = ask(near, other, save("far.csv", header + "8,{},fdw:1\n9,{8},fdw:2\n"))
    assert report["remove"] == []
    assert "several servers" in report["warnings"][0]
    assert ask(near, other, save("far.csv", header + "8,{},fdw:near:1\n9,{8},fdw:near:2\n"))["remove"] == ["near:1"]


def test_a_log_and_a_snapshot_of_one_server_do_not_mix(save):
    log, now = save("log", writers.stderr_log([[1, 2]])), save("now.csv", "pid,blocked_by\n1,{2}\n")
    report = ask(f"db={log}", f"db={now}")
    assert (report["victims"], report["still_waiting"], len(report["incidents"])) == ([], ["db:1"], 1)


def test_a_cycle_counts_only_if_each_of_its_waits_lasted_through_both_looks():
    def look(token):
        parties = {name: Party(name, System.POSTGRESQL) for name in "12"}
        return Snapshot("server", parties=parties, waits=[Wait("1", "2"), Wait("2", "1", token=token)])

    reading = situation_of(look_twice([iter([look("one transaction"), look("the next")]).__next__])).reading
    assert edges(reading) == {("1", "2")}
    assert "changed between two looks" in reading.warnings[0]


@pytest.mark.parametrize("scheme", ["postgresql", "mysql"])
def test_a_closed_port_is_named_without_the_password(scheme, closed_port):
    for address in (f"app:hun@ter/2@127.0.0.1:{closed_port}/shop", f"app@127.0.0.1:{closed_port}/shop?password=hunter"):
        message = refused(f"{scheme}://{address}")
        assert message.startswith(f"{scheme}://app@127.0.0.1:{closed_port}/shop: ")
        assert "Connection refused" in message
        assert "hun" not in message


def test_a_host_wins_over_the_socket_of_the_option_file(closed_port, save, tmp_path):
    save(".my.cnf", f"[client]\nsocket = {tmp_path / 'no-socket'}\n")
    assert "Connection refused" in refused(f"mysql://app@127.0.0.1:{closed_port}/")


@pytest.mark.parametrize(("scheme", "driver"), [("postgresql", "psycopg"), ("mysql", "pymysql")])
def test_a_missing_driver_is_named(scheme, driver, closed_port, monkeypatch):
    monkeypatch.setitem(sys.modules, driver, None)
    assert f"pip install 'dfvs-break[{scheme}]'" in refused(f"{scheme}://127.0.0.1:{closed_port}/")


@pytest.mark.parametrize(
    "source",
    ["postgress://app:hunter2@db/shop", "app:hunter2@db/shop", "host=db password=hunter2", "mysql://app:hunter2/shop"],
)
def test_a_mistyped_address_is_not_repeated(source):
    assert "hunter2" not in refused(source)


def test_a_pooled_connection_that_last_ran_a_labelled_statement_is_left_alone(save):
    rows = "pid,blocked_by,state,query\n1,{2},active,/* txn:a */\n2,{1},active,\n3,{},idle,/* txn:a */\n"
    (victim,) = ask(save("waits.csv", rows), keep=("2",))["victims"]
    assert [each["statement"] for each in victim["end"]] == ["SELECT pg_terminate_backend(1);"]

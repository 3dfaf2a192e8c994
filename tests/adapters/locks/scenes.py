"""What the tests of locks share: asking for advice, following it, and the deadlocks to ask about."""

import json
from pathlib import Path

import pytest

from dfvs_break.adapters.locks.captures import read_capture
from dfvs_break.adapters.locks.read import situation_of
from dfvs_break.errors import DfvsError
from dfvs_break.pipelines.locks import analyse_locks
from dfvs_break.reports.render import render
from dfvs_break.settings import Settings
from dfvs_break.textio.source import Text
from tests.adapters.locks.servers import wait_until

CASES = Path(__file__).with_name("cases")


def ask(*sources, cost="count", label=None, **settings):
    """The JSON report."""
    analysis = analyse_locks([str(source) for source in sources], Settings(**settings), cost=cost, label=label)
    return json.loads(render(analysis, "json"))


def refused(*sources, **options):
    with pytest.raises(DfvsError) as caught:
        ask(*sources, **options)
    return str(caught.value)


def read(content):
    return situation_of(read_capture(Text("capture", content))).reading


def edges(reading):
    return {(link.source, *link.targets) for link in reading.graph.links}


def follow(report, servers, clients):
    """Run the suggested statements on `servers`, by name. Everybody but the victims must then commit."""
    for victim in report["victims"]:
        for ending in victim["end"]:
            servers[ending["server"]].run(ending["statement"])
    wait_until(lambda: all(client.done for client in clients), "everybody is done")
    failed = [client for client in clients if not client.committed]
    assert len(failed) == len(report["remove"])
    return failed


def update(row, table="items"):
    return f"UPDATE {table} SET n = n + 1 WHERE id = {row}"


def ring(server, size=3):
    clients = [server.client(f"ring{row}", update(row)) for row in range(size)]
    for row, client in enumerate(clients):
        client.block_on(update((row + 1) % size))
    return clients


def hub(server, share, spokes=4):
    """The hub wants a row that all spokes hold shared, and each of them wants one of the hub's."""
    centre = server.client("hub", *(update(row) for row in range(1, spokes + 1)))
    others = [server.client(f"spoke{row}", f"SELECT * FROM items WHERE id = 0 {share}") for row in range(spokes)]
    centre.block_on(update(0))
    for row, client in enumerate(others, 1):
        client.block_on(update(row))
    return [centre, *others]


def fill(server, rows=40):
    server.run("CREATE TABLE items (id int PRIMARY KEY, n int)")
    server.run(f"INSERT INTO items VALUES {', '.join(f'({row}, 0)' for row in range(rows))}")
    for table in ("t1", "t2"):
        server.run(f"CREATE TABLE {table} (id int)")
    return server

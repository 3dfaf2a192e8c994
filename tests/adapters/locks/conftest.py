"""Each server is started once, when a test first needs it, and its clients are ended after each test."""

import pytest

from tests.adapters.locks import servers
from tests.adapters.locks.scenes import fill
from tests.support import require


def _postgres():
    require(servers.postgres_folder(), "PostgreSQL's server is not installed: apt-get install postgresql")
    with servers.postgres_server() as server:
        yield fill(server)


def _until_the_test_ends(server):
    yield server
    server.end_clients()


@pytest.fixture(scope="session")
def first_postgres():
    yield from _postgres()


@pytest.fixture(scope="session")
def second_postgres():
    yield from _postgres()


@pytest.fixture(scope="session")
def one_mariadb():
    require(servers.mariadb_program(), "MariaDB's server is not installed: apt-get install mariadb-server")
    with servers.mariadb_server() as server:
        yield fill(server)


@pytest.fixture
def postgres(first_postgres):
    yield from _until_the_test_ends(first_postgres)


@pytest.fixture
def other_postgres(second_postgres):
    yield from _until_the_test_ends(second_postgres)


@pytest.fixture
def mariadb(one_mariadb):
    yield from _until_the_test_ends(one_mariadb)


@pytest.fixture(autouse=True)
def no_credentials_of_the_user(monkeypatch, tmp_path):
    """Nothing in the environment or the home folder may lead a driver to another server."""
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in ("PGHOSTADDR", "PGSERVICE", "PGPASSWORD", "PGPASSFILE", "PGOPTIONS"):
        monkeypatch.delenv(name, raising=False)

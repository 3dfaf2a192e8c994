"""Throwaway PostgreSQL and MariaDB servers, each in a temporary folder and on a socket inside it."""

import os
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import psycopg
import pymysql


def postgres_folder():
    """Where `initdb` and `postgres` are, which Debian keeps off the path."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


def mariadb_program():
    return shutil.which("mariadb-install-db") and shutil.which("mariadbd", path=f"{os.environ['PATH']}:/usr/sbin")


def wait_until(condition, what, pause=0.01):
    deadline = time.monotonic() + 90
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(pause)
    return result


class Server:
    """What both kinds share. A subclass says how to connect, and how to tell who waits."""

    def __init__(self, folder):
        self.folder = folder
        self.clients = []

    def run(self, statement, **login):
        with self.connect(**login) as connection, connection.cursor() as cursor:
            cursor.execute(statement)
            return list(cursor.fetchall()) if cursor.description else []

    def client(self, name, *statements):
        """A connection whose open transaction has run `statements`."""
        client = Client(self, name)
        self.clients.append(client)
        for statement in ("BEGIN", *statements):
            client.run(statement)
        return client

    def answers(self):
        with suppress(self.Error):
            return self.run("SELECT 1")

    def end_clients(self):
        for client in self.clients:
            with suppress(self.Error):
                self.run(self.END.format(client.id))
        for client in self.clients:
            client.close()
        self.clients.clear()


class Client:
    def __init__(self, server, name):
        self.server = server
        self.connection = server.connect(application=name)
        self.id = str(self.run(server.OWN_ID)[0][0])
        self.thread = self.error = None
        self.committed = False

    def run(self, statement):
        with self.connection.cursor() as cursor:
            cursor.execute(statement)
            return list(cursor.fetchall()) if cursor.description else []

    def start(self, statement, gate=None):
        """Run `statement` in the background, wait for the event `gate`, then commit and disconnect."""

        def work():
            try:
                self.run(statement)
                if gate:
                    gate.wait()
                self.run("COMMIT")
                self.committed = True
            except self.server.Error as error:
                self.error = error
            self.connection.close()

        self.thread = threading.Thread(target=work, daemon=True)
        self.thread.start()

    def block_on(self, statement):
        self.start(statement)
        wait_until(lambda: self.done or self.id in self.server.waiting(), f"{statement} waits")
        assert not self.done, f"{statement} did not wait: {self.error}"

    @property
    def done(self):
        return not self.thread.is_alive()

    def close(self):
        if self.thread:
            self.thread.join(30)
        with suppress(self.server.Error):  # PyMySQL refuses to close twice
            self.connection.close()


class Postgres(Server):
    Error = psycopg.Error
    OWN_ID = "SELECT pg_backend_pid()"
    END = "SELECT pg_terminate_backend({})"

    def url(self, login="postgres"):
        return f"postgresql://{login}@/postgres?host={quote(str(self.folder))}&port=5432"

    def connect(self, application="admin"):
        return psycopg.connect(self.url(), autocommit=True, application_name=application)

    def waiting(self):
        rows = self.run(
            "SELECT pid FROM pg_locks WHERE NOT granted"
            " UNION SELECT pid FROM pg_stat_activity WHERE wait_event_type = 'Extension'"
        )
        return {str(pid) for (pid,) in rows}


class MariaDB(Server):
    Error = pymysql.Error
    OWN_ID = "SELECT CONNECTION_ID()"
    END = "KILL {}"

    @property
    def socket(self):
        return str(self.folder / "socket")

    def url(self, login="root"):
        return f"mysql://{login}@localhost/?unix_socket={quote(self.socket)}"

    def connect(self, application="admin"):
        return pymysql.connect(
            unix_socket=self.socket, user="root", database="test", autocommit=True, program_name=application
        )

    def waiting(self):
        time.sleep(0.11)  # InnoDB refreshes its tables only after 0.1 s in which nobody read them
        rows = self.run(
            "SELECT trx_mysql_thread_id FROM information_schema.INNODB_TRX WHERE trx_state = 'LOCK WAIT' UNION"
            " SELECT id FROM information_schema.PROCESSLIST WHERE state LIKE 'Waiting for%lock' OR state = 'User lock'"
        )
        return {str(thread) for (thread,) in rows}


@contextmanager
def postgres_server():
    """Its detector is as good as off. Every role but `postgres` needs a password."""
    programs = postgres_folder()
    with _private_folder() as (folder, account):
        data = folder / "data"
        create = [programs / "initdb", "--no-sync", "--no-locale", "-EUTF8", "-Upostgres", "-Atrust", data]
        subprocess.run(create, check=True, capture_output=True, **account)
        (data / "pg_hba.conf").write_text("local all postgres trust\nlocal all all scram-sha-256\n")
        settings = ["listen_addresses=", "fsync=off", "deadlock_timeout=1h", "max_prepared_transactions=2"]
        command = [programs / "postgres", "-D", data, "-k", folder, "-p5432", *(f"-c{each}" for each in settings)]
        with _serving(Postgres(folder), command, account, signal.SIGQUIT) as server:
            yield server


@contextmanager
def mariadb_server():
    """Its detector is off, and it records metadata locks."""
    with _private_folder() as (folder, account):
        common = ["--no-defaults", f"--datadir={folder / 'data'}"]
        small = ["--innodb-log-file-size=8M", "--innodb-buffer-pool-size=16M", "--innodb-flush-log-at-trx-commit=0"]
        create = ["mariadb-install-db", *common, *small, "--auth-root-authentication-method=normal"]
        subprocess.run(create, check=True, capture_output=True, **account)
        server = MariaDB(folder)
        command = [mariadb_program(), *common, *small, "--skip-networking", f"--socket={server.socket}"]
        command += [f"--tmpdir={folder}", "--innodb-deadlock-detect=OFF", "--innodb-lock-wait-timeout=600"]
        command += ["--performance-schema=ON", "--performance-schema-instrument=wait/lock/metadata/sql/mdl=ON"]
        with _serving(server, command, account, signal.SIGKILL):
            yield server


@contextmanager
def _private_folder():
    """A folder with a path short enough for a socket, and how to run a server in it: neither runs as root."""
    with tempfile.TemporaryDirectory(prefix="dfvs-") as name:
        account = {"cwd": name}
        if os.geteuid() == 0:
            shutil.chown(name, "nobody")
            account |= {"user": "nobody", "extra_groups": []}
        yield Path(name), account


@contextmanager
def _serving(server, command, account, stop):
    log = server.folder / "log"
    with log.open("w") as stream, subprocess.Popen(command, stdout=stream, stderr=stream, **account) as process:
        try:
            wait_until(lambda: process.poll() is not None or server.answers(), "the server answers", 0.1)
            assert process.poll() is None, log.read_text()
            yield server
        finally:
            process.send_signal(stop)

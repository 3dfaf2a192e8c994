"""A live MariaDB or MySQL server, through PyMySQL. The session is read-only and has a time limit."""

from __future__ import annotations

import configparser
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from dfvs_break.adapters.locks.live.address import TIMEOUT_SECONDS, Address, capture_query, missing_driver
from dfvs_break.adapters.locks.model import Snapshot, System
from dfvs_break.adapters.locks.tables.grid import Grid
from dfvs_break.adapters.locks.tables.snapshots import table_snapshots

if TYPE_CHECKING:
    from pymysql.cursors import DictCursor

_TEXTS = (
    "user",
    "password",
    "host",
    "unix_socket",
    "read_default_file",
    "read_default_group",
    "ssl_ca",
    "ssl_cert",
    "ssl_key",
)
_NUMBERS = ("port", "connect_timeout")
_SWITCHES = ("ssl_verify_cert", "ssl_verify_identity", "ssl_disabled")
_TABLE_DENIED, _COLUMN_DENIED, _PROCESS_DENIED, _LOGIN_DENIED, _SYNTAX = 1142, 1143, 1227, 1045, 1064
_CAUSES = {
    _TABLE_DENIED: "a privilege is missing (GRANT SELECT ON performance_schema.*): ",
    _PROCESS_DENIED: "a privilege is missing (GRANT PROCESS ON *.*): ",
    _LOGIN_DENIED: "the user or password is wrong: ",
    _SYNTAX: "a live server must be MariaDB 10.5, MySQL 8 or newer: ",
}
_OPTIONAL_PART = re.compile(r"-- from here.*?-- to here", re.DOTALL)


@contextmanager
def watch_mysql(address: Address) -> Iterator[Callable[[], Snapshot]]:
    try:
        import pymysql
    except ImportError:
        raise missing_driver(address, "PyMySQL") from None

    try:
        arguments = _arguments(address)
        connection = pymysql.connect(**arguments, defer_connect=True)
        if "unix_socket" not in arguments and (
            "port" in arguments or arguments.get("host", "localhost") != "localhost"
        ):
            connection.unix_socket = None  # the option file's would win over the host, and be another server
        connection.connect()
        with connection, connection.cursor(pymysql.cursors.DictCursor) as cursor:
            cursor.execute("SET SESSION TRANSACTION READ ONLY")
            cursor.execute(
                f"SET /*M! max_statement_time = {TIMEOUT_SECONDS}, */"
                f" /*!80000 max_execution_time = {1000 * TIMEOUT_SECONDS}, */ lock_wait_timeout = 2"
            )
            yield lambda: _look(cursor, str(address))
    except pymysql.Error as error:
        code, cause = error.args if len(error.args) == 2 else (0, error)
        raise address.error(f"{_CAUSES.get(code, '')}{cause}") from None
    except (configparser.Error, UnicodeError):
        # Their messages quote the line or the character, which may be the password's.
        raise address.error("the option file or the password cannot be read") from None
    except (OSError, RuntimeError, ValueError) as error:
        raise address.error(f"cannot connect: {error}") from None


def _arguments(address: Address) -> dict[str, Any]:
    host, port = re.split(r"(?::(?=\d+$)|$)", address.hosts, maxsplit=1)
    typed = {"host": unquote(host).strip("[]"), "port": port, "user": address.user, **address.parameters}
    arguments: dict[str, Any] = {
        "read_default_file": "~/.my.cnf",
        "program_name": "dfvs-break",
        "autocommit": True,
        "connect_timeout": TIMEOUT_SECONDS,
        "read_timeout": 2 * TIMEOUT_SECONDS,
        "write_timeout": TIMEOUT_SECONDS,
    }
    for key, value in typed.items():
        name = "unix_socket" if key == "socket" else key
        if name not in (*_TEXTS, *_NUMBERS, *_SWITCHES):
            raise address.error(f"the parameters of this address are {', '.join((*_TEXTS, *_NUMBERS, *_SWITCHES))}")
        if value and name in _SWITCHES:
            arguments[name] = value.lower() in ("1", "true", "yes", "on")
        elif value:
            arguments[name] = int(value) if name in _NUMBERS else value.encode() if name == "password" else value
    return arguments


def _look(cursor: DictCursor, source: str) -> Snapshot:
    import pymysql

    query = capture_query(System.MYSQL)
    try:
        cursor.execute(query)
    except pymysql.Error as error:
        if error.args[0] not in (_TABLE_DENIED, _COLUMN_DENIED):
            raise
        cursor.execute(_OPTIONAL_PART.sub("", query))
    rows = cursor.fetchall()
    grid = Grid.from_records([(None, row) for row in rows])
    return table_snapshots(grid, source, System.MYSQL)[0] if rows else Snapshot(source)

"""The address of a live server. Its password is set apart at once, so that no message can repeat it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from dfvs_break.adapters.locks.model import System
from dfvs_break.errors import InputError, UsageError

TIMEOUT_SECONDS = 10
SCHEMES = {
    "postgresql": System.POSTGRESQL,
    "postgres": System.POSTGRESQL,
    "mysql": System.MYSQL,
    "mariadb": System.MYSQL,
}
ADDRESS = re.compile(r"(?:jdbc:)?([A-Za-z][A-Za-z0-9]+)(?:\+\w+)?://(.*)", re.DOTALL)
_HOST = r"(?:[\w.%-]*|\[[\w:.%]+\])(?::[0-9]{1,5})?"
_PLACE = re.compile(rf"({_HOST}(?:,{_HOST})*)(?:/([^?@]*))?(?:\?(\w+=.*)?)?", re.DOTALL)


@dataclass(frozen=True)
class Address:
    system: System
    hosts: str
    """As typed, with any ports."""
    user: str
    database: str
    parameters: Mapping[str, str] = field(repr=False)
    """With the password, wherever it was typed."""

    @property
    def server(self) -> str:
        sockets = (self.parameters.get(key) for key in ("unix_socket", "socket", "host", "service"))
        place = next(filter(None, sockets), unquote(self.hosts) or "localhost")
        return f"{place}:{self.parameters['port']}" if "port" in self.parameters else place

    def __str__(self) -> str:
        return f"{self.system}://{self.user}{'@' if self.user else ''}{self.server}/{self.database}"

    def error(self, cause: str) -> InputError:
        for key, secret in self.parameters.items():
            if "password" in key and secret:
                cause = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "***", cause)
        return InputError(" ".join(cause.split()), str(self))


def parse_address(source: str) -> Address | None:
    """None for what is no address. The password may hold any character, encoded or not."""
    typed = ADDRESS.fullmatch(source)
    if not typed:
        return None
    scheme, rest = typed[1].lower(), typed[2]
    if scheme not in SCHEMES:
        raise UsageError(f"an address must start with postgresql:// or mysql://, not {scheme}://")
    # The login ends at the first "@" after which the rest is well formed. A parameter may hold later ones.
    for at in (-1, *(match.start() for match in re.finditer("@", rest))):
        if place := _PLACE.fullmatch(rest, at + 1):
            break
    else:
        raise UsageError(f"this address is not of the form {scheme}://user:password@host:port/database?name=value")
    user, _, password = rest[: max(at, 0)].partition(":")
    pairs = (pair.partition("=") for pair in (place[3] or "").split("&") if pair)
    parameters = {unquote(key): unquote(value) for key, _, value in pairs}
    if password:
        parameters["password"] = unquote(password)
    return Address(SCHEMES[scheme], place[1], unquote(user), unquote(place[2] or ""), parameters)


def capture_query(system: System) -> str:
    name = "postgres.sql" if system is System.POSTGRESQL else "mysql.sql"
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def missing_driver(address: Address, driver: str) -> InputError:
    return address.error(f"the driver {driver} is not installed; run `pip install 'dfvs-break[{address.system}]'`")

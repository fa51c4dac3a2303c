"""The service's settings: from the command line, else `SUBCENSUS_*` variables, else defaults."""

import ipaddress
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from subcensus.errors import InputError
from subcensus.options.quantities import duration, whole

_DAY = 86400.0


def _data_folder() -> Path:
    home = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")  # noqa: PTH111
    return Path(home, "subcensus")


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8000
    workers: int | None = None  # one for each core
    redis: str | None = field(default=None, repr=False)  # the embedded one
    data_dir: Path = field(default_factory=_data_folder)
    api_token: str | None = field(default=None, repr=False)
    allow_no_token: bool = False
    allowed_hosts: tuple[str, ...] = ()
    cors_origins: tuple[str, ...] = ()
    max_jobs: int = 64  # each has a thread, and past this they get too little to be of use
    max_upload_bytes: int = 2 * 10**9
    result_retention: float = 7 * _DAY  # from the job's end
    graph_retention: float = _DAY  # from its last use; graphs are large, and Redis is memory
    worker_cache_bytes: int = 4 * 10**9
    log_level: str = "info"

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> "Settings":
        """`given` holds command-line values by field name, with None for those left out."""
        values = {}
        for name, check in _CHECKS.items():
            variable = f"SUBCENSUS_{name.upper()}"
            if given.get(name) is not None:
                values[name] = check(given[name], f"--{name.replace('_', '-')}")
            elif os.environ.get(variable):
                values[name] = check(os.environ[variable], variable)
        return cls(**values)

    def require_protection(self) -> None:
        if not (is_loopback(self.host) or self.api_token or self.allow_no_token):
            raise InputError(
                f"on {self.host}, anyone who can reach this machine could use the service; set "
                "SUBCENSUS_API_TOKEN to a secret, or pass --allow-no-token",
                field="host",
            )


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _text(value: object, _name: str) -> str:
    return str(value)


def _token(value: object, name: str) -> str:
    if not re.fullmatch(r"[!-~]+", token := str(value).strip()):
        raise InputError(f"{name} must be printable ASCII without spaces", field=name)
    return token


def _switch(value: object, name: str) -> bool:
    if (word := str(value).lower()) not in ("true", "false", "1", "0"):
        raise InputError(f"{name} is {value!r}; give true or false", field=name)
    return word in ("true", "1")


def _words(value: object, _name: str) -> tuple[str, ...]:
    return tuple(word.rstrip("/").lower() for word in str(value).replace(",", " ").split())


def _level(value: object, name: str) -> str:
    if (word := str(value).lower()) not in ("debug", "info", "warning", "error"):
        raise InputError(f"{name} is {value!r}; give debug, info, warning or error", field=name)
    return word


def _between(least: int, most: int) -> Callable[[object, str], int]:
    return lambda value, name: whole(value, name, least, most)


_CHECKS: dict[str, Callable[[Any, str], Any]] = {
    "host": _text,
    "port": _between(0, 65535),
    "workers": _between(0, 1024),
    "redis": _text,
    "data_dir": lambda value, _name: Path(value).expanduser().absolute(),
    "api_token": _token,
    "allow_no_token": _switch,
    "allowed_hosts": _words,
    "cors_origins": _words,
    "max_jobs": _between(1, 1000),
    "max_upload_bytes": _between(1, 10**15),
    "result_retention": duration,
    "graph_retention": duration,
    "worker_cache_bytes": _between(0, 10**15),
    "log_level": _level,
}

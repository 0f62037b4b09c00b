"""Connecting to a Dask scheduler that is already running."""

import json
import logging
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from distributed import Client, Security

from kband.base.errors import ConfigError, RunError
from kband.base.text import printable
from kband.config import Config

_CONNECT_WITHIN = 30.0
_NOISY = ("distributed", "tornado", "asyncio")


@contextmanager
def connected(config: Config) -> Iterator[Client]:
    """A client of `config.scheduler`, which is an address or a scheduler file."""
    patience = min(config.wait or _CONNECT_WITHIN, _CONNECT_WITHIN)
    security = _security(config)
    address = _address(str(config.scheduler), patience)
    with dask_quietened():
        try:
            client = Client(address, timeout=patience, security=security, set_as_default=False)
        except (OSError, ValueError, RuntimeError, TypeError) as error:
            cause = printable(error.__cause__ or error)
            hint = "" if config.tls_ca or "tls://" not in address else "; give tls_ca and tls_cert"
            raise RunError(f"cannot connect to {printable(address)}: {cause}{hint}") from error
        try:
            yield client
        finally:
            with suppress(OSError):
                client.close(timeout=1)


@contextmanager
def dask_quietened() -> Iterator[None]:
    """Silence Dask's logs, which have a traceback for each broken connection."""
    names = [name for name in logging.root.manager.loggerDict if name.startswith(_NOISY)]
    loggers = [logging.getLogger(name) for name in names]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _address(scheduler: str, patience: float) -> str:
    if "://" in scheduler or re.fullmatch(r"[^/]+:\d+", scheduler):
        return scheduler
    # A scheduler that was started just before this process may not have written its file yet.
    deadline = time.monotonic() + patience
    while True:
        try:
            return str(json.loads(Path(scheduler).read_bytes())["address"])
        except (OSError, ValueError, LookupError, TypeError):
            if time.monotonic() > deadline:
                raise ConfigError(
                    f"scheduler: {printable(scheduler)} is neither an address, such as "
                    "tcp://host:8786, nor a scheduler file"
                ) from None
            time.sleep(0.2)


def _security(config: Config) -> Security | None:
    """The TLS settings in the options, or None to use Dask's own configuration."""
    files = {"tls_ca": config.tls_ca, "tls_cert": config.tls_cert, "tls_key": config.tls_key}
    for name, path in files.items():
        if path is not None and not path.is_file():
            raise ConfigError(f"{name}: {printable(path)}: no such file")
    if config.tls_ca is None:
        return None
    return Security(
        require_encryption=True,
        tls_ca_file=str(config.tls_ca),
        tls_client_cert=str(config.tls_cert),
        tls_client_key=config.tls_key and str(config.tls_key),
    )

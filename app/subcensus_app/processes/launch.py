"""What `subcensus serve` and `subcensus worker` do."""

import logging
import os
import signal
import socket
import sys
from contextlib import ExitStack

from subcensus.errors import InputError
from subcensus_app.processes.children import Child, own_module, own_package_environment
from subcensus_app.processes.embedded_redis import embedded_redis
from subcensus_app.settings import Settings
from subcensus_workers.connection import check_password, without_secrets

log = logging.getLogger("subcensus.serve")

_BACKLOG = 2048
# Workers keep every core busy, and the API and Redis should not wait behind them.
_WORKER_NICENESS = 10
# Set for the workers of `serve`, which share its output: it has already said that it is compiling.
_UNDER_SERVE = "_SUBCENSUS_UNDER_SERVE"


def serve(settings: Settings) -> None:
    settings.require_protection()
    _prepare_process(settings)
    with ExitStack() as stack:
        if url := settings.redis:
            check_password(url)
        else:
            url = stack.enter_context(embedded_redis(settings.data_dir))
            log.info("Redis is at %s", url)
        listener = stack.enter_context(_listen(settings.host, settings.port))
        workers = _worker_count(settings)
        if workers:
            stack.enter_context(_pool(settings, url, workers))
        # Imported only now, so that the workers load their kernels meanwhile.
        from subcensus_app.processes.api import run_api

        def announce() -> None:
            host, port = listener.getsockname()[:2]
            address = f"http://{f'[{host}]' if ':' in host else host}:{port}"
            store = without_secrets(settings.redis) if settings.redis else settings.data_dir
            print(f"Serving on {address} (workers: {workers}, data: {store})", file=sys.stderr)

        run_api(settings, url, listener, workers, announce)


def work(settings: Settings) -> None:
    if not settings.redis:
        raise InputError(
            "a worker needs the service's Redis; give --redis URL, or set SUBCENSUS_REDIS",
            field="redis",
        )
    if settings.workers == 0:
        raise InputError("--workers is 0; give 1 or more", field="workers")
    _prepare_process(settings)
    if _UNDER_SERVE in os.environ:
        logging.getLogger("subcensus.compile").setLevel(logging.WARNING)
    check_password(settings.redis)
    from subcensus_workers.pool import Pool

    Pool(settings.redis, _worker_count(settings), settings.worker_cache_bytes).run()


def _prepare_process(settings: Settings) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s", force=True)
    logging.getLogger("subcensus").setLevel(settings.log_level.upper())
    # Until the server or the pool takes this over. An exit unwinds, and so ends the children.
    signal.signal(signal.SIGTERM, lambda _number, _frame: sys.exit(0))


def _worker_count(settings: Settings) -> int:
    if settings.workers is not None:
        return settings.workers
    from subcensus.engine.threads import usable_cores

    return usable_cores()


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=_BACKLOG)
    except OSError as error:
        raise InputError(
            f"cannot listen on {host}:{port} ({error.strerror}); give another --port or --host",
            field="port",
        ) from None
    # Connections inherit this. Without it, a reply's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _pool(settings: Settings, url: str, workers: int) -> Child:
    # The URL goes by the environment, since other users can read a command line.
    environment = own_package_environment() | {
        "SUBCENSUS_REDIS": url,
        "SUBCENSUS_WORKERS": str(workers),
        "SUBCENSUS_LOG_LEVEL": settings.log_level,
        _UNDER_SERVE: "1",
    }
    command = [*own_module("subcensus"), "worker"]
    return Child("the pool of workers", command, environment, niceness=_WORKER_NICENESS)

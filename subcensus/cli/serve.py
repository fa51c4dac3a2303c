"""The commands `serve` and `worker`."""

import argparse
from typing import Any

_MORE = "Each option can also be a variable, such as SUBCENSUS_REDIS; docs/cluster.md has more."
_REDIS = "redis://:PASSWORD@HOST:6379/0, rediss://... or unix:///PATH"


def add_parsers(subparsers: Any) -> None:
    serve = subparsers.add_parser(
        "serve",
        help="run the HTTP service and its dashboard",
        description="Run the HTTP service and its dashboard, with workers and a Redis of its own.",
        epilog=_MORE,
        allow_abbrev=False,
    )
    serve.add_argument("--host", metavar="H", help="The address to listen on. Default: 127.0.0.1.")
    serve.add_argument("--port", metavar="P", help="The port; 0 picks a free one. Default: 8000.")
    serve.add_argument(
        "--workers", metavar="N", help="Workers to start here, or 0. Default: one for each core."
    )
    serve.add_argument("--redis", metavar="URL", help=f"Use this Redis instead: {_REDIS}")
    serve.add_argument(
        "--data-dir",
        metavar="DIR",
        help="Where its own Redis keeps graphs and jobs. Default: ~/.local/share/subcensus.",
    )
    serve.add_argument(
        "--allow-no-token",
        action="store_true",
        default=None,
        help="Serve other machines even though SUBCENSUS_API_TOKEN is not set.",
    )
    serve.set_defaults(run=_serve)

    worker = subparsers.add_parser(
        "worker",
        help="lend this machine's cores to a service",
        description="Run tasks for the service that uses this Redis. It needs no shared files.",
        epilog=_MORE,
        allow_abbrev=False,
    )
    worker.add_argument("--redis", metavar="URL", help=_REDIS)
    worker.add_argument("--workers", metavar="N", help="Default: one for each core.")
    worker.set_defaults(run=_work)


def _serve(arguments: argparse.Namespace) -> int:
    from subcensus_app.processes.launch import serve
    from subcensus_app.settings import Settings

    serve(Settings.read(vars(arguments)))
    return 0


def _work(arguments: argparse.Namespace) -> int:
    from subcensus_app.processes.launch import work
    from subcensus_app.settings import Settings

    work(Settings.read(vars(arguments)))
    return 0

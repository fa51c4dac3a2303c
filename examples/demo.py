"""Start the service, post a graph that is too big to count exactly, show the census, and stop.

Run it with `make demo`.
"""

import contextlib
import http.client
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from subcensus.graph.example import example_edges

HOST = "127.0.0.1"
SUBCENSUS = [sys.executable, "-m", "subcensus"]
CENSUS = ["-k", "6", "--deadline", "5s", "--top", "5"]
START_TIMEOUT = 300  # seconds; a first start compiles the kernels

# The demo must not join a cluster or a data folder that the environment names.
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith("SUBCENSUS_") or name == "SUBCENSUS_CACHE_DIR"
}


def main() -> int:
    with tempfile.TemporaryDirectory(prefix="subcensus-demo-") as name:
        folder = Path(name)
        np.savetxt(folder / "example.txt", example_edges(), fmt="%d")
        with service(folder) as url:
            count = ["count", "example.txt", *CENSUS, "--server", url]
            print(f"\n$ subcensus {' '.join(count)}", flush=True)
            count[1] = str(folder / "example.txt")
            status = subprocess.run([*SUBCENSUS, *count], env=ENVIRONMENT).returncode
    if status == 0:
        print("\nNext: `make serve` for the dashboard, or `.venv/bin/subcensus count FILE -k 4`.")
    return status


@contextlib.contextmanager
def service(folder: Path) -> Iterator[str]:
    """The address of a service that is ready, with its Redis and workers."""
    port, log = free_port(), folder / "service.log"
    serve = ["serve", "--port", str(port), "--workers", "2"]
    print(f"$ subcensus {' '.join(serve)}")
    print("Waiting for the workers. The first start compiles their kernels.", flush=True)
    with log.open("w") as output:
        process = subprocess.Popen(
            [*SUBCENSUS, *serve, "--data-dir", str(folder / "data")],
            env=ENVIRONMENT,
            stdout=output,
            stderr=output,
        )
    try:
        give_up = time.monotonic() + START_TIMEOUT
        while not is_ready(port):
            if process.poll() is not None or time.monotonic() > give_up:
                sys.exit(f"The service did not start:\n{log.read_text()}")
            time.sleep(0.2)
        yield f"http://{HOST}:{port}"
    finally:
        process.terminate()
        process.wait()


def free_port() -> int:
    with socket.create_server((HOST, 0)) as probe:
        return probe.getsockname()[1]


def is_ready(port: int) -> bool:
    with contextlib.closing(http.client.HTTPConnection(HOST, port, timeout=5)) as connection:
        try:
            connection.request("GET", "/readyz")
            return connection.getresponse().status == 200
        except (OSError, http.client.HTTPException):
            return False


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)

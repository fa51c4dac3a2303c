"""Workers that reach Redis as they would from another machine."""

import os
import shutil
import subprocess
from contextlib import ExitStack

import pytest

from subcensus.jit.cache import cache_folder
from tests.app.service import (
    COMMAND,
    Process,
    RedisServer,
    exact_counts,
    free_port,
    serving,
    worker,
)
from tests.app.workloads import EXACT, HUBS, exact_truth

# From the range that is set aside for tests. They exist only inside the two namespaces.
SERVER, CLIENT = "192.0.2.1", "192.0.2.2"

needs_redis_server = pytest.mark.skipif(
    not shutil.which("redis-server"), reason="redis-server is not installed"
)


def ip(*arguments):
    subprocess.run(["ip", *arguments], check=True, capture_output=True)


@pytest.fixture
def namespaces():
    """Two network namespaces that a cable joins to each other and to nothing else."""
    names = [f"subcensus-{end}-{os.getpid()}" for end in ("server", "client")]
    with ExitStack() as stack:
        try:
            for name in names:
                ip("netns", "add", name)
                stack.callback(ip, "netns", "delete", name)
            cable = ["type", "veth", "peer", "name", "cable", "netns", names[1]]
            ip("-n", names[0], "link", "add", "cable", *cable)
        except (OSError, subprocess.CalledProcessError) as error:
            pytest.skip(f"network namespaces cannot be made here: {error}")
        for name, address in zip(names, (SERVER, CLIENT), strict=True):
            ip("-n", name, "address", "add", f"{address}/30", "dev", "cable")
            ip("-n", name, "link", "set", "cable", "up")
        yield [["ip", "netns", "exec", name] for name in names]


@needs_redis_server
def test_a_worker_with_its_own_network_and_none_of_the_service_s_files_serves_jobs(
    namespaces, tmp_path_factory
):
    home, away = tmp_path_factory.mktemp("home"), tmp_path_factory.mktemp("away")
    exact_truth()
    # The compiled kernels are part of an installation; compiling them again would take a minute.
    (away / "kernels").symlink_to(cache_folder() / "kernels")
    server = [*namespaces[0], "redis-server", "--bind", SERVER, "--requirepass", "secret"]
    server += ["--unixsocket", home / "redis.sock", "--dir", home, "--save", ""]
    # `ip netns exec` has mounts of its own, so only the worker sees the folder emptied.
    hidden = [*namespaces[1], "sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', home, *COMMAND]
    with (
        Process(home, server),
        worker(away, f"redis://:secret@{SERVER}", command=hidden, cache_dir=away) as remote,
        serving(home, redis=f"unix://:secret@{home}/redis.sock", workers=0) as service,
    ):
        assert exact_counts(service.run(graph_id=service.upload(HUBS), **EXACT)) == exact_truth()
        inside = f"/proc/{service.workers('idle', 'busy', 'silent')[0]['pid']}"
        assert not os.path.samefile(f"{inside}/ns/net", "/proc/self/ns/net")  # noqa: PTH121
        assert not os.listdir(f"{inside}/root{home}")  # noqa: PTH208
        assert list((away / "graphs").iterdir())
        assert "secret" not in remote.log()


@needs_redis_server
@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
def test_the_service_runs_on_redis_over_tls(tmp_path):
    key, certificate, port = tmp_path / "key.pem", tmp_path / "certificate.pem", free_port()
    request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
    request += ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run(["openssl", *request], check=True, capture_output=True)
    tls = ["--tls-port", port, "--tls-cert-file", certificate, "--tls-key-file", key]
    url = f"rediss://:secret@127.0.0.1:{port}/0?ssl_ca_certs={certificate}"
    with (
        RedisServer(tmp_path, *tls, "--tls-auth-clients", "no", password="secret"),
        serving(tmp_path, redis=url, workers=1) as service,
    ):
        assert exact_counts(service.run(graph_id=service.upload(HUBS), **EXACT)) == exact_truth()

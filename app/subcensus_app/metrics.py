"""Prometheus metrics. Counters are this process's own; gauges describe the whole cluster."""

from collections import Counter as Tally
from collections.abc import Iterator

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Histogram,
    ProcessCollector,
    generate_latest,
)
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from redis import Redis, RedisError

from subcensus.engine.answer import Answer, StopReason
from subcensus_app.store.job_state import JobState
from subcensus_app.store.jobs import JobStore
from subcensus_workers.dispatch_state import list_workers

_LATENESS = (0, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 10)


class Metrics:
    def __init__(self, redis: Redis, jobs: JobStore) -> None:
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        registry.register(_Cluster(redis, jobs))
        self._jobs = Counter(
            "subcensus_jobs_ended", "Jobs that ended", ["kind", "status"], registry=registry
        )
        self._tasks = Counter(
            "subcensus_tasks", "Tasks of the jobs that ended", ["fate"], registry=registry
        )
        self._lateness = Histogram(
            "subcensus_deadline_lateness_seconds",
            "How long after its deadline a job's answer was stored",
            buckets=_LATENESS,
            registry=registry,
        )
        self._requests = Histogram(
            "subcensus_http_request_seconds",
            "Time until the response began",
            ["method", "route", "status"],
            registry=registry,
        )

    def count_job(self, answer: Answer, state: JobState) -> None:
        self._jobs.labels(answer.kind, answer.status.value).inc()
        for fate, count in answer.tasks.items():
            self._tasks.labels(fate).inc(count)
        deadline = state.description["options"]["deadline"]
        if answer.stop_reason == StopReason.DEADLINE and deadline and state.finished:
            self._lateness.observe(max(state.finished - state.created - deadline, 0.0))

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, status).observe(seconds)

    def text(self) -> bytes:
        return generate_latest(self._registry)


class _Cluster(Collector):
    def __init__(self, redis: Redis, jobs: JobStore) -> None:
        self._redis = redis
        self._jobs = jobs

    def collect(self) -> Iterator[GaugeMetricFamily]:
        try:
            states = Tally(worker["state"] for worker in list_workers(self._redis))
            live, stored = self._jobs.counts()
        except RedisError:
            yield GaugeMetricFamily("subcensus_redis_up", "Whether Redis answers", 0)
            return
        yield GaugeMetricFamily("subcensus_redis_up", "Whether Redis answers", 1)
        yield GaugeMetricFamily("subcensus_jobs_live", "Jobs that have not ended", live)
        yield GaugeMetricFamily("subcensus_jobs_stored", "Jobs that can be read", stored)
        workers = GaugeMetricFamily("subcensus_workers", "Workers by state", labels=["state"])
        for state in ("idle", "busy", "silent"):
            workers.add_metric([state], states[state])
        yield workers

"""The routes for whoever runs the service."""

from http import HTTPStatus

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST

from subcensus import __version__
from subcensus_app.http import responses
from subcensus_app.http.job_routes import json_response
from subcensus_app.http.problems import RETRY_SOON, problem
from subcensus_app.jobs.run import NO_WORKERS
from subcensus_app.service import Service
from subcensus_workers import dispatch_state

_OK = {"status": "ok", "version": __version__}


def operation_router(service: Service) -> APIRouter:
    router = APIRouter(tags=["operations"])

    def workers() -> tuple[int, list[dict[str, object]]]:
        listed = dispatch_state.list_workers(service.redis)
        return sum(worker["state"] != "silent" for worker in listed), listed

    @router.get("/healthz", response_model=responses.Health, summary="Whether this process lives")
    async def health() -> Response:
        return json_response(_OK)

    @router.get("/readyz", response_model=responses.Health, summary="Whether a job would run")
    def readiness() -> Response:
        """503 unless Redis answers and a worker is there with its kernels loaded."""
        if not workers()[0]:
            return problem(HTTPStatus.SERVICE_UNAVAILABLE, NO_WORKERS, RETRY_SOON)
        return json_response(_OK)

    @router.get("/workers", response_model=responses.WorkerList, summary="What each worker does")
    def list_workers() -> Response:
        count, listed = workers()
        return json_response({"count": count, "workers": listed})

    @router.get("/metrics", response_class=PlainTextResponse, summary="Metrics for Prometheus")
    def metrics() -> Response:
        return Response(service.metrics.text(), media_type=CONTENT_TYPE_LATEST)

    return router

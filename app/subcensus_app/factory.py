"""The FastAPI application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from anyio import to_thread
from fastapi import FastAPI
from starlette.middleware.cors import CORSMiddleware

from subcensus import __version__
from subcensus_app.dashboard.routes import dashboard_router
from subcensus_app.http import openapi, problems
from subcensus_app.http.access import Access
from subcensus_app.http.graph_routes import graph_router
from subcensus_app.http.job_routes import job_router, list_router
from subcensus_app.http.kinds import KINDS
from subcensus_app.http.operation_routes import operation_router
from subcensus_app.http.timing import Timing
from subcensus_app.service import Service

_DESCRIPTION = """
Post a graph and a deadline; get the count of every connected k-vertex shape, with error bars.

Try `POST /census` with its example, then `GET /census/{id}` with the `id` that it gave.
"""


def create_app(service: Service) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        service.start()
        yield
        await to_thread.run_sync(service.runner.stop)

    app = FastAPI(
        title="subcensus",
        version=__version__,
        description=_DESCRIPTION,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    for kind in KINDS.values():
        app.include_router(job_router(service, kind))
    app.include_router(list_router(service))
    app.include_router(graph_router(service))
    app.include_router(operation_router(service))
    app.include_router(dashboard_router())

    settings = service.settings
    problems.install(app)
    openapi.install(app, token=bool(settings.api_token))
    # The last one added is the first to see a request.
    app.add_middleware(Access, settings=settings)
    app.add_middleware(Timing, metrics=service.metrics)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST", "DELETE"],
            allow_headers=["Authorization", "Content-Type", "Idempotency-Key"],
            expose_headers=["Location", "Retry-After", "Content-Disposition"],
        )
    return app

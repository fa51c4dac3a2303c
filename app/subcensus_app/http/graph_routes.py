"""The routes of stored graphs."""

from http import HTTPStatus
from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, Query, Request, Response

from subcensus_app.http import openapi, responses
from subcensus_app.http.documents import graph_document
from subcensus_app.http.intake import read_upload
from subcensus_app.http.job_routes import json_response
from subcensus_app.http.requests import Reading
from subcensus_app.service import Service


def graph_router(service: Service) -> APIRouter:
    router = APIRouter(prefix="/graphs", tags=["graphs"])

    @router.post(
        "",
        status_code=HTTPStatus.CREATED,
        response_model=responses.Graph,
        summary="Store a graph, to count it many times",
        openapi_extra=openapi.GRAPH_BODY,
    )
    async def store_graph(request: Request, reading: Annotated[Reading, Query()]) -> Response:
        """The body is the file, compressed or not: `curl --data-binary @edges.txt`.

        With a table of types it is a form: `curl -F graph=@edges.txt -F vertex_types=@types.csv`.
        """
        upload = await read_upload(request, service, reading)
        await to_thread.run_sync(service.graphs.put, upload)
        response = json_response(graph_document(upload.stored), HTTPStatus.CREATED)
        response.headers["Location"] = f"/graphs/{upload.stored.id}"
        return response

    @router.get("/{id}", response_model=responses.Graph, summary="How the graph was read")
    def read_graph(id: str) -> Response:
        return json_response(graph_document(service.graphs.get(id)))

    @router.delete("/{id}", status_code=HTTPStatus.NO_CONTENT, summary="Forget the graph")
    def delete_graph(id: str) -> None:
        """409 while a job is using it. The answers of jobs that have ended stay."""
        service.graphs.delete(id)

    return router

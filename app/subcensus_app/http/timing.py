"""Timing each request for the metrics."""

import time

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from subcensus_app.metrics import Metrics

_METHODS = ("GET", "POST", "DELETE")


class Timing:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        began = time.perf_counter()

        async def note(message: Message) -> None:
            if message["type"] == "http.response.start":
                # Labels come from closed sets, or a client could make the metrics grow for ever.
                method = scope["method"] if scope["method"] in _METHODS else "other"
                route = getattr(scope.get("route"), "path", "other")
                seconds = time.perf_counter() - began
                self._metrics.count_request(method, route, message["status"], seconds)
            await send(message)

        await self._app(scope, receive, note)

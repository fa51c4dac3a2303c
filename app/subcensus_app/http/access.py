"""Who may ask: the bearer token, or without one, no page of another site."""

import hmac
from http import HTTPStatus

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from subcensus_app.http.problems import problem
from subcensus_app.settings import Settings, is_loopback

# These hold nothing of any user's.
_OPEN_PATHS = {"/", "/healthz", "/readyz", "/docs", "/openapi.json", "/favicon.ico"}
_OPEN_FOLDERS = ("/static/", "/docs/", "/classes/", "/example")
_READING = ("GET", "HEAD")


class Access:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (refusal or self._app)(scope, receive, send)

    def _refusal(self, scope: Scope) -> Response | None:
        headers, reading = Headers(scope=scope), scope["method"] in _READING
        if token := self._settings.api_token:
            path = scope["path"]
            is_open = reading and (path in _OPEN_PATHS or path.startswith(_OPEN_FOLDERS))
            return None if is_open else _without_token(headers, token)
        return self._foreign_host(headers) or (None if reading else self._cross_site(headers))

    def _foreign_host(self, headers: Headers) -> Response | None:
        """A page can point its own site's name at 127.0.0.1, but it cannot change the name."""
        allowed = self._settings.allowed_hosts
        if not (allowed or is_loopback(self._settings.host)):
            return None
        host = headers.get("host", "").lower()
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        if is_loopback(name) or name in allowed:
            return None
        return problem(
            HTTPStatus.FORBIDDEN,
            f"the host name {name!r} is not served here; use 127.0.0.1, or add the name to "
            "SUBCENSUS_ALLOWED_HOSTS",
        )

    def _cross_site(self, headers: Headers) -> Response | None:
        origin, site = headers.get("origin", "").lower(), headers.get("sec-fetch-site")
        if site is not None:
            own = site in ("same-origin", "none")
        else:
            own = not origin or origin.partition("://")[2] == headers.get("host", "").lower()
        if own or {origin, "*"} & {*self._settings.cors_origins}:
            return None
        return problem(
            HTTPStatus.FORBIDDEN,
            f"pages of {origin or 'other sites'} may not change anything here; add the origin to "
            "SUBCENSUS_CORS_ORIGINS",
        )


def _without_token(headers: Headers, token: str) -> Response | None:
    scheme, _, given = headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer" and hmac.compare_digest(given.strip().encode(), token.encode()):
        return None
    cause = "the token is wrong" if given else "this service needs a token"
    detail = f"{cause}; send the header `Authorization: Bearer TOKEN`"
    return problem(HTTPStatus.UNAUTHORIZED, detail, {"WWW-Authenticate": "Bearer"})

"""HTTP to a subcensus server. Its problem documents and the network's faults become our errors."""

import contextlib
import http.client
import json
import os
import secrets
from collections.abc import Iterator, Mapping
from functools import partial
from http import HTTPStatus
from typing import Any, BinaryIO
from urllib.parse import urlencode, urlsplit

from subcensus import InputError, SubcensusError

_TIMEOUT = 30.0  # seconds of silence
_READING_TIMEOUT = 3600.0  # a server answers an upload only once it has read the graph
_BLOCK = 1 << 16
_LONGEST_PROBLEM = 1 << 16
_PART = '--{boundary}\r\nContent-Disposition: form-data; name="{name}"; filename="-"\r\n\r\n'
_LINE_END = b"\r\n"
_BAD_INPUT = (400, 413, 415, 422)
_PASSING = (502, 503, 504)
_CONNECTIONS = {"http": http.client.HTTPConnection, "https": http.client.HTTPSConnection}


class UnreachableError(SubcensusError):
    """The server is away, perhaps only for a moment."""


class Client:
    """Redirects are not followed, so the token goes only to the address that the user gave."""

    def __init__(self, url: str, token: str | None) -> None:
        try:
            parts = urlsplit(url if "://" in url else f"http://{url}")
            self._connection = _CONNECTIONS[parts.scheme]
            self._host, self._port = parts.hostname or "", parts.port
        except (KeyError, ValueError):
            self._host = ""
        if not self._host or parts.username or not all("!" <= sign <= "~" for sign in url):
            raise InputError(
                "--server needs an address such as http://127.0.0.1:8000, with no user name; "
                "a token goes in SUBCENSUS_API_TOKEN",
                field="server",
            )
        self._prefix = parts.path.rstrip("/")
        self.url = f"{parts.scheme}://{parts.netloc}{self._prefix}"
        token = (token or "").strip()
        if not (token.isascii() and token.isprintable()):
            raise InputError("SUBCENSUS_API_TOKEN has characters that no token has; set it again")
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}

    def get(self, path: str, **query: Any) -> dict[str, Any]:
        with self._response("GET", path, query) as response:
            return self._json(response)

    def post(self, path: str, body: Mapping[str, Any] | None = None) -> dict[str, Any]:
        data = b"" if body is None else json.dumps(body).encode()
        with self._response("POST", path, {}, data, {"Content-Type": "application/json"}) as reply:
            return self._json(reply)

    def upload(self, path: str, file: BinaryIO, size: int, **query: Any) -> dict[str, Any]:
        headers = {"Content-Type": "application/octet-stream", "Content-Length": str(size)}
        with self._response("POST", path, query, file, headers, _READING_TIMEOUT) as response:
            return self._json(response)

    def upload_form(self, path: str, files: Mapping[str, BinaryIO], **query: Any) -> dict[str, Any]:
        """Send whole files as a form, a block at a time."""
        boundary = secrets.token_hex(16)
        heads = [_PART.format(boundary=boundary, name=name).encode() for name in files]
        tail = f"--{boundary}--\r\n".encode()
        size = sum(os.fstat(file.fileno()).st_size + len(_LINE_END) for file in files.values())

        def body() -> Iterator[bytes]:
            for head, file in zip(heads, files.values(), strict=True):
                yield head
                yield from iter(partial(file.read, _BLOCK), b"")
                yield _LINE_END
            yield tail

        headers = {
            "Content-Type": f"multipart/form-data; boundary={boundary}",
            "Content-Length": str(size + sum(map(len, heads)) + len(tail)),
        }
        with self._response("POST", path, query, body(), headers, _READING_TIMEOUT) as response:
            return self._json(response)

    def lines(self, path: str, **query: Any) -> Iterator[str]:
        with self._response("GET", path, query) as response:
            # Unlike `readline`, `read` reports a chunked body that breaks off.
            rest = b""
            while block := response.read(_BLOCK):
                whole, end, rest = (rest + block).rpartition(b"\n")
                yield (whole + end).decode(errors="replace")
            if response.length:
                raise http.client.IncompleteRead(rest, response.length)
            yield rest.decode(errors="replace")

    @contextlib.contextmanager
    def _response(
        self,
        method: str,
        path: str,
        query: Mapping[str, Any],
        body: bytes | BinaryIO | Iterator[bytes] | None = None,
        headers: Mapping[str, str] | None = None,
        timeout: float = _TIMEOUT,
    ) -> Iterator[http.client.HTTPResponse]:
        target = self._prefix + path + (f"?{urlencode(query, errors='replace')}" if query else "")
        connection = self._connection(self._host, self._port, timeout=_TIMEOUT, blocksize=_BLOCK)
        try:
            connection.connect()
            connection.sock.settimeout(timeout)
            # A server that refuses an upload may hang up early, having said why.
            with contextlib.suppress(BrokenPipeError, ConnectionResetError):
                connection.request(method, target, body, {**self._headers, **(headers or {})})
            response = connection.getresponse()
            if response.status >= HTTPStatus.MULTIPLE_CHOICES:
                raise self._refusal(response)
            yield response
        except (OSError, http.client.HTTPException, UnicodeError) as error:
            raise UnreachableError(
                f"no answer from {self.url} ({getattr(error, 'strerror', None) or error!s}); "
                "check the address, and that `subcensus serve` runs there"
            ) from None
        finally:
            connection.close()

    def _json(self, response: http.client.HTTPResponse) -> dict[str, Any]:
        document = _document(response.read())
        if "id" not in document:
            raise SubcensusError(f"{self.url} does not answer as a subcensus server does")
        return document

    def _refusal(self, response: http.client.HTTPResponse) -> SubcensusError:
        status, detail = response.status, _document(response.read(_LONGEST_PROBLEM)).get("detail")
        if status in _BAD_INPUT and detail:
            return InputError(str(detail))
        if status == HTTPStatus.UNAUTHORIZED:
            problem = "refused the token" if self._headers else "needs a token"
            return SubcensusError(f"{self.url} {problem}; put the right one in SUBCENSUS_API_TOKEN")
        if location := response.getheader("Location"):
            detail = f"it has moved to {location}; change --server"
        message = f"{self.url} answered {status} {response.reason}"
        error = UnreachableError if status in _PASSING else SubcensusError
        return error(f"{message}: {detail}" if detail else message)


def _document(body: bytes) -> dict[str, Any]:
    """Empty if the body is not a JSON object, as a proxy's error page is not."""
    try:
        document = json.loads(body)
    except ValueError:
        return {}
    return document if isinstance(document, dict) else {}

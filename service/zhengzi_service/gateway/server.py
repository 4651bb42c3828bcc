"""The aiohttp application, and listening with it."""

import asyncio
import itertools
import logging
import re
import secrets
import socket
import time
from collections.abc import Awaitable, Callable
from urllib.parse import quote_from_bytes

from aiohttp import web
from aiohttp.http_exceptions import LineTooLong
from aiohttp.web_protocol import RequestHandler

from zhengzi_index.errors import ZhengziError
from zhengzi_service.gateway import openapi
from zhengzi_service.gateway.problems import ProblemError, as_problem, json_response
from zhengzi_service.gateway.state import STATE, State
from zhengzi_service.logs import REQUEST_ID
from zhengzi_service.routes import MODULES

log = logging.getLogger(__name__)

#: Holds the longest text of any profile, percent-encoded.
MAX_REQUEST_LINE = 65_536
#: On SIGTERM, requests in hand have this long to finish.
DRAIN_SECONDS = 20.0
_BACKLOG = 1024
_CLIENT_ID = re.compile(r"[\w.:-]{1,64}", re.ASCII)
_REQUEST_LINE = re.compile(rb"[A-Z]+ /[^ \r\n]* HTTP/1\.[01]\r\n")
_ASCII = bytes(range(128))

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


def build_app(state: State) -> web.Application:
    """Return the application with every route."""
    stem, numbers = secrets.token_hex(4), itertools.count()

    @web.middleware
    async def answer(request: web.Request, handler: Handler) -> web.StreamResponse:
        began = time.perf_counter()
        given = request.headers.get("X-Request-ID", "")
        REQUEST_ID.set(given if _CLIENT_ID.fullmatch(given) else f"{stem}-{next(numbers):x}")
        resource = request.match_info.route.resource
        route = resource.canonical if resource else "other"
        try:
            if request.method == "OPTIONS" and "Access-Control-Request-Method" in request.headers:
                response: web.StreamResponse = web.Response(status=204)
            else:
                if route.startswith("/v1/"):
                    state.access.admit(request)
                response = await handler(request)
        except Exception as error:
            if (problem := as_problem(error)) is None:
                log.exception("A request to %s failed", route)
                problem = ProblemError(500, "an internal error, logged under this X-Request-ID")
            response = problem.response()
        seconds = time.perf_counter() - began
        state.metrics.answered(route, response.status, seconds)
        level = logging.WARNING if response.status >= 500 and route != "/readyz" else logging.DEBUG
        if log.isEnabledFor(level):
            fields = {"route": route, "status": response.status, "ms": round(1000 * seconds, 2)}
            log.log(level, "Answered", extra={"fields": fields})
        return response

    async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
        response.headers["X-Request-ID"] = REQUEST_ID.get()
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers.update(state.access.cors_headers(request))

    async def describe(request: web.Request) -> web.Response:
        return json_response(openapi.document())

    app = web.Application(middlewares=[answer])
    app[STATE] = state
    app.on_response_prepare.append(add_headers)
    app.router.add_get("/openapi.json", describe)
    for module in MODULES:
        app.add_routes(module.routes)
    return app


class _Connection(RequestHandler):
    """Changes what aiohttp does with a request that it cannot parse."""

    def data_received(self, data: bytes) -> None:
        """Accept Chinese in a URL that is not percent-encoded, which is how curl sends it."""
        between_requests = self._current_request is None and not self._messages
        if between_requests and not data.isascii() and (line := _REQUEST_LINE.match(data)):
            data = quote_from_bytes(line.group(), _ASCII).encode() + data[line.end() :]
        super().data_received(data)

    def handle_error(
        self,
        request: web.BaseRequest,
        status: int = 500,
        exc: BaseException | None = None,
        message: str | None = None,
    ) -> web.StreamResponse:
        """Answer with a problem document. aiohttp would log the request, query and all."""
        if status != 400:
            return super().handle_error(request, status, exc, None)
        if isinstance(exc, LineTooLong):
            detail = f"the URL or a header is too long: the limit is {MAX_REQUEST_LINE:,} bytes"
        else:
            detail = "this is not valid HTTP: percent-encode the query string, as UTF-8"
        response = ProblemError(400, detail).response()
        response.force_close()
        return response


def bind(host: str, port: int) -> socket.socket:
    """Take the port without opening it, so that a taken one fails before anything slow starts."""
    try:
        family, kind, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.socket(family, kind)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except OSError as error:
        raise _cannot_listen(host, port, error) from None
    return listener


async def run_gateway(state: State, listener: socket.socket, stop: asyncio.Event) -> None:
    """Serve until `stop` is set, and then finish the requests in hand."""
    runner = web.AppRunner(
        build_app(state), shutdown_timeout=DRAIN_SECONDS, handler_cancellation=True
    )
    await runner.setup()
    loop, manager = asyncio.get_running_loop(), runner.server
    assert manager is not None
    host, port, *_ = listener.getsockname()

    def connection() -> _Connection:
        return _Connection(
            manager,
            loop=loop,
            access_log=None,  # type: ignore[arg-type]
            auto_decompress=False,  # uploads are unpacked under a limit of their own
            max_line_size=MAX_REQUEST_LINE,
            max_field_size=MAX_REQUEST_LINE,
        )

    try:
        server = await loop.create_server(connection, sock=listener, backlog=_BACKLOG)
    except OSError as error:
        raise _cannot_listen(host, port, error) from None
    log.info("Listening on http://%s:%d", f"[{host}]" if ":" in host else host, port)
    await stop.wait()
    log.info("Stopping")
    server.close()
    await runner.cleanup()


def _cannot_listen(host: str, port: int, error: OSError) -> ZhengziError:
    return ZhengziError(f"cannot listen on {host}:{port}: {error.strerror}. Set --host or --port")

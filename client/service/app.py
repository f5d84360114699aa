"""The service's addresses, its limits and its errors."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from http import HTTPStatus
from typing import get_args

import jinja2
import psycopg
from psycopg_pool import AsyncConnectionPool
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.routing import Route
from starlette.types import Receive, Scope, Send

from wadati.export.rows import AGENCY
from wadati.markup import xml_text
from wadati.schema.errors import REFUSAL_PREFIX
from wadati.service.events import Connection, batches, matching_ids
from wadati.service.formats import FORMATS
from wadati.service.parameters import Catalog, Query, RequestError, described_parameters, parse_query

VERSION = "1.2.0"
ROOT = "/fdsnws/event/1/"
_CONNECTIONS = 8
_LONGEST_URL = 2000
_log = logging.getLogger("uvicorn.error")
_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("wadati.service"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)


@dataclass(frozen=True)
class Limits:
    max_events: int
    timeout_s: float


class Service:
    def __init__(self, conninfo: str, limits: Limits) -> None:
        self._limits = limits
        self._pool: AsyncConnectionPool[Connection] = AsyncConnectionPool(
            conninfo,
            kwargs={
                "autocommit": True,
                "client_encoding": "UTF8",
                "fallback_application_name": "wadati serve",
            },
            min_size=1,
            max_size=_CONNECTIONS,
            timeout=limits.timeout_s,
            open=False,
            configure=self._configure,
            check=AsyncConnectionPool.check_connection,
        )

    def application(self) -> Starlette:
        return Starlette(
            routes=[
                Route("/", lambda _: RedirectResponse(ROOT)),
                Route(ROOT, self._help),
                Route(f"{ROOT}query", self._query),
                Route(f"{ROOT}version", lambda _: PlainTextResponse(VERSION)),
                Route(f"{ROOT}catalogs", lambda _: _listing("Catalog", get_args(Catalog))),
                Route(f"{ROOT}contributors", self._contributors),
                Route(f"{ROOT}application.wadl", self._wadl),
            ],
            exception_handlers=dict.fromkeys(
                (RequestError, HTTPException, psycopg.Error, TimeoutError), self._error
            ),
            lifespan=self._lifespan,
        )

    @asynccontextmanager
    async def _lifespan(self, _: Starlette) -> AsyncIterator[None]:
        async with self._pool:
            yield

    async def _configure(self, connection: Connection) -> None:
        await connection.execute(
            f"""SET TimeZone = 'UTC'; SET DateStyle = 'ISO'; SET jit = off;
            SET statement_timeout = {max(round(self._limits.timeout_s * 1000), 1)};
            SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"""
        )

    def _page(self, name: str, request: Request) -> str:
        return _templates.get_template(name).render(
            base=_base(request), parameters=described_parameters(), limits=self._limits, version=VERSION
        )

    async def _help(self, request: Request) -> Response:
        return Response(self._page("help.html", request), media_type="text/html")

    async def _wadl(self, request: Request) -> Response:
        return Response(self._page("application.wadl", request), media_type="application/xml")

    async def _contributors(self, _: Request) -> Response:
        async with self._pool.connection() as connection:
            cursor = await connection.execute("SELECT DISTINCT catalogue FROM wadati.membership ORDER BY 1")
            names = [name for (name,) in await cursor.fetchall() if name != AGENCY]
        return _listing("Contributor", (AGENCY, *names))

    async def _query(self, request: Request) -> Response:
        if len(str(request.url)) > _LONGEST_URL:
            raise RequestError(414, f"The address is longer than {_LONGEST_URL} characters.")
        return _Events(self._pool, self._limits, parse_query(request.query_params.multi_items()))

    async def _error(self, request: Request, error: Exception) -> Response:
        status, cause = self._status_and_cause(error)
        parts = (
            f"Error {status}: {HTTPStatus(status).phrase}",
            cause,
            f"Usage details are available from {_base(request)}",
            f"Request:\n{request.url}",
            f"Request Submitted:\n{datetime.now(UTC):%Y-%m-%dT%H:%M:%S}",
            f"Service version:\n{VERSION}\n",
        )
        return PlainTextResponse("\n\n".join(parts), status, {"X-Content-Type-Options": "nosniff"})

    def _status_and_cause(self, error: Exception) -> tuple[int, str]:
        if isinstance(error, RequestError):
            return error.status, str(error)
        if isinstance(error, HTTPException):
            return error.status_code, "This service has no such address, or no such method."
        if isinstance(error, TimeoutError | psycopg.errors.QueryCanceled):
            return 503, f"No answer within {self._limits.timeout_s:g} s. Ask for less, or try again later."
        if isinstance(error, psycopg.errors.ObjectNotInPrerequisiteState):  # stale, or never declustered
            return 503, REFUSAL_PREFIX.sub("", error.diag.message_primary or "")
        _log.error("%s", error)
        return 503 if isinstance(error, psycopg.OperationalError) else 500, "The database did not answer."


class _Events(Response):
    """Streams a reply from one snapshot. The time-out covers the sending, which holds a connection too."""

    def __init__(self, pool: AsyncConnectionPool[Connection], limits: Limits, query: Query) -> None:
        super().__init__()
        self._pool, self._limits, self._query = pool, limits, query
        self._has_begun = False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            async with (
                asyncio.timeout(self._limits.timeout_s),
                self._pool.connection() as connection,
                connection.transaction(),
            ):
                if ids := await matching_ids(connection, self._query, self._limits.max_events):
                    await self._stream(connection, ids, Request(scope, receive), send)
                    return
        except (TimeoutError, psycopg.Error) as error:
            if not self._has_begun:
                raise
            # The reply is left without its last chunk, so that no client takes a part for the whole.
            _log.error("A reply was broken off: %s", str(error) or "it ran out of time")
            return
        if self._query.nodata == 404:
            raise RequestError(404, "No events match.")
        await Response(status_code=204)(scope, receive, send)

    async def _stream(self, connection: Connection, ids: list[int], request: Request, send: Send) -> None:
        form = FORMATS[self._query.format]
        headers = [(b"content-type", form.media_type.encode()), (b"x-content-type-options", b"nosniff")]
        async for batch in batches(connection, self._query, ids):
            text = "".join(form.event(found, self._query.catalog) for found in batch)
            if not self._has_begun:
                self._has_begun, text = True, form.head + text
                await send({"type": "http.response.start", "status": 200, "headers": headers})
            await send({"type": "http.response.body", "body": text.encode(), "more_body": True})
            if await request.is_disconnected():
                return
        await send({"type": "http.response.body", "body": form.tail.encode()})


def _base(request: Request) -> str:
    return f"{str(request.base_url).rstrip('/')}{ROOT}"


def _listing(tag: str, names: tuple[str, ...]) -> Response:
    items = "".join(f"<{tag}>{xml_text(name)}</{tag}>" for name in names)
    return Response(
        f'<?xml version="1.0" encoding="UTF-8"?>\n<{tag}s>{items}</{tag}s>\n', media_type="application/xml"
    )

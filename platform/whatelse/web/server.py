"""Puts the pages together, and serves them."""

import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from typing import Any

import anyio.to_thread
import uvicorn
from starlette import routing
from starlette.applications import Starlette
from starlette.responses import Response
from starlette.staticfiles import StaticFiles

from whatelse.api.workspace import Workspace
from whatelse.errors import InputError
from whatelse.web.pages import (
    console_pages,
    finding_pages,
    layer_pages,
    model_pages,
    people_pages,
    review_pages,
    revision_pages,
    run_pages,
    start_pages,
    timeline_pages,
    what_if_pages,
)
from whatelse.web.routes import Route, refusal
from whatelse.web.site import Site
from whatelse.web.visit import Visit

_TYPES = {".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8", ".svg": "image/svg+xml"}
ROUTES = [
    *people_pages.routes,
    *start_pages.routes,
    *model_pages.routes,
    *revision_pages.routes,
    *run_pages.routes,
    *finding_pages.routes,
    *timeline_pages.routes,
    *review_pages.routes,
    *layer_pages.routes,
    *what_if_pages.routes,
    *console_pages.routes,
]


class _Static(StaticFiles):
    """Python takes a file's type from Windows' registry, where a wrong one would keep the scripts from loading."""

    def file_response(self, full_path: Any, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(full_path, *arguments, **options)
        response.headers["Content-Type"] = _TYPES[Path(full_path).suffix]
        response.headers["Cache-Control"] = "no-cache"  # so that no script outlives an upgrade
        return response


def application(site: Site) -> Starlette:
    missing = Route("GET", "/{rest:path}", None, _missing)
    pages = [routing.Route(r.path, partial(r.answer, site), methods=[r.method]) for r in (*ROUTES, missing)]
    static = routing.Mount("/static", _Static(directory=Path(__file__).parent / "static"))
    return Starlette(routes=[static, *pages], lifespan=partial(_lifespan, site))


def listen(host: str, port: int) -> socket.socket:
    """Open the port. Port 0 takes any that is free."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on {host}, port {port}: {error}; choose another --host or --port") from None
    # asyncio does this only for sockets of its own making. Without it each request on an open connection waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(workspace: Workspace, home: Path, listener: socket.socket, ready: Callable[[str, str | None], None]) -> None:
    """Serve until interrupted. `ready` hears the address, and the link to the first account if there is none."""
    host, port = listener.getsockname()[:2]
    site = Site(workspace._database, home, port)
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    address = f"http://{f'[{host}]' if ':' in host else host}:{port}"
    ready(address, f"{address}/welcome?key={site.welcome}" if site.welcome else None)
    config = uvicorn.Config(
        application(site),
        loop="asyncio",
        http="h11",
        ws="none",
        log_level="warning",
        server_header=False,
        timeout_graceful_shutdown=3,
    )
    uvicorn.Server(config).run([listener])


@asynccontextmanager
async def _lifespan(site: Site, _: Starlette) -> AsyncIterator[None]:
    # Each request that waits for a large model holds a thread, and quick pages must still find one.
    anyio.to_thread.current_default_thread_limiter().total_tokens = 200
    with site.uploads:
        yield
        site.jobs.close()


def _missing(visit: Visit) -> Response:
    return refusal(visit, 404, "There is no such page.")

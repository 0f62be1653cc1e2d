"""The one gate that every page and action passes: it checks the session, the role and the form's proof."""

import logging
import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response

from whatelse.errors import InputError, LimitError, WhatelseError
from whatelse.web.accounts import Role
from whatelse.web.rendering import render
from whatelse.web.site import Site
from whatelse.web.visit import Visit

Handler = Callable[[Visit], Response]

_MOST_PROBLEMS = 30
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@dataclass(frozen=True)
class Route:
    """`role` is the least that may use it, or None for those who are signed out too."""

    method: Literal["GET", "POST"]
    path: str
    role: Role | None
    handler: Handler
    megabytes: int = 1

    async def answer(self, site: Site, request: Request) -> Response:
        visit = Visit(site, request, site.sessions.find(request.cookies.get(site.cookie, "")))
        try:
            response = await self._admit(visit) or await run_in_threadpool(self.handler, visit)
        except WhatelseError as error:
            status = 400 if isinstance(error, InputError) else 429 if isinstance(error, LimitError) else 503
            response = refusal(visit, status, str(error))
        except HTTPException as error:
            response = refusal(visit, error.status_code, error.detail)
        except Exception:
            logging.getLogger("whatelse.web").exception("%s %s failed", self.method, self.path)
            response = refusal(visit, 500, "Something unforeseen went wrong. The server's log says where.")
        finally:
            await request.close()
        response.headers.update(_HEADERS)
        return response

    async def _admit(self, visit: Visit) -> Response | None:
        """Return a refusal, or else read the form."""
        request, session = visit.request, visit.session
        if self.role and not session:
            if self.method == "GET" and not visit.by_script:
                return RedirectResponse("/", 303)
            return refusal(visit, 401, "You are signed out. Sign in again.")
        if self.role and not visit.may(self.role):
            return refusal(visit, 403, f"That takes the role of {self.role.name}. An administrator can give it to you.")
        if session and (self.method == "POST" or not visit.by_script):  # an open tab alone keeps nobody signed in
            session.seen = time.monotonic()
        if self.method == "GET":
            return None
        if request.headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
            return refusal(visit, 403, "That form is not from this workbench.")
        length = request.headers.get("content-length", "")
        if not length.isdigit() or int(length) > self.megabytes << 20:
            return refusal(visit, 413, f"That is more than the limit of {self.megabytes} MB.")
        visit.fields = await request.form(max_files=50, max_fields=5_000)
        if self.role and session and not secrets.compare_digest(visit.text("proof").encode(), session.proof.encode()):
            return refusal(visit, 403, "That form is out of date. Load the page again.")
        return None


class Routes(list[Route]):
    """The routes of one file of pages. A GET never changes anything."""

    def get(self, path: str, role: Role | None = Role.viewer) -> Callable[[Handler], Handler]:
        return self._adding(lambda handler: Route("GET", path, role, handler))

    def post(self, path: str, role: Role | None, megabytes: int = 1) -> Callable[[Handler], Handler]:
        return self._adding(lambda handler: Route("POST", path, role, handler, megabytes))

    def _adding(self, route: Callable[[Handler], Route]) -> Callable[[Handler], Handler]:
        def add(handler: Handler) -> Handler:
            self.append(route(handler))
            return handler

        return add


def refusal(visit: Visit, status: int, message: str) -> Response:
    lines = message.splitlines()
    if len(lines) > _MOST_PROBLEMS:
        lines[_MOST_PROBLEMS:] = [f"... and {len(lines) - _MOST_PROBLEMS:,} more"]
    text = "\n".join(lines)
    if visit.by_script:
        return JSONResponse({"error": text}, status)
    return HTMLResponse(render("refusal", visit=visit, about=None, status=status, message=text), status)

"""One request: who makes it, what it is about, and the ways to answer it."""

from collections.abc import Callable, Hashable
from functools import cached_property, partial
from typing import Any, TypeVar
from urllib.parse import quote

from starlette.datastructures import ImmutableMultiDict
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response

from whatelse.api.run import Run, opened
from whatelse.errors import InputError
from whatelse.review.open_run import OpenRun
from whatelse.store.database import Row
from whatelse.store.versions import Version, located
from whatelse.web.accounts import Role
from whatelse.web.desk import Desk
from whatelse.web.jobs import Job, Work
from whatelse.web.outline import Outline
from whatelse.web.rendering import link, render
from whatelse.web.sessions import Session
from whatelse.web.site import Site

_Result = TypeVar("_Result")


class Visit:
    """`fields` are those of the form, or of the address. A `model` or a `run` among them says what it is about."""

    def __init__(self, site: Site, request: Request, session: Session | None) -> None:
        self.site, self.request, self.session = site, request, session
        self.fields: ImmutableMultiDict[str, Any] = request.query_params

    def may(self, role: Role) -> bool:
        return self.session is not None and self.session.account.role >= role

    def text(self, key: str, default: str = "") -> str:
        value = self.fields.get(key)
        return value.strip() or default if isinstance(value, str) else default

    def texts(self, key: str) -> list[str]:
        return [value.strip() for value in self.fields.getlist(key) if isinstance(value, str) and value.strip()]

    def whole(self, key: str) -> int | None:
        if (text := self.text(key)) and not (text.isascii() and text.isdigit() and len(text) < 16):
            raise InputError(f'{key.replace("_", " ")} takes a whole number, 0 or more, not "{text}"')
        return int(text) if text else None

    @cached_property
    def desk(self) -> Desk:
        assert self.session, "only routes that need a role reach the database"
        return Desk(self.site.database, self.session.account.name, self.site.shelves)

    @cached_property
    def version(self) -> Version:
        if self.text("run") and not self.text("model"):
            return self.desk.version(f"{self.run.model}@{self.run.version}")
        if not self.text("model"):
            raise InputError("Choose a model first.")
        return self.desk.version(self.text("model"))

    @cached_property
    def outline(self) -> Outline:
        return self.desk.outline(self.version)

    @cached_property
    def settings(self) -> Row:
        """The version's description, assumptions, parameters, metrics and scenarios."""
        return self.desk.database.query("web/settings", **located(self.version))[0]

    @cached_property
    def pulse(self) -> Row:
        """The model's latest version and latest run."""
        return self.desk.database.query("web/pulse", model=self.version.model)[0]

    @cached_property
    def run(self) -> Run:
        if not self.text("run"):
            raise InputError("Choose a run first.")
        return self.desk.run(self.text("run"))

    @cached_property
    def any_run(self) -> Run | None:
        """The run that was named, or else the model's latest."""
        if self.text("run"):
            return self.run
        return self.desk.run(self.pulse["run"]) if self.pulse["run"] else None

    @property
    def opened(self) -> OpenRun:
        return opened(self.run)

    def once(self, key: Hashable, make: Callable[[], _Result]) -> _Result:
        """Return something about the run, which is worked out only for the first who asks."""
        return self.site.shelves.results.get((self.run.id, self.run.created, key), make)

    def aside(self, work: Work, key: Hashable = None) -> Any:
        """Wait for work that is done in another process. With a `key` it is done only for the first who asks."""
        call = partial(self.site.jobs.call, self.desk.author, work)
        return call() if key is None else self.site.shelves.results.get(key, call)

    def page(self, template: str, /, **values: Any) -> Response:
        """Answer with a whole page, in the frame of its model if it has one."""
        about = self.version if self.text("model") or self.text("run") else None
        return self.piece(template, about=about, **values)

    def piece(self, template: str, /, **values: Any) -> Response:
        return HTMLResponse(render(template, visit=self, **values))

    def notices(self) -> list[str]:
        """Return what was to be said after the last action, once."""
        if not self.session:
            return []
        waiting, self.session.notices = self.session.notices, []
        return waiting

    def go(self, address: str, notice: str = "") -> Response:
        """Send the browser on to another page."""
        if notice and self.session:
            self.session.notices.append(notice)
        return JSONResponse({"go": address}) if self.by_script else RedirectResponse(address, 303)

    def begin(
        self, title: str, model: str | None, work: Work, onward: Callable[[Any], str], stoppable: bool = False
    ) -> Response:
        """Start long work, and go to the page that shows its progress."""
        job = self.site.jobs.start(Job(title, self.desk.author, model, onward, stoppable), work)
        return self.go(link("/job", id=job.id, model=model))

    @property
    def by_script(self) -> bool:
        return "x-whatelse" in self.request.headers


def download(content: str | bytes, file_name: str, media_type: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(file_name, safe='')}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})

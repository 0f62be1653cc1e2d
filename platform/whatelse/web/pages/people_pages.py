"""Signing in and out, the first account, and the administrator's list of people."""

import secrets

from starlette.responses import Response

from whatelse.errors import InputError
from whatelse.web.accounts import Account, Role
from whatelse.web.routes import Routes
from whatelse.web.visit import Visit

routes = Routes()


@routes.post("/sign-in", None)
def sign_in(visit: Visit) -> Response:
    return _signed_in(visit, _checked(visit, visit.text("name"), "password"))


@routes.post("/sign-out", Role.viewer)
def sign_out(visit: Visit) -> Response:
    assert visit.session
    visit.site.sessions.end(visit.session)
    response = visit.go("/")
    response.delete_cookie(visit.site.cookie)
    return response


@routes.get("/welcome", None)
def welcome(visit: Visit) -> Response:
    _check_link(visit)
    return visit.piece("sign_in", key=visit.text("key"))


@routes.post("/welcome", None)
def make_first_account(visit: Visit) -> Response:
    _check_link(visit)
    account = visit.site.accounts.add(visit.text("name"), Role.administrator, _secret(visit, "password"), first=True)
    visit.site.welcome = None
    return _signed_in(visit, account)


@routes.get("/account")
def own_account(visit: Visit) -> Response:
    return visit.page("account")


@routes.post("/account", Role.viewer)
def change_own_password(visit: Visit) -> Response:
    account = _checked(visit, visit.desk.author, "old")
    changed = visit.site.accounts.change(account.name, password=_secret(visit, "password"))
    return _signed_in(visit, changed, "Your password is changed.")


@routes.get("/people", Role.administrator)
def people(visit: Visit) -> Response:
    return visit.page("people", accounts=visit.site.accounts.all())


@routes.post("/people/add", Role.administrator)
def add_person(visit: Visit) -> Response:
    account = visit.site.accounts.add(visit.text("name"), Role.named(visit.text("role")), _secret(visit, "password"))
    return visit.go("/people", f"{account.name} can now sign in.")


@routes.post("/people/change", Role.administrator)
def change_person(visit: Visit) -> Response:
    role, password = Role.named(visit.text("role")), _secret(visit, "password") or None
    return visit.go("/people", f"Saved {visit.site.accounts.change(visit.text('name'), role, password).name}.")


@routes.post("/people/remove", Role.administrator)
def remove_person(visit: Visit) -> Response:
    return visit.go("/people", f"Removed {visit.site.accounts.remove(visit.text('name')).name}.")


def _secret(visit: Visit, key: str) -> str:
    """Spaces round a password count."""
    return str(visit.fields.get(key, ""))


def _checked(visit: Visit, name: str, key: str) -> Account:
    client = visit.request.client
    return visit.site.sessions.check(name, _secret(visit, key), client.host if client else "")


def _check_link(visit: Visit) -> None:
    key = visit.site.welcome
    if not key or visit.site.accounts.all() or not secrets.compare_digest(visit.text("key").encode(), key.encode()):
        raise InputError("This link has been used, or is not the one that `whatelse serve` printed.")


def _signed_in(visit: Visit, account: Account, notice: str = "") -> Response:
    visit.session = visit.site.sessions.begin(account)
    response = visit.go("/", notice)
    secure = visit.request.url.scheme == "https"
    response.set_cookie(visit.site.cookie, visit.session.token, httponly=True, samesite="strict", secure=secure)
    return response

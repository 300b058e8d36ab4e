"""The checks that every request passes before it reaches any route, Voilà's or ours.

Only this file knows the token. It is taken off each request, so no route can give it away.
"""

import ipaddress
import secrets
from html import escape
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode

from tornado.httputil import HTTPMessageDelegate, HTTPServerRequest
from tornado.routing import Router
from tornado.web import Application, RequestHandler

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
_PAGE = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>roc-widgets</title><link rel="icon" href="data:,">
<meta name="viewport" content="width=device-width, initial-scale=1">
<body style="max-width: 34em; margin: 15vh auto; padding: 0 1em; font: 16px/1.5 system-ui">
<h1>roc-widgets</h1><p>{text}</p>{more}</body></html>"""
_FORM = """<form method="post"><label>Token <input type="password" name="password" autofocus>
</label> <button>Open</button></form>"""


def notice(handler: RequestHandler, status: int, text: str, more: str = "") -> None:
    """Answer with a sentence, and with the HTML in `more`."""
    handler.set_status(status)
    handler.set_header("Content-Security-Policy", _POLICY)
    handler.set_header("Cache-Control", "no-store")
    handler.finish(_PAGE.format(text=escape(text), more=more))


def link(path: str, label: str) -> str:
    return f'<p><a href="{escape(_own_path(path))}">{label}</a></p>'


def _own_path(path: str) -> str:
    """A path that no browser takes for another host's address."""
    return "/" + quote(path.lstrip("/\\"), safe="/%?=&,:;+")


def _is_local(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False


def _from_another_site(request: HTTPServerRequest) -> bool:
    """Browsers say so to local addresses. To others they give at most the page that asks."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    page = request.headers.get("Origin") or request.headers.get("Referer")
    return page is not None and page.lower().split("/")[2:3] != [request.host.lower()]


def _take_token(request: HTTPServerRequest) -> str:
    pairs = parse_qsl(request.query, keep_blank_values=True)
    given = [value for name, value in pairs if name == "token"]
    if given:
        request.query = urlencode([pair for pair in pairs if pair[0] != "token"])
        request.uri = request.path + (request.query and f"?{request.query}")
        for arguments in (request.arguments, request.query_arguments):
            arguments.pop("token", None)
    scheme, _, value = request.headers.pop("Authorization", "").partition(" ")
    return given[-1] if given else value.strip() if scheme.lower() in ("token", "bearer") else ""


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())


class Gate(Router):
    """Without a token it answers to local names alone, and with one to whoever has that."""

    def __init__(self, app: Application, token: str, port: int) -> None:
        self._app, self._token, self.needs_token = app, token, bool(token)
        # Cookies go to every port of a host, so this one holds a pass and not the token.
        self.cookie, self._pass = f"roc-widgets-{port}", secrets.token_hex(24)

    def is_token(self, given: str) -> bool:
        return bool(self._token) and _same(given, self._token)

    def admits(self, request: HTTPServerRequest) -> bool:
        held = request.cookies.get(self.cookie)
        return not self._token or (held is not None and _same(held.value, self._pass))

    def give_pass(self, handler: RequestHandler) -> None:
        if self._token:
            handler.set_cookie(self.cookie, self._pass, httponly=True, samesite="Strict")

    def find_handler(self, request: HTTPServerRequest, **options: Any) -> HTTPMessageDelegate:
        def answer(handler: type[RequestHandler], **given: Any) -> HTTPMessageDelegate:
            return self._app.get_handler_delegate(request, handler, given)

        has_token = self.is_token(_take_token(request))
        if not self._token and not _is_local(request.host_name):
            return answer(_Refusal, text="This server answers only to 127.0.0.1 and localhost.")
        if not has_token and _from_another_site(request):
            text = "Another site sent you here. Only you can open the dashboard."
            return answer(_Refusal, text=text, more=link(request.uri or "/", "Open it"))
        if request.path in _DOORS:
            return answer(_DOORS[request.path], gate=self, admitted=has_token)
        if not (has_token or self.admits(request)):
            return answer(_ToLogin)
        return self._app.find_handler(request, **options)


class _Refusal(RequestHandler):
    def initialize(self, text: str, more: str = "") -> None:
        self._said = text, more

    def prepare(self) -> None:
        notice(self, 403, *self._said)


class _ToLogin(RequestHandler):
    def prepare(self) -> None:
        path = self.request.path
        if self.request.method == "GET" and not path.startswith(("/api/", "/voila/")):
            self.redirect("/login?" + urlencode({"next": self.request.uri}))
        else:
            notice(self, 403, "This needs the token.", link("/login", "Enter it"))


class _Door(RequestHandler):
    def initialize(self, gate: Gate, admitted: bool) -> None:
        self._gate, self._admitted = gate, admitted or gate.admits(self.request)


class _Login(_Door):
    def get(self) -> None:
        self._enter(200, "Enter the token that roc-widgets printed when it started.")

    def post(self) -> None:
        self._admitted |= self._gate.is_token(self.get_body_argument("password", ""))
        self._enter(401, "That is not the token. It changes each time that roc-widgets starts.")

    def _enter(self, status: int, otherwise: str) -> None:
        if not self._admitted:
            return notice(self, status, otherwise, _FORM)
        self._gate.give_pass(self)
        return self.redirect(_own_path(self.get_query_argument("next", "/")))


class _Logout(_Door):
    def get(self) -> None:
        self.clear_cookie(self._gate.cookie)
        text = "You are logged out." if self._gate.needs_token else "This server has no login."
        notice(self, 200, text, link("/", "Open the dashboard"))


_DOORS: dict[str, type[RequestHandler]] = {"/login": _Login, "/logout": _Logout}

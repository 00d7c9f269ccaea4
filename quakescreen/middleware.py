"""What every response passes through: compression, cookies, caching rules and the site's public address."""

from contextlib import suppress
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.sessions.middleware import SessionMiddleware
from django.core.exceptions import ImproperlyConfigured
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.middleware.gzip import GZipMiddleware

from quakescreen.logs import View


class CompressText(GZipMiddleware):
    """Photos, workbooks and PDFs are compressed already."""

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        kind = response.get("Content-Type", "").partition(";")[0]
        text = kind.startswith(("text/", "font/ttf")) or kind.endswith(("json", "+xml"))
        whole = response.status_code == 200
        return super().process_response(request, response) if text and whole else response


class Sessions(SessionMiddleware):
    """Only the request that ends a session deletes its cookie.

    Signing in replaces the cookie. On a slow network, the reply to a background request that
    still carried the old one can come afterwards, and would delete the new one.
    """

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        response = super().process_response(request, response)
        if not request.session.modified:
            response.cookies.pop(settings.SESSION_COOKIE_NAME, None)
        return response


def private_by_default(get_response: View) -> View:
    """No shared cache may keep one person's page, and a browser must ask before reusing it."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.setdefault("Cache-Control", "private, no-cache")
        return response

    return middleware


def origin_of(url: str) -> str:
    if not url.strip():
        return ""
    with suppress(ValueError):
        parts = urlsplit(url.strip().lower())
        if parts.scheme in ("http", "https") and parts.hostname:
            return f"{parts.scheme}://{parts.netloc}"
    raise ImproperlyConfigured(
        f"QUAKESCREEN_URL is {url!r}. Give an address such as https://schools.example.org."
    )


def public_links(get_response: View) -> View:
    """Every `build_absolute_uri`, ours or a library's, then starts with the public address."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if settings.PUBLIC_URL:
            # Replacing the Host header would spoil the checks of it, and of a form's origin.
            vars(request)["_current_scheme_host"] = settings.PUBLIC_URL
        return get_response(request)

    return middleware

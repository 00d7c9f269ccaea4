"""Health, and what people and programs see when something goes wrong."""

import errno
import sys
import tempfile

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.db import Error, InterfaceError, OperationalError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from api.errors import error_body
from quakescreen.database.lock_waits import Busy
from screening.core.translation import say

_RETRY_AFTER_SECONDS = 5
_PROBE = bytes(2**19)  # more than storing one survey writes


@login_not_required
def healthz(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except Error:
        return JsonResponse({"status": "database unavailable"}, status=503)
    try:
        with tempfile.TemporaryFile(dir=settings.DATA_HOME, buffering=0) as probe:
            is_full = probe.write(_PROBE) < len(_PROBE)
    except OSError as error:
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    if is_full:
        return JsonResponse({"status": "disk full"}, status=503)
    return JsonResponse({"status": "ok"})


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = _("The request was too large, malformed, or sent to a name this site does not use.")
    return _failure(request, 400, "bad_request", message)


def forbidden(request: HttpRequest, exception: PermissionDenied) -> HttpResponse:
    message = say(exception.args[0]) if exception.args else _("Your role does not allow this.")
    return _failure(request, 403, "permission_denied", message)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = _("There is nothing at this address, or it is outside your area.")
    return _failure(request, 404, "not_found", message)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return _failure(
        request, 403, "csrf", _("The form has expired. Go back, reload, and try again.")
    )


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(sys.exception(), Busy):
        message = _("The site is busy storing other work. Try again in a moment.")
    elif isinstance(sys.exception(), OperationalError | InterfaceError | OSError):
        message = _("The database or disk is unavailable or full. Try again later.")
    else:
        return _failure(request, 500, "server_error", _("Something went wrong on the server."))
    response = _failure(request, 503, "unavailable", message)
    response["Retry-After"] = _RETRY_AFTER_SECONDS
    return response


def _failure(request: HttpRequest, status: int, code: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(error_body(code, message), status=status)
    # Rendered without the request, so that it needs no database.
    return HttpResponse(render_to_string("error.html", {"message": message}), status=status)

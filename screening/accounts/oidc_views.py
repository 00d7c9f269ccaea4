"""Signing in through an OpenID Connect provider."""

import logging
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from screening.accounts.identities import person_for
from screening.accounts.signing_in import after_first_step, begin

_NEXT = "next_after_provider"
_log = logging.getLogger(__name__)


@login_not_required
@require_POST
def to_provider(request: HttpRequest) -> HttpResponse:
    if not settings.OIDC:
        raise Http404
    from screening.accounts import oidc

    begin(request)
    request.session[_NEXT] = request.POST.get("next", "")
    try:
        url = oidc.authorization_url(settings.OIDC, request)
    except oidc.NoAnswer as error:
        return _failed(request, error)
    # A redirect would count as sending the form elsewhere, which our content policy forbids.
    page = render(
        request, "accounts/to_provider.html", {"url": url, "provider": settings.OIDC.name}
    )
    page["Refresh"] = f"0; url={url}"
    return page


@login_not_required
@never_cache
@require_GET
def from_provider(request: HttpRequest) -> HttpResponse:
    if not settings.OIDC:
        raise Http404
    from screening.accounts import oidc

    try:
        identity = oidc.identity_from(settings.OIDC, request)
    except oidc.NoAnswer as error:
        return _failed(request, error)
    if person := person_for(identity):
        return after_first_step(request, person, request.session.pop(_NEXT, ""))
    _log.warning("No one person matches %s", identity)
    return _back(
        request,
        _(
            "That account belongs to nobody here. Ask an administrator to check your email address under People."
        ),
    )


def _failed(request: HttpRequest, error: Exception) -> HttpResponse:
    _log.warning("A sign-in through the provider failed: %s", error)
    return _back(
        request,
        _("The sign-in provider did not confirm who you are. Try again, or use your password."),
    )


def _back(request: HttpRequest, why: str) -> HttpResponse:
    messages.error(request, why)
    return redirect(f"{reverse('sign-in')}?{urlencode({'next': request.session.pop(_NEXT, '')})}")

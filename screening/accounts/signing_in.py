"""Signing in. Nobody is signed in until every step is passed, so no page or route need ask."""

import time
from typing import Any, TypedDict

from django.conf import settings
from django.contrib import auth
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from screening.accounts.models import Role, User

_HALFWAY = "halfway_signed_in"
_HALFWAY_SECONDS = 15 * 60


class _Halfway(TypedDict):
    person: int
    auth_hash: str
    until: float
    next: str


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        provider = settings.OIDC and settings.OIDC.name
        return super().get_context_data(provider=provider, **context)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        begin(request)
        return super().post(request, *args, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        return after_first_step(self.request, form.get_user(), self.get_success_url())


def begin(request: HttpRequest) -> None:
    """On a shared tablet, an attempt that stops halfway must not leave the last person in."""
    if request.user.is_authenticated or _HALFWAY in request.session:
        auth.logout(request)


def after_first_step(request: HttpRequest, person: User, wanted_url: str) -> HttpResponse:
    is_ours = url_has_allowed_host_and_scheme(wanted_url, request.get_host(), request.is_secure())
    url = wanted_url if is_ours else reverse("home")
    if url == reverse("home") and person.role == Role.SCREENER:
        url = reverse("field")
    if not (person.has_two_step or person.must_use_two_step):
        _sign_in(request, person)
        return HttpResponseRedirect(url)
    request.session.flush()
    request.session[_HALFWAY] = _Halfway(
        person=person.pk,
        auth_hash=person.get_session_auth_hash(),
        until=time.time() + _HALFWAY_SECONDS,
        next=url,
    )
    return redirect("second-step")


def halfway_person(request: HttpRequest) -> User | None:
    """Who passed the first step lately, unless their password or access has changed since."""
    halfway: _Halfway | None = request.session.get(_HALFWAY)
    if not halfway or halfway["until"] < time.time():
        return None
    person = User.objects.filter(pk=halfway["person"], is_active=True).first()
    return person if person and person.get_session_auth_hash() == halfway["auth_hash"] else None


def after_second_step(request: HttpRequest, person: User) -> str:
    """Signs them in, and returns the address that they wanted."""
    halfway: _Halfway = request.session.pop(_HALFWAY)
    _sign_in(request, person)
    return halfway["next"]


def _sign_in(request: HttpRequest, person: User) -> None:
    auth.login(request, person, "django.contrib.auth.backends.ModelBackend")

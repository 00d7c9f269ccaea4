"""Asking an OpenID Connect provider who someone is. It needs the `oidc` extra."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.django_client import OAuth
from django.http import HttpRequest
from django.urls import reverse
from joserfc.errors import JoseError

from screening.accounts.identities import Identity
from screening.accounts.options import Provider
from screening.core.circuit_breaker import CircuitBreaker

TIMEOUT_SECONDS = 5
_ASKED_AT, _CLOCKS_DIFFER_BY_SECONDS = "provider_asked_at", 120
_breaker = CircuitBreaker("the sign-in provider", (requests.ConnectionError, requests.Timeout))


class NoAnswer(Exception):
    """The provider is away, said no, or sent something that does not pass the checks."""


def authorization_url(provider: Provider, request: HttpRequest) -> str:
    back = request.build_absolute_uri(reverse("provider-return"))
    with _asking(provider) as client:
        # The provider's own session would let a tablet's next user in as its last.
        request.session[_ASKED_AT] = time.time()
        return str(client.authorize_redirect(request, back, prompt="login", max_age="0").url)


def identity_from(provider: Provider, request: HttpRequest) -> Identity:
    issuer = provider.issuer.rstrip("/")
    checks = {
        "iss": {"essential": True, "values": [issuer, f"{issuer}/"]},
        "aud": {"essential": True, "value": provider.client_id},
    }
    with _asking(provider) as client:
        token = client.authorize_access_token(request, claims_options=checks)
        if not token.get("id_token"):
            raise NoAnswer("the provider sent no ID token")
        claims = token["userinfo"]
        subject = claims["sub"]
        # A provider may ignore `prompt`. Asked for `max_age`, it must say when the person signed in.
        earliest = request.session.pop(_ASKED_AT) - _CLOCKS_DIFFER_BY_SECONDS
        if float(claims.get("auth_time") or 0) < earliest:
            raise NoAnswer("the provider did not have the person sign in afresh")
        sources = [claims]
        is_whole = {"email", "email_verified"} <= claims.keys()
        if not is_whole and "userinfo_endpoint" in client.server_metadata:
            sources.append(client.userinfo(token=token))
        if not subject or any(each["sub"] != subject for each in sources):
            raise NoAnswer("the provider named no one person")
    email = next((str(each["email"]) for each in sources if each.get("email")), "")
    stated = [
        each["email_verified"] in (True, "true") for each in sources if "email_verified" in each
    ]
    is_one_address = all(each.get("email", email) == email for each in sources)
    verified = is_one_address and (all(stated) if stated else provider.trusts_email)
    return Identity(issuer, str(subject), email if verified else "")


@contextmanager
def _asking(provider: Provider) -> Iterator[Any]:
    """A new client each time, so that the provider's new keys and addresses count at once."""
    client = OAuth().register(
        "provider",
        client_id=provider.client_id,
        client_secret=provider.client_secret,
        server_metadata_url=f"{provider.issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid email",
            "code_challenge_method": "S256",
            "default_timeout": TIMEOUT_SECONDS,
        },
    )
    try:
        with _breaker.call():
            yield client
    except (AuthlibBaseError, JoseError, OSError, KeyError, RuntimeError, ValueError) as error:
        raise NoAnswer(repr(error)) from error

import base64
import json
import socket
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from joserfc import jwt
from joserfc.jwk import RSAKey

from screening.accounts.models import User
from screening.accounts.options import Provider
from tests.accounts.test_lost_access import change
from tests.accounts.test_two_step import CODE, is_in
from tests.support.data import api_for, person
from tests.support.provider import provider as provider
from tests.support.two_step import give_two_step

# The mock provider is written for an older Authlib.
pytestmark = pytest.mark.filterwarnings("ignore:get_jwt_config")
EMAIL = "nimal@example.org"
KEYS = [RSAKey.generate_key(2048, {"kid": "one"}) for _ in range(2)]


@pytest.fixture
def nimal(screener, provider):
    User.objects.update(email=EMAIL)
    provider.knows("n1", email="Nimal@Example.org", email_verified=True)
    return screener


def way_back(client, answer, wanted="/field/"):
    url = client.post("/sign-in/provider/", {"next": wanted}).context["url"]
    return requests.post(url, answer, allow_redirects=False, timeout=30).headers["Location"]


def gets_in(user, subject="n1"):
    client = Client()
    reply = client.get(way_back(client, {"sub": subject}))
    assert reply.url in ("/field/", "/sign-in/?next=%2Ffield%2F")
    return is_in(client, user)


def test_a_known_address_signs_in_and_then_only_that_account_does(nimal, provider, admin):
    assert gets_in(nimal)
    provider.knows("n1", email="renamed@example.org", email_verified=True)
    provider.knows("n2", email=EMAIL, email_verified=True)
    assert (gets_in(nimal), gets_in(nimal, "n2")) == (True, False)
    change(nimal, by=admin, email="")
    change(nimal, by=admin, email=EMAIL)
    assert (gets_in(nimal, "n2"), gets_in(nimal)) == (True, False)
    User.objects.filter(pk=nimal.pk).update(is_active=False)
    assert not gets_in(nimal, "n2")


def test_nobody_is_added_or_guessed(nimal, provider, admin, settings):
    provider.knows("stranger", email="stranger@example.org", email_verified=True)
    provider.knows("unverified", email=EMAIL, email_verified=False)
    provider.knows("unsaid", email=EMAIL)
    provider.knows("blank", email="", email_verified=True)
    provider.knows("alike", email="nımal@example.org", email_verified=True)
    for subject in ("stranger", "unverified", "unsaid", "blank", "alike"):
        assert not gets_in(nimal, subject)
    twin = person("viewer")
    User.objects.filter(pk=twin.pk).update(email=EMAIL)
    assert not gets_in(nimal)
    assert User.objects.filter(provider_identity=None).count() == User.objects.count() == 3
    User.objects.filter(pk=twin.pk).update(email="")
    settings.OIDC = replace(settings.OIDC, trusts_email=True)
    assert (gets_in(nimal, "unverified"), gets_in(nimal, "unsaid")) == (False, True)


def test_the_provider_is_no_way_round_the_second_step(nimal):
    _, spares = give_two_step(nimal)
    client = Client()
    assert client.get(way_back(client, {"sub": "n1"})).url == CODE
    assert not is_in(client, nimal)
    assert client.post(CODE, {"code": spares[0]}).url == "/field/"


def test_the_request_uses_pkce_the_public_address_and_a_fresh_sign_in(nimal, settings):
    settings.PUBLIC_URL = "https://schools.example.org"
    asked = parse_qs(urlsplit(Client().post("/sign-in/provider/").context["url"]).query)
    assert (asked["code_challenge_method"], asked["prompt"]) == (["S256"], ["login"])
    assert asked["max_age"] == ["0"]
    assert asked["redirect_uri"] == ["https://schools.example.org/sign-in/provider/return/"]


def test_an_answer_counts_once_in_the_browser_that_asked_and_leads_nowhere_else(nimal):
    client, other = Client(), Client()
    back = way_back(client, {"sub": "n1"}, "https://elsewhere.example.org/")
    assert "did not confirm" in other.get(back, follow=True).text
    assert client.get(back).url == "/field/"
    client.post("/sign-out/")
    assert "did not confirm" in client.get(back, follow=True).text
    assert "did not confirm" in client.get(way_back(client, {"action": "deny"}), follow=True).text
    assert (is_in(client, nimal), is_in(other, nimal)) == (False, False)


@pytest.mark.parametrize(
    ("claims", "key", "accepted"),
    [
        ({}, 0, True),
        ({"email": None, "email_verified": None}, 0, True),
        ({}, 1, False),
        ({}, None, False),
        ({"iss": "https://other.example.org"}, 0, False),
        ({"aud": "other"}, 0, False),
        ({"aud": "other", "azp": "quakescreen"}, 0, False),
        ({"nonce": "other"}, 0, False),
        ({"exp": 1}, 0, False),
        ({"auth_time": 1_000_000_000}, 0, False),
        ({"auth_time": None}, 0, False),
        ({"email_verified": None}, 0, True),
        ({"sub": "n2", "email": None}, 0, False),
    ],
)
def test_the_id_token_is_checked(nimal, provider, claims, key, accepted):
    """It is signed again with a key of the test's, which the provider is made to publish."""

    def alter(path, body):
        if path == "/jwks":
            return {"keys": [KEYS[0].as_dict(private=False)]}
        if signed := body.pop("id_token", None):
            stated = json.loads(base64.urlsafe_b64decode(signed.split(".")[1] + "==")) | claims
            stated = {name: value for name, value in stated.items() if value is not None}
            if key is not None:
                body["id_token"] = jwt.encode({"alg": "RS256", "kid": "one"}, stated, KEYS[key])
        return body

    provider.alter = alter
    assert gets_in(nimal) == accepted


def test_an_address_that_only_userinfo_calls_unverified_is_never_trusted(nimal, provider, settings):
    settings.OIDC = replace(settings.OIDC, trusts_email=True)
    provider.knows("unsaid", email=EMAIL)
    provider.alter = lambda path, body: (
        body | {"email_verified": False} if path == "/userinfo" else body
    )
    assert not gets_in(nimal, "unsaid")


def test_correcting_a_wrong_address_ends_the_wrong_persons_session_and_token(nimal, admin):
    client = Client()
    client.get(way_back(client, {"sub": "n1"}))
    token = api_for(nimal)
    assert (is_in(client, nimal), token.get("/api/v1/buildings/").status_code) == (True, 200)
    change(nimal, by=admin, email="right@example.org")
    assert (is_in(client, nimal), token.get("/api/v1/buildings/").status_code) == (False, 401)


def test_a_silent_provider_is_given_up_and_the_password_still_works(nimal, settings, monkeypatch):
    monkeypatch.setattr("screening.accounts.oidc.TIMEOUT_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.OIDC = replace(settings.OIDC, issuer=f"http://127.0.0.1:{silent.getsockname()[1]}")
        page = Client().post("/sign-in/provider/", follow=True)
    assert ("did not confirm" in page.text, 'id="password"' in page.text) == (True, True)


def test_without_a_provider_none_is_offered(db):
    assert "Sign in with" not in Client().get("/sign-in/").text
    assert Client().post("/sign-in/provider/").status_code == 404


def test_a_provider_must_use_https():
    with pytest.raises(ImproperlyConfigured, match="https"):
        Provider("http://id.example.org", "client", "secret")

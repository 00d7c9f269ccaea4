"""Access that was taken away stays away, and nobody gains any through a secret they once held."""

from datetime import timedelta
from importlib import import_module

import pytest
from axes.models import AccessAttempt
from django.apps import apps
from django.db.models import F
from django.test import Client

from screening.accounts.models import ApiToken, User
from screening.accounts.password_links import make_link
from screening.accounts.people import assign_schools, make_token
from screening.jobs.kinds import Order
from screening.jobs.queueing import enqueue
from screening.register.models import District
from tests.accounts.test_people import sign_in
from tests.support.data import PASSWORD, person, run_jobs, signed_in


def change(user, *, by, **changes):
    """Through the page, as an administrator does it."""
    user = User.objects.get(pk=user.pk)
    form = {"action": "save", "username": user.username, "role": user.role, "is_active": "on"}
    form |= {"whole_country": user.whole_country, "districts": [d.pk for d in user.districts.all()]}
    reply = signed_in(by).post(f"/people/{user.pk}/", form | changes, follow=True)
    assert reply.redirect_chain
    return reply


def only(name):
    return {"whole_country": False, "districts": [District.objects.get(name=name).pk]}


NATIONAL = {"whole_country": True, "districts": []}


def works(token):
    headers = {"Authorization": f"Token {token}"}
    return Client().get("/api/v1/buildings/", headers=headers).status_code == 200


def link_for(user, *, by):
    page = signed_in(by).post(f"/people/{user.pk}/", {"action": "password_link"})
    return page.context["password_link"]


def opens(link):
    return "has been used" not in Client().get(link, follow=True).text


@pytest.fixture
def local(db):
    return person("admin", "local", districts=["Kandy"])


@pytest.fixture
def nimal(db):
    return person("screener", "nimal", districts=["Kandy"])


def test_switching_someone_off_and_on_revives_no_sign_in_token_or_link(admin, nimal):
    client, token = signed_in(nimal), make_token(nimal, "own", by=nimal)
    link = link_for(nimal, by=admin)
    change(nimal, by=admin, full_name="Nimal")
    assert (client.get("/").status_code, works(token), opens(link)) == (200, True, True)
    change(nimal, by=admin, is_active=False)
    change(nimal, by=admin)
    assert (client.get("/").status_code, works(token), opens(link)) == (302, False, False)
    assert sign_in("nimal", PASSWORD) == 302


def test_what_a_district_administrator_made_does_not_follow_a_promotion(admin, local, nimal):
    tokens = [make_token(nimal, "t", by=maker) for maker in (local, admin, nimal)]
    links = [link_for(nimal, by=maker) for maker in (local, admin)]
    page = change(nimal, by=admin, **NATIONAL)
    assert [*map(works, tokens), *map(opens, links)] == [False, True, True, False, True]
    assert "Revoked token t of nimal" in page.text
    change(nimal, by=admin, **only("Kandy"))
    assert not works(tokens[0])


def test_nor_does_it_follow_an_assignment_elsewhere(sample, admin, local, nimal):
    token = make_token(nimal, "t", by=local)
    assign_schools(nimal, [sample["KU/01/01/S03"].school], by=admin)
    assert not works(token)


@pytest.mark.parametrize("loss", [{"is_active": False}, {"role": "viewer"}, "moved"])
def test_nor_does_it_outlast_its_makers_office(admin, local, nimal, loss):
    token, link = make_token(nimal, "t", by=local), link_for(nimal, by=local)
    change(local, by=admin, **(only("Galle") if loss == "moved" else loss))
    assert (works(token), opens(link)) == (False, False)


def test_a_password_link_cannot_be_passed_off_as_another_makers(admin, local, nimal):
    link = link_for(nimal, by=local)
    assert opens(link)
    for other in (f"_{admin.pk}/", "/", "_x/", f"_{'9' * 30}/"):
        assert not opens(link.replace(f"_{local.pk}/", other))


@pytest.mark.parametrize("narrowed", ["reviewer", "screener"])
def test_an_export_is_for_someone_who_still_covers_all_of_it(sample, admin, narrowed):
    school = sample["KU/01/01/S03"].school
    user = person(narrowed, districts=["Kandy"] if narrowed == "screener" else [])
    user.assigned_schools.add(school)
    inputs = {"list": "buildings", "type": "csv", "query": {}, "language": "en"}
    url = f"/exports/{enqueue(Order('export', inputs), by=user).pk}/"
    run_jobs()
    assert signed_in(user).get(url).status_code == 200
    user.assigned_schools.clear()
    change(user, by=admin, **only("Kandy"))
    refused = signed_in(user).get(url)
    assert (refused.status_code, "Your area has changed" in refused.text) == (403, True)
    change(user, by=admin, **NATIONAL)
    assert signed_in(user).get(url).status_code == 200


def test_attempts_during_a_lockout_do_not_lengthen_it(screener):
    def pass_minutes(minutes):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))

    assert [sign_in("screener", "wrong") for _ in range(10)][-1] == 429
    pass_minutes(14)
    assert (sign_in("screener", PASSWORD), sign_in("screener", "wrong")) == (429, 429)
    pass_minutes(2)
    assert sign_in("screener", PASSWORD) == 302


def test_an_upgrade_applies_these_rules_to_what_is_stored(admin, local, nimal):
    left, kamal = person("viewer", "left"), person("screener", "kamal", districts=["Kandy"])
    pairs = [(left, left), (nimal, local), (nimal, admin), (nimal, nimal), (kamal, local)]
    tokens, client = [make_token(owner, "t", by=maker) for owner, maker in pairs], signed_in(left)
    ApiToken.objects.update(made_by=None)
    User.objects.filter(pk=left.pk).update(is_active=False)
    User.objects.filter(pk=nimal.pk).update(whole_country=True)
    import_module("screening.accounts.migrations.0003_end_lapsed_access").end_lapsed_access(
        apps, None
    )
    User.objects.update(is_active=True)
    assert list(map(works, tokens)) == [False, False, True, True, True]
    assert client.get("/").status_code == 302
    change(kamal, by=admin, **NATIONAL)
    assert not works(tokens[-1])


def test_a_password_from_a_link_ends_when_its_owner_outgrows_the_links_maker(admin):
    local, screener = person("admin", "local", ["Kandy"]), person("screener", districts=["Kandy"])
    make_link(screener, by=local)
    change(screener, by=admin, role="reviewer")
    assert User.objects.get(pk=screener.pk).has_usable_password()
    assert "needs a new one" in change(screener, by=admin, whole_country=True, districts=[]).text
    assert not User.objects.get(pk=screener.pk).has_usable_password()


def test_a_late_reply_to_a_dead_cookie_does_not_delete_the_one_that_replaced_it(nimal, settings):
    name = settings.SESSION_COOKIE_NAME
    browser, late = signed_in(nimal), Client()
    late.cookies[name] = browser.cookies[name].value
    assert browser.post("/sign-out/").cookies[name].value == ""

    for address in ("/field/service-worker.js", "/field/setup.json", "/api/v1/surveys/"):
        assert name not in late.get(address).cookies
    assert late.get("/").url.startswith("/sign-in/")

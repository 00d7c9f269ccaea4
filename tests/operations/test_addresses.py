"""Behind a proxy that does not pass the Host header on, as nginx does by default."""

import pytest
from django.core.exceptions import ImproperlyConfigured

from quakescreen.middleware import origin_of
from tests.support.data import api_for, signed_in

PUBLIC = "https://schools.example.org"
INNER = {"Host": "127.0.0.1:8000"}


def test_every_link_is_built_from_the_public_address(sample, admin, settings):
    settings.PUBLIC_URL, api = PUBLIC, api_for(admin)
    page = signed_in(admin).post(f"/people/{admin.pk}/", {"action": "password_link"}, headers=INNER)
    building = str(sample["KU/01/01/S03"].pk)
    job = api.post("/api/v1/analyses/", {"building": building}, headers=INNER)
    listed = api.get("/api/v1/buildings/?page_size=1", headers=INNER).json()
    for link in (page.context["password_link"], job["Location"], job.json()["url"], listed["next"]):
        assert link.startswith(f"{PUBLIC}/")


@pytest.mark.parametrize("typed", [f"{PUBLIC}/", f" {PUBLIC.upper()} ", f"{PUBLIC}/sign-in/"])
def test_the_public_address_is_read_as_people_type_it(typed):
    assert origin_of(typed) == PUBLIC


@pytest.mark.parametrize(
    "typed", ["schools.example.org", "ftp://example.org", "https://", "http://["]
)
def test_an_unusable_public_address_is_named(typed):
    with pytest.raises(ImproperlyConfigured, match="QUAKESCREEN_URL"):
        origin_of(typed)

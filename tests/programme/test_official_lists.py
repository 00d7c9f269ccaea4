import pytest
from django.db import IntegrityError, transaction

from screening.programme.models import PublishedRow
from tests.programme.support import approve, get, post, set_state, sign
from tests.support.data import NOT_SAFE, api_for, person, put, put_calculated, signed_in


def test_a_published_list_never_changes_and_two_can_be_compared(api, office, engineer, admin):
    post(office, "official-lists/", (400,))
    same, signed, vacated, gone = (
        put(api, building_id=name, **NOT_SAFE) for name in ("same", "signed", "vacated", "gone")
    )
    late = put_calculated(api, building_id="late", district="Galle")
    approve(office, same, signed, vacated, gone)
    assert post(office, "official-lists/", note="Circular 1")["number"] == 1
    first = get(api, "official-lists/1/buildings/")["results"]
    file = api.get("/api/v1/official-lists/1/export/").content
    assert (len(first), file.count(b"not_safe")) == (4, 4)

    approve(office, late)
    sign(engineer, signed, "safe")
    set_state(office, vacated, "vacated")
    set_state(office, gone, "demolished")
    office.patch(f"/api/v1/schools/{same['school_id']}/", {"name": "Renamed"})
    assert post(office, "official-lists/")["number"] == 2
    assert get(api, "official-lists/1/buildings/")["results"] == first
    assert api.get("/api/v1/official-lists/1/export/").content == file
    with pytest.raises(IntegrityError), transaction.atomic():
        PublishedRow.objects.update(assessment="safe")

    def differences(client):
        rows = get(client, "official-lists/2/differences/")["results"]
        return {
            (row["after"] or row["before"])["building_id"]: tuple(
                each and (each["assessment"], each["state"])
                for each in (row["before"], row["after"])
            )
            for row in rows
        }

    was = ("not_safe", "in_use")
    assert differences(api) == {
        "signed": (was, ("safe", "in_use")),
        "vacated": (was, ("not_safe", "vacated")),
        "gone": (was, None),
        "late": (None, ("safe", "in_use")),
    }
    assert set(differences(api_for(person("viewer", districts=["Galle"])))) == {"late"}
    assert signed_in(admin).get("/publications/2/differences/").text.count("Not on the list") == 2


def test_only_a_national_administrator_publishes_and_not_while_a_safe_may_worsen(
    api, office, settings
):
    approve(office, put(api))
    for other in (person("reviewer"), person("admin", "local", districts=["Kandy"])):
        post(api_for(other), "official-lists/", (403,))
    settings.CALCULATE_UNASKED = True
    assert "still being assessed" in post(office, "official-lists/", (409,))["detail"]

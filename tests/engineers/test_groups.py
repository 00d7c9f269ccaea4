"""Finding buildings that look alike, and making a plan of them on its pages."""

from screening.surveys.plan_models import TypePlan
from tests.engineers.support import CAPTIVE, evaluated_sample, member, record
from tests.programme.support import get, now
from tests.support.data import HOSTILE, MASONRY, listed, person, picture, put_photo, signed_in


def groups(api):
    return get(api, "type-plans/groups/")["results"]


def test_a_group_becomes_a_plan_that_its_buildings_name(team):
    photo = picture()
    alike = [
        member(
            team.screener,
            f"A{n}",
            code="",
            school=f"School {n % 2}",
            photos=[listed(photo)],
            **CAPTIVE,
            **sizes,
        )
        for n, sizes in enumerate(
            [
                {"bay_m": 3, "bays": 6, "roof": "tiles"},
                {"bay_m": 3, "bays": 9, "roof": "Tiled"},
                {"bay_m": 3.1, "roof": "tiles"},
            ]
        )
    ]
    put_photo(team.screener, alike[0]["id"], photo)
    member(team.screener, "SLAB", code="", **CAPTIVE, roof="slab")
    for n in range(3):
        member(
            team.screener,
            f"M{n}",
            code="",
            **MASONRY | {"masonry": "brick_cement" if n else "stone_mud"},
        )
    [group] = groups(team.engineer)
    assert (set(group["buildings"]), group["schools"]) == ({each["id"] for each in alike}, 2)
    pages, address = signed_in(team.people["engineer"]), f"/look-alike/{group['key']}/"
    assert "3 buildings in 2 schools look alike" in pages.get("/look-alike/").text
    assert listed(photo)["sha256"] in pages.get(address).text
    assert signed_in(person("engineer", "far", districts=["Galle"])).get(address).status_code == 404

    new = f"/type-plans/new/?group={group['key']}"
    start = pages.get(new).context["form"].initial
    assert (start["bay_m"], "bays" in start) == (3, False)
    given = start | {
        "action": "record",
        "code": "g-1",
        "name": HOSTILE,
        "photo": listed(photo)["sha256"],
    }
    refused = pages.post(new, given | {"fc_mpa": "lots"})
    assert list(refused.context["form"].errors) == ["fc_mpa"]
    page = pages.post(new, given | {"fc_mpa": 18}, follow=True)
    assert ("3 of 3" in page.text, "<script>alert" in page.text) == (True, False)
    assert TypePlan.objects.get().picture
    assert all(now(team.screener, each)["inherited"]["fc_mpa"] == 18 for each in alike)
    assert groups(team.engineer) == []
    assert "Another plan has this code" in pages.post("/type-plans/new/", given).text
    pages.post("/type-plans/new/?code=G-1", given | {"fc_mpa": 19})
    assert now(team.screener, alike[0])["inherited"]["fc_mpa"] == 19


def test_an_engineer_signs_for_a_plan_on_its_page(team):
    plan = record(team.engineer, **CAPTIVE)
    evaluated_sample(team, **CAPTIVE)
    pages, address = signed_in(team.people["engineer"]), f"/type-plans/{plan['id']}/"
    given = pages.get(address).context["form"].initial | {"action": "sign", "answer": "safe"}
    page = pages.post(address, given | {"summary": "Cores", "declared": "on"}, follow=True)
    assert "Your finding is recorded" in page.text
    assert get(team.engineer, f"type-plans/{plan['id']}/")["signed"] == "safe"

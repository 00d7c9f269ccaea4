"""P-154 in surveys. Expected scores are the thesis's Table 7-1, or sums from the published form."""

import pytest

from screening.imports.schools import import_schools
from screening.imports.surveys import import_surveys
from screening.register.models import Building, District
from tests.support.data import NOT_SAFE, ROW, put, sheet, signed_in

NO_FRAME = {"column_rows": "", "front_walls": "", "rear_walls": "", "wall_mm": ""}


@pytest.mark.parametrize(
    ("changes", "kind", "score", "verdict"),
    [
        ({"rear_walls": "FW"}, "C3", 2.6, "safe"),
        ({"rear_walls": "CW/FW"}, "C3", 2.0, "safe"),
        (NOT_SAFE, "C3", 1.5, "not_safe"),
        ({"storeys": 5, "front_walls": "OPEN/CW/CW/CW/CW"}, "C3", 1.5, "out_of_scope"),
        (
            NO_FRAME | {"fema_type": "c3", "p154_modifiers": "Plan irregularity"},
            "C3",
            2.6,
            "out_of_scope",
        ),
        (
            {
                "fema_type": "C1",
                "p154_region": "High",
                "p154_modifiers": "severe_vertical; pre_code",
            },
            "C1",
            0.3,
            "safe",
        ),
        (NO_FRAME | {"structure": "timber"}, "W2", 5.7, "out_of_scope"),
        (NO_FRAME | {"structure": "other"}, None, None, "out_of_scope"),
    ],
)
def test_every_survey_gets_the_general_score_too(api, admin, changes, kind, score, verdict):
    changes = {"zone": "III"} | changes
    stored = put(api, **changes)
    assert (stored["p154_type"], stored["p154_score"], stored["verdict"]) == (kind, score, verdict)
    assert api.post("/api/v1/score/", ROW | changes).json()["p154"] == stored["result"]["p154"]
    for page in ("", "report.pdf"):
        assert signed_in(admin).get(f"/buildings/{stored['id']}/{page}").status_code == 200


@pytest.mark.parametrize(
    "changes",
    [
        {"fema_type": "URM", "structure": "rc"},
        {"fema_type": "C9"},
        {"p154_modifiers": "pre_code, post_benchmark"},
    ],
)
def test_contradictions_refuse_the_row(api, changes):
    put(api, expect=[400], **changes)


@pytest.mark.parametrize(
    ("zone", "region", "score"),
    # The form for moderate seismicity takes 0.3 from a building that predates a seismic code.
    [("I", "moderate", 1.7), ("II", "moderate", 1.7), ("", "moderate", 1.7), ("III", "low", 3.5)],
)
def test_the_region_follows_the_zone(api, zone, region, score):
    general = put(api, zone=zone)["result"]["p154"]
    assert (general["region"], general["score"]) == (region, score)


def test_the_evidence_names_the_method_of_a_score_that_is_not_the_school_tables(api, admin):
    for name, changes in (("timber", NO_FRAME | {"structure": "timber"}), ("tall", {"storeys": 4})):
        survey = put(api, building_id=name, **changes)
        page = signed_in(admin).get(f"/buildings/{survey['id']}/evidence/").text
        assert "FEMA P-154" in page
        assert str(survey["result"]["p154"]["score"]) in page


@pytest.mark.parametrize("lacking", [NO_FRAME, ()], ids=["no columns", "empty cells"])
def test_a_sheet_for_p154_alone_does_not_erase_the_walls(api, lacking):
    put(api, **NOT_SAFE)
    import_surveys(
        sheet(NO_FRAME | {"fema_type": "C3", "soil": "E"}, without=lacking), name="s", by=None
    )
    assert (Building.objects.get().verdict, Building.objects.get().survey.revision.soil) == (
        "not_safe",
        "E",
    )


def test_an_area_abroad_has_its_own_hazard_and_never_the_sri_lankan_verdict(api, admin):
    client = signed_in(admin)
    area = {"country": "Uganda", "name": "Kampala", "code": "UG-102", "ss_g": 1.0, "s1_g": 0.1}
    assert client.post("/rules/new-area/", area | {"name": "Kandy"}).context["form"].errors
    client.post("/rules/new-area/", area)
    assert (
        import_schools(b"name,district\nHill School,kampala\n", name="s", by=None).counts["new"]
        == 1
    )
    stored = put(api, district="Kampala", zone="III", latitude=0.33, longitude=32.57)
    assert (stored["verdict"], stored["result"]["p154"]["region"], stored["warnings"]) == (
        "out_of_scope",
        "high",
        [],
    )
    assert len(api.get("/api/v1/buildings/?district=Kampala").json()["results"]) == 1

    form = {f"zone_{District.objects.get(code='UG-102').pk}": "low"}
    client.post(
        "/rules/", form | {"previewed": client.post("/rules/", form).context["effect"].fingerprint}
    )
    assert (Building.objects.get().verdict, Building.objects.get().p154_tenths) == (
        "out_of_scope",
        35,
    )
    assert [client.get(url).status_code for url in ("/", "/map/", "/progress/")] == [200] * 3

"""Officials read what is wrong and what to do, and never an engineer's figures."""

import html
import re

import pytest
from django.utils.html import strip_tags

from screening.demo import load_demo
from screening.demo.programme import bring_to_mid_course
from screening.earthquakes.models import Earthquake
from screening.planning.models import Plan
from screening.register.models import Building, School
from tests.programme.support import register_schools, set_state
from tests.support.data import NOT_SAFE, api_for, person, put, put_calculated, signed_in
from tests.support.jargon import jargon_in

OPEN_STOREY = "Ground floor: a long side has no wall"


def words_on(client, path):
    """What a reader sees without opening the details for the engineer."""
    reply = client.get(path)
    assert reply.status_code == 200, path
    page = re.search(r"(?s)<main.*</main>", reply.text)[0]
    page = re.sub(r"(?s)<script.*?</script>", "", page)
    page = re.sub(r"(?s)<summary>Details for the engineer.*?</details>", "", page)
    return " ".join(html.unescape(strip_tags(page.replace("<", " <"))).split())


def test_no_page_of_the_demonstration_is_empty_or_shows_jargon(db, settings, tmp_path):
    settings.DATA_HOME, settings.CALCULATE_UNASKED = tmp_path, True
    load_demo()
    bring_to_mid_course()
    bring_to_mid_course()
    site, plan = signed_in(person("reviewer", "official")), Plan.objects.get()
    filled = {
        "/": "For you today",
        "/buildings/": OPEN_STOREY,
        "/buildings/?official=true": "Official list",
        "/buildings/?state=under_works": "Keep pupils out",
        "/buildings/?state=vacated": "The end wall would fall outward",
        "/schools/?sort=urgency": OPEN_STOREY,
        "/schools/?screened=false": "Invented School C",
        "/map/": "Province",
        "/progress/": "Kandy",
        "/review/": "Approve the ticked surveys",
        "/repairs/": "could fall",
        "/changes/": "INVENTED/M2",
        "/publications/": "Invented for the demonstration",
        "/publications/1/": OPEN_STOREY,
        "/worklist/": "Deadline: ",
        "/findings-and-screening/": "Found not safe",
        "/type-plans/": "Invented classroom block",
        "/look-alike/": "look alike",
        "/plans/": "Invented plan",
        "/plans/unknowns/?kind=threshold": "could change their answer",
        f"/plans/{plan.pk}/": "Pupils protected",
        f"/plans/{plan.pk}/progress/": "Under works",
    }
    board = Earthquake.objects.get().get_absolute_url()
    filled |= {"/earthquakes/": "Invented earthquake", board: "Invented School E"}
    filled[f"{board}schools/{School.objects.get(name='Invented School E').pk}/"] = "Unsafe"
    assert set(Building.objects.values_list("tag", flat=True)) == {"", "inspected"}
    for code in ("JF/01/01/S03", "NU/01/01/S03", "INVENTED/M1", "INVENTED/M3"):
        building = Building.objects.get(code=code)
        filled[f"/schools/{building.school_id}/"] = code
        for tab in ("", "follow-up/", "history/"):
            filled[f"/buildings/{building.pk}/{tab}"] = code
    read = {path: words_on(site, path) for path in filled}
    assert {path: jargon_in(words) for path, words in read.items() if jargon_in(words)} == {}
    assert [path for path, words in read.items() if filled[path] not in words] == []
    assert jargon_in(words_on(site, f"/buildings/{building.pk}/evidence/"))


def test_home_says_which_school_first_and_why_for_any_area(api, admin):
    register_schools()
    put_calculated(api, **NOT_SAFE, pupils=120)
    put(api, building_id="C", school="Galle School", district="Galle", danger_now="yes", pupils=45)
    site = signed_in(admin)
    country, central = words_on(site, "/"), words_on(site, "/?province=Central")
    assert all(each in country for each in ("Pupils at risk: 165", "Move everyone out today"))
    assert all(each in central for each in ("Pupils at risk: 120", OPEN_STOREY, "1 / 3"))
    assert "1 Surveys awaiting review" in central
    assert "Galle School" not in central
    assert "Hill School" not in words_on(site, "/?district=Galle")
    assert "Pupils at risk" not in words_on(site, "/?district=Atlantis")
    of_galle = signed_in(person("viewer", districts=["Galle"]))
    assert "Hill School" not in words_on(of_galle, "/?district=Kandy")


@pytest.mark.parametrize(
    ("state", "step"),
    [
        ("restricted", "Act first"),
        ("vacated", "Keep it closed"),
        ("funded", "Its works are funded"),
        ("under_works", "Keep pupils out"),
    ],
)
def test_what_to_do_follows_the_buildings_state(api, admin, state, step):
    survey = put(api, **NOT_SAFE)
    set_state(api_for(admin), survey, state)
    for path in ("/buildings/", f"/buildings/{survey['id']}/", f"/schools/{survey['school_id']}/"):
        assert step in words_on(signed_in(admin), path)

"""Doing the work that follows an earthquake, through the API."""

import io
import uuid
from itertools import takewhile

from fragility.assessment.tags import Conditions
from screening.earthquakes.tagging import inspections_of
from tests.programme.support import get, post
from tests.support.pdf import page_texts

UNDAMAGED = dict.fromkeys(Conditions._fields, "none")
UNSAFE, RESTRICTED = {"leaning": "severe"}, {"falling_hazards": "moderate"}


def upload(content, name="grid.xml"):
    file = io.BytesIO(content)
    file.name = name
    return file


def grid(percent_of_g):
    """An invented ShakeMap around Kandy. `percent_of_g` gives the PGA at a longitude."""
    places = [(80 + x / 20, 6.8 + y / 20) for x in range(25) for y in range(17)]
    return (
        '<shakemap_grid><event magnitude="6.1" event_description="Invented"/>'
        '<grid_field index="1" name="LON"/><grid_field index="2" name="LAT"/>'
        '<grid_field index="3" name="PGA" units="pctg"/><grid_data>\n'
        + "".join(f"{x:.2f} {y:.2f} {percent_of_g(x)}\n" for x, y in places)
        + "</grid_data></shakemap_grid>"
    ).encode()


STRONG_IN_THE_WEST = grid(lambda east: 40 if east < 80.58 else 20 if east < 80.72 else 1)


def declare(api, shakemap=None, **changes):
    given = {"name": "Invented shock", "occurred_on": "2026-03-24", **changes}
    if shakemap:
        return post(api, "earthquakes/", kind="multipart", shakemap=upload(shakemap), **given)["id"]
    return post(api, "earthquakes/", **given)["id"]


def inspect(api, earthquake, building, pk=None, expect=(201,), **seen):
    given = UNDAMAGED | {"building": building["id"] if isinstance(building, dict) else building}
    reply = api.put(
        f"/api/v1/earthquakes/{earthquake}/inspections/{pk or uuid.uuid4()}/", given | seen
    )
    assert reply.status_code in expect, reply.content[:400]
    return reply.json()


def lift(api, inspection, expect=(200,), reason="The lean is old"):
    """As an engineer who has read this inspection, and those that came before it."""
    history = inspections_of([inspection["building"]]).values_list("pk", flat=True)
    earlier = takewhile(inspection["id"].__ne__, map(str, history))
    seen = " ".join([*earlier, inspection["id"]])
    given = {"tag_seen": seen, "reason": reason, "registration_no": "C-1"}
    return post(api, f"tags/{inspection['building']}/lift/", expect, **given)


def board(api, earthquake, query=""):
    return get(api, f"earthquakes/{earthquake}/board/?{query}")


def openings(api, earthquake):
    return {each["school"]: each["opening"] for each in board(api, earthquake)["schools"]}


def uses(api, earthquake, survey):
    school = get(api, f"earthquakes/{earthquake}/schools/{survey['school_id']}/")
    return {each["building_id"]: each["use"] for each in school["buildings"]}


def review(api, survey, decision):
    path = f"surveys/{survey['id']}/"
    given = {"revision_id": get(api, path)["revision_id"], "comment": "Checked"}
    return post(api, f"{path}review/", decision=decision, **given)


def placards(api, earthquake, survey):
    pdf = api.get(f"/api/v1/earthquakes/{earthquake}/schools/{survey['school_id']}/placards/")
    return " ".join(" ".join(page_texts(pdf.content)).split())

"""Type plans, through the API."""

from tests.programme.support import approve, get, post, sign
from tests.support.data import ROW, calculate_frames, put

LAYOUT = {
    name: ROW[name] for name in ("storeys", "column_rows", "front_walls", "rear_walls", "wall_mm")
}
SEEN = {
    "condition": "good",
    "defects": "none",
    "referrals": "none",
    "soil": "C",
    "zone": "III",
    "pupils": 100,
}
# Part-height walls: the table and the weaknesses refer it, whatever the calculation finds.
CAPTIVE = {"front_walls": "TO", "rear_walls": "HO", "wall_mm": 225}


def record(api, code="CR-2", expect=(200, 201), **answers):
    return post(api, "type-plans/", expect, code=code, name="Classrooms", answers=LAYOUT | answers)


def member(api, name, survey_id=None, code="CR-2", **changes):
    return put(api, survey_id, **{"building_id": name, "type_plan": code} | SEEN | changes)


def sign_for(api, plan, answer, sample=(), expect=(201,), **more):
    given = {"summary": "Drawings and cores", "registration_no": "C-1", "up_to_pga_g": 0.5} | more
    path = f"type-plans/{plan['id']}/findings/"
    return post(api, path, expect, answer=answer, sample=[each["id"] for each in sample], **given)


def evaluated_sample(team, **changes):
    """Three approved and calculated buildings of the plan, each found safe."""
    sample = [member(team.screener, f"SAMPLE-{n}", **changes) for n in range(3)]
    approve(team.reviewer, *sample)
    calculate_frames()
    for each in sample:
        sign(team.engineer, each, "safe")
    return sample


def items(api, query=""):
    return get(api, f"worklist/{query}")["results"]

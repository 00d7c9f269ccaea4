"""Doing the programme's work through the API."""

import io

from screening.imports.schools import import_schools
from screening.register.models import School
from tests.support.data import as_csv

REPORT = b"%PDF-1.4\n% an engineer's report\n%%EOF\n"
SCHOOLS = [
    ["census_no", "school_name", "district", "zone", "division", "medium"],
    ["47", "COLOMBO NALANDA COLLEGE", "Colombo", "Colombo", "Borella", "Sinhala"],
    ["46", "COLOMBO ANANDA COLLEGE", "Colombo", "Colombo", "Borella", ""],
    ["301", "Hill School", "Kandy", "Kandy", "Gangawata", "Tamil"],
    ["302", "Lake School", "Kandy", "Kandy", "Yatinuwara", ""],
    ["303", "River School", "Kandy", "Gampola", "Udapalatha", ""],
]


def register_schools():
    import_schools(as_csv(SCHOOLS).encode(), name="schools", by=None)
    return {school.census_no: school for school in School.objects.all()}


def get(api, path):
    reply = api.get(f"/api/v1/{path}")
    assert reply.status_code == 200, reply.content[:400]
    return reply.json()


def post(api, path, expect=(200, 201), kind="json", **given):
    reply = api.post(f"/api/v1/{path}", given, format=kind)
    assert reply.status_code in expect, reply.content[:400]
    return reply.json()


def now(api, survey):
    return get(api, f"buildings/{survey['id']}/")


def sign(api, survey, answer, expect=(201,), report=REPORT, summary="Cores and a pushover", **more):
    file = io.BytesIO(report)
    file.name = "report.pdf"
    given = {"answer": answer, "summary": summary, "registration_no": "C-1", "report": file}
    path = f"buildings/{survey['id']}/findings/"
    return post(api, path, expect, "multipart", revision_id=survey["revision_id"], **given | more)


def set_state(api, survey, state, expect=(200,), reason="Decided"):
    return post(api, f"buildings/{survey['id']}/states/", expect, state=state, reason=reason)


def approve(api, *surveys):
    ids = [each["revision_id"] for each in surveys]
    assert post(api, "approvals/", revision_ids=ids, flagged_too=True)["skipped"] == []


def codes(building):
    return [each["code"] for each in building["assessment_reasons"]]

"""Building blocks for tests."""

import csv
import hashlib
import io
import uuid
from pathlib import Path
from unittest.mock import patch

import pytest
from django.test import Client, override_settings
from PIL import Image
from rest_framework.test import APIClient

from screening.accounts.models import User
from screening.accounts.people import store_token
from screening.demo import sample_survey
from screening.jobs.local import run_next
from screening.register.models import District, Province

ROOT = Path(__file__).resolve().parents[2]
PASSWORD = "correct horse battery"
SAMPLE = sample_survey()
EXPECTED = list(csv.DictReader((ROOT / "tests/data/survey_expected.csv").read_text().splitlines()))
HOSTILE = """<script>alert(1)</script><img src=x onerror="alert(2)">#panic('x') ]]> {{7*7}} %(a)s"""

ROW = {
    "building_id": "KD/09/01/S02",
    "school": "Hill School",
    "district": "Kandy",
    "storeys": 2,
    "column_rows": 2,
    "front_walls": "CW",
    "rear_walls": "CW",
    "wall_mm": 115,
}
NOT_SAFE = {"front_walls": "OPEN/TO", "rear_walls": "HO"}
# The worked example of docs/methods/masonry.md, as changes to ROW.
MASONRY = {
    **dict.fromkeys(("column_rows", "front_walls", "rear_walls"), ""),
    "structure": "masonry",
    "zone": "I",
    "storeys": 1,
    "masonry": "brick_cement",
    "wall_mm": 225,
    "wall_height_m": 3,
    "panel_length_m": 6,
    "openings_pct": 40,
    "gable_height_m": 1.5,
    "roof": "tiles",
    "wall_top": "none",
}


def outside(name):
    """A real file that the project may read but not keep."""
    path = ROOT.parent / "shared/outside" / name
    if not path.exists():
        pytest.skip(f"{name} is not ours to ship, and is not beside this checkout")
    return path


def as_csv(rows, **options):
    text = io.StringIO()
    csv.writer(text, **options).writerows(rows)
    return text.getvalue()


def sheet(*changes, without=()):
    """A CSV with one row for each set of changes to ROW."""
    rows = [ROW | change for change in changes]
    names = [name for name in {name: 0 for row in rows for name in row} if name not in without]
    return as_csv([names, *([row.get(name, "") for name in names] for row in rows)]).encode()


def person(role, name=None, districts=(), provinces=()):
    user = User(username=name or role, role=role, whole_country=not (districts or provinces))
    user.set_password(PASSWORD)
    user.save()
    user.districts.set(District.objects.filter(name__in=districts))
    user.provinces.set(Province.objects.filter(name__in=provinces))
    return user


def signed_in(user):
    client = Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def api_for(user):
    client = APIClient(headers={"Authorization": f"Token {store_token(user, 'test', None)}"})
    client.default_format = "json"
    return client


def put(api, survey_id=None, expect=(200, 201), **changes):
    response = api.put(f"/api/v1/surveys/{survey_id or uuid.uuid4()}/", ROW | changes)
    assert response.status_code in expect, response.content[:400]
    return response.json()


def picture(colour="red", kind="JPEG", size=(64, 48)):
    file = io.BytesIO()
    Image.new("RGB", size, colour).save(file, kind)
    return file.getvalue()


def listed(content, kind="front_left"):
    return {"sha256": hashlib.sha256(content).hexdigest(), "kind": kind}


def put_photo(api, survey_id, content, sha256=None):
    url = f"/api/v1/surveys/{survey_id}/photos/{sha256 or listed(content)['sha256']}/"
    return api.put(url, content, content_type="application/octet-stream")


def body(response):
    return b"".join(response.streaming_content) if response.streaming else response.content


def run_jobs():
    """Works through the queue in this process, as a local worker would."""
    while run_next():
        pass


def calculate_frames():
    """Runs the calculations that are due, and no retrofit study."""
    no_studies = patch("screening.planning.due._most_urgent", return_value=[])
    with override_settings(CALCULATE_UNASKED=True), no_studies:
        run_jobs()


def put_calculated(api, survey_id=None, **changes):
    """As `put`, but gives the survey as it stands once it has been calculated."""
    survey_id = put(api, survey_id, **changes)["id"]
    calculate_frames()
    return api.get(f"/api/v1/surveys/{survey_id}/").json()

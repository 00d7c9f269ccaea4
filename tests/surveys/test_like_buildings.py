"""A scorer remembers its answers. No building may be given that of one which differs."""

import pytest

from screening.register.models import District, School
from screening.sheets.json_rows import read_json_row
from screening.surveys.scorer import Scorer, packed
from tests.support.data import MASONRY, ROW

pytestmark = pytest.mark.django_db
BUILDINGS = pytest.mark.parametrize("row", [ROW, ROW | MASONRY], ids=["frame", "masonry"])


def record_of(row):
    return read_json_row(row).record


def school_in(name, zone=""):
    return School(district=District.objects.get(name=name), zone=zone)


@BUILDINGS
def test_like_buildings_are_assessed_as_each_would_be_alone(row):
    row, kandy, scorer = row | {"zone": ""}, school_in("Kandy"), Scorer()
    cases = [
        (row, school_in("Kandy", zone="II")),
        (row, school_in("Kandy", zone="III")),
        (row | {"zone": "II"}, kandy),
        (row | {"zone": "I/II"}, school_in("Kandy", zone="II")),
        (row | {"soil": "?!"}, kandy),
        (row | {"referrals": "none"}, kandy),
        (row | {"condition": "poor"}, kandy),
        (row | {"district": "", "latitude": 27.7, "longitude": 85.3}, kandy),
    ]
    together = [packed(scorer.assessed(record_of(each), school)) for each, school in cases]
    assert together == [packed(Scorer().assessed(record_of(each), at)) for each, at in cases]
    assert all(together.count(each) == 1 for each in together)

import pytest
from django.db import DataError, connection

from screening.database.bulk import insert_all, save_all
from screening.register.models import District, School

AWKWARD = [
    ("NULL", 7, True),
    ('{a,"b\\} %s', 7.123456789012345, False),
    ("ශ්‍රී", None, False),
    ("\\N", -0.0, True),
    ("a\tb\nc\r\n\\.\n", 1e-300, False),
    ("", 0, False),
    ("it's {}", None, True),
]
FIELDS = ("name", "latitude", "closed")


def schools_with(values):
    district = District.objects.first()
    return [
        School(district=district, name_key=f"{place:05}", **dict(zip(FIELDS, each, strict=True)))
        for place, each in enumerate(values)
    ]


def stored():
    return list(School.objects.order_by("name_key").values_list(*FIELDS))


@pytest.mark.parametrize("write", [insert_all, save_all])
@pytest.mark.parametrize("given", [AWKWARD, AWKWARD * 200, *([each] * 2 for each in AWKWARD)])
def test_new_rows_keep_their_values(db, write, given):
    write(schools_with(given))
    assert stored() == given


def test_changed_rows_keep_their_values(db):
    schools = School.objects.bulk_create(schools_with([("Before", 1, False)] * len(AWKWARD)))
    for school, values in zip(schools, AWKWARD, strict=True):
        school.name, school.latitude, school.closed = values
    save_all([*schools, schools[0]])
    assert stored() == AWKWARD


@pytest.mark.parametrize("write", [insert_all, save_all])
def test_text_that_is_too_long_is_never_cut_short(db, write):
    if connection.vendor == "sqlite":
        pytest.skip("SQLite sets no limit")
    with pytest.raises(DataError):
        write(schools_with([("x" * 201, None, False)]))

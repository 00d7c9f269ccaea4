import io

import pytest

from tests.programme.support import register_schools
from tests.support.data import api_for, person, picture


@pytest.fixture
def engineer(db):
    return api_for(person("engineer"))


@pytest.fixture
def office(admin):
    return api_for(admin)


@pytest.fixture
def schools(db):
    return register_schools()


@pytest.fixture
def letterhead(office):
    logo = io.BytesIO(picture(kind="PNG"))
    logo.name = "emblem.png"
    given = {
        "lines": "Ministry of Examples\r\n#panic() Road",
        "signatory": "Secretary",
        "logo": logo,
    }
    assert office.put("/api/v1/letterhead/", given, format="multipart").status_code == 200

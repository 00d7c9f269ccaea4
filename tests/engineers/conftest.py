from types import SimpleNamespace

import pytest

from tests.support.data import api_for, person


@pytest.fixture
def team(db):
    people = {role: person(role) for role in ("screener", "reviewer", "engineer")}
    return SimpleNamespace(people=people, **{role: api_for(user) for role, user in people.items()})

import pytest

from tests.support.data import api_for, person


@pytest.fixture
def office(admin):
    return api_for(admin)


@pytest.fixture
def second(db):
    return person("screener", "second")

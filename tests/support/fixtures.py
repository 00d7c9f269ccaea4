"""People, clients and stored surveys."""

import pytest

from screening.database.schema import drop_guards
from screening.demo import mended_survey
from screening.imports.surveys import import_surveys
from screening.register.models import Building
from tests.support.data import api_for, person


@pytest.fixture
def admin(db):
    return person("admin")


@pytest.fixture
def reviewer(db):
    return person("reviewer")


@pytest.fixture
def screener(db):
    return person("screener")


@pytest.fixture
def api(screener):
    return api_for(screener)


@pytest.fixture
def sample(db):
    """The 40 sample buildings, stored, by ID."""
    import_surveys(mended_survey(), name="sample", by=None)
    return {building.code: building for building in Building.objects.all()}


@pytest.fixture(autouse=True)
def _let_the_database_be_emptied(request):
    """A test that commits is cleaned up with DELETE, which permanent tables refuse."""
    commits = {"transactional_db", "live_server"} & set(request.fixturenames)
    if commits:
        request.getfixturevalue("transactional_db")
    yield
    if commits:
        drop_guards()


@pytest.fixture(autouse=True)
def _no_worker_to_wait_for(monkeypatch):
    monkeypatch.setattr("screening.planning.due.MOST_WAIT_SECONDS", 0)

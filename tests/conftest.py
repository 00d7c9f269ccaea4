import os
from contextlib import ExitStack
from functools import cache

import pytest
from hypothesis import settings

from tests.support.site import Site

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=200)
settings.register_profile("long", deadline=None, max_examples=20_000)
settings.load_profile("seeded")

# These hold the SQL, the locks and the column types that differ on PostgreSQL.
DIFFERING_ON_POSTGRESQL = (
    *("tests/surveys/", "tests/imports/test_surveys.py", "tests/desk/test_exports.py"),
    *("tests/api/test_routes.py", "tests/jobs/test_queue.py", "tests/operations/test_bulk.py"),
    *("tests/operations/test_database.py", "tests/operations/test_long_work.py"),
)

pytest_plugins = ["tests.support.fixtures", "tests.support.browser"]


@pytest.fixture
def new_site(tmp_path):
    """A new installation, on the database engine under test, driven through its own command."""
    with Site(tmp_path, os.environ.get("DATABASE_URL")) as installation:
        yield installation


@pytest.fixture(scope="session")
def migrated_site(tmp_path_factory):
    """Makes a `Site` that has its tables. Migrating takes ten seconds, so it is done once."""
    with ExitStack() as closing:

        @cache
        def original(postgres_url):
            first = closing.enter_context(Site(tmp_path_factory.mktemp("migrated"), postgres_url))
            first.output("migrate")
            return first

        yield lambda folder, postgres_url=None, **environment: Site(
            folder, postgres_url, copy_of=original(postgres_url), **environment
        )


@pytest.fixture
def site(tmp_path, migrated_site):
    """As `new_site`, once migrated."""
    with migrated_site(tmp_path, os.environ.get("DATABASE_URL")) as installation:
        yield installation


def pytest_collection_modifyitems(items):
    database_fixtures = {"db", "transactional_db", "site", "new_site", "live_server"}
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
        if database_fixtures & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")
            if item.nodeid.startswith(DIFFERING_ON_POSTGRESQL):
                item.add_marker("postgresql")

import pytest

from tests.earthquakes.support import declare
from tests.engineers.conftest import team  # noqa: F401
from tests.programme.conftest import engineer, office  # noqa: F401


@pytest.fixture
def earthquake(office):  # noqa: F811
    return declare(office)

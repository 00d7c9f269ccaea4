from functools import cache

import pytest

from fragility.analysis import recalculate

_remembered = cache(recalculate.find_capacity)


@pytest.fixture(autouse=True)
def calculations(monkeypatch):
    """The real solver, run once for each building however many tests use it. Lists each call."""
    calls = []

    def calculate(building, shapes):
        calls.append(building)
        return _remembered(building, shapes)

    monkeypatch.setattr(recalculate, "find_capacity", calculate)
    return calls

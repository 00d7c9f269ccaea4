import threading

import pytest

from screening.read_ahead import ReadAhead, database_at_work
from screening.register.models import District


def read_during_a_wait(items, prepare):
    """The wait lasts until reading has begun."""
    begun = threading.Event()

    def noting(some):
        begun.set()
        prepare(some)

    ahead = ReadAhead(items, noting)
    with ahead.during_waits(20), database_at_work():
        assert begun.wait(60)
    return ahead


def test_every_item_is_prepared_once_and_given_in_order():
    prepared = []
    ahead = read_during_a_wait(range(100), prepared.extend)
    assert 0 < len(prepared) < 100
    taken = [ahead.take(most) for most in (3, 50, 50, 50)]
    assert list(map(len, taken)) == [3, 50, 47, 0]
    assert [each for some in taken for each in some] == prepared == list(range(100))


def test_a_failure_is_raised_rather_than_its_items_being_skipped():
    ahead = read_during_a_wait([0], lambda some: 1 / some[0])
    with pytest.raises(ZeroDivisionError):
        ahead.take(1)


def test_a_query_is_refused_since_it_would_not_see_the_transaction(db):
    ahead = read_during_a_wait([0], lambda _: District.objects.count())
    with pytest.raises(RuntimeError, match="no query"):
        ahead.take(1)

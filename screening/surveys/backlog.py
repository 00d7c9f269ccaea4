"""Buildings that a change of rules has yet to reach. The list is stored, so anyone can finish it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import datetime
from uuid import UUID

from django.db import connection
from django.db.models import Q, Value

from fragility.messages import Message
from screening.register.changes import Turns
from screening.surveys.models import Backlog, Cause, Survey
from screening.surveys.publishing import Changes
from screening.surveys.reassessing import reassess, surveys_to_reassess
from screening.surveys.scorer import KeptScorer, Scorer

BEHIND = Message(
    "The rules have changed, and buildings are still being assessed again. "
    "Until that ends, an answer may read safer than it is."
)


@contextmanager
def changing_rules(which: Q, cause: Cause) -> Iterator[datetime]:
    """Change the rules inside it. It ends when the surveys in `which` have been assessed again.

    The change and its backlog are one transaction, which also assesses the first few.
    """
    work = CatchingUp()
    with work.turns.lock() as now:
        yield now
        _add(which, cause, now)
        work.step(now)
    work.finish()


def _add(which: Q, cause: Cause, now: datetime) -> None:
    """Those that read safest go first."""
    surveys = Survey.objects.filter(which).order_by("-building__priority", "pk")
    select, values = surveys.values_list(
        "pk", Value(cause.value), Value(now)
    ).query.sql_with_params()
    with connection.cursor() as cursor:
        table = Backlog._meta.db_table
        cursor.execute(f"INSERT INTO {table} (building_id, cause, touched_at) {select}", values)


def is_behind() -> bool:
    return Backlog.objects.exists()


def behind_among(ids: Collection[UUID | str]) -> set[UUID]:
    if not is_behind():
        return set()
    return set(Backlog.objects.filter(building_id__among=ids).values_list("building_id", flat=True))


def has_stalled(since: datetime) -> bool:
    head = Backlog.objects.order_by("pk").first()
    return bool(head and head.touched_at < since)


class CatchingUp:
    """Works through the backlog. Several may do so at once, and each uses the rules in force."""

    def __init__(self) -> None:
        self.turns, self._scorers = Turns(), KeptScorer()

    def step(self, now: datetime) -> None:
        """Call it under `turns.lock`."""
        head = list(Backlog.objects.order_by("pk")[: self.turns.size + 1])
        taken, following = head[: self.turns.size], head[self.turns.size :]
        by_cause = defaultdict(list)
        for each in taken:
            by_cause[each.cause].append(each.building_id)
        for cause, ids in by_cause.items():
            _reassess(ids, self._scorers.current(), Changes(now, Cause(cause)))
        if taken:
            Backlog.objects.filter(pk__lte=taken[-1].pk).delete()
        for each in following:
            Backlog.objects.filter(pk=each.pk).update(touched_at=now)

    def finish(self) -> None:
        while is_behind():
            with self.turns.lock() as now:
                self.step(now)


def _reassess(ids: list[UUID], scorer: Scorer, changes: Changes) -> None:
    surveys = surveys_to_reassess(ids)
    scorer.look_up(survey.revision for survey in surveys)
    for survey in surveys:
        reassess(survey, scorer, changes)
    changes.flush()

"""Buildings that a change of rules has yet to reach. The list is stored, so anyone can finish it."""

import math
import time
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from uuid import UUID

from django.db.models import Q, Value
from django.utils import timezone

from fragility.messages import Message
from screening.database.bulk import insert_selected
from screening.register.write_lock import Turns
from screening.surveys.following_plans import follow_type_plans
from screening.surveys.models import Backlog, Cause, Survey
from screening.surveys.reassess import Finished, reassess
from screening.surveys.records import load_surveys
from screening.surveys.scorer import KeptScorer

_CLOCKS_DIFFER_BY = timedelta(minutes=5)
BEHIND = Message(
    "The rules have changed, and buildings are still being assessed again. "
    "Until that ends, an answer may read safer than it is."
)


@contextmanager
def changing_rules(
    which: Q, cause: Cause, calculated: Mapping[UUID, Sequence[Finished]] | None = None
) -> Iterator[datetime]:
    """Change the rules inside it. It ends when the surveys in `which` have been assessed again.

    The change and its backlog are one transaction, which also assesses the first few.
    """
    work = CatchingUp(calculated)
    with work.turns.lock() as now:
        yield now
        add_to_backlog(which, cause)
        work.step(now)
    work.finish()


def add_to_backlog(which: Q, cause: Cause) -> None:
    """Call it under the write lock. Those that read safest go first."""
    surveys = Survey.objects.filter(which).order_by("-building__priority", "pk")
    insert_selected(
        Backlog,
        surveys,
        building_id="pk",
        cause=Value(cause.value),
        touched_at=Value(timezone.now()),
    )


def is_behind() -> bool:
    return Backlog.objects.exists()


def behind_among(ids: Collection[UUID | str]) -> set[UUID]:
    if not is_behind():
        return set()
    return set(Backlog.objects.filter(building_id__in=ids).values_list("building_id", flat=True))


def has_stalled(since: datetime) -> bool:
    head = Backlog.objects.order_by("pk").first()
    return bool(head and not since <= head.touched_at <= timezone.now() + _CLOCKS_DIFFER_BY)


class CatchingUp:
    """Works through the backlog. Several may do so at once, and each uses the rules in force."""

    def __init__(self, calculated: Mapping[UUID, Sequence[Finished]] | None = None) -> None:
        self.turns, self._scorers, self._calculated = Turns(), KeptScorer(), calculated

    def step(self, now: datetime) -> None:
        """Call it under `turns.lock`."""
        head = list(Backlog.objects.order_by("pk")[: self.turns.size + 1])
        taken, following = head[: self.turns.size], head[self.turns.size :]
        by_cause = defaultdict(list)
        for each in taken:
            by_cause[each.cause].append(each.building_id)
        for cause, ids in by_cause.items():
            scorer = self._scorers.current()
            if cause == Cause.TYPE_PLAN:
                follow_type_plans(load_surveys(ids), scorer, now)
            reassess(surveys := load_surveys(ids), scorer, now, Cause(cause), self._calculated)
            for survey in surveys:
                survey.forget_related()
        if taken:
            Backlog.objects.filter(pk__lte=taken[-1].pk).delete()
        for each in following:
            Backlog.objects.filter(pk=each.pk).update(touched_at=timezone.now())

    def finish(self, within_seconds: float = math.inf) -> None:
        deadline = time.monotonic() + within_seconds
        while is_behind() and time.monotonic() < deadline:
            with self.turns.lock() as now:
                self.step(now)

"""How things have changed: buildings whose answer moved, and pupils at risk day by day."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Count, Max, QuerySet, Sum
from django.utils import timezone
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from fragility.assessment.answers import rank_of
from screening.accounts.models import User
from screening.core.translation import say
from screening.desk.totals import Totals
from screening.kit.drawings.charts import Series, line_chart
from screening.questions.as_row import as_row
from screening.questions.columns import COLUMNS
from screening.register.models import District, RiskChange
from screening.surveys.models import Cause, Move
from screening.surveys.records import record_of

UPGRADE_IS_NEWS_FOR = timedelta(days=30)
_RULES = ("cut_off", "calculation_limit", "table_version")
BOTH_SURVEYS = ("score__revision", "earlier_score__revision")
"""What `what_changed` reads. Fetch it with a page of moves."""


class Group(NamedTuple):
    before: str
    after: str
    reason: str
    buildings: int
    example: Move
    """Its reason has the words that the code stands for."""


def groups_of(moves: QuerySet[Move]) -> list[Group]:
    """The gravest outcome first, and then the largest."""
    counted = moves.values_list("before", "after", "reason").annotate(Count("pk"), Max("pk"))
    rows = list(counted.order_by())
    examples = Move.objects.select_related("score").in_bulk([row[4] for row in rows])
    groups = (Group(old, new, why, count, examples[pk]) for old, new, why, count, pk in rows)
    return sorted(groups, key=lambda group: (rank_of(group.after), -group.buildings, group.reason))


def moved_by_recent_upgrade(user: User) -> int:
    recent = timezone.now() - UPGRADE_IS_NEWS_FOR
    return Move.objects.visible_to(user).filter(cause=Cause.UPGRADE, created_at__gt=recent).count()


def risk_history(user: User, by_district: Mapping[District, Totals]) -> list[tuple[date, int]]:
    """At the end of each day on which it changed, and today. Worked back from today's count."""
    seen_whole = [each for each in by_district if each.pk in user.districts_in_full]
    pupils = sum(by_district[each].pupils_at_risk for each in seen_whole)
    changes = (
        RiskChange.objects.filter(district__in=seen_whole)
        .values_list("day")
        .annotate(Sum("pupils"))
    )
    rises = {timezone.localdate(): 0} | dict(changes)
    history = []
    for day in sorted(rises, reverse=True):
        history.append((day, pupils))
        pupils -= rises[day]
    return history[::-1]


def risk_chart(history: list[tuple[date, int]]) -> SafeString | None:
    if len(history) < 2:
        return None
    first = history[0][0]
    # Steps, since the number stands still between changes.
    days = [(day - first).days for day, _pupils in history for _twice in range(2)][1:]
    pupils = [each for _day, each in history for _twice in range(2)][:-1]

    def day_at(tick: float) -> str:
        return str(first + timedelta(tick)) if tick == int(tick) else ""

    title = _("Pupils at risk")
    return line_chart(
        _("Pupils at risk over time"), "", title, [Series(title, days, pupils)], x_words=day_at
    )


def what_changed(move: Move) -> str:
    """What differs between the two assessments. Moves of earlier releases kept only the later."""
    if not (earlier := move.earlier_score):
        return ""
    before, after, lines = earlier.result, move.score.result, []
    if earlier.revision_id != move.score.revision_id:
        old, new = (as_row(record_of(each.revision)) for each in (earlier, move.score))
        changed = [say(COLUMNS[name].label) for name in COLUMNS if old.get(name) != new.get(name)]
        lines += [_("Changed: %(answers)s") % {"answers": ", ".join(changed)}] * bool(changed)
    for name, title in (
        ("zone", _("Seismic zone")),
        ("pga_g", _("Shaking (g)")),
    ):
        values = [dict(each).get(name) or "–" for each in (before, after)]
        if values[0] != values[1]:
            shown = (f"{each:.3g}" if isinstance(each, float) else str(each) for each in values)
            lines.append(f"{title}: {' → '.join(shown)}")
    if any(dict(before).get(name) != dict(after).get(name) for name in _RULES):
        lines.append(_("The rules for judging buildings were changed"))
    return ". ".join(lines)

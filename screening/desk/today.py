"""What a person should do today."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple
from urllib.parse import urlencode

from django.urls import reverse

from fragility.messages import Message
from screening.accounts.models import Role, User
from screening.desk.exports import LISTINGS
from screening.desk.totals import count_from, tallies_for
from screening.register.standing import Status
from screening.surveys.models import Survey


class Task(NamedTuple):
    code: str
    words: str
    number: int
    path: str


LATER_TASKS: list[Callable[[User], Iterable[Task]]] = []
"""Apps that the desk cannot import add theirs as they load."""


class _List(NamedTuple):
    code: str
    words: str
    roles: tuple[Role, ...]
    listing: str
    query: Mapping[str, str | list[str]]
    page: str = ""


_REVIEWERS = (Role.REVIEWER, Role.ADMIN)
_MINE = {"screened": "false", "mine": "true"}
_LISTS = (
    _List(
        "not_safe_in_use",
        Message("Not-safe buildings that are still in full use"),
        _REVIEWERS,
        "buildings",
        {"assessment": "not_safe", "state": "in_use"},
    ),
    _List(
        "to_review",
        Message("Surveys awaiting review"),
        _REVIEWERS,
        "buildings",
        {"status": "submitted"},
        "review",
    ),
    _List(
        "provisional_schools",
        Message("Provisional schools to link or confirm"),
        _REVIEWERS,
        "schools",
        {"provisional": "true"},
    ),
    _List(
        "overdue_schools",
        Message("Schools past their deadline"),
        (Role.ADMIN,),
        "schools",
        {"overdue": "true"},
    ),
    _List(
        "to_evaluate",
        Message("Buildings awaiting an engineer's finding"),
        (Role.ENGINEER,),
        "buildings",
        {"action": ["act_first", "evaluate"], "signed": "false"},
        "worklist",
    ),
    _List(
        "to_sign",
        Message("Buildings under works"),
        (Role.ENGINEER,),
        "buildings",
        {"state": "under_works"},
    ),
    _List("to_screen", Message("Your schools still to screen"), (Role.SCREENER,), "schools", _MINE),
    _List(
        "overdue",
        Message("Of those, past their deadline"),
        (Role.SCREENER,),
        "schools",
        {**_MINE, "overdue": "true"},
    ),
)


def awaiting(user: User, area: Mapping[str, str] | None = None) -> list[Task]:
    """`area` holds the filters of a province or a district."""
    return [task for task in _tasks(user, area or {}) if task.number]


def _tasks(user: User, area: Mapping[str, str]) -> Iterator[Task]:
    returned = Survey.objects.visible_to(user).filter(
        building__status=Status.RETURNED, revision__author=user
    )
    yield Task(
        "returned", Message("Your surveys that were returned"), returned.count(), reverse("field")
    )
    for more in LATER_TASKS:
        yield from more(user)
    tallies = tallies_for(user)
    for each in _LISTS:
        if user.role in each.roles:
            query = {**each.query, **area}
            chosen = LISTINGS[each.listing].filtered(user, query)
            is_tallied = each.listing == "buildings" and chosen.is_valid()
            number = count_from(tallies, chosen.given) if is_tallied else None
            shown = urlencode(area if each.page else query, doseq=True)
            path = f"{reverse(each.page or each.listing)}?{shown}".rstrip("?")
            yield Task(each.code, each.words, chosen.qs.count() if number is None else number, path)

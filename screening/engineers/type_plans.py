"""Recording a type plan, and putting buildings under it."""

import io
import re
from collections.abc import Collection, Mapping
from itertools import islice
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Length
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import entry, log
from screening.accounts.models import LogEntry, User
from screening.programme.plan_findings import require_every_building, surveys_naming
from screening.questions.as_row import Cell, as_row
from screening.questions.record import QUESTIONS
from screening.questions.type_plans import PLAN_QUESTIONS, plan_answers
from screening.register.models import COUNTED, NAMING_A_PLAN, Building
from screening.register.standing import Status
from screening.register.write_lock import Turns
from screening.sheets.headers.rules import SURVEY_HEADER
from screening.sheets.json_rows import read_json_row
from screening.surveys.backlog import changing_rules
from screening.surveys.following_plans import follow_type_plans
from screening.surveys.models import Cause, Survey
from screening.surveys.photos import checked_photo, shrunk_file
from screening.surveys.plan_models import TypePlan
from screening.surveys.records import load_surveys
from screening.surveys.scorer import Scorer
from screening.values.errors import Problem, RowRefused
from screening.values.text import tidy

MOST_NAME = 120
_CODE = re.compile(r"[A-Z0-9][A-Z0-9 ./_-]{0,31}")
_PICTURE_PIXELS = 640


class Recorded(NamedTuple):
    plan: TypePlan
    is_new: bool
    left_out: list[str]
    """Columns that were given, but that belong to one building and not to a plan."""


def latest_plans() -> QuerySet[TypePlan]:
    newest = TypePlan.objects.filter(code=OuterRef("code")).order_by("-version").values("pk")[:1]
    return versions().filter(pk=Subquery(newest)).order_by("code")


def versions() -> QuerySet[TypePlan]:
    return TypePlan.objects.defer("picture").annotate(picture_bytes=Length("picture"))


def building_counts(user: User) -> dict[str, Mapping[str, Any]]:
    """By code: how many of the buildings that name it match it, and how many differ."""
    naming = Building.objects.visible_to(user).filter(COUNTED, NAMING_A_PLAN)
    counts = naming.values("type_plan").annotate(
        matching=Count("pk", filter=Q(matches_plan=True)),
        differing=Count("pk", filter=Q(matches_plan=False)),
    )
    return {each["type_plan"]: each for each in counts}


def record_plan(
    code: str, name: str, answers: Mapping[str, Any], picture: bytes = b"", *, by: User
) -> Recorded:
    """A change makes a new version, which keeps the last picture if it has none. Safe to repeat."""
    require(by.can_sign)
    if not _CODE.fullmatch(code := tidy(code).upper()):
        raise RowRefused.because(
            "code",
            Message("A code has up to 32 of the letters A to Z, digits and the signs - . / _"),
        )
    require_every_building(code, by)
    row, left_out = _read(answers)
    if picture:
        checked_photo("", picture)
        picture = shrunk_file(io.BytesIO(picture), _PICTURE_PIXELS)
    with changing_rules(surveys_naming(code), Cause.TYPE_PLAN):
        last = TypePlan.objects.filter(code=code).order_by("version").last()
        said = {"name": tidy(name), "answers": row, "picture": picture}
        if last:
            last.picture = bytes(last.picture)
            said["picture"] = picture or last.picture
            if all(getattr(last, field) == value for field, value in said.items()):
                return Recorded(last, False, left_out)
        version = last.version + 1 if last else 1
        plan = TypePlan.objects.create(
            code=code, version=version, author=by, created_at=timezone.now(), **said
        )
        words = Message("Recorded type plan %(plan)s, version %(n)s", plan=code, n=version)
        log(by, "type_plan", words)
    return Recorded(plan, True, left_out)


def _read(answers: Mapping[str, Any]) -> tuple[dict[str, Cell], list[str]]:
    """Many buildings will rest on it, so whatever cannot be read refuses it."""
    unknown = [
        Problem(str(title)[:40], Message("No question has this name."))
        for title in answers
        if not SURVEY_HEADER.meaning_of(str(title))
    ]
    if unknown:
        raise RowRefused(*unknown)
    record, warnings = read_json_row({**answers, "building_id": "plan"})
    if unread := [e for e in warnings if e.column in record.unread and e.column in PLAN_QUESTIONS]:
        raise RowRefused(*unread)
    kept = {*PLAN_QUESTIONS, "building_id", "type_plan"}
    return plan_answers(record), [e for e in as_row(record) if e in QUESTIONS and e not in kept]


def put_under_plan(code: str, ids: Collection[UUID], *, by: User) -> int:
    """Names the plan in each survey that matches it, and returns how many do."""
    require(by.can_sign)
    turns, remaining, joined = Turns(), iter(ids), 0
    words = Message("Put it under type plan %(plan)s", plan=code)
    while some := list(islice(remaining, turns.size)):
        with turns.lock() as now:
            free = (
                Survey.objects.visible_to(by)
                .filter(pk__in=some, building__matches_plan=False)
                .exclude(building__status=Status.WITHDRAWN)
            )
            surveys = load_surveys(list(free.values_list("pk", flat=True)))
            follow_type_plans(surveys, Scorer(), now, joining=code, by=by)
            members = [each.building for each in surveys if each.building.matches_plan]
            LogEntry.objects.bulk_create(entry(by, "joined_plan", words, each) for each in members)
            joined += len(members)
    return joined


def picture_response(pk: UUID) -> HttpResponse:
    if not (picture := get_object_or_404(TypePlan, pk=pk).picture):
        raise Http404
    return HttpResponse(bytes(picture), content_type="image/jpeg")

"""Type plans: the list, one plan, recording one, and the groups that could become one."""

from typing import Any, NamedTuple
from uuid import UUID

from django.contrib import messages
from django.core.files.storage import default_storage
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from fragility.assessment.answers import Answer
from screening.accounts.access import SignedInRequest, require
from screening.core.translation import say
from screening.desk.facts import Fact, answers_in_words
from screening.desk.lookups import survey_or_404
from screening.desk.views.lists import PAGE_SIZE, district_names, paged
from screening.engineers.forms import PlanFindingForm, PlanForm, wall_codes
from screening.engineers.groups import group_or_404, groups_for
from screening.engineers.type_plans import (
    building_counts,
    latest_plans,
    picture_response,
    put_under_plan,
    record_plan,
    versions,
)
from screening.kit.drawings.elevation import elevation, wall_words
from screening.kit.posting import explained, posted_for
from screening.programme.findings import registration_no_of
from screening.programme.plan_findings import (
    ANSWER_WORDS,
    LEAST_SAMPLE,
    PlanSigning,
    evaluated_members,
    members_of,
    sign_plan,
)
from screening.questions.as_row import Cell, as_row
from screening.questions.record import QUESTIONS, SurveyRecord
from screening.questions.type_plans import HIDDEN, PLAN_QUESTIONS, plan_answers, plan_record
from screening.register.models import COUNTED, Building, District
from screening.surveys.models import Photo, Revision
from screening.surveys.photos import MOST_BYTES
from screening.surveys.plan_models import Ending, PlanFinding, TypePlan
from screening.surveys.plans_in_force import PlansInForce
from screening.surveys.records import built_record_of, record_of, record_of_plan
from screening.values.errors import RowRefused
from screening.values.storeys import WALLS
from screening.values.text import tidy

_MOST_PHOTOS = 24
_GROUPS_A_PAGE = 12
_SUMMARY = ("structure", "storeys", "column_rows", "masonry", "wall_mm", "roof")


def index(request: SignedInRequest) -> HttpResponse:
    plans, counts = latest_plans(), building_counts(request.user)
    if named := plans.filter(code=request.GET.get("code", "")).first():
        return redirect(named)
    in_force = PlansInForce()
    listed = [
        (
            plan,
            _front(record_of_plan(plan.pk)),
            counts.pop(plan.code, {}),
            in_force.signature_for(plan.pk),
        )
        for plan in plans
    ]
    return render(request, "engineers/type_plans.html", {"plans": listed, "unknown": counts})


def picture(_request: SignedInRequest, plan_id: UUID) -> HttpResponse:
    return picture_response(plan_id)


def one_plan(request: SignedInRequest, plan_id: UUID) -> HttpResponse:
    user, plan = request.user, get_object_or_404(versions(), pk=plan_id)
    signature = PlansInForce().signature_for(plan.pk)
    members = members_of(plan.code).visible_to(user)
    evaluated = [each for each in evaluated_members(plan.code) if user.covers(each.building.school)]
    start = {
        "sample": [each.pk for each in evaluated],
        "up_to_pga_g": max((each.building.pga_g or 0 for each in evaluated), default=None),
        "registration_no": registration_no_of(user),
    }
    form = PlanFindingForm(posted_for(request, "sign"), initial=start)
    form.offer(evaluated, is_signed_safe=bool(signature and signature.is_safe))
    if form.is_valid():
        given = form.cleaned_data
        signing = PlanSigning(
            given["answer"],
            given["summary"],
            given["registration_no"],
            [each.pk for each in given["sample"]],
            given["up_to_pga_g"],
        )
        with explained(request, form):
            sign_plan(plan, signing, by=user)
            messages.success(request, _("Your finding is recorded."))
            return redirect(plan)
    findings = (
        PlanFinding.objects.filter(plan__code=plan.code)
        .select_related("plan")
        .defer("plan__picture")
    )
    visible = Building.objects.visible_to(user)
    context = _described(record_of_plan(plan.pk)) | {
        "plan": plan,
        "versions": versions().filter(code=plan.code).select_related("author").order_by("-version"),
        "signature": signature,
        "findings": [
            (
                each,
                ANSWER_WORDS[Answer(each.answer)],
                each.ending and Ending(each.ending).label,
                visible.filter(pk__in=each.sample),
            )
            for each in findings.order_by("-pk")
        ],
        "form": form,
        "evaluated": evaluated,
        "least_sample": LEAST_SAMPLE,
        "member_count": members.count(),
        "unapproved": members.exclude(status="approved").count(),
        "page": paged(request, members, "priority"),
        "differing": visible.filter(COUNTED, type_plan=plan.code, matches_plan=False)[:PAGE_SIZE],
        "district_names": district_names(District.objects.select_related("province")),
    }
    return render(request, "engineers/type_plan.html", context)


def _described(record: SurveyRecord) -> dict[str, Any]:
    words = answers_in_words(record, as_row(record))
    facts = {
        name: Fact(say(QUESTIONS[name].label), words[name], False)
        for name in PLAN_QUESTIONS
        if name in words and name not in WALLS
    }
    sides = (_("Front"), record.front_walls), (_("Rear"), record.rear_walls)
    return {
        "seen": [fact for name, fact in facts.items() if name not in HIDDEN],
        "hidden": [fact for name, fact in facts.items() if name in HIDDEN],
        "summary": [facts[name] for name in _SUMMARY if name in facts],
        "sides": [
            (name, elevation(walls, record.bays, name), wall_words(walls))
            for name, walls in sides
            if walls
        ],
    }


def _front(record: SurveyRecord) -> str:
    return elevation(record.front_walls, record.bays, _("Front")) if record.front_walls else ""


class _Start(NamedTuple):
    """What the form of a plan starts from."""

    cells: dict[str, Cell] = {}
    photos: list[Photo] = []
    buildings: list[UUID] = []
    """To put under the plan."""
    last: TypePlan | None = None


def _start(request: SignedInRequest) -> _Start:
    asked = request.GET
    if "group" in asked:
        group = group_or_404(request.user, asked["group"])
        return _Start(group.answers(), group.photos(_MOST_PHOTOS), group.buildings)
    if "code" in asked:
        last = get_object_or_404(latest_plans(), code=asked["code"])
        return _Start({**last.answers, "code": last.code, "name": last.name}, last=last)
    if "building" not in asked:
        return _Start()
    try:
        survey = survey_or_404(request.user, UUID(asked["building"]))
    except ValueError:
        raise Http404 from None
    answers = plan_answers(built_record_of(survey.revision))
    return _Start(answers, list(survey.photos.all()), [survey.pk])


def record(request: SignedInRequest) -> HttpResponse:
    require(request.user.can_sign)
    start = _start(request)
    form = PlanForm(posted_for(request, "record"), request.FILES or None, initial=start.cells)
    form.fields["code"].disabled = bool(start.last)
    code = form.cleaned_data["code"] if form.is_valid() and not start.last else ""
    if TypePlan.objects.filter(code=tidy(code).upper()).exists():
        form.add_error("code", _("Another plan has this code. Open that plan to change it."))
    if form.is_valid():
        try:
            with explained(request, form):
                return _record(request, form, start)
        except RowRefused as refusal:
            form.show(refusal)
    context = {"form": form, "start": start, "wall_codes": wall_codes()}
    return render(request, "engineers/record.html", context)


def _record(request: SignedInRequest, form: PlanForm, start: _Start) -> HttpResponse:
    given, content = form.cleaned_data, b""
    if given["picture"]:
        content = given["picture"].read(MOST_BYTES + 1)
    elif chosen := [each for each in start.photos if each.sha256 == request.POST.get("photo")]:
        with default_storage.open(chosen[0].path) as file:
            content = file.read()
    plan = record_plan(given["code"], given["name"], form.answers, content, by=request.user).plan
    messages.success(request, _("Saved."))
    if start.buildings:
        _join(request, plan, start.buildings)
    return redirect(plan)


def _join(request: SignedInRequest, plan: TypePlan, ids: list[UUID]) -> None:
    words = _("Buildings that match the plan, and now name it: %(joined)s of %(all)s.")
    joined = put_under_plan(plan.code, ids, by=request.user)
    messages.info(request, words % {"joined": joined, "all": len(ids)})


def groups(request: SignedInRequest) -> HttpResponse:
    page = Paginator(groups_for(request.user), _GROUPS_A_PAGE).get_page(request.GET.get("page"))
    examples = Revision.objects.in_bulk([each.example for each in page])
    listed = [
        (each, _described(record_of(examples[each.example])), each.photos(3)) for each in page
    ]
    return render(request, "engineers/groups.html", {"page": page, "groups": listed})


def group(request: SignedInRequest, key: str) -> HttpResponse:
    found = group_or_404(request.user, key)
    if posted_for(request, "join"):
        plan = get_object_or_404(latest_plans(), code=request.POST.get("code"))
        _join(request, plan, found.buildings)
        return redirect(plan)
    page = Paginator(found.buildings, PAGE_SIZE).get_page(request.GET.get("page"))
    context = _described(plan_record(found.answers())) | {
        "group": found,
        "photos": found.photos(_MOST_PHOTOS),
        "plans": latest_plans(),
        "page": page,
        "buildings": Building.objects.filter(pk__in=list(page)).order_by("priority"),
        "district_names": district_names(District.objects.select_related("province")),
    }
    return render(request, "engineers/group.html", context)

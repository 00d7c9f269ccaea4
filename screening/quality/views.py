"""The reviewers' pages: agreement, the list of second screenings, and one beside its survey."""

from typing import Any, NamedTuple
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from screening.accounts.access import SignedInRequest, require
from screening.accounts.models import User
from screening.desk.facts import differences
from screening.desk.views.lists import paged
from screening.kit.posting import explained, posted_for, posted_ids, posted_text
from screening.quality.agreement import agreement_for
from screening.quality.comparing import (
    SIZES_AGREE_WITHIN_PERCENT,
    YEARS_AGREE_WITHIN,
    completed_from,
)
from screening.quality.desk_signs import is_too_quick
from screening.quality.drawing import able_to_take, reassign, set_share, share_out
from screening.quality.models import Assignment, Direction, Ruling, Share, Stage
from screening.quality.second_opinions import as_revision, obstacle_to_settling, record_sent, settle
from screening.quality.tasks import LISTS, UNTAKEN, assignments_for
from screening.surveys.photos import arrived_photos
from screening.surveys.records import load_surveys, record_of
from screening.surveys.review import MOST_COMMENT
from screening.surveys.scorer import Scorer


class ShareForm(forms.Form):
    percent = forms.FloatField(
        label=gettext_lazy("Share of buildings to screen twice (%)"),
        min_value=0,
        max_value=100,
        help_text=gettext_lazy("Saving it also draws among the buildings that are already stored."),
    )


class Side(NamedTuple):
    """One of the two screenings, as the page shows it."""

    title: str
    screener: User | None
    made_at: Any
    action: str
    reasons: list[Any]
    photos: list[dict[str, Any]]
    was_too_quick: bool


def agreement(request: SignedInRequest) -> HttpResponse:
    found = agreement_for(request.user)
    context = {
        "agreement": found,
        "directions": [(each, found.directions[each]) for each in Direction],
        "paired": [each for each in found.screeners if each.as_first or each.as_second],
        "flagged": [each for each in found.screeners if any(each.flags.values())],
        "within": SIZES_AGREE_WITHIN_PERCENT,
        "years": YEARS_AGREE_WITHIN,
    }
    return render(request, "quality/agreement.html", context)


def second_screenings(request: SignedInRequest) -> HttpResponse:
    user, percent = request.user, Share.in_force()
    require(user.can_review)
    form = ShareForm(posted_for(request, "share"), initial={"percent": f"{percent:g}"})
    if form.is_valid():
        set_share(form.cleaned_data["percent"], by=user)
        messages.success(request, _("Saved."))
        return redirect(request.get_full_path())
    if posted_for(request, "share_out"):
        messages.info(
            request, _("Assigned to a screener: %(count)s.") % {"count": share_out(by=user)}
        )
        return redirect(request.get_full_path())
    counts = {name: assignments_for(user, name).count() for name in LISTS}
    asked = request.GET.get("stage", "")
    shown = (
        asked
        if asked in LISTS
        else next((name for name in LISTS if counts[name]), Stage.OPEN.value)
    )
    rows = assignments_for(user, shown).select_related("building", "screener", "screening")
    context = {
        "lists": [(name, words, counts[name]) for name, words in LISTS.items()],
        "shown": shown,
        "may_share_out": shown == UNTAKEN and user.can_administer,
        "page": paged(request, rows, "created_at"),
        "percent": f"{percent:g}",
        "form": form,
    }
    return render(request, "quality/second_screenings.html", context)


def second_screening(request: SignedInRequest, pk: UUID) -> HttpResponse:
    user = request.user
    require(user.can_review)
    assignment = get_object_or_404(Assignment.objects.visible_to(user), pk=pk)
    if request.method == "POST":
        with explained(request):
            return _act(request, assignment)
    context: dict[str, Any] = {"assignment": assignment, "building": assignment.building}
    if hasattr(assignment, "screening"):
        context |= _side_by_side(assignment, user) | {"comment": request.POST.get("comment", "")}
    elif assignment.stage == Stage.OPEN and user.can_administer:
        context["able"] = able_to_take(assignment.building)
    return render(request, "quality/second_screening.html", context)


def _act(request: SignedInRequest, assignment: Assignment) -> HttpResponse:
    ruling, seen = request.POST.get("ruling", ""), posted_ids(request, "revision")
    if ruling in set(Ruling) and seen:
        comment = posted_text(request, "comment", MOST_COMMENT)
        settle(assignment, Ruling(ruling), seen[0], comment, by=request.user)
    else:
        screener = get_object_or_404(User, public_id__in=posted_ids(request, "screener")[:1])
        assignment = reassign(assignment, screener, by=request.user)
    messages.success(request, _("Saved."))
    return redirect(assignment)


def _side_by_side(assignment: Assignment, user: User) -> dict[str, Any]:
    """Until it is settled, the survey is shown as it now stands, since that is what would be kept."""
    sent, [survey] = assignment.screening, load_surveys([assignment.building_id])
    is_disputed = assignment.stage == Stage.DISPUTED
    first = survey.revision if is_disputed else sent.first
    answer: tuple[str, list[Any]] = sent.first_action, sent.first_reasons
    if first != sent.first:
        result = Scorer().stored_result(record_of(first), first.school, survey.score.calculated)
        answer = result["action"], result["assessment_reasons"]
    record = completed_from(record_of(first), record_sent(sent))
    # The page shows the pictures themselves, so they are left out of the differences.
    second = as_revision(
        record, first, seconds_taken=sent.seconds_taken, photos=first.photos, sketch=first.sketch
    )
    arrived = arrived_photos(survey.pk)
    photos = [
        [each | {"arrived": each["sha256"] in arrived} for each in listed]
        for listed in (first.photos, sent.photos)
    ]
    return {
        "sides": [
            Side(
                _("First survey"),
                sent.first_screener,
                first.created_at,
                *answer,
                photos[0],
                is_too_quick(first),
            ),
            Side(
                _("Second screening"),
                assignment.screener,
                sent.created_at,
                sent.second_action,
                sent.second_reasons,
                photos[1],
                is_too_quick(second),
            ),
        ],
        "first": first,
        "was_edited": first != sent.first,
        "differences": differences([first, second]),
        "obstacle": is_disputed and obstacle_to_settling(assignment, survey, user),
    }

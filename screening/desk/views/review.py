"""The review queue, and the decisions made on a building's page."""

from collections import Counter
from uuid import UUID

from django.contrib import messages
from django.db.models import F, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from screening.accounts.access import SignedInRequest, require
from screening.accounts.models import User
from screening.core.translation import say
from screening.database.paging import ordered
from screening.desk.exports import LISTINGS
from screening.desk.lookups import survey_or_404
from screening.desk.totals import count_from, tallies_for
from screening.desk.views.building import building_context
from screening.desk.views.lists import filter_context, paged
from screening.kit.posting import explained, posted_ids, posted_text
from screening.register.standing import Status
from screening.surveys.merge import merge_buildings, tell_buildings_apart
from screening.surveys.models import Survey
from screening.surveys.review import (
    MOST_COMMENT,
    choose_version,
    flagged_among,
    obstacles_to_approval,
    review_revision,
    review_revisions,
)
from screening.surveys.schools import confirm_school

_SHOWN = (
    *("code", "name", "school_name", "district", "action", "reasons", "unchecked"),
    *("signed", "doubt_bits", "review_rank"),
    *("survey__competing_revisions", "survey__revision"),
)
# A revision has a hundred fields, and is slow to make even with most of them deferred.
_OF_THE_REVISION = {
    f"revision_{name}": F(f"survey__revision__{name}")
    for name in ("number", "source", "created_at", "author")
}


def queue(request: SignedInRequest) -> HttpResponse:
    require(request.user.can_review)
    if request.method == "POST":
        return _approve_many(request)
    chosen, context = filter_context(request, "surveys")
    waiting = context["rows"].filter(status=Status.SUBMITTED).select_related("survey")
    page = paged(
        request,
        waiting.only(*_SHOWN).annotate(
            **_OF_THE_REVISION, school_is_provisional=F("school__provisional")
        ),
        "review_rank",
    )
    context |= {
        "page": page,
        "authors": User.objects.in_bulk({each.revision_author for each in page.rows} - {None}),
        "obstacles": obstacles_to_approval(
            [building.survey for building in page.rows], request.user
        ),
        "total": count_from(tallies_for(request.user), chosen.given | {"status": Status.SUBMITTED}),
    }
    return render(request, "desk/review.html", context)


def _approve_many(request: SignedInRequest) -> HttpResponse:
    ticked, answer = posted_ids(request, "revision"), request.POST.get("flagged")
    if answer != "approve" and (flagged := flagged_among(ticked, request.user)):
        if answer != "leave":
            flags = Counter(doubt for building in flagged for doubt in building.doubts)
            context = {
                "ticked": ticked,
                "flagged": flagged,
                "flags": flags.items(),
                "plain": len(ticked) - len(flagged),
            }
            return render(request, "desk/review_flagged.html", context)
        ticked = [*set(ticked) - {building.survey.revision_id for building in flagged}]
    decided = review_revisions(ticked, Status.APPROVED, by=request.user)
    if decided.done:
        messages.success(request, _("Approved: %(count)s.") % {"count": len(decided.done)})
    elif not decided.skipped:
        messages.error(request, _("Tick at least one row."))
    for building, reason in decided.skipped[:10]:
        messages.error(request, f"{building or ''} {say(reason)}".strip())
    return redirect(request.get_full_path())


def one(request: SignedInRequest, pk: UUID) -> HttpResponse:
    """One survey on one screen. A decision leads to the next in the queue, under the same filters."""
    require(request.user.can_review)
    survey = survey_or_404(request.user, pk)
    chosen = LISTINGS["surveys"].filtered(request.user, request.GET)
    waiting = (chosen.qs if chosen.is_valid() else chosen.qs.none()).filter(status=Status.SUBMITTED)
    others, rank = ordered(waiting.exclude(pk=pk), "review_rank"), survey.building.review_rank
    later = others.filter(Q(review_rank__gt=rank) | Q(pk__gt=pk), review_rank__gte=rank)
    following = later.first() or others.first()
    path = reverse("review-one", args=[following.pk]) if following else reverse("review")
    onward = f"{path}?{request.GET.urlencode()}".rstrip("?")
    if request.method == "POST" and _decide(request, survey):
        return redirect(onward)
    context = building_context(survey_or_404(request.user, pk), request.user)
    context |= {
        "onward": onward,
        "comment": request.POST.get("comment", ""),
        "total": count_from(tallies_for(request.user), chosen.given | {"status": Status.SUBMITTED}),
    }
    return render(request, "desk/review_one.html", context)


@require_POST
def decide(request: SignedInRequest, pk: UUID) -> HttpResponse:
    survey = survey_or_404(request.user, pk)
    _decide(request, survey)
    survey.building.refresh_from_db()
    return redirect(survey.building.merged_into or survey.building)


def _decide(request: SignedInRequest, survey: Survey) -> bool:
    """True if it has left the queue."""
    decision, revisions = request.POST.get("decision"), posted_ids(request, "revision")
    user = request.user
    with explained(request):
        for other in posted_ids(request, "same_as")[:1]:
            merge_buildings(survey.pk, other, by=user)
            messages.success(request, _("Merged. Now choose which version counts."))
        for other in posted_ids(request, "distinct_from")[:1]:
            tell_buildings_apart(survey.pk, other, by=user)
        if decision == "confirm_school":
            confirm_school(survey.building.school, by=user)
        elif decision == "choose" and len(revisions) == 1:
            choose_version(survey.pk, revisions[0], posted_ids(request, "among"), by=user)
            messages.success(request, _("That version now counts. The others stay in the history."))
        elif decision in set(Status) - {Status.SUBMITTED} and len(revisions) == 1:
            comment = posted_text(request, "comment", MOST_COMMENT)
            review_revision(revisions[0], Status(decision), comment, by=user)
            messages.success(request, f"{survey.building}: {say(Status(decision).label)}.")
            return True
    return False

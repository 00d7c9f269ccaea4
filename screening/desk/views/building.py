"""One building: its assessment, history, photos and report."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from screening.accounts.access import SignedInRequest
from screening.accounts.models import User
from screening.desk.answer import answer_in_words, if_approved, still_to_come
from screening.desk.documents.building import building_document
from screening.desk.facts import (
    differences,
    facts_of,
    p154_rows,
    result_of,
    zone_warning,
)
from screening.desk.history import BOTH_SURVEYS
from screening.desk.lookups import photo_response, survey_or_404
from screening.desk.masonry import masonry_in_words, repairs_in_words
from screening.kit.downloads import PDF_TYPE, download
from screening.kit.drawings.elevation import elevation, sketch, wall_words
from screening.kit.drawings.waterfall import waterfall
from screening.register.models import Building
from screening.register.standing import Doubt, Status
from screening.register.write_lock import NEWEST_FIRST
from screening.surveys.duplicates import doubles_of
from screening.surveys.models import Score, Source, Survey
from screening.surveys.photos import arrived_photos
from screening.surveys.records import record_of
from screening.surveys.review import obstacles_to_approval
from screening.surveys.schools import matches_for


def building(request: SignedInRequest, pk: UUID) -> HttpResponse:
    survey = survey_or_404(request.user, pk)
    context = building_context(survey, request.user)
    # The walls and answers beside the badge are those that give it.
    context |= _revision_context(survey, survey.shown) | {"latest": survey.revision}
    return render(request, "desk/building.html", context)


def evidence(request: SignedInRequest, pk: UUID) -> HttpResponse:
    survey = survey_or_404(request.user, pk)
    return render(request, "desk/evidence.html", _revision_context(survey, survey.shown))


def building_context(survey: Survey, user: User) -> dict[str, Any]:
    revision, shown = survey.revision, survey.building
    context = _revision_context(survey, survey.score)
    context |= {
        "answer": answer_in_words(result_of(survey.shown)),
        "still_to_come": still_to_come(survey),
        "if_approved": if_approved(survey),
    }
    context["review"] = revision.reviews.select_related("reviewer").order_by("pk").last()
    if survey.competing_revisions:
        versions = list(survey.revisions.filter(pk__in=survey.open_revision_ids).order_by("number"))
        context["versions"] = [
            (each, each.scores.order_by(NEWEST_FIRST)[0].result) for each in versions
        ]
        context["version_differences"] = differences(versions)
    elif shown.status != Status.APPROVED and revision.number > 1:
        earlier = survey.revisions.filter(number__lt=revision.number).order_by("-number")
        # A reviewer needs all that has changed since the last approval, not just the last edit.
        base = earlier.filter(reviews__decision=Status.APPROVED).first()
        if base := base or earlier.exclude(source=Source.PLAN, plan=None).first():
            context |= {"base": base, "changes": differences([base, revision])}
    if survey.approved_score_id not in (None, survey.shown.pk):
        context["official"] = survey.approved_score
    if {Doubt.DUPLICATE_ID, Doubt.DUPLICATE_BUILDING} & set(shown.doubts):
        context["twins"] = [each for each in doubles_of(shown) if user.sees(each)]
    if revision.school.provisional:
        context["school_matches"] = matches_for(revision.school, user)
    context["obstacle"] = obstacles_to_approval([survey], user).get(survey.pk)
    return context


def past_score(request: SignedInRequest, pk: UUID, score_id: UUID) -> HttpResponse:
    survey = survey_or_404(request.user, pk)
    score = get_object_or_404(Score, pk=score_id, revision__survey=survey)
    context = _revision_context(survey, score) | {"past": score != survey.shown}
    return render(request, "desk/building.html", context | {"read_only": True})


def history(request: SignedInRequest, pk: UUID) -> HttpResponse:
    survey = survey_or_404(request.user, pk)
    revisions = list(
        survey.revisions.order_by("number")
        .select_related("author", "school__district")
        .prefetch_related("scores", "reviews__reviewer")
    )
    rows = [
        (revision, differences([before, revision]) if before else [])
        for before, revision in zip([None, *revisions], revisions, strict=False)
    ]
    context = {"survey": survey, "building": survey.building, "rows": rows[::-1]}
    context["moves"] = survey.building.moves.select_related(*BOTH_SURVEYS).order_by("-pk")
    context["doubles"] = Building.objects.visible_to(request.user).filter(merged_into=pk)
    return render(request, "desk/history.html", context)


def report(request: SignedInRequest, pk: UUID) -> HttpResponse:
    survey = survey_or_404(request.user, pk)
    return download(building_document(survey).pdf(), PDF_TYPE, survey.building.code, "pdf")


def photo(request: SignedInRequest, pk: UUID, sha256: str) -> HttpResponseBase:
    return photo_response(request.user, pk, sha256)


def _revision_context(survey: Survey, score: Score) -> dict[str, Any]:
    revision = score.revision
    record, result = record_of(revision), result_of(score)
    arrived = arrived_photos(survey.pk)
    sides = [(_("Front"), record.front_walls), (_("Rear"), record.rear_walls)]
    return {
        "survey": survey,
        "building": survey.building,
        "revision": revision,
        "score": score,
        "result": result,
        "answer": answer_in_words(result),
        "masonry": masonry_in_words(result),
        "repairs": repairs_in_words(result),
        "zone_warning": zone_warning(result),
        "steps": waterfall(result),
        "p154_rows": p154_rows(result["p154"]),
        "sides": [
            (name, elevation(walls, record.bays, name), wall_words(walls))
            for name, walls in sides
            if walls
        ],
        "facts": facts_of(revision, record),
        "photos": [each | {"arrived": each["sha256"] in arrived} for each in revision.photos],
        "sketch": revision.sketch and sketch(revision.sketch, _("Plan sketch")),
    }

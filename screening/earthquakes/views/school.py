"""One school after an earthquake: its buildings, their inspections and their placards."""

from collections import defaultdict
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from fragility.scoring.ems98 import Grade
from screening.accounts.access import SignedInRequest
from screening.core.translation import say
from screening.earthquakes.board import Use, named_counts
from screening.earthquakes.declaring import earthquake_or_404
from screening.earthquakes.forms import LiftForm
from screening.earthquakes.inspections import inspection_or_404, inspection_photo_response
from screening.earthquakes.listing import school_or_404
from screening.earthquakes.models import Inspection, Lift
from screening.earthquakes.placards import damage_in_words, has_placard, placards_download
from screening.earthquakes.tagging import inspections_of, lift_tag, link_to_building, subject_or_404
from screening.kit.posting import explained, posted_ids
from screening.programme.findings import registration_no_of
from screening.questions.damage import Part


def school(request: SignedInRequest, earthquake_id: UUID, pk: UUID) -> HttpResponse:
    user, declared = request.user, earthquake_or_404(earthquake_id)
    row = school_or_404(declared, user, pk)
    lifting = {
        each: LiftForm(request.POST, auto_id=f"{each}-%s")
        for each in posted_ids(request, "lift")[:1]
    }
    for listed_id, form in lifting.items():
        if form.is_valid():
            with explained(request):
                lift_tag(subject_or_404(user, listed_id), **form.cleaned_data, by=user)
                messages.success(request, _("The tag is lifted."))
                return redirect(request.path)
    for listed_id, building_id in zip(
        posted_ids(request, "link"), posted_ids(request, "building"), strict=False
    ):
        with explained(request):
            link_to_building(subject_or_404(user, listed_id), building_id, by=user)
            return redirect(request.path)
    history = defaultdict(list)
    found = inspections_of([each.id for each in row.buildings]).reverse()
    for seen in (
        found.select_related("subject", "earthquake", "inspector", "lift")
        .defer("earthquake__pga_g")
        .prefetch_related("arrived")
    ):
        history[seen.subject.listed_id].append((seen, _in_words(seen)))
    last_lift = Lift.objects.filter(engineer=user).order_by("created_at").last()
    number = last_lift.registration_no if last_lift else registration_no_of(user)
    buildings = []
    for each in row.buildings:
        lift_form = None
        if user.can_sign and each.use in (Use.UNSAFE, Use.RESTRICTED):
            # What was typed is kept, beside the inspections as they now are.
            typed = request.POST.dict() if each.id in lifting else None
            shown = {"tag_seen": " ".join(str(seen.pk) for seen, _words in history[each.id])}
            lift_form = LiftForm(
                typed and typed | shown,
                initial=shown | {"registration_no": number},
                auto_id=f"{each.id}-%s",
            )
        buildings.append((each, history[each.id], has_placard(each), lift_form))
    context = {
        "earthquake": declared,
        "row": row,
        "counts": named_counts(row.counts),
        "buildings": buildings,
        "screened": [each for each in row.buildings if each.action and not each.is_demolished],
        "has_placards": any(map(has_placard, row.buildings)),
    }
    return render(request, "earthquakes/school.html", context)


def _in_words(inspection: Inspection) -> list[str]:
    lines = list(damage_in_words(inspection))
    if inspection.damage_grade is not None:
        lines.append(
            f"{say(list(Grade)[inspection.damage_grade].label)} ({inspection.damage_grade})"
        )
    if parts := ", ".join(say(Part(each).label) for each in inspection.keep_clear):
        lines.append(f"{_('Keep clear of')}: {parts}")
    return lines


def placards(request: SignedInRequest, earthquake_id: UUID, pk: UUID) -> HttpResponse:
    row = school_or_404(earthquake_or_404(earthquake_id), request.user, pk)
    with explained(request):
        return placards_download(
            row, request.GET.get("building", ""), request.GET.get("language", "")
        )
    return redirect("board-school", earthquake_id, pk)


def photo(request: SignedInRequest, earthquake_id: UUID, pk: UUID, sha256: str) -> HttpResponseBase:
    return inspection_photo_response(inspection_or_404(request.user, earthquake_id, pk), sha256)

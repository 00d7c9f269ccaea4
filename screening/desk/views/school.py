"""One school, and assigning schools to screeners."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from fragility.scoring.zones import Zone, choose_zone
from screening.accounts.access import SignedInRequest, require
from screening.accounts.models import Role
from screening.accounts.people import assign_schools, managed_by
from screening.database.paging import ordered
from screening.desk.documents.letters import letter_download
from screening.desk.exports import LISTINGS
from screening.desk.forms import SchoolForm
from screening.desk.lookups import school_or_404
from screening.desk.unsurveyed import unsurveyed_at
from screening.desk.views.lists import district_names
from screening.kit.posting import explained, posted_for, posted_ids
from screening.register.models import COUNTED, School
from screening.register.standing import Status
from screening.surveys.merge import linked_to, merge_school, unlink_school
from screening.surveys.schools import confirm_school, edit_school, matches_for

_SHOWN = 200


def school(request: SignedInRequest, pk: UUID) -> HttpResponse:
    user, shown = request.user, school_or_404(request.user, pk)
    if shown.merged_into:
        return redirect(shown.merged_into)
    form = SchoolForm(posted_for(request, "save"), shown, user)
    if form.is_valid():
        with explained(request, form):
            edit_school(shown, form.cleaned_data, by=user)
            messages.success(request, _("Saved."))
            return redirect(shown)
    elif request.method == "POST" and not form.is_bound:
        with explained(request):
            return _link(request, shown)
        return redirect(shown)
    sought = {"q": request.GET.get("find", ""), "district": shown.district.code}
    found = LISTINGS["schools"].filtered(user, sought).qs.exclude(pk=pk)[:10] if sought["q"] else []
    standing = shown.buildings.exclude(status=Status.WITHDRAWN)
    context = {
        "school": shown,
        "form": form,
        "buildings": list(ordered(standing.filter(COUNTED), "priority")[:_SHOWN]),
        "unsurveyed": unsurveyed_at(School.objects.filter(pk=pk)),
        "demolished": standing.exclude(COUNTED),
        "matches": matches_for(shown, user),
        "found": found,
        "linked": linked_to(shown),
        "may_merge": user.can_review and (shown.provisional or user.can_administer),
        "zones": list(Zone),
        "district_names": district_names([shown.district]),
        "site": choose_zone(
            school=shown.zone, district=shown.district.zone, presumed=shown.district.presumed_zone
        ),
    }
    return render(request, "desk/school.html", context)


def _link(request: SignedInRequest, shown: School) -> HttpResponse:
    """Merges it into another school, undoes such a merge, or confirms it as a school of its own."""
    user = request.user
    if former := School.objects.filter(
        merged_into=shown, pk__in=posted_ids(request, "unlink")
    ).first():
        unlink_school(former, by=user)
        messages.success(request, _("%(name)s is a separate school again.") % {"name": former.name})
        return redirect(former)
    if not (chosen := posted_ids(request, "into")):
        confirm_school(shown, by=user)
        return redirect(shown)
    into = school_or_404(user, chosen[0])
    if "confirmed" not in request.POST:
        require(user.can_review)
        context = {"school": shown, "into": into, "both": [shown, into]}
        return render(request, "desk/link_school.html", context)
    merge_school(shown, into, by=user)
    words = _("The buildings of %(one)s have moved to %(other)s.")
    messages.success(request, words % {"one": shown.name, "other": into.name})
    return redirect(into)


def letter(request: SignedInRequest, pk: UUID) -> HttpResponse:
    shown = school_or_404(request.user, pk)
    with explained(request):
        return letter_download(shown, request.GET.get("language", ""))
    return redirect(shown)


@require_POST
def assign(request: SignedInRequest) -> HttpResponse:
    """The ticked schools, or every one that the filters in the URL give."""
    screeners = managed_by(request.user).filter(role=Role.SCREENER)
    screener = screeners.filter(public_id__in=posted_ids(request, "screener")).first()
    chosen = LISTINGS["schools"].filtered(request.user, request.GET)
    schools = chosen.qs if chosen.is_valid() else chosen.qs.none()
    if request.POST.get("which") != "all":
        schools = School.objects.visible_to(request.user).filter(
            pk__in=posted_ids(request, "school")
        )
    deadline = _Deadline(request.POST)
    if not deadline.is_valid():
        messages.error(request, _("The deadline is not a date."))
    elif not (screener and schools):
        messages.error(request, _("Tick at least one row."))
    else:
        with explained(request):
            due_on, remove = deadline.cleaned_data["due_on"], "remove" in request.POST
            assign_schools(screener, schools, by=request.user, remove=remove, due_on=due_on)
            messages.success(request, f"{_('Saved.')} {_('Schools')}: {len(schools):,}")
    return redirect(f"{reverse('schools')}?{request.GET.urlencode()}")


class _Deadline(forms.Form):
    due_on = forms.DateField(required=False, input_formats=["%Y-%m-%d"])

"""A building's follow-up: findings, states and payments."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms import Form
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from screening.accounts.access import SignedInRequest
from screening.core.translation import say
from screening.desk.answer import still_to_come
from screening.desk.lookups import survey_or_404
from screening.kit.posting import explained, posted_for
from screening.kit.tags import count
from screening.planning.models import Group, Plan, PlanRow
from screening.programme.adoption import doubt_about_payment, record_payment
from screening.programme.findings import (
    Signature,
    registration_no_of,
    report_response,
    sign_finding,
    tag_to_lift,
)
from screening.programme.forms import FindingForm, PaymentForm, StateForm
from screening.programme.models import Adoption
from screening.programme.states import change_state, steps_to_a_retrofit
from screening.register.standing import WORKS_IN_HAND
from screening.register.write_lock import NEWEST_FIRST
from screening.surveys.models import Survey
from screening.surveys.photos import MOST_BYTES


def follow_up(request: SignedInRequest, pk: UUID) -> HttpResponse:
    user, survey = request.user, survey_or_404(request.user, pk)
    building, plans = survey.building, Plan.objects.visible_to(user)
    adopted = Adoption.objects.filter(plan__in=plans).values("plan")
    works = (
        PlanRow.objects.filter(plan__in=adopted, group=Group.CHOSEN, building=pk)
        .order_by("funded")
        .last()
    )
    signing = {
        "revision_id": survey.revision_id,
        "tag_seen": tag_to_lift(survey.score),
        "registration_no": registration_no_of(user),
    }
    forms = {
        "finding_form": FindingForm(
            posted_for(request, "sign"), request.FILES or None, initial=signing
        ),
        "state_form": StateForm(posted_for(request, "state")),
        "payment_form": PaymentForm(
            posted_for(request, "pay"), initial={"adoption": works and works.plan_id}
        ),
    }
    paying = forms["payment_form"]
    if works and user.can_review and paying.is_valid() and "confirmed" not in request.POST:
        given = paying.cleaned_data
        if doubt := doubt_about_payment(
            works.plan.adoption, pk, given["amount"], given["reference"]
        ):
            paying.add_error(None, ValidationError(say(doubt), "doubted"))
    for form in forms.values():
        if form.is_valid():
            with explained(request, form):
                messages.success(request, _act(request, survey, form))
                return redirect("follow-up", pk)
    context = {
        "building": building,
        "still_to_come": still_to_come(survey),
        "payment_doubted": forms["payment_form"].has_error("__all__", "doubted"),
        "findings": building.findings.order_by(NEWEST_FIRST),
        "latest": survey.score.follow_up.finding,
        "state_changes": building.state_changes.select_related("author").order_by("-pk"),
        "steps": steps_to_a_retrofit(survey) if building.works in WORKS_IN_HAND else [],
        "works": works,
        "payments": building.payments.filter(adoption__plan__in=plans)
        .select_related("author", "adoption__plan__job")
        .order_by("pk"),
    }
    return render(request, "programme/follow_up.html", context | forms)


def _act(request: SignedInRequest, survey: Survey, form: Form) -> str:
    """Says what was recorded."""
    given, user = form.cleaned_data, request.user
    if isinstance(form, FindingForm):
        report = given["report"].read(MOST_BYTES + 1)
        sign_finding(survey, Signature.of(given, report), by=user)
        return _("Your finding is recorded.")
    if isinstance(form, StateForm):
        change_state(survey, given["state"], given["reason"], by=user)
        return _("Recorded: %(state)s.") % {"state": say(given["state"].label)}
    adoption = get_object_or_404(Adoption, pk=given["adoption"])
    was_known = adoption.payments.filter(building=survey.pk, reference=given["reference"]).exists()
    record_payment(adoption, survey.pk, given["amount"], given["reference"], by=user)
    words = (
        _("Voucher %(reference)s was already recorded, so nothing was added.")
        if was_known
        else _("Recorded a payment of %(currency)s %(amount)s, on voucher %(reference)s.")
    )
    return words % (given | {"currency": adoption.plan.currency, "amount": count(given["amount"])})


def finding_report(request: SignedInRequest, pk: UUID) -> HttpResponseBase:
    return report_response(request.user, pk)

"""One's own account, and managing people."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from screening.accounts import two_step
from screening.accounts.access import SignedInRequest
from screening.accounts.forms import PLACES, EmailForm, PersonForm
from screening.accounts.models import User
from screening.accounts.password_links import make_link
from screening.accounts.people import make_token, managed_by, matching, revoke_token, save_person
from screening.core.translation import say
from screening.sheets.writing import CSV_TYPE, csv_lines
from screening.values.text import tidy


def account(request: SignedInRequest) -> HttpResponse:
    posted = request.POST if request.POST.get("action") == "email" else None
    form = EmailForm(posted, instance=request.user)
    if form.is_valid():
        form.instance.save(update_fields=form.fields)
        messages.success(request, _("Saved."))
        return redirect("account")
    context = {"email_form": form if settings.SENDS_EMAIL else None}
    return render(request, "accounts/account.html", context | _tokens(request, request.user))


def people(request: SignedInRequest) -> HttpResponse:
    found = matching(managed_by(request.user), request.GET.get("q", "")[:200])
    newcomers = found.filter(
        is_active=True, last_login=None, password__startswith=UNUSABLE_PASSWORD_PREFIX
    )
    if request.method == "POST":
        rows = (
            [
                each.username,
                each.full_name,
                each.email,
                request.build_absolute_uri(make_link(each, by=request.user)),
            ]
            for each in newcomers
        )
        lines = csv_lines([["username", "full_name", "email", "link"], *rows])
        headers = {"Content-Disposition": 'attachment; filename="password-links.csv"'}
        return HttpResponse("".join(lines), content_type=CSV_TYPE, headers=headers)
    context = {"people": found.prefetch_related(*PLACES), "newcomers": newcomers.count()}
    return render(request, "accounts/people.html", context)


def person(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    managed = managed_by(request.user)
    shown = get_object_or_404(managed, pk=pk) if pk is not None else User()
    action = request.POST.get("action")
    if action == "reset_two_step" and pk is not None and shown.has_two_step:
        two_step.reset(shown, by=request.user)
        messages.success(request, _("Two-step sign-in is off."))
        return redirect("person", shown.pk)
    form = PersonForm(request.user, request.POST if action == "save" else None, instance=shown)
    if form.is_valid():
        if pk is None:
            shown.set_unusable_password()
        revoked = save_person(shown, *(form.cleaned_data[name] for name in PLACES), by=request.user)
        messages.success(request, _("Saved."))
        for sentence in revoked:
            messages.warning(request, say(sentence))
        return redirect("person", shown.pk)
    context: dict[str, Any] = {"form": form, "person": shown}
    if pk is not None:
        context |= _tokens(request, shown)
        if action == "password_link":
            context["password_link"] = request.build_absolute_uri(make_link(shown, by=request.user))
    return render(request, "accounts/person.html", context)


def _tokens(request: SignedInRequest, owner: User) -> dict[str, Any]:
    context: dict[str, Any] = {"tokens": owner.tokens.all()}
    action, token_id = request.POST.get("action"), request.POST.get("token", "")
    if action == "make_token":
        name = " ".join(tidy(request.POST.get("name", "")).split())[:80] or "API"
        context["new_token"] = make_token(owner, name, by=request.user)
    elif action == "revoke_token" and token_id.isdecimal() and len(token_id) < 19:
        revoke_token(get_object_or_404(owner.tokens, pk=token_id), by=request.user)
    return context

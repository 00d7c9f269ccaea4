"""Setting the letterhead."""

from base64 import b64encode

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from screening.accounts.access import SignedInRequest, require
from screening.desk.documents.letterhead import current_letterhead, set_letterhead
from screening.desk.forms import LetterheadForm
from screening.kit.posting import explained, posted_for
from screening.surveys.photos import MOST_BYTES


def letterhead(request: SignedInRequest) -> HttpResponse:
    require(request.user.can_set_policy)
    now = current_letterhead()
    initial = {"lines": now.lines, "signatory": now.signatory}
    form = LetterheadForm(posted_for(request, "save"), request.FILES or None, initial=initial)
    if form.is_valid():
        given = form.cleaned_data
        logo = (
            given["logo"].read(MOST_BYTES + 1)
            if given["logo"]
            else b""
            if given["remove_logo"]
            else None
        )
        with explained(request, form):
            set_letterhead(given["lines"], given["signatory"], logo, by=request.user)
            messages.success(request, _("Saved."))
            return redirect("letterhead")
    return render(
        request, "desk/letterhead.html", {"form": form, "logo": b64encode(now.logo).decode()}
    )

"""The zone spectra: anyone may see them, and a national administrator may replace them."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from screening.accounts.access import SignedInRequest, require
from screening.analysis.charts import spectra_chart
from screening.analysis.forms import SPECTRUM_EXAMPLES, SpectraForm, short_notation
from screening.analysis.orders import replace_spectra, restore_provisional_spectra
from screening.surveys.scorer import current_spectra


def spectra(request: SignedInRequest) -> HttpResponse:
    current, posted = current_spectra(), request.method == "POST"
    require(request.user.can_set_policy or not posted)
    form = SpectraForm(request.POST if posted else None, current.by_zone, current.source)
    if "restore" in request.POST:
        restore_provisional_spectra(by=request.user)
    elif form.is_valid():
        replace_spectra(form.by_zone, form.cleaned_data["source"], by=request.user)
    else:
        context = {
            "form": form,
            "spectra": current,
            "written": [(zone, short_notation(each)) for zone, each in current.by_zone.items()],
            "chart": spectra_chart(current.by_zone),
            "examples": SPECTRUM_EXAMPLES,
        }
        return render(request, "analysis/spectra.html", context)
    messages.success(request, _("Saved. Earlier recalculations are marked as out of date."))
    return redirect("spectra")

"""A person's ground-motion records."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from fragility.quantities import BadInput
from screening.accounts.access import SignedInRequest
from screening.core.translation import say
from screening.kit.downloads import sheet_download
from screening.kit.posting import explained
from screening.methods import charts, records
from screening.methods.earthquakes import SpectrumForm
from screening.methods.inputs import MOST_FILE_BYTES, Inputs
from screening.methods.suites import MatchingForm, scale_record
from screening.methods.views.page import posted, show
from screening.values.errors import Explained


def record_list(request: SignedInRequest) -> HttpResponse:
    kept, inputs = records.records_of(request.user), Inputs([records.UnitsForm], *posted(request))
    refused = []
    if "examples" in request.POST:
        with explained(request):
            records.add_examples(by=request.user)
        return redirect("records")
    if inputs.is_valid:
        files = request.FILES.getlist("files")
        for file in files:
            try:
                records.add_record(file, inputs.values["units"], by=request.user)
            except (BadInput, Explained) as fault:
                refused.append(f"{file.name}: {say(fault.message)}")
        if not files:
            refused.append(_("Choose a file."))
        if stored := max(0, len(files) - len(refused)):
            messages.success(request, _("Files read: %(count)s") % {"count": stored})
        if not refused:
            return redirect("records")
    limits = {"most": records.MOST_RECORDS, "megabytes": MOST_FILE_BYTES >> 20}
    return show(request, "records", inputs, records=kept, refused=refused, **limits)


def record_page(request: SignedInRequest, pk: UUID) -> HttpResponse:
    motion = get_object_or_404(records.records_of(request.user), pk=pk)
    if request.method == "POST":
        records.remove_record(motion, by=request.user)
        return redirect("records")
    described, scaled = records.describe(motion), None
    periods_s, lines = described["periods_s"], [(_("As recorded"), described["psa_g"])]
    if "sheet" in request.GET:
        rows = [("period_s", "psa_g"), *zip(periods_s, described["psa_g"], strict=True)]
        return sheet_download(f"{motion.name}-spectrum", "csv", {"Spectrum": rows})
    inputs = Inputs((SpectrumForm, MatchingForm), request.GET.dict() or None)
    if inputs.is_valid:
        with inputs.explained():
            scaled = scale_record(motion, inputs.values)
            lines += [(_("Target"), scaled["target_g"]), (_("Scaled"), scaled["psa_g"])]
    drawn = {"trace": charts.trace(described), "spectra": charts.spectra(periods_s, lines)}
    return show(request, "record", inputs, record=motion, scaled=scaled, **drawn)

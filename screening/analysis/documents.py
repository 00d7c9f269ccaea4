"""A calculation as a file: its section of the building's PDF, and an OpenSeesPy script."""

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from fragility.quantities import BadInput
from fragility.structure.modelling import model_building
from fragility.structure.opensees import opensees_script
from screening.analysis.reading import Reading
from screening.analysis.results import lacks_details, recalculated_now, shown_recalculation
from screening.core.translation import say
from screening.desk.documents.building import LATER_SECTIONS
from screening.kit.document import Document, Picture
from screening.kit.downloads import download
from screening.kit.tags import score
from screening.questions.dimensions import building_from_survey
from screening.surveys.models import Survey
from screening.surveys.records import built_record_of
from screening.values.errors import Explained


def add_recalculation(document: Document, survey: Survey) -> None:
    found = shown_recalculation(survey)
    if lacks_details(survey, found):
        found = recalculated_now(survey)
    if found is None:
        return
    reading = Reading(found, survey)
    document.heading(f"{reading.title}, {timezone.localdate(found.job.finished_at)}")
    if reading.stale:
        document.heading(" ".join([_("Out of date."), *reading.stale]))
    document.paragraph(
        _("A bad calculation makes the assessment worse. A good one clears no other reason.")
    )
    recalculated = reading.failure or f"{score(reading.median)} ({reading.band})"
    document.table(
        [1, 2],
        [
            (_("Table score"), score(reading.table["score"])),
            (_("Recalculated score"), f"{recalculated}\n{say(reading.finding.label)}"),
            *[(_("Second opinion (N2)"), reading.second_opinion)] * bool(reading.second_opinion),
        ],
    )
    for caution in reading.cautions:
        document.paragraph(caution)
    if not reading.sides:
        return
    document.paragraph(f"{reading.how_scored} {reading.band_note}", small=True)
    document.pairs(reading.basis)
    if reading.storeys:
        titles, *rows = reading.storeys
        document.heading(_("The frame that was pushed"))
        document.table([3, 2, 2, 3, 5, 5], rows, titles)
    worse, *others = reading.sides
    document.heading(worse.title)
    document.pairs(worse.facts)
    document.pictures([Picture(chart.svg, chart.title) for chart in worse.charts])
    for side in others:
        document.heading(side.title)
        document.pairs(side.facts)
    if reading.range_sources:
        document.heading(_("What makes the band wide"))
        if reading.measure_next:
            document.paragraph(reading.measure_next)
        document.pairs(reading.range_sources)
    if reading.suppositions:
        document.heading(_("The score if an assumption is wrong"))
        document.table([3, 2], reading.suppositions)
    if reading.checks:
        document.heading(_("Checks"))
        document.table(
            [4, 6, 2],
            [(name, text, _("Passes") if ok else _("Fails")) for name, text, ok in reading.checks],
        )
    document.heading(_("Assumed, because the survey does not say"))
    document.paragraph("\n".join(reading.assumptions), small=True)
    document.heading(_("Checked by an engineer"))
    document.table([2, 2, 1], [(_("Name"), _("Signature"), _("Date"))], row_mm=16)


LATER_SECTIONS.append(add_recalculation)


SCRIPT_TYPE = "text/x-python"


def script_download(survey: Survey) -> HttpResponse:
    try:
        frame = model_building(building_from_survey(built_record_of(survey.revision))).frame
    except BadInput as fault:
        raise Explained(fault.message) from None
    code = survey.building.code
    return download(opensees_script(frame, code).encode(), SCRIPT_TYPE, code, "py")

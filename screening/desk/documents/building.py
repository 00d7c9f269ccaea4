"""A building's screening report."""

from collections.abc import Callable, Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from fragility.scoring.p154 import Region
from fragility.scoring.zones import ZoneSource
from screening.core.translation import say
from screening.desk.answer import answer_in_words, still_to_come
from screening.desk.collapse_curve import add_collapse_curve
from screening.desk.documents.letterhead import official_document
from screening.desk.facts import (
    facts_of,
    p154_rows,
    result_of,
    zone_warning,
)
from screening.desk.masonry import add_masonry
from screening.kit.document import Aside, Badge, Cell, Document, Picture, Strong
from screening.kit.drawings.elevation import elevation, sketch, wall_words
from screening.kit.drawings.waterfall import waterfall
from screening.kit.tags import next_step, states
from screening.register.standing import Status
from screening.surveys.models import Survey
from screening.surveys.photos import shrunk, title_of
from screening.surveys.records import record_of

LATER_SECTIONS: list[Callable[[Document, Survey], None]] = []
"""Apps that build on this one add theirs as their pages load."""


def building_document(survey: Survey) -> Document:
    building, revision = survey.building, survey.revision
    record, result = record_of(revision), result_of(survey.shown)
    school, district = revision.school, revision.school.district
    place = (building.name, school.name, school.census_no, str(district), str(district.province))
    document = official_document(
        _("Screening report: %(id)s") % {"id": building.code}, " · ".join(filter(None, place))
    )
    answer = answer_in_words(result)
    assert answer  # only a past score has none
    chance = _("Chance of collapse in a strong, rare earthquake")
    cautions = answer.not_checked, answer.disagreement, zone_warning(result)
    document.callout(
        Badge(answer.code, answer.signed),
        [
            *answer.reasons,
            Strong(f"{_('Next step')}: {next_step(building)}"),
            f"{chance}: {answer.chance}",
            Aside(f"{'. '.join(answer.chance_basis)}."),
            answer.overruled,
            *still_to_come(survey),
            Aside(" ".join(filter(None, cautions))),
        ],
    )
    document.pairs(_approval(survey))
    document.signature()

    sides = [(_("Front"), record.front_walls), (_("Rear"), record.rear_walls)]
    drawn = [
        Picture(
            elevation(walls, record.bays, name),
            "\n".join([name, *map(": ".join, wall_words(walls))]),
        )
        for name, walls in sides
        if walls
    ]
    if drawn:
        document.heading(_("Walls"))
        document.pictures(drawn, height_mm=34)
    if steps := waterfall(result):
        document.heading(_("Evidence: the school table"))
        document.paragraph(f"{_('A higher score is better.')} {result['summary']}")
        rows: Iterator[tuple[Cell, ...]] = (
            ([step.label, Aside(step.reason)], Picture(step.bar), step.value) for step in steps
        )
        document.table([5, 4, 1], rows, right=[2])
        key = _(
            "Solid line: the minimum, %(minimum_score)s. Dashed line: the cut-off, %(cut_off)s."
        )
        zone = f"{_('Seismic zone')}: {result['zone']} ({say(ZoneSource(result['zone_source']).label)})."
        for note in (f"{key % result} {zone}", *result["notes"]):
            document.paragraph(note, small=True)
        document.paragraph(
            _("Sri Lankan school method, table %(table_version)s.") % result, small=True
        )

    add_masonry(document, result)
    if answer.calculation:
        document.heading(_("Evidence: its own calculation"))
        document.paragraph(answer.calculation)

    add_collapse_curve(document, result)

    p154 = result["p154"]
    document.heading(f"{_('FEMA P-154, Level 1')}: {say(Region(p154['region']).label)}")
    document.table([9, 1], p154_rows(p154), right=[1])
    apart = _(
        "This general method gives no verdict, and its score cannot be compared with the school method's."
    )
    document.paragraph(". ".join([*p154["evaluation_reasons"], *p154["notes"], apart]), small=True)

    document.heading(_("Survey"))
    document.pairs([(fact.label, fact.value) for fact in facts_of(revision, record)])
    for column, message in revision.warnings:
        document.paragraph(f"{column}: {say(message)}".removeprefix(": "), small=True)
    if pictures := _pictures(survey):
        document.heading(_("Photos and sketch"))
        document.pictures(pictures, across=3, height_mm=42)
    for add_section in LATER_SECTIONS:
        add_section(document, survey)
    return document


def _approval(survey: Survey) -> list[tuple[str, str]]:
    revision = survey.revision
    pairs = [
        (_("Review"), say(Status(survey.building.status).label)),
        (_("Revision"), f"{revision.number}, {timezone.localdate(revision.created_at)}"),
        (_("Submitted by"), str(revision.author or _("The server's operator"))),
    ]
    pairs += [(_("State"), states(survey.building))] * bool(survey.building.states)
    review = revision.reviews.select_related("reviewer").order_by("pk").last()
    if review and review.decision == survey.building.status:
        pairs.append(
            (_("Reviewed by"), f"{review.reviewer}, {timezone.localdate(review.created_at)}")
        )
        pairs += [(_("Comment"), review.comment)] * bool(review.comment)
    return pairs


def _pictures(survey: Survey) -> list[Picture]:
    arrived = {photo.sha256: photo for photo in survey.photos.all()}
    pictures = [
        Picture(shrunk(arrived[listed["sha256"]], 800), title_of(listed))
        for listed in survey.revision.photos
        if listed["sha256"] in arrived
    ]
    if strokes := survey.revision.sketch:
        pictures.append(Picture(sketch(strokes, _("Plan sketch")), _("Plan sketch")))
    return pictures

"""One page for each school's principal, in the school's language."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from uuid import UUID

from django.conf import settings
from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from fragility.assessment.answers import Answer, Reason
from fragility.assessment.evidence import rank_of
from fragility.messages import Message
from screening.kit.document import Badge, Cell, Document
from screening.kit.tags import label, main_reason, states
from screening.language import say
from screening.register.models import STANDING, Building, Listed, OfficialBuilding, School
from screening.register.standing import Roster, Status
from screening.reports.documents.letterhead import official_document
from screening.values.errors import Explained

MOST_LETTERS = 1000
_MOST_ROWS = 7
_MEANS = {
    Answer.NOT_SAFE: Message(
        "Not safe means that the building could collapse in a strong earthquake. "
        "Such earthquakes are rare, but they come without warning."
    ),
    Answer.NEEDS_ENGINEER: Message(
        "Needs an engineer means that a short visit could not tell. Do not take it to mean safe."
    ),
    Answer.SAFE: Message(
        "Safe means that no sign was found that it would collapse. It may still be damaged in an earthquake."
    ),
}
_TO_DO = {
    Answer.NOT_SAFE: Message(
        "Ask your education office for an engineer now, unless one has already advised you. "
        "Until the building is made safe, move classes out of it wherever you can."
    ),
    Answer.NEEDS_ENGINEER: Message("Ask your education office when an engineer will evaluate it."),
    Answer.SAFE: Message("Keep it in good repair."),
}
_FOR_EVERY_SCHOOL = Message(
    "Remove no wall and add no storey without an engineer. Report new cracks, rusted bars or a sagging roof "
    "at once, and keep the exits clear."
)
_DANGER_NOW = Message("Keep everyone out from today. It was reported as dangerous now.")
# A letter does not explain the scale, so a score would tell its reader nothing.
_WITHOUT_THE_SCORE = {
    Reason.CALCULATION_NOT_SAFE: Message("Its own calculation finds collapse too likely."),
    Reason.TABLE_NOT_SAFE: Message("The layout of its walls makes collapse too likely."),
    Reason.CALCULATION_UNDER_CUT_OFF: Message("Its own calculation leaves doubt."),
    Reason.MASONRY_UNDER_CUT_OFF: Message("A provisional calculation leaves doubt."),
    Reason.TABLE_UNDER_CUT_OFF: Message("The layout of its walls leaves doubt."),
}


def letters_document(schools: QuerySet[School], language: str = "") -> Document:
    """`language` is for all of them. Otherwise each has its own, or else the reader's."""
    written_to = list(
        schools.filter(building_count__gt=0).prefetch_related("district")[: MOST_LETTERS + 1]
    )
    if not 0 < len(written_to) <= MOST_LETTERS:
        raise Explained(
            Message("Choose from 1 to %(most)s schools that have surveys.", most=MOST_LETTERS)
        )
    buildings, document = _buildings_of(written_to), None
    for school in written_to:
        own = next(
            (each for each in (language, school.language) if each in dict(settings.LANGUAGES)), None
        )
        with translation.override(own or translation.get_language()):
            title = _("Earthquake safety of your school's buildings")
            place = (school.name, school.address, str(school.district), school.census_no)
            to = _("To the Principal, %(school)s") % {"school": ", ".join(filter(None, place))}
            if document:
                document.begin_part(title, to, one_page=True)
            document = document or official_document(title, to, one_page=True)
            _write(document, school, buildings[school.pk])
    assert document
    return document


def _buildings_of(schools: Sequence[School]) -> dict[UUID, list[Listed]]:
    """An edit that nobody has approved cannot give a principal better news than the official list."""
    latest = Building.objects.filter(STANDING, school__in=schools)
    official = OfficialBuilding.objects.filter(STANDING, pk__in=latest.values("pk")).in_bulk()
    by_school = defaultdict(list)
    for building in latest:
        versions: list[Listed] = [building, official.get(building.pk, building)]
        by_school[building.school_id].append(
            min(versions, key=lambda each: rank_of(each.assessment))
        )
    return {pk: sorted(rows, key=lambda each: each.priority) for pk, rows in by_school.items()}


def _write(document: Document, school: School, buildings: Sequence[Listed]) -> None:
    by_answer = {
        answer: found
        for answer in Answer
        if (found := [each for each in buildings if each.assessment == answer])
    }
    document.heading(_("What was found"))
    counts = (f"{say(answer.label)}: {len(found)}" for answer, found in by_answer.items())
    document.paragraph(". ".join([f"{_('Buildings screened')}: {len(buildings)}", *counts]) + ".")
    rows: Iterator[list[Cell]] = (
        [
            "\n".join(filter(None, (each.name, each.code, states(each)))),
            Badge(each.assessment, each.signed),
            _why(each) + ("" if each.status == Status.APPROVED else " *"),
        ]
        for each in buildings[:_MOST_ROWS]
    )
    document.table([3, 3.4, 7], rows)
    if notes := " ".join(_notes(school, buildings)):
        document.paragraph(notes, small=True)
    document.heading(_("What it means"))
    document.bullets(say(_MEANS[answer]) for answer in by_answer)
    document.heading(_("What to do now"))
    dangerous = [
        each
        for each in buildings
        if any(reason["code"] == Reason.PRESENT_DANGER for reason in each.reasons)
    ]
    document.bullets(
        [
            *[f"{_names(dangerous)}: {say(_DANGER_NOW)}"] * bool(dangerous),
            *(f"{_names(found)}: {say(_TO_DO[answer])}" for answer, found in by_answer.items()),
            say(_FOR_EVERY_SCHOOL),
        ]
    )
    document.signature()


def _why(building: Listed) -> str:
    plain = _WITHOUT_THE_SCORE.get(building.reasons[0]["code"]) if building.reasons else None
    return say(plain) if plain else main_reason(building)


def _notes(school: School, buildings: Sequence[Listed]) -> Iterator[str]:
    for answer in Answer:
        if rest := [each for each in buildings[_MOST_ROWS:] if each.assessment == answer]:
            yield f"{label(answer, 'assessment')}: {_names(rest)}."
    if any(each.status != Status.APPROVED for each in buildings):
        yield "* " + _("This survey is not yet approved, so the answer may change.")
    if school.roster != Roster.COMPLETE:
        yield _(
            "This may not be every building. One that is not named here has not been found safe."
        )


def _names(buildings: Sequence[Listed]) -> str:
    return ", ".join(f"{each.name} ({each.code})" if each.name else each.code for each in buildings)

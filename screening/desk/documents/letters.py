"""A letter for each school's principal, in the school's language."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from uuid import UUID

from django.conf import settings
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.utils import timezone, translation
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from fragility.assessment.answers import Action, Reason, rank_of_action
from fragility.assessment.tags import Tag
from fragility.messages import Message
from screening.core.translation import say
from screening.desk.documents.letterhead import current_letterhead
from screening.desk.documents.wording import chance_of, further_repairs
from screening.desk.unsurveyed import Unsurveyed, unsurveyed_at
from screening.kit.document import Addressed, Aside, Badge, Cell, Document, Strong
from screening.kit.downloads import PDF_TYPE, download
from screening.kit.tags import main_reason, next_step, states
from screening.register.models import COUNTED, Building, Listed, OfficialBuilding, School
from screening.register.next_steps import Step, is_dangerous, place_in_school
from screening.register.standing import OCCUPIED, Doubt, Roster, State, Status
from screening.surveys.models import Survey
from screening.values.errors import Explained

MOST_LETTERS = 1000
_MOST_QUOTED = 300
_MEANS = {
    Action.ACT_FIRST: Message(
        "Not safe means that the building could collapse in a strong earthquake. "
        "Such earthquakes are rare, but they come without warning."
    ),
    Action.EVALUATE: Message(
        "Needs an engineer means that a short visit could not tell. Do not take it to mean safe."
    ),
    Action.REPAIR: Message(
        "Needs repairs means that no sign was found that it would collapse, but part of it could hurt someone."
    ),
    Action.AWAIT_CALCULATION: Message(
        "Awaiting calculation means that the check is not finished. Do not take it to mean safe."
    ),
    Action.MAINTAIN: Message(
        "Safe means that no sign was found that it would collapse. It may still be damaged in an earthquake."
    ),
}
_MEANWHILE = {
    Action.ACT_FIRST: Message("Until it is made safe, move classes out of it wherever you can."),
    Action.REPAIR: Message("Keep pupils clear of what could fall."),
}
_FOR_EVERY_SCHOOL = Message(
    "Remove no wall and add no storey without an engineer. Report new cracks, rusted bars or a sagging roof "
    "at once, and keep the exits clear."
)
_SIGNS_OF_DANGER = (
    *(Reason.PRESENT_DANGER, Reason.CANNOT_STAND, Reason.TAGGED_UNSAFE, Reason.TAGGED_RESTRICTED),
    *(Reason.STRUCTURAL_DEFECT, Reason.REFERRAL, Reason.NOT_ENTERED),
)


class _Entry(NamedTuple):
    building: Listed
    is_retrofitted: bool
    """By its latest survey, though the official list may not say so yet."""
    comments: str
    """The screener's, if it is dangerous."""


def letters_document(schools: QuerySet[School], language: str = "") -> Document:
    """`language` is for all of them. Otherwise each has its own, or else the reader's."""
    unsurveyed = defaultdict(list)
    for tagged in unsurveyed_at(schools):
        unsurveyed[tagged.school.pk].append(tagged)
    with_news = schools.filter(Q(building_count__gt=0) | Q(pk__in=unsurveyed))
    written_to = list(with_news.prefetch_related("district")[: MOST_LETTERS + 1])
    if not 0 < len(written_to) <= MOST_LETTERS:
        raise Explained(
            Message("Choose from 1 to %(most)s schools that have surveys.", most=MOST_LETTERS)
        )
    entries, letterhead, document = _entries_of(written_to), current_letterhead(), None
    for school in written_to:
        own = next(
            (each for each in (language, school.language) if each in dict(settings.LANGUAGES)), None
        )
        with translation.override(own or translation.get_language()):
            title = _("Earthquake safety of your school's buildings")
            if document:
                document.begin_part(title, addressed=_addressed(school))
            else:
                document = Document(title, letterhead=letterhead, addressed=_addressed(school))
            _write(document, school, entries.get(school.pk, []), unsurveyed[school.pk])
    assert document
    return document


def _addressed(school: School) -> Addressed:
    lines = (_("The Principal"), school.name, school.address, str(school.district))
    number = school.census_no or school.pk.hex[-8:].upper()
    reference = f"EQ/{number}/{timezone.localdate():%Y%m%d}"
    return Addressed([*filter(None, lines)], reference, _("Dear Principal,"))


def _entries_of(schools: Sequence[School]) -> dict[UUID, list[_Entry]]:
    """An edit that nobody has approved cannot give a principal better news than the official list."""
    latest = Building.objects.filter(COUNTED, school__in=schools)
    official = OfficialBuilding.objects.filter(COUNTED, pk__in=latest.values("pk")).in_bulk()
    surveys = Survey.objects.filter(pk__in=latest.values("pk"))
    # Where only a second screener saw the danger, the survey's comments are about something else.
    disputed = [each.pk for each in latest if Doubt.SECOND_OPINION in each.doubts]
    surveys = surveys.filter(~Q(pk__in=disputed) | Q(shown_score__revision__danger_now=True))
    comments = dict(surveys.values_list("pk", "shown_score__revision__comments"))
    by_school = defaultdict(list)
    for building in latest:
        versions: list[Listed] = [building, official.get(building.pk, building)]
        worse = min(versions, key=lambda each: rank_of_action(each.action))
        quoted = (
            comments.get(building.pk, "") if is_dangerous(worse) and worse.tag != Tag.UNSAFE else ""
        )
        by_school[building.school_id].append(
            _Entry(worse, building.works == State.RETROFITTED, quoted)
        )
    return {
        pk: sorted(entries, key=lambda each: place_in_school(each.building))
        for pk, entries in by_school.items()
    }


def _write(
    document: Document, school: School, entries: Sequence[_Entry], unsurveyed: Sequence[Unsurveyed]
) -> None:
    counts = Counter(Action(each.building.action) for each in entries)
    opening = [
        _("These are the results of screening your school, with the most urgent building first."),
        f"{_('Buildings screened')}: {len(entries)}.",
        *(f"{say(action.label)}: {number}." for action, number in counts.items()),
    ]
    document.paragraph(" ".join(opening))
    rows = [
        *map(_row_without_survey, unsurveyed),
        *([_named(each.building), [*_found(each), *_advice(each)]] for each in entries),
    ]
    document.table([3, 7], rows, [_("Building"), _("What was found, and what to do")])
    if any(each.building.status != Status.APPROVED for each in entries):
        unapproved = _("This survey is not yet approved, so the answer may change.")
        document.paragraph(f"* {unapproved}", small=True)
    if school.roster != Roster.COMPLETE:
        document.paragraph(
            _("This may not be every building. One that is not named here has not been found safe.")
        )
    document.heading(_("What it means"))
    actions = dict.fromkeys([*(each.action for each in unsurveyed), *counts])
    document.bullets(say(_MEANS[action]) for action in actions)
    ask = _("Ask your education office for any engineer, builder or result that you need.")
    document.paragraph(f"{ask} {say(_FOR_EVERY_SCHOOL)}")
    document.sign_off(_("Yours faithfully,"))


def _row_without_survey(building: Unsurveyed) -> list[Cell]:
    aside = " · ".join(filter(None, (building.name and building.code, _("Not yet screened"))))
    return [
        [Strong(building.name or building.code), Aside(aside), Badge(building.action, False)],
        [say(building.reason), Strong(say(building.step))],
    ]


def _named(building: Listed) -> Cell:
    mark = "" if building.status == Status.APPROVED else "\u00a0*"
    return [
        Strong((building.name or building.code) + mark),
        Aside(" · ".join(filter(None, (building.name and building.code, states(building))))),
        Badge(building.action, building.signed),
    ]


def _found(entry: _Entry) -> Iterator[Cell]:
    building = entry.building
    if is_dangerous(building):
        signs = (say(each["text"]) for each in building.reasons if each["code"] in _SIGNS_OF_DANGER)
        lead = main_reason(building)
        yield " ".join([lead, *dict.fromkeys(each for each in signs if each not in lead)])
        if comments := Truncator(" ".join(entry.comments.split())).chars(_MOST_QUOTED):
            yield _("The screener wrote: “%(comments)s”") % {"comments": comments}
        return
    yield main_reason(building)
    if building.action == Action.ACT_FIRST and building.collapse_probability:
        title = _("Chance of collapse in a strong, rare earthquake")
        yield Aside(f"{title}: {chance_of(building)}")


def _advice(entry: _Entry) -> Iterator[Cell]:
    building, action = entry.building, Action(entry.building.action)
    if entry.is_retrofitted and action is Action.ACT_FIRST:
        yield Strong(_("Its works are finished. This answer stands until they are approved."))
        return
    step, is_used = next_step(building), building.occupancy in OCCUPIED
    if is_used and is_dangerous(building):
        step = say(Step.DANGEROUS.label)
    elif is_used and action in _MEANWHILE and step == say(action.next_step):
        step = f"{step} {say(_MEANWHILE[action])}"
    yield Strong(step)
    yield " ".join(further_repairs(building))


def letter_download(shown: School, language: str) -> HttpResponse:
    document = letters_document(School.objects.filter(pk=shown.pk), language)
    return download(document.pdf(), PDF_TYPE, f"letter-{shown.census_no or shown.name}", "pdf")

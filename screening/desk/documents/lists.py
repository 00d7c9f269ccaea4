"""A list of buildings, such as one district's, as a PDF."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from fragility.messages import Message
from screening.accounts.models import User
from screening.database.paging import ordered
from screening.desk.documents.letterhead import official_document
from screening.desk.documents.letters import letters_document
from screening.desk.documents.wording import (
    ListHeading,
    chance_of,
    further_repairs,
    heading_of,
    unregistered,
)
from screening.desk.filters import ListFilter
from screening.kit.document import Aside, Badge, Cell, Document, Strong
from screening.kit.tags import count, label, main_reason, next_step, states
from screening.register.models import Listed, ListEntry, School, district_and_province
from screening.register.standing import Status
from screening.values.errors import Explained

MOST_ROWS = 5000


def list_document(chosen: ListFilter, user: User) -> Document:
    """For a list of schools, a letter to each."""
    listed = ordered(chosen.qs, chosen.order)
    if chosen.model is School:
        return letters_document(listed)
    return buildings_document(heading_of(chosen.given, user), listed)


def buildings_document(heading: ListHeading, listed: QuerySet[Any]) -> Document:
    buildings = list(listed.prefetch_related(district_and_province(), "school")[: MOST_ROWS + 1])
    if len(buildings) > MOST_ROWS:
        raise Explained(
            Message("A PDF holds at most %(most)s buildings. Choose one district.", most=MOST_ROWS)
        )
    about = [*heading.about, f"{_('Buildings')}: {len(buildings):,}"]
    document = official_document(heading.title, " · ".join(about), landscape=True)
    if heading.awaited:
        document.paragraph(heading.awaited)
    header = [
        *("#", _("School"), _("Building"), _("Assessment"), _("What is wrong")),
        *(_("What to do"), _("Chance of collapse"), _("Pupils")),
    ]
    rows = ([str(place), *_cells(each)] for place, each in enumerate(buildings, 1))
    document.table([1.2, 4.6, 3.4, 3.9, 6.4, 8.2, 3.3, 2.4], rows, header, right=[0, 7])
    document.paragraph(_("The chance of collapse is for a strong, rare earthquake."), small=True)
    document.signature()
    return document


def _cells(building: ListEntry) -> list[Cell]:
    place = (building.census_no, building.district, building.district.province)
    review = building.status if isinstance(building, Listed) else Status.APPROVED
    return [
        [
            Strong(building.school_name),
            Aside(", ".join(map(str, filter(None, place)))),
            Aside(unregistered(building)),
        ],
        [building.name, building.code, Aside(states(building))],
        [
            Badge(building.action, building.signed),
            Aside("" if review == Status.APPROVED else label(review, "status")),
        ],
        main_reason(building),
        [next_step(building), Aside(" ".join(further_repairs(building)))],
        chance_of(building),
        count(building.pupils),
    ]

"""Publishing the official list, and comparing two that were published."""

import io
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import django_filters as filters
from django.conf import settings
from django.db.models import Exists, Max, OuterRef, Q, QuerySet, Value
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _

from fragility.assessment.answers import Action, Answer
from fragility.assessment.tags import Tag
from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.core.translation import choices
from screening.database.bulk import insert_selected
from screening.database.paging import ordered
from screening.desk.documents.lists import buildings_document
from screening.desk.documents.wording import ListHeading, filters_in_words
from screening.desk.documents.workbook import WORKBOOK, write_workbook
from screening.desk.filters import district_filter, province_filter
from screening.desk.totals import awaited_in_words, still_awaited
from screening.kit.downloads import PDF_TYPE, download, sheet_download
from screening.kit.either import EitherFilterSet
from screening.kit.tags import main_reason, repairs_of
from screening.planning.stock import with_scores
from screening.programme.models import PublishedList, PublishedRow
from screening.register.models import (
    COUNTED,
    District,
    ListEntry,
    OfficialBuilding,
    district_and_province,
)
from screening.register.write_lock import register_write_lock
from screening.sheets.writing import XLSX_TYPE
from screening.surveys.backlog import is_behind
from screening.values.errors import Conflict, Explained

FILE_KINDS = (WORKBOOK, "xlsx", "csv", "pdf")
_COPIED = [field.attname for field in ListEntry._meta.fields]
_COLUMNS = (
    *("building_id", "building_name", "school", "census_no", "district", "province", "assessment"),
    *("main_reason", "unchecked", "signed", "collapse_probability", "calculation_provisional"),
    *("pupils", "occupancy", "works", "official_list", "action", "repairs", "tag"),
)


class PublishedFilter(EitherFilterSet):
    assessment = filters.ChoiceFilter(choices=choices(Answer))
    action = filters.ChoiceFilter(choices=choices(Action))
    tag = filters.ChoiceFilter(choices=choices(Tag))
    district = district_filter()
    province = province_filter()


class Difference(NamedTuple):
    before: PublishedRow | None
    after: PublishedRow | None

    @property
    def row(self) -> PublishedRow | None:
        return self.after or self.before


def publish_list(note: str, *, by: User) -> PublishedList:
    require(by.can_set_policy)
    with register_write_lock():
        official = OfficialBuilding.objects.filter(COUNTED)
        if not official.exists():
            raise Explained(
                Message("No survey has been approved yet, so there is nothing to publish.")
            )
        waiting = official.filter(action=Action.AWAIT_CALCULATION)
        if is_behind() or (settings.CALCULATE_UNASKED and waiting.exists()):
            raise Conflict(
                Message(
                    "Some buildings are still being assessed, and may read safer than they are. "
                    "Publish when that has ended."
                )
            )
        number = PublishedList.objects.aggregate(last=Max("number", default=0))["last"] + 1
        published = PublishedList.objects.create(
            number=number,
            note=note,
            awaited=still_awaited(by, {}),
            author=by,
            created_at=timezone.now(),
        )
        copied = {name: name for name in ("score_id", *_COPIED)}
        insert_selected(
            PublishedRow,
            with_scores(official),
            published_id=Value(number),
            building_id="pk",
            **copied,
        )
        log(
            by,
            "published",
            Message("Published official list %(number)s. %(note)s", number=number, note=note),
        )
    return published


def rows_for(user: User, published: PublishedList) -> QuerySet[PublishedRow]:
    return PublishedRow.objects.visible_to(user).filter(published=published)


def pair_or_404(number: int, since: str) -> tuple[PublishedList, PublishedList]:
    """With no `since`, it is set beside the one before it."""
    if since and not (since.isdecimal() and len(since) < 9):
        raise Http404
    first, second = sorted((int(since) if since else max(number - 1, 1), number))
    return get_object_or_404(PublishedList, pk=first), get_object_or_404(PublishedList, pk=second)


def differing_rows(
    user: User, earlier: PublishedList, later: PublishedList
) -> QuerySet[PublishedRow]:
    """One for each building that joined, left, or has another answer or state."""
    twins = PublishedRow.objects.filter(building=OuterRef("building"))
    alike = {name: OuterRef(name) for name in ("action", "occupancy", "works")}
    changed = Q(published=later) & ~Exists(twins.filter(published=earlier, **alike))
    left = Q(published=earlier) & ~Exists(twins.filter(published=later))
    return PublishedRow.objects.visible_to(user).filter(
        changed | left, published__in=[earlier, later]
    )


def differences(
    rows: Sequence[PublishedRow], earlier: PublishedList, user: User
) -> list[Difference]:
    were = rows_for(user, earlier).filter(building__in=[row.building_id for row in rows])
    before = {row.building_id: row for row in were.prefetch_related(district_and_province())}
    return [
        Difference(before.get(row.building_id), None if row.published_id == earlier.pk else row)
        for row in rows
    ]


def title_of(published: PublishedList) -> str:
    named = {"number": published.number, "date": timezone.localdate(published.created_at)}
    return _("Official list no. %(number)s, of %(date)s") % named


def list_download(
    published: PublishedList, chosen: PublishedFilter, kind: str, user: User
) -> HttpResponse:
    rows, stem = ordered(chosen.qs, "priority"), f"official-list-{published.number}"
    awaited = awaited_in_words(published.awaited, published=True)
    if kind in ("xlsx", "csv"):
        notes = [[title_of(published)], [published.note], [awaited]]
        return sheet_download(stem, kind, {"QuakeScreen": _sheet(rows, published), "About": notes})
    given = {name: value for name, value in chosen.form.cleaned_data.items() if value}
    about = [*filters_in_words(given, user), *filter(None, [published.note])]
    heading = ListHeading(title_of(published), about, awaited)
    if kind == "pdf":
        return download(buildings_document(heading, rows).pdf(), PDF_TYPE, stem, "pdf")
    file = io.BytesIO()
    write_workbook(file, heading, rows)
    return download(file.getvalue(), XLSX_TYPE, stem, "xlsx")


def _sheet(rows: QuerySet[PublishedRow], published: PublishedList) -> Iterator[list[Any]]:
    districts = District.objects.select_related("province").in_bulk()
    yield list(_COLUMNS)
    for row in rows.iterator(1000):
        district = districts[row.district_id]
        yield [
            *(
                row.code,
                row.name,
                row.school_name,
                row.census_no,
                district.name,
                district.province.name,
            ),
            *(row.assessment, main_reason(row), " ".join(row.unchecked), row.signed),
            *(row.collapse_probability, row.calculation_provisional, row.pupils),
            *(row.occupancy, row.works, published.number),
            *(row.action, " ".join(repairs_of(row)), row.tag),
        ]

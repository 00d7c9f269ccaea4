"""Storing inspections and their photos, whether a tablet, a sheet or an API client sent them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, NamedTuple
from uuid import UUID

from django.core.files.storage import default_storage
from django.db.models import F, Q, QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from fragility.assessment.tags import Conditions, Tag
from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.earthquakes.models import Earthquake, InspectedBuilding, Inspection, InspectionPhoto
from screening.earthquakes.tagging import pass_tags_on
from screening.questions.columns import COLUMNS
from screening.questions.damage import DAMAGE_QUESTIONS, DamageSeen
from screening.questions.question import Column
from screening.questions.rows import NEEDED, read_cell
from screening.register.models import COUNTED, Building, School
from screening.register.tallies import sum_up_schools
from screening.register.write_lock import register_write_lock
from screening.surveys.photos import BadPhoto, check_hash, checked_photo, save_file
from screening.values.errors import Conflict, Problem, RowRefused, Unreadable, quoted
from screening.values.text import id_key, match_key, tidy

INSPECTION_COLUMNS: dict[str, Column] = {
    "building": Column(
        "building",
        Message("Building ID"),
        COLUMNS["building_id"].read,
        COLUMNS["building_id"].example,
        f"building_id,{COLUMNS['building_id'].aliases}",
    ),
    "school": COLUMNS["school"],
    "census_no": COLUMNS["census_no"],
    **DAMAGE_QUESTIONS,
}
NEEDED_COLUMNS = ("building", *Conditions._fields)


class Report(NamedTuple):
    """One inspection, as it was sent."""

    building: str
    """Its UUID or its building ID."""
    school: str
    """Its UUID or its name. With the next, it is needed only where the building ID is not enough."""
    census_no: str
    seen: DamageSeen
    photos: Sequence[str] = ()

    @classmethod
    def read(cls, cells: Mapping[str, str], photos: Sequence[str] = ()) -> "Report":
        """Any answer that cannot be read refuses it by name. A date alone never loses a warning."""
        values, problems = {}, []
        for name, column in INSPECTION_COLUMNS.items():
            try:
                if text := tidy(cells.get(name, "")):
                    values[name] = read_cell(column.read, text)
                elif name in NEEDED_COLUMNS:
                    raise Unreadable(NEEDED)
            except Unreadable as fault:
                problems.append(Problem(name, fault.message))
        if any(each.column != "inspected_on" for each in problems):
            raise RowRefused(*problems)
        building, school, census_no = (
            values.pop(name, "") for name in ("building", "school", "census_no")
        )
        seen = DamageSeen(**values)
        if problems and seen.earned_tag is Tag.INSPECTED:
            raise RowRefused(*problems)
        return cls(building, school, census_no, seen, photos)

    @property
    def answers(self) -> dict[str, Any]:
        """The fields of an `Inspection` that say what was seen."""
        seen = self.seen
        return {
            **{name: str(each) for name, each in seen.conditions._asdict().items()},
            "damage_grade": seen.grade_number,
            "tag": seen.earned_tag.value,
            "keep_clear": list(map(str, seen.keep_clear)),
            "comments": seen.comments,
            "photos": list(dict.fromkeys(self.photos)),
        }


def store_inspection(
    earthquake: Earthquake, pk: UUID, report: Report, *, by: User, inspector: User | None = None
) -> tuple[Inspection, bool]:
    """The inspection, and whether it is new. `inspector` has left, and a reviewer sends it for them."""
    require(by.can_survey and (inspector is None or by.can_review))
    with register_write_lock() as now:
        subject = find_subject(report, by)
        inspection, is_new = write_inspection(earthquake, pk, subject, report, now, inspector or by)
        if is_new and inspector:
            log(
                by,
                "rescued",
                Message("Sent it for %(name)s, who has left", name=str(inspector)),
                subject.building,
            )
        pass_tags_on([subject.listed_id], now)
    return inspection, is_new


def write_inspection(
    earthquake: Earthquake,
    pk: UUID,
    subject: InspectedBuilding,
    report: Report,
    now: datetime,
    inspector: User,
) -> tuple[Inspection, bool]:
    """Call it under the write lock, and then `pass_tags_on`. It stores nothing if it raises."""
    seen, answers = report.seen, report.answers
    if stored := Inspection.objects.filter(pk=pk).select_related("subject").first():
        is_same_building = (
            stored.subject.listed_id == subject.listed_id
            or stored.subject.code_key == subject.code_key
        )
        if not (
            stored.earthquake_id == earthquake.pk
            and is_same_building
            and answers.items() <= vars(stored).items()
        ):
            raise Conflict(Message("An inspection never changes. Send this one under a new ID."))
        return stored, False
    # A tablet's clock may run ahead or behind. Only good news from before the earthquake is refused.
    latest = max(timezone.localdate(), earthquake.occurred_on)
    day = min(seen.inspected_on or latest, latest)
    if day < earthquake.occurred_on and seen.earned_tag is Tag.INSPECTED:
        raise RowRefused.because("inspected_on", Message("That date is before the earthquake."))
    subject.name = seen.building_name or subject.name
    subject.pupils = subject.pupils if seen.pupils is None else seen.pupils
    subject.save()
    inspection = Inspection.objects.create(
        pk=pk,
        earthquake=earthquake,
        subject=subject,
        inspected_on=max(day, earthquake.occurred_on),
        inspector=inspector,
        stamp=now,
        **answers,
    )
    if seen.school_buildings or not subject.building_id:
        _count_buildings(subject.school, seen.school_buildings, now)
    message = Message(
        "Inspected %(code)s after %(name)s: %(tag)s",
        code=subject.code,
        name=earthquake.name,
        tag=Tag(inspection.tag).label,
    )
    log(inspector, "inspected", message, subject.building)
    return inspection, True


def _count_buildings(school: School, counted: int | None, now: datetime) -> None:
    """As with a survey, the count can only rise. A building that was never screened proves it too low."""
    school.refresh_from_db()
    if stated := max(counted or 0, school.buildings_expected or 0):
        unscreened = InspectedBuilding.objects.filter(school=school, building=None).count()
        count = max(stated, school.building_count + unscreened)
        if count != school.buildings_expected:
            School.objects.filter(pk=school.pk).update(buildings_expected=count, changed_at=now)
            sum_up_schools([school.pk], now)


def find_subject(report: Report, by: User) -> InspectedBuilding:
    """It is unsaved if the building has never been inspected."""
    # A tag must reach its building, even one whose survey is hidden from the inspector.
    buildings = Building.objects.in_area_of(by).select_related("school")
    subjects = InspectedBuilding.objects.visible_to(by).select_related("school", "building")
    school, named = None, Q(code_key=id_key(report.building))
    if pk := as_uuid(report.building):
        named = Q(pk=pk)
    elif school := _school_named(report, by):
        named &= Q(school=school) | Q(school__merged_into=school)
    listed = list(buildings.filter(named, COUNTED))
    known = list(subjects.filter(named).order_by(F("building").asc(nulls_first=True), "pk"))
    meant = {each.pk for each in listed} | {
        each.listed_id for each in known if not (listed and each.building_id)
    }
    if len(meant) > 1 and not (school and len(listed) <= 1):
        message = Message("Several buildings have this ID. Give its school, or its UUID.")
        raise RowRefused.because("building", message)
    if listed:
        return _subject_of(listed[0], subjects)
    if known:
        return known[0]
    if former := buildings.filter(named).first():
        return _subject_of(former.merged_into or former, subjects)
    if not school:
        message = Message(
            "No building of your area is %(value)s. If it was never screened, give its school too.",
            value=quoted(report.building),
        )
        raise RowRefused.because("building", message)
    return InspectedBuilding(school=school, code=report.building, code_key=id_key(report.building))


def _subject_of(building: Building, subjects: QuerySet[InspectedBuilding]) -> InspectedBuilding:
    return subjects.filter(
        building=building, code_key=building.code_key
    ).first() or InspectedBuilding(
        building=building, school=building.school, code=building.code, code_key=building.code_key
    )


def _school_named(report: Report, by: User) -> School | None:
    if report.census_no:
        column, named = "census_no", Q(census_no=report.census_no)
    elif report.school:
        pk = as_uuid(report.school)
        column, named = (
            "school",
            Q(pk=pk) if pk else Q(name_key=match_key(report.school) or report.school),
        )
    else:
        return None
    meant = {each.merged_into or each for each in School.objects.filter(named)}
    schools = [each for each in meant if by.covers(each)]
    if len(schools) > 1:  # the building may settle which
        schools = [
            each for each in schools if each.buildings.filter(code_key=id_key(report.building))
        ] or schools
    if len(schools) != 1:
        message = Message(
            "%(value)s is not exactly one school of your area. Give its census number.",
            value=quoted(report.census_no or report.school),
        )
        raise RowRefused.because(column, message)
    return schools[0]


def as_uuid(text: str) -> UUID | None:
    with suppress(ValueError):
        return UUID(text)
    return None


def inspection_or_404(user: User, earthquake_id: UUID, pk: UUID) -> Inspection:
    return get_object_or_404(Inspection.objects.visible_to(user), earthquake=earthquake_id, pk=pk)


def store_inspection_photo(
    inspection: Inspection, sha256: str, content: bytes, *, by: User
) -> tuple[InspectionPhoto, bool]:
    """The photo, and whether it is new. The file is on the disk before the row says so."""
    require(by.can_survey)
    check_hash(sha256, content)
    if sha256 not in inspection.photos:
        raise BadPhoto(Message("This inspection does not list this photo."))
    photo = checked_photo(sha256, content)
    save_file(photo, content)
    with register_write_lock():
        return inspection.arrived.get_or_create(
            sha256=sha256, defaults={"content_type": photo.content_type}
        )


def inspection_photo_response(inspection: Inspection, sha256: str) -> FileResponse:
    photo = get_object_or_404(inspection.arrived, sha256=sha256)
    return FileResponse(default_storage.open(photo.path), content_type=photo.content_type)

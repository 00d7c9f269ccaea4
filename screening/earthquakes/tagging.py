"""The tag that stands on each building: keeping the register's copy true, and lifting it.

Inspections and lifts are the truth. A screened building's `FollowUp` carries a copy to every list.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Coalesce
from django.http import Http404
from django.urls import reverse

from fragility.assessment.answers import Answer
from fragility.assessment.tags import Extent, Tag, Tagged, worst_tag
from fragility.assessment.type_plans import FAULTS_BEFORE_A_TAG
from fragility.assessment.weighing import FollowUp
from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.desk.today import Task
from screening.desk.unsurveyed import Unsurveyed
from screening.earthquakes.models import Earthquake, InspectedBuilding, Inspection, Lift
from screening.programme.findings import TAGGED_MEANWHILE
from screening.programme.models import Finding
from screening.programme.plan_endings import end_signature
from screening.programme.plan_findings import has_faults_of_its_own
from screening.register.models import COUNTED, Building, School
from screening.register.standing import Status
from screening.register.write_lock import register_write_lock
from screening.surveys.models import Cause, Score, Survey
from screening.surveys.plan_models import Ending
from screening.surveys.plans_in_force import PlansInForce
from screening.surveys.reassess import reassess
from screening.surveys.records import load_surveys
from screening.surveys.scorer import Scorer
from screening.values.errors import Conflict, Explained

MOST_REASON = 2000
_MOST_NAMED = 5
_Name = tuple[UUID, str]
"""A school, and the key of a building's ID there."""
WITHOUT_SURVEY = Q(building=None) | Q(building__status=Status.WITHDRAWN)


def inspections_of(listed_ids: Collection[UUID]) -> QuerySet[Inspection]:
    """The oldest first. An ID is a screened building's, or that of one which never was."""
    about = Q(building__in=listed_ids) | Q(pk__in=listed_ids, building=None)
    return Inspection.objects.filter(subject__in=InspectedBuilding.objects.filter(about)).order_by(
        "stamp", "pk"
    )


def standing_tags(inspections: QuerySet[Inspection]) -> dict[UUID, Tagged]:
    """Each building's worst that is not lifted. `inspections` are in the order of their arrival."""
    given = defaultdict(list)
    listed_id = Coalesce("subject__building", "subject")
    for pk, tag, *which in inspections.filter(lift=None).values_list(
        listed_id, "tag", "pk", "inspected_on"
    ):
        given[pk].append(Tagged(tag, *map(str, which)))
    return {
        pk: _worst(reversed(tags))._replace(
            inspection_ids=" ".join(each.inspection_ids for each in tags if each.is_adverse)
        )
        for pk, tags in given.items()
    }


def _worst(tags: Iterable[Tagged]) -> Tagged:
    return min(tags, key=lambda each: list(Tag).index(Tag(each.tag)))


def _names_of(building_ids: Collection[UUID]) -> dict[UUID, _Name]:
    """Of these and their namesakes. Records of one ID at one school share Unsafe and Restricted."""
    asked = Building.objects.filter(pk__in=building_ids)
    alike = Building.objects.filter(
        school__in=asked.values("school"), code_key__in=asked.values("code_key")
    )
    return {pk: (school, key) for pk, school, key in alike.values_list("pk", "school", "code_key")}


def _tags_by_name(names: Mapping[UUID, _Name]) -> dict[UUID, Tagged | None]:
    own, shared = standing_tags(inspections_of(names)), defaultdict(list)
    for pk, name in names.items():
        if pk in own and own[pk].is_adverse:
            shared[name].append(own[pk])
    return {
        pk: _worst(filter(None, [own.get(pk), *sorted(shared[name])]))
        if shared[name]
        else own.get(pk)
        for pk, name in names.items()
    }


def pass_tags_on(building_ids: Collection[UUID], now: datetime) -> None:
    """Assesses again each of these whose copy of its tag is out of date. Call it under the lock."""
    names = _names_of(building_ids)
    tags, adverse = _tags_by_name(names), inspections_of(names).exclude(tag=Tag.INSPECTED)
    # A tag may have been lifted before its building was screened, or was known to be this one.
    ever_tagged = set(
        adverse.values_list("subject__building__school", "subject__building__code_key")
    )

    def tagged(score: Score) -> FollowUp:
        pk, follow_up = score.revision.survey_id, score.follow_up
        if names[pk] in ever_tagged and not follow_up.was_tagged:
            follow_up = follow_up.once_tagged()
        return follow_up if follow_up.tagged == tags[pk] else follow_up.with_tag(tags[pk])

    surveys = load_surveys(list(tags))
    _end_signatures_of_the_fallen(surveys)
    stale = [
        survey
        for survey in surveys
        if any(tagged(score) != score.follow_up for score in survey.listed_scores)
    ]
    if stale:
        reassess(stale, Scorer(), now, Cause.TAG, follow_up=tagged)


def _end_signatures_of_the_fallen(surveys: Sequence[Survey]) -> None:
    """A collapse contradicts a type plan's signature of safe, unless its tag was lifted before that."""
    members = [
        each
        for each in surveys
        if each.building.matches_plan and not has_faults_of_its_own(each.score, FAULTS_BEFORE_A_TAG)
    ]
    for signed in PlansInForce().signed_safe() if members else ():
        its_own = {each.pk: each for each in members if each.building.type_plan == signed.plan.code}
        collapses = inspections_of(its_own).filter(
            ~Q(collapse=Extent.NONE) | Q(damage_grade=5),
            Q(lift=None) | Q(lift__created_at__gt=signed.created_at),
        )
        if fallen := collapses.values_list("subject__building", flat=True).first():
            end_signature(signed, Ending.COLLAPSED, its_own[fallen])


def follow_the_register(surveys: Sequence[Survey], now: datetime, **_: Any) -> None:
    """A tag follows its building when that is first screened, screened afresh, moved or merged."""
    buildings = [survey.building for survey in surveys]
    keys, schools = {each.code_key for each in buildings}, {each.school_id for each in buildings}
    alike = Building.objects.filter(code_key__in=keys, school__in=schools)
    wanted = InspectedBuilding.objects.filter(Q(building__in=alike) | Q(code_key__in=keys))
    subjects = list(wanted.select_related("building", "school"))
    standing = alike.exclude(status=Status.WITHDRAWN) if subjects else ()
    named = {(each.code_key, each.school_id): each for each in standing}
    touched = {each.pk for each in buildings if each.tag}
    for subject in subjects:
        own = subject.building
        if own and own.merged_into_id:
            building = own.merged_into
        elif own and not own.is_withdrawn:
            building = own
        else:
            school_id = subject.school.merged_into_id or subject.school_id
            building = named.get(((own or subject).code_key, school_id), own)
        if building:
            touched |= {building.pk, subject.listed_id}
            _attach(subject, building)
    if touched:
        pass_tags_on(touched, now)


def _attach(subject: InspectedBuilding, building: Building) -> None:
    facts = {"building_id": building.pk, "school_id": building.school_id, "code": building.code}
    if not facts.items() <= vars(subject).items():
        InspectedBuilding.objects.filter(pk=subject.pk).update(**facts)


def subject_or_404(user: User, listed_id: UUID) -> InspectedBuilding:
    """The ID that it had before it was screened still finds it, since a page may be that old."""
    visible = InspectedBuilding.objects.visible_to(user).select_related("building", "school")
    if subject := visible.filter(Q(building=listed_id) | Q(pk=listed_id)).first():
        return subject
    raise Http404


def link_to_building(subject: InspectedBuilding, building_id: UUID, *, by: User) -> None:
    """For one that was inspected as never screened, and which the register has under another ID."""
    require(by.can_follow_up and by.covers(subject.school))
    with register_write_lock() as now:
        subject.refresh_from_db()
        school_id = subject.school.merged_into_id or subject.school_id
        building = Building.objects.filter(COUNTED, pk=building_id, school=school_id).first()
        if subject.building_id:
            raise Conflict(Message("It has a survey. To move its tag, merge the two records."))
        if not building:
            raise Conflict(Message("Choose another building that is still listed."))
        _attach(subject, building)
        pass_tags_on([building.pk], now)
        log(
            by,
            "tag_linked",
            Message("It is the building that was inspected as %(code)s", code=subject.code),
            building,
        )


def lift_tag(
    subject: InspectedBuilding, tag_seen: str, reason: str, registration_no: str, *, by: User
) -> None:
    """Safe to repeat. `tag_seen` has the IDs of the Unsafe and Restricted inspections that the engineer read.

    It lifts the tag alone: the building goes back to the answer that screening gives it.
    """
    require(by.can_sign and by.covers(subject.school))
    with register_write_lock() as now:
        subject.refresh_from_db()
        adverse = inspections_of([subject.listed_id]).exclude(tag=Tag.INSPECTED)
        lifts = {str(pk): lift for pk, lift in adverse.values_list("pk", "lift")}
        seen = set(tag_seen.lower().split())
        if any(not lift and pk not in seen for pk, lift in lifts.items()):
            raise Conflict(TAGGED_MEANWHILE)
        if seen.isdisjoint(lifts):
            raise Explained(Message("It has no tag to lift."))
        _lift(subject.listed_id, subject.code, subject.building, reason, registration_no, by)
        pass_tags_on([subject.listed_id], now)


def lift_by_finding(instance: Finding, **_: Any) -> None:
    """A finding of safe lifts the tag too. `sign_finding` then assesses the building without it."""
    if instance.answer == Answer.SAFE:
        building = instance.building
        _lift(
            building.pk,
            building.code,
            building,
            instance.summary,
            instance.registration_no,
            instance.engineer,
        )


def _lift(
    listed_id: UUID,
    code: str,
    building: Building | None,
    reason: str,
    registration_no: str,
    by: User,
) -> None:
    standing = list(inspections_of([listed_id]).filter(lift=None))
    if (tag := worst_tag(each.tag for each in standing)) in (None, Tag.INSPECTED):
        return
    signed = {
        "engineer": by,
        "signed_name": str(by),
        "registration_no": registration_no,
        "reason": reason,
    }
    Lift.objects.bulk_create(Lift(inspection=each, **signed) for each in standing)
    message = Message(
        "Lifted the tag of %(code)s: %(tag)s. %(reason)s",
        code=code,
        tag=Tag(str(tag)).label,
        reason=reason,
    )
    log(by, "tag_lifted", message, building)


def tagged_without_survey(schools: QuerySet[School]) -> list[Unsurveyed]:
    """Unsafe first. No list has them, since they were never screened or their surveys are withdrawn."""
    subjects = InspectedBuilding.objects.filter(
        Q(school__in=schools) | Q(school__merged_into__in=schools), WITHOUT_SURVEY
    ).select_related("school__merged_into")
    tags = standing_tags(Inspection.objects.filter(subject__in=subjects).order_by("stamp", "pk"))
    found = [
        Unsurveyed(each.school.merged_into or each.school, each.code, each.name, tags[pk])
        for pk, each in {each.listed_id: each for each in subjects}.items()
        if pk in tags and tags[pk].is_adverse
    ]
    return sorted(found, key=lambda each: (each.tagged.tag != Tag.UNSAFE, each.code))


def tasks_for(user: User) -> Iterator[Task]:
    """For Home, and the daily email."""
    if not (
        declared := list(Earthquake.objects.defer("pga_g").order_by("occurred_on", "created_at"))
    ):
        return
    ongoing = [each for each in declared if not each.closed]
    near = Earthquake.objects.filter(closed=False)
    if ongoing and not user.whole_country:
        near = near.filter(
            Q(districts__in=user.district_ids) | Q(districts__schools__in=user.school_ids)
        )
        ongoing = [each for each in ongoing if each in near.only("pk")]
    path = ongoing[-1].get_absolute_url() if ongoing else reverse("earthquakes")
    yield Task(
        "earthquakes", Message("Earthquakes whose schools are being inspected"), len(ongoing), path
    )
    if unlisted := tagged_without_survey(School.objects.in_area_of(user)):
        names = [f"{each.code} ({each.school.name})" for each in unlisted[:_MOST_NAMED]]
        words = Message(
            "Tagged Unsafe or Restricted, with no survey: %(buildings)s",
            buildings=", ".join(names + ["…"] * (len(unlisted) > _MOST_NAMED)),
        )
        yield Task("tagged_without_survey", words, len(unlisted), declared[-1].get_absolute_url())
    if user.can_sign:
        adverse = Inspection.objects.visible_to(user).filter(lift=None).exclude(tag=Tag.INSPECTED)
        tagged = adverse.values(listed=Coalesce(F("subject__building"), F("subject"))).distinct()
        yield Task(
            "tagged",
            Message("Buildings tagged Unsafe or Restricted"),
            tagged.count(),
            declared[-1].get_absolute_url(),
        )

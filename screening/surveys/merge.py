"""Joining two records of one school, or of one building. Both histories are kept."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from uuid import UUID

from django.db.models import Exists, OuterRef, Q

from fragility.assessment.answers import rank_of
from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.register.models import COUNTED, Building, School
from screening.register.standing import WORKS_IN_HAND, Status
from screening.register.tallies import sum_up_schools
from screening.register.write_lock import register_write_lock
from screening.surveys.duplicates import flag_duplicates, twins_of
from screening.surveys.models import Cause, Photo, Revision, Source, Survey
from screening.surveys.reassess import save_surveys
from screening.surveys.records import load_surveys, surveys_in_full
from screening.surveys.review import CHOOSE_FIRST
from screening.surveys.scorer import Scorer
from screening.surveys.store import assess_all, restate, write_revisions
from screening.surveys.submissions import Content, Match, content_of
from screening.values.errors import Conflict


def merge_school(duplicate: School, into: School, *, by: User) -> None:
    """Each survey moves by a new revision, because the other school may have another zone."""
    require(by.can_review and by.covers(duplicate) and by.covers(into))
    with register_write_lock() as now:
        duplicate.refresh_from_db()
        into.refresh_from_db()
        require(duplicate.provisional or by.can_administer)
        twins = twins_of([duplicate])[duplicate.pk]
        if duplicate.merged_into or into.merged_into or duplicate == into:
            raise Conflict(Message("Choose another school that is still in the register."))
        if into.district_id != duplicate.district_id and into not in twins:
            raise Conflict(Message("The two schools are in different districts."))
        if duplicate.zone and duplicate.zone != into.zone:
            raise Conflict(Message("Give the two schools the same seismic zone first."))
        expected = _expected_of_both(duplicate, into)
        surveys = list(surveys_in_full().filter(building__school=duplicate))
        into.screeners.add(*duplicate.screeners.all())
        School.objects.filter(Q(pk=duplicate.pk) | Q(merged_into=duplicate)).update(
            merged_into=into, changed_at=now
        )
        School.objects.filter(pk=into.pk).update(buildings_expected=expected, changed_at=now)
        # What was recorded at the other school, such as a tag, may be about one of these.
        own = Building.objects.filter(school=into).values_list("pk", flat=True)
        save_surveys(load_surveys(list(own)), now, Cause.MERGE)
        _move_surveys(surveys, into, now)
        flag_duplicates(set(), {twin.pk for twin in twins}, now)
        sum_up_schools([duplicate.pk, into.pk], now)
        log(
            by,
            "merged",
            Message("Merged %(one)s into %(other)s", one=duplicate.name, other=into.name),
        )


def unlink_school(former: School, *, by: User) -> None:
    """Undoes `merge_school`. The buildings that it moved go back, and need approving again."""
    with register_write_lock() as now:
        former.refresh_from_db()
        if not (into := former.merged_into):
            return
        require(by.can_review and by.covers(into) and (former.provisional or by.can_administer))
        moved = Revision.objects.filter(school=former).values("survey")
        surveys = list(surveys_in_full().filter(building__school=into, pk__in=moved))
        former.merged_into, former.changed_at = None, now
        former.save()
        if not former.provisional and former.buildings_expected and into.buildings_expected:
            left = max(into.buildings_expected - former.buildings_expected, 0)
            School.objects.filter(pk=into.pk).update(buildings_expected=left, changed_at=now)
        _move_surveys(surveys, former, now)
        sum_up_schools([former.pk, into.pk], now)
        message = Message("Separated %(one)s from %(other)s", one=former.name, other=into.name)
        log(by, "unlinked", message)


def linked_to(school: School) -> list[School]:
    """The schools whose buildings a merge moved to this one."""
    had_surveys = Exists(Revision.objects.filter(school=OuterRef("pk")))
    return list(School.objects.filter(had_surveys, merged_into=school))


def _move_surveys(surveys: Sequence[Survey], school: School, now: datetime) -> None:
    if any(survey.competing_revisions for survey in surveys):
        raise Conflict(CHOOSE_FIRST)
    moves = [
        Match(each, _moved(each, school), None, Source.MERGE, [each.revision_id])
        for each in surveys
    ]
    restate(moves, Scorer(), now, Cause.MERGE)


def _expected_of_both(duplicate: School, into: School) -> int | None:
    """A provisional school is the other under a second name. Two real ones add up."""
    counts = [duplicate.buildings_expected, into.buildings_expected]
    if duplicate.provisional:
        return max(filter(None, counts), default=None)
    return None if None in counts else sum(filter(None, counts))


def merge_buildings(one: UUID, other: UUID, *, by: User) -> Building:
    """The graver record is kept, so that no finding or approval of danger is lost.

    The other's survey joins it as a competing version, for a person to choose between.
    """
    with register_write_lock() as now:
        kept, double = sorted(_pair(one, other, by), key=_gravest_first)
        if double.competing_revisions:
            raise Conflict(CHOOSE_FIRST)
        if double.score.follow_up.second_opinion:
            raise Conflict(
                Message(
                    "Settle the second screening of %(building)s first.",
                    building=double.building.code,
                )
            )
        arrived = double.photos.exclude(sha256__in=kept.photos.values("sha256"))
        Photo.objects.bulk_create(
            Photo(survey=kept, **each)
            for each in arrived.values("sha256", "content_type", "size_bytes")
        )
        content = _moved(double, double.revision.school)
        if double.building.works in WORKS_IN_HAND:
            raise Conflict(
                Message(
                    "%(building)s has works in hand. Call them off first.",
                    building=double.building.code,
                )
            )
        Building.objects.filter(merged_into=double.pk).update(merged_into=kept.pk, changed_at=now)
        version = Match(kept, content, double.revision.author, Source.MERGE)
        write_revisions(assess_all([version], Scorer()), now, Cause.DOUBLE)
        double.building.status, double.approved_score = Status.WITHDRAWN.value, None
        double.building.merged_into = kept.building
        save_surveys([double], now, Cause.DOUBLE)
        message = Message(
            "Merged %(one)s into %(other)s", one=double.building.code, other=kept.building.code
        )
        for survey in (kept, double):
            log(by, "merged", message, survey.building)
    return kept.building


def tell_buildings_apart(one: UUID, other: UUID, *, by: User) -> None:
    with register_write_lock() as now:
        pair = [survey.building for survey in _pair(one, other, by)]
        for building, another in (pair, pair[::-1]):
            building.distinct_from = sorted({*building.distinct_from, str(another.pk)})
            building.save(update_fields=["distinct_from"])
            log(
                by,
                "told_apart",
                Message("It is not the same building as %(other)s", other=another.code),
                building,
            )
        flag_duplicates(set(), {each.school_id for each in pair}, now)


def _pair(one: UUID, other: UUID, by: User) -> list[Survey]:
    require(by.can_review)
    standing = Building.objects.visible_to(by).filter(COUNTED, pk__in=[one, other])
    pair = list(surveys_in_full().filter(pk__in=standing))
    if len(pair) != 2:
        raise Conflict(Message("Choose another building that is still listed."))
    return pair


def _gravest_first(survey: Survey) -> tuple[object, ...]:
    finding, works_unsigned, *_ = survey.score.follow_up
    return (
        min(rank_of(score.result["assessment"]) for score in survey.listed_scores),
        not (works_unsigned or (finding and finding.is_adverse)),
        survey.building.works not in WORKS_IN_HAND,
        not survey.building.states,
        survey.approved_score_id is None,
        survey.revision.created_at,
    )


def _moved(survey: Survey, school: School) -> Content:
    """A doubt about which school it is has now been settled."""
    old = content_of(survey.revision)
    warnings = [each for each in old.warnings if each.column != "school"]
    return replace(old, school=school, warnings=warnings)

"""Changing zones, the hazard map, the limits or the table. Each change is previewed, and old scores stay."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q
from django.utils import timezone

from fragility.assessment.answers import Action
from fragility.assessment.serialise import AssessedDict, action_of
from fragility.messages import Message
from fragility.scoring.p154 import Region
from fragility.scoring.table import format_tenths
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.register.models import Building, District, School, is_counted
from screening.surveys.backlog import changing_rules
from screening.surveys.models import Cause, Policy, StoredHazardMap, Survey
from screening.surveys.reassess import Finished, rescore
from screening.surveys.records import batches_of
from screening.surveys.scorer import Rezoning, Scorer
from screening.surveys.standing import standing_of
from screening.values.errors import Conflict

MOST_CALCULATED = 50
"""In a preview, for which a person waits. Only a change of the spectrum's shape needs any."""
MAY_LOWER = Message("The map counts even where it is milder than a stated zone")


@dataclass(frozen=True)
class RuleChange:
    """Only what is to differ. An empty zone clears it."""

    district_zones: Mapping[int, str] = field(default_factory=dict)
    regions_abroad: Mapping[int, str] = field(default_factory=dict)
    school_zones: Mapping[UUID, str] = field(default_factory=dict)
    cut_off_tenths: int | None = None
    table_version: str | None = None
    calculation_limit_tenths: int | None = None
    hazard_map: StoredHazardMap | None = None
    removes_hazard_map: bool = False

    @property
    def district_ids(self) -> set[int]:
        return {*self.district_zones, *self.regions_abroad}

    @property
    def changes_policy(self) -> bool:
        policy = self.cut_off_tenths, self.table_version, self.calculation_limit_tenths
        return self.changes_hazard_map or any(each is not None for each in policy)

    @property
    def changes_hazard_map(self) -> bool:
        return bool(self.hazard_map or self.removes_hazard_map)


class ChangedAnswer(NamedTuple):
    """A building whose action, or whose verdict by the table, would change."""

    building: Building
    before: AssessedDict
    after: AssessedDict
    official: bool = False
    """It changes so on the official list alone."""

    @property
    def action_before(self) -> Action:
        return action_of(self.before)

    @property
    def becomes_safe(self) -> bool:
        """Or has only its calculation left to pass."""
        after = self.after["action"]
        is_clear = after in (Action.MAINTAIN, Action.AWAIT_CALCULATION)
        return is_clear and self.action_before not in (after, Action.MAINTAIN)


@dataclass
class Effect:
    rescored: int = 0
    turns: list[ChangedAnswer] = field(default_factory=list)
    stronger: int = 0
    milder: int = 0
    """Buildings whose shaking changes."""
    to_calculate: int = 0
    """Frames that the change sends to the workers, whose answers may then change again."""
    calculated: dict[UUID, list[Finished]] = field(default_factory=dict)
    """The calculations that the preview made, which the change then uses."""

    @property
    def fingerprint(self) -> str:
        lines = sorted(
            f"{each.building.pk} {each.official} {_answers(each.after)}" for each in self.turns
        )
        return hashlib.sha256("".join(lines).encode()).hexdigest()

    def note(self, survey: Survey, scorer: Scorer) -> None:
        """Assesses it as the change would, and stores nothing."""
        before, official_before = survey.shown.result, survey.approved_score
        was_due = {
            each.revision_id for each in survey.listed_scores if each.result["calculation_due"]
        }
        self.rescored += bool(new_scores := rescore(survey, scorer))
        due = [
            each
            for each in new_scores
            if each.result["calculation_due"] and each.revision_id not in was_due
        ]
        if due and len(self.calculated) < MOST_CALCULATED:
            finished = [
                Finished(str(each.revision_id), scorer.calculation_of(each.revision))
                for each in due
            ]
            self.calculated[survey.pk] = finished
            rescore(survey, scorer, finished)
        elif due:
            self.to_calculate += 1
        after = standing_of(survey).score.result
        was_g, now_g = before["pga_g"] or 0, after["pga_g"] or 0
        self.stronger += now_g > was_g
        self.milder += now_g < was_g
        if not is_counted(survey.building.status, survey.building.occupancy):
            return
        working = _answers(before), _answers(after)
        if working[0] != working[1]:
            self.turns.append(ChangedAnswer(survey.building, before, after))
        if official_before and survey.approved_score:
            results = official_before.result, survey.approved_score.result
            official = _answers(results[0]), _answers(results[1])
            if official[0] != official[1] and official != working:
                self.turns.append(ChangedAnswer(survey.building, *results, official=True))


def preview_change(change: RuleChange, *, by: User | None) -> Effect:
    _check(change, by)
    rezoning = Rezoning(change.district_zones, change.regions_abroad, change.school_zones)
    scorer, effect = Scorer(_policy_after(change), rezoning), Effect()
    for surveys in batches_of(_reached_by(change)):
        scorer.look_up(survey.revision for survey in surveys)
        for survey in surveys:
            effect.note(survey, scorer)
    return effect


def apply_change(change: RuleChange, previewed: str | None, *, by: User | None) -> Effect:
    """`previewed` is the fingerprint of the effect that the person saw.

    It and `by` are None only for the server's own command.
    """
    effect = preview_change(change, by=by)
    if by and effect.fingerprint != previewed:
        raise Conflict(Message("Surveys have changed since the preview. Look at it again."))
    cause = Cause.HAZARD if change.changes_hazard_map else Cause.RULES
    with changing_rules(_reached_by(change), cause, effect.calculated) as now:
        _policy_after(change).save()
        for pk, zone in change.district_zones.items():
            District.objects.filter(pk=pk).update(zone=zone)
        for pk, region in change.regions_abroad.items():
            District.objects.filter(pk=pk).update(p154_region=region)
        for school_id, zone in change.school_zones.items():
            School.objects.filter(pk=school_id).update(zone=zone, changed_at=now)
        if change.hazard_map:
            StoredHazardMap.objects.filter(pk=change.hazard_map.pk).update(
                applied_at=timezone.now()
            )
        for message in describe(change):
            log(by, "rules_changed", message)
    return effect


def describe(change: RuleChange) -> Iterator[str]:
    places: list[tuple[District | School, str]] = [
        *(
            (d, change.district_zones[d.pk])
            for d in District.objects.filter(pk__in=change.district_zones)
        ),
        *(
            (s, change.school_zones[s.pk])
            for s in School.objects.filter(pk__in=change.school_zones)
        ),
    ]
    for place, zone in places:
        yield Message(
            "Zone of %(place)s: %(zone)s", place=place.name, zone=zone or Message("Not set")
        )
    for area in District.objects.filter(pk__in=change.regions_abroad):
        region = Region(change.regions_abroad[area.pk])
        yield Message("Zone of %(place)s: %(zone)s", place=area.name, zone=region.label)
    if change.cut_off_tenths is not None:
        yield Message("Cut-off: %(score)s", score=format_tenths(change.cut_off_tenths))
    if change.calculation_limit_tenths is not None:
        limit = format_tenths(change.calculation_limit_tenths)
        yield Message("Limit for calculations: %(score)s", score=limit)
    if change.changes_hazard_map:
        source = change.hazard_map.source if change.hazard_map else Message("Not set")
        yield Message("Hazard map: %(hazard_map)s", hazard_map=source)
    if change.hazard_map and change.hazard_map.may_lower:
        yield MAY_LOWER
    if change.table_version is not None:
        yield Message("Score table: %(version)s", version=change.table_version)


def _reached_by(change: RuleChange) -> Q:
    which = Q()
    for path in (
        "revision__school",
        "approved_score__revision__school",
        "shown_score__revision__school",
    ):
        which |= Q(**{f"{path}__district__in": change.district_ids})
        which |= Q(**{f"{path}__in": change.school_zones})
    return Q() if change.changes_policy else which


def _check(change: RuleChange, by: User | None) -> None:
    if by is None:
        return
    require(by.can_set_policy if change.changes_policy else by.can_administer)
    require(change.district_ids <= by.district_ids)
    require(all(map(by.covers, School.objects.filter(pk__in=change.school_zones))))


def _policy_after(change: RuleChange) -> Policy:
    policy = Policy.current()
    policy.table_version = change.table_version or policy.table_version
    if change.cut_off_tenths is not None:
        policy.cut_off_tenths = change.cut_off_tenths
    if change.calculation_limit_tenths is not None:
        policy.calculation_limit_tenths = change.calculation_limit_tenths
    if change.changes_hazard_map:
        policy.hazard_map = change.hazard_map
    return policy


def _answers(result: AssessedDict) -> tuple[str, str]:
    return str(action_of(result)), str(result["verdict"])

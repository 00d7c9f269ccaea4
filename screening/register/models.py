import uuid
from collections.abc import Set
from typing import NamedTuple, Protocol, Self, TypeVar

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language

from fragility.assessment.answers import Action, Answer
from fragility.assessment.chance import ChanceFrom
from fragility.assessment.tags import Tag
from fragility.scoring.p154 import BuildingType, Region
from fragility.scoring.result import Verdict
from fragility.scoring.zones import Zone
from screening.countries.folder import home_country
from screening.database import codes
from screening.register.standing import (
    DOUBT_BITS,
    OCCUPANCIES,
    WORKS,
    Awaited,
    Doubt,
    Roster,
    State,
    Status,
)
from screening.values.text import match_key

M = TypeVar("M", bound=models.Model)
COUNTED = ~models.Q(status=Status.WITHDRAWN) & ~models.Q(occupancy=State.DEMOLISHED)
"""The buildings that lists count."""
NOT_IN_USE, WITH_WORKS = ~models.Q(occupancy=State.IN_USE), ~models.Q(works="")
NAMING_A_PLAN = ~models.Q(type_plan="")
UNRANKED = 10**9
"""The priority of a school with no buildings: after every other."""


def is_counted(status: str, occupancy: str) -> bool:
    """`COUNTED`, for a row that is already read."""
    return status != Status.WITHDRAWN and occupancy != State.DEMOLISHED


def spot_of(latitude: float | None, longitude: float | None) -> int | None:
    """Numbers the squares of a grid, about 20 m a side, so that an index finds close buildings."""
    if latitude is None or longitude is None:
        return None
    return int((latitude + 90) * 5000) * 2_000_000 + int((longitude + 180) * 5000)


def home_code() -> str:
    return home_country().code


class Hidden(NamedTuple):
    """The buildings that a person is to screen a second time, and the places that sum them up."""

    buildings: Set[uuid.UUID] = frozenset()
    schools: Set[uuid.UUID] = frozenset()
    districts: Set[int] = frozenset()


class Viewer(Protocol):
    """A person, as far as the register needs to know one."""

    @property
    def whole_country(self) -> bool: ...
    @property
    def district_ids(self) -> Set[int]: ...
    @property
    def school_ids(self) -> Set[uuid.UUID]: ...
    @property
    def hidden(self) -> Hidden: ...


class Scoped(models.QuerySet[M]):
    """The one scoping rule. A model names its paths to district and school in `SCOPE`."""

    def visible_to(self, user: Viewer) -> Self:
        """What is in their area, less whatever would tell a second screener the first answer.

        A model's `TO_BUILDING` is its path to the building, where that does not follow from `SCOPE`.
        It is None if the model says nothing of a survey.
        """
        rows, hidden = self.in_area_of(user), user.hidden
        _, to_school = self.model.SCOPE  # type: ignore[attr-defined]
        if not (hidden.buildings and to_school):
            return rows
        if to_school == "pk":
            return rows.exclude(pk__in=hidden.schools)
        to_building = getattr(self.model, "TO_BUILDING", f"{to_school.removesuffix('school')}pk")
        return rows.exclude(**{f"{to_building}__in": hidden.buildings}) if to_building else rows

    def in_area_of(self, user: Viewer) -> Self:
        """Only for what says nothing of a survey or its answer."""
        if user.whole_country:
            return self.all()
        to_district, to_school = self.model.SCOPE  # type: ignore[attr-defined]
        allowed = models.Q(**{f"{to_district}__in": user.district_ids})
        if to_school and user.school_ids:
            allowed |= models.Q(**{f"{to_school}__in": user.school_ids})
        return self.filter(allowed)


class Place(models.Model):
    code = models.CharField(max_length=16, unique=True)
    name = models.CharField(max_length=80)
    name_si = models.CharField(max_length=80, blank=True)
    name_ta = models.CharField(max_length=80, blank=True)

    class Meta:
        abstract = True
        ordering = ["name"]

    def __str__(self) -> str:
        return {"si": self.name_si, "ta": self.name_ta}.get(get_language() or "") or self.name


class Province(Place):
    pass


class District(Place):
    SCOPE = ("pk", None)

    province = models.ForeignKey(Province, models.PROTECT, related_name="districts")
    zone = models.CharField(max_length=3, blank=True, choices=codes(Zone))
    presumed_zone = models.CharField(max_length=3, blank=True, choices=codes(Zone))
    country = models.CharField(max_length=2, default=home_code)
    p154_region = models.CharField(max_length=16, blank=True, choices=codes(Region))
    """Set for an area outside the home country, in place of a zone."""
    school_count = models.PositiveIntegerField(default=0)
    screened_school_count = models.PositiveIntegerField(default=0)
    uncounted_school_count = models.PositiveIntegerField(default=0)

    objects = Scoped.as_manager()


class School(models.Model):
    SCOPE = ("district", "pk")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    district = models.ForeignKey(District, models.PROTECT, related_name="schools")
    name = models.CharField(max_length=200)
    name_key = models.TextField(db_index=True)
    census_no = models.CharField(max_length=8, blank=True, db_index=True)
    address = models.CharField(max_length=300, blank=True)
    education_zone = models.CharField(max_length=80, blank=True, db_index=True)
    education_division = models.CharField(max_length=80, blank=True, db_index=True)
    school_type = models.CharField(max_length=40, blank=True)
    category = models.CharField(max_length=40, blank=True)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    zone = models.CharField(max_length=3, blank=True, choices=codes(Zone))
    language = models.CharField(max_length=8, blank=True)
    """Of letters to its principal."""
    added_in_field = models.BooleanField(default=False)
    provisional = models.BooleanField(default=False)
    """A survey named it, and nobody has matched it to the register."""
    closed = models.BooleanField(default=False)
    buildings_expected = models.PositiveSmallIntegerField(null=True)
    due_on = models.DateField(null=True)
    """The deadline of the screeners to whom it is assigned."""
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    """Kept after a merge, because a tablet may still send surveys under its ID."""
    changed_at = models.DateTimeField(default=timezone.now)

    # `screening.register.tallies` sums these up from its buildings.
    screened = models.BooleanField(default=False)
    roster = models.CharField(
        max_length=16, choices=codes(Roster), default=Roster.NOT_VISITED.value
    )
    building_count = models.PositiveIntegerField(default=0)
    not_safe_count = models.PositiveIntegerField(default=0)
    needs_engineer_count = models.PositiveIntegerField(default=0)
    """Of the middle answer, whatever their action."""
    evaluate_count = models.PositiveIntegerField(default=0)
    repair_count = models.PositiveIntegerField(default=0)
    submitted_count = models.PositiveIntegerField(default=0)
    pupils_at_risk = models.PositiveIntegerField(default=0)
    at_risk_uncounted = models.PositiveIntegerField(default=0)
    """Buildings for which `pupils_at_risk` holds an assumed count."""
    assessment = models.CharField(max_length=16, blank=True, choices=codes(Answer))
    """The worst of its buildings'. It is never safe while a building may be missing."""
    action = models.CharField(max_length=20, blank=True, choices=codes(Action))
    """The most urgent of its buildings', and blank where `assessment` is."""
    priority = models.BigIntegerField(default=UNRANKED)

    objects = Scoped.as_manager()

    class Meta:
        constraints = [
            # A tablet cannot check the register, so its school is kept and flagged instead.
            models.UniqueConstraint(
                fields=["census_no"],
                condition=~models.Q(census_no="") & models.Q(added_in_field=False),
                name="one_school_per_census_no",
            ),
            models.CheckConstraint(
                condition=~models.Q(assessment="safe") | models.Q(roster="complete"),
                name="school_is_safe_only_if_complete",
            ),
        ]
        indexes = [
            models.Index(fields=["changed_at", "id"]),
            models.Index(fields=["name", "id"]),
            models.Index(fields=["screened", "name", "id"]),
            models.Index(fields=["priority", "id"]),
            models.Index(fields=["pupils_at_risk", "id"]),
            models.Index(fields=["district", "roster"]),
            models.Index(fields=["provisional", "priority", "id"]),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("school", args=[self.pk])

    def set_name(self, name: str) -> None:
        self.name, self.name_key = name, match_key(name) or name


class ListEntry(models.Model):
    """Which building it is, and its answer: what any list shows of it."""

    SCOPE = ("district", "school")

    school = models.ForeignKey(School, models.PROTECT, related_name="%(class)ss")
    district = models.ForeignKey(
        District, models.PROTECT, related_name="%(class)ss", db_index=False
    )
    code = models.CharField(max_length=64)
    name = models.CharField(max_length=120, blank=True)
    school_name = models.CharField(max_length=200)
    census_no = models.CharField(max_length=8, blank=True, db_index=True)
    pupils = models.PositiveIntegerField(null=True)

    assessment = models.CharField(max_length=16, choices=codes(Answer))
    action = models.CharField(max_length=20, choices=codes(Action))
    reasons = models.JSONField(default=list)
    """Packed, the worst first."""
    repairs = models.JSONField(default=list)
    unchecked = models.JSONField(default=list)
    collapse_probability = models.FloatField(null=True)
    collapse_probability_from = models.CharField(
        max_length=16, blank=True, choices=codes(ChanceFrom)
    )
    p154_type = models.CharField(max_length=3, blank=True, choices=codes(BuildingType))
    signed = models.BooleanField(default=False)
    """An engineer's finding gives the assessment."""
    tag = models.CharField(max_length=16, blank=True, choices=codes(Tag))
    """From inspections after an earthquake: the worst since an engineer last lifted one."""
    priority = models.BigIntegerField()
    """Lowest is most urgent."""

    state = models.CharField(max_length=16, choices=codes(State), default=State.IN_USE.value)
    """The later of the next two. Both are kept, since funding a building does not reopen it."""
    occupancy = models.CharField(
        max_length=16, choices=codes(OCCUPANCIES), default=State.IN_USE.value
    )
    works = models.CharField(max_length=16, blank=True, choices=codes(WORKS))

    class Meta:
        abstract = True

    @property
    def calculation_provisional(self) -> bool:
        """Its chance comes from the masonry calculation."""
        calculated = self.collapse_probability_from == ChanceFrom.CALCULATION
        return calculated and self.p154_type == "URM"

    @property
    def states(self) -> list[State]:
        """Those worth remarking on."""
        return [
            State(each) for each in (self.occupancy, self.works) if each and each != State.IN_USE
        ]


class Listed(ListEntry):
    """A copy of where a building's survey stands, so that a list reads one table.

    `screening.surveys.list_rows` writes all that comes from the survey.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    code_key = models.TextField(db_index=True)
    search_text = models.TextField()
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    storeys = models.PositiveSmallIntegerField()
    awaited = models.CharField(max_length=48, blank=True)
    """Codes of `Awaited`, with spaces between."""
    works_signed = models.BooleanField(default=False)
    type_plan = models.CharField(max_length=32, blank=True)
    """The code that its survey names, in capitals."""
    matches_plan = models.BooleanField(default=False)
    cleared_by_plan = models.BooleanField(default=False)
    """A signature for its type plan has cleared some of its reasons."""
    has_repairs = models.BooleanField(default=False)
    capacity_pga_g = models.FloatField(null=True)
    calculated_tenths = models.SmallIntegerField(null=True)
    collapse_median_g = models.FloatField()
    collapse_dispersion = models.FloatField()
    pga_g = models.FloatField(null=True)
    methods_disagree = models.BooleanField(default=False)

    verdict = models.CharField(max_length=16, choices=codes(Verdict))
    score_tenths = models.SmallIntegerField(null=True)
    minimum_tenths = models.SmallIntegerField(null=True)
    irregularities = models.CharField(max_length=80, blank=True)
    p154_tenths = models.SmallIntegerField(null=True)
    zone = models.CharField(max_length=3, blank=True, choices=codes(Zone))
    zone_assumed = models.BooleanField()
    zone_changes_verdict = models.BooleanField()
    status = models.CharField(max_length=16, choices=codes(Status))
    doubt_bits = models.IntegerField(default=0)
    changed_at = models.DateTimeField()

    objects = Scoped.as_manager()

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(verdict="safe")
                | models.Q(
                    score_tenths__isnull=False,
                    minimum_tenths__isnull=False,
                    score_tenths__gt=models.F("minimum_tenths"),
                ),
                name="%(class)s_passes_only_above_the_minimum",
            ),
            models.CheckConstraint(
                condition=~models.Q(verdict="not_safe")
                | models.Q(assessment="not_safe")
                | models.Q(signed=True)
                | models.Q(works_signed=True)
                | models.Q(cleared_by_plan=True),
                name="%(class)s_is_no_safer_than_its_verdict",
            ),
            models.CheckConstraint(
                condition=~models.Q(assessment="safe")
                | models.Q(verdict="safe")
                | models.Q(collapse_probability_from="calculation")
                | models.Q(signed=True),
                name="%(class)s_is_safe_only_if_covered",
            ),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("building", args=[self.pk])

    @property
    def doubts(self) -> list[Doubt]:
        return [doubt for doubt, bit in DOUBT_BITS.items() if self.doubt_bits & bit]

    @property
    def awaits(self) -> list[Awaited]:
        return [Awaited(each) for each in self.awaited.split()]

    @property
    def irregularity_codes(self) -> list[str]:
        return self.irregularities.split()

    @property
    def is_withdrawn(self) -> bool:
        return self.status == Status.WITHDRAWN

    @property
    def needs_evaluation(self) -> bool:
        return self.assessment != Answer.SAFE

    @property
    def next_step(self) -> str:
        return Action(self.action).next_step


def _indexes(*extra: list[str]) -> list[models.Index]:
    shared = (
        ["priority", "id"],
        ["assessment", "priority", "id"],
        ["action", "priority", "id"],
        ["verdict", "priority", "id"],
        ["district", "priority", "id"],
        ["code", "id"],
        ["school_name", "id"],
        ["changed_at", "id"],
    )
    return [models.Index(fields=fields) for fields in (*shared, *extra)]


class Building(Listed):
    """A building as its latest survey has it, approved or not."""

    review_rank = models.BigIntegerField()
    """Lowest is reviewed first: by doubts, then by priority."""
    assessed_by = models.CharField(max_length=64, blank=True)
    """The versions of the rules and the solver. An upgrade assesses again where they differ."""

    is_retrofitted = models.BooleanField(default=False)
    """Its last works were finished. `works` says so only while it is not found unsafe."""
    calculation_due = models.BooleanField(default=False)
    """Its latest survey, or the one last approved, awaits its calculation."""
    answer_before_wait = models.CharField(max_length=16, blank=True, choices=codes(Answer))
    """While it is `await_calculation`: the answer that it had before, if it had one."""
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, related_name="doubles")
    """It was a second record of that building, and is withdrawn."""
    distinct_from = models.JSONField(default=list)
    """IDs of buildings that look like it, but which a reviewer says are others."""
    spot = models.BigIntegerField(null=True)
    """The square of ground that it stands on, by `spot_of`."""

    class Meta(Listed.Meta):
        indexes = [
            *_indexes(
                ["calculation_due", "priority", "id"],
                ["status", "review_rank", "id"],
                ["status", "priority", "id"],
            ),
            models.Index(fields=["type_plan"], condition=NAMING_A_PLAN, name="building_type_plan"),
            models.Index(fields=["spot", "school"]),
            # Few buildings are in these. A query must repeat the condition to use one.
            models.Index(
                fields=["priority", "id"],
                condition=models.Q(methods_disagree=True),
                name="building_methods_disagree",
            ),
            models.Index(
                fields=["occupancy", "priority", "id"],
                condition=NOT_IN_USE,
                name="building_not_in_use",
            ),
            models.Index(
                fields=["works", "priority", "id"], condition=WITH_WORKS, name="building_with_works"
            ),
        ]


class OfficialBuilding(Listed):
    """A building as it was last approved, under today's rules. It shares the building's ID."""

    class Meta(Listed.Meta):
        indexes = _indexes()


class Tally(models.Model):
    """Counts of buildings, kept up to date so that no page has to count the whole country."""

    SCOPE = ("district", None)

    district = models.ForeignKey(District, models.CASCADE, related_name="+")
    official = models.BooleanField(default=False)
    """It counts buildings as they were last approved."""
    assessment = models.CharField(max_length=16, choices=codes(Answer))
    action = models.CharField(max_length=20, choices=codes(Action))
    verdict = models.CharField(max_length=16, choices=codes(Verdict))
    status = models.CharField(max_length=16, choices=codes(Status))
    occupancy = models.CharField(
        max_length=16, choices=codes(OCCUPANCIES), default=State.IN_USE.value
    )
    building_count = models.PositiveIntegerField()
    pupil_count = models.PositiveIntegerField()
    uncounted = models.PositiveIntegerField()
    """Buildings whose pupils nobody has recorded."""

    objects = Scoped.as_manager()


class RiskChange(models.Model):
    """By how much a district's pupils at risk rose in one day."""

    SCOPE = ("district", None)

    district = models.ForeignKey(District, models.CASCADE, related_name="+", db_index=False)
    day = models.DateField()
    pupils = models.IntegerField(default=0)

    objects = Scoped.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["district", "day"], name="one_rise_a_day")]


class Clock(models.Model):
    """One row: the time of the last change to the register. See `register_write_lock`."""

    last_change = models.DateTimeField(default=timezone.now)


def district_and_province() -> "models.Prefetch[str]":
    """Fetched apart, since a join would keep a list from using its index."""
    return models.Prefetch("district", District.objects.select_related("province"))

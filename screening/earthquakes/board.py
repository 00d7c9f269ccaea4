"""Which buildings and schools can be used after an earthquake. Doubt never reads as usable."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from fragility.assessment.answers import ASSUMED_PUPILS, Action, Reason
from fragility.assessment.tags import Conditions, Tag
from fragility.collapse import CollapseCurve
from fragility.messages import Labelled, Message
from fragility.scoring.layout import Structure
from screening.accounts.models import User
from screening.countries.folder import home_country
from screening.earthquakes.declaring import STRONG_PGA_G, square_of
from screening.earthquakes.models import Earthquake, InspectedBuilding, Inspection, Prediction
from screening.earthquakes.tagging import WITHOUT_SURVEY, standing_tags
from screening.register.models import Building, District, School
from screening.register.standing import OCCUPIED, State, Status

_ORDERING_PGA_G = 0.2  # assumed, only to place a school of unknown shaking in the order
_ONE_SEQUENCE = timedelta(365)  # assumed: for so long, a shock whose inspections have ended counts
_FOUND_DANGEROUS = {
    Reason.PRESENT_DANGER,
    Reason.CANNOT_STAND,
    Reason.ENGINEER_NOT_SAFE,
    Reason.PLAN_NOT_SAFE,
}


class Use(Labelled):
    """Whether classes can be held in a building. The gravest comes first."""

    UNSAFE = "unsafe", Tag.UNSAFE.label
    RESTRICTED = "restricted", Tag.RESTRICTED.label
    TO_INSPECT = "to_inspect", Message("Still to inspect")
    OUT_OF_USE = "out_of_use", Message("Not to be used, for another reason")
    USABLE = "usable", Message("Can be used")
    NOT_SHAKEN = "not_shaken", Message("Not strongly shaken")


class Opening(Labelled):
    """Whether a school can open."""

    TO_INSPECT = "to_inspect", Use.TO_INSPECT.label
    CLOSED = "closed", Message("Cannot open")
    PARTLY_OPEN = "partly_open", Message("Can open in part")
    OPEN = "open", Message("Can open")
    NOT_SHAKEN = "not_shaken", Use.NOT_SHAKEN.label


USABLE = (Use.USABLE, Use.NOT_SHAKEN)
_OPENINGS = list(Opening)
_When = tuple[date, datetime]
_ADVERSE = (Tag.UNSAFE, Tag.RESTRICTED)


@dataclass(slots=True)
class BoardBuilding:
    id: UUID
    code: str
    name: str
    pupils: int | None
    action: str = ""
    """Screening's. It is empty if the building has no survey that counts, or that this person may see."""
    is_barred: bool = False
    """It is vacated, under works, dangerous or withdrawn, whatever its tag."""
    curve: CollapseCurve | None = None
    tag: str | None = None
    tagged_on: str | None = None
    is_demolished: bool = False
    is_screened: bool = False
    is_withdrawn: bool = False
    is_due: bool = False
    """It has not been inspected since it was last shaken strongly, or may have been."""
    use: Use = Use.TO_INSPECT

    @property
    def counted_pupils(self) -> int:
        return ASSUMED_PUPILS if self.pupils is None else self.pupils


@dataclass(slots=True)
class BoardSchool:
    school: School
    buildings: list[BoardBuilding] = field(default_factory=list)
    position: tuple[float, float] | None = None
    """East and north."""
    squares: set[str] = field(default_factory=set)
    """Where it and its buildings now stand."""
    pga_g: float | None = None
    """The strongest of the shocks that count, or None if any of them is not known."""
    unlisted: int = 0
    """Buildings in strong shaking that it is known to have, and of which there is no record."""
    is_uncounted: bool = False
    """It was shaken, and nobody has said how many buildings it has."""
    opening: Opening = Opening.TO_INSPECT
    pupils_at_risk: float = 0
    """Pupils times the chance of collapse, over the buildings that are still to inspect."""

    @property
    def counts(self) -> Counter[str]:
        """Those of `COUNTS`."""
        counts = Counter({"schools": 1, f"schools_{self.opening}": 1})
        counts.update(dict.fromkeys(("buildings", "to_inspect", "pupils_assumed"), self.unlisted))
        counts.update(
            dict.fromkeys(
                ("pupils_without_classroom", "pupils_waiting"), self.unlisted * ASSUMED_PUPILS
            )
        )
        for each in self.buildings:
            counts["buildings"] += 1
            counts["to_inspect"] += each.is_due
            counts["inspected"] += each.use is Use.USABLE
            counts["not_shaken"] += each.use is Use.NOT_SHAKEN
            counts["unsafe"] += each.use is Use.UNSAFE
            counts["restricted"] += each.use is Use.RESTRICTED
            if each.use not in USABLE and self.opening is not Opening.NOT_SHAKEN:
                counts["pupils_without_classroom"] += each.counted_pupils
                counts["pupils_waiting"] += each.counted_pupils * (each.use is Use.TO_INSPECT)
                counts["pupils_assumed"] += each.pupils is None
        return counts


COUNTS = (
    *("schools", *(f"schools_{each}" for each in Opening)),
    *("buildings", "not_shaken", "inspected", "restricted", "unsafe", "to_inspect"),
    *("pupils_without_classroom", "pupils_waiting", "pupils_assumed"),
)
"""`pupils_waiting` lack a classroom only for want of an inspection. `pupils_assumed` counts buildings."""


class _Shock(NamedTuple):
    place_in_time: _When
    district_ids: set[int]
    pga_g: dict[str, float]

    def at_school(self, row: BoardSchool) -> float | None:
        """A place that was not on the map when it was read is unknown."""
        school = row.school
        if school.district_id not in self.district_ids:
            return 0
        spared = self.pga_g.get(school.district.code)
        found = [self.pga_g.get(key, spared) for key in row.squares or [school.pk.hex]]
        strongest = max([self.pga_g.get(school.pk.hex, 0), *filter(None, found)])
        return None if None in found and strongest < STRONG_PGA_G else strongest


def board_of(earthquake: Earthquake, user: User, only: Q | None = None) -> list[BoardSchool]:
    """The schools that the person may see, in the order in which to inspect and then to help them.

    The other shocks count too, ended or not. An aftershock thus asks for inspections again on
    each board, and a mild one excuses no building that the main shock left to inspect.
    """
    inspected = InspectedBuilding.objects.filter(inspections__earthquake=earthquake).values(
        "school"
    )
    area = Q(district__in=earthquake.districts.all(), closed=False) | Q(pk__in=inspected)
    chosen = School.objects.in_area_of(user).filter(area, only or Q(), merged_into=None)
    districts = District.objects.in_bulk()
    rows = {school.pk: BoardSchool(school) for school in chosen}
    for row in rows.values():
        row.school.district = districts[row.school.district_id]
    placed = (
        School.objects.filter(Q(pk__in=chosen) | Q(merged_into__in=chosen))
        .exclude(latitude=None)
        .exclude(longitude=None)
    )
    for pk, *position in placed.values_list(Coalesce("merged_into", "id"), "longitude", "latitude"):
        rows[pk].squares.add(square_of(*position))
    long_over = Q(
        closed=True,
        occurred_on__lt=max(earthquake.occurred_on, date.min + _ONE_SEQUENCE) - _ONE_SEQUENCE,
    )
    counting = Earthquake.objects.exclude(long_over).prefetch_related("districts")
    shocks = [
        _Shock(each.place_in_time, {d.pk for d in each.districts.all()}, each.pga_g)
        for each in counting
    ]
    subjects = InspectedBuilding.objects.filter(
        Q(school__in=chosen) | Q(school__merged_into__in=chosen)
    )
    _add_screened(rows, chosen, counting)
    _add_unscreened(rows, subjects)
    inspections = Inspection.objects.filter(subject__in=subjects).order_by("stamp", "pk")
    tags, inspected_after = standing_tags(inspections), _inspected_after(inspections)
    copied = set(
        Building.objects.filter(school__in=chosen, tag__in=_ADVERSE).values_list("pk", flat=True)
    )
    damaged_by = _damaged_by(inspections.filter(earthquake__in=counting))
    for row in rows.values():
        for building in row.buildings:
            if tagged := tags.get(building.id):
                building.tag, building.tagged_on = tagged.tag, tagged.inspected_on
            # Another record of the same ID has lent it this tag.
            building.is_barred |= building.id in copied and building.tag not in _ADVERSE
            if building.id in user.hidden.buildings:
                building.action, building.curve, building.pupils = "", None, None
        _judge(row, shocks, inspected_after, damaged_by)
    return sorted(rows.values(), key=_place_on_the_board)


def _add_screened(
    rows: dict[UUID, BoardSchool], schools: QuerySet[School], shocks: QuerySet[Earthquake]
) -> None:
    listed = Building.objects.filter(school__in=schools).exclude(status=Status.WITHDRAWN)
    # The pupils of a building that was emptied after the earthquake still need a classroom.
    emptied = listed.exclude(occupancy__in=OCCUPIED)
    before = Prediction.objects.filter(
        earthquake__in=shocks, building__in=emptied, occupancy__in=OCCUPIED
    )
    displaced = dict(before.values_list("building", "pupils"))
    gravest = listed.filter(action=Action.ACT_FIRST).values_list("pk", "reasons")
    dangerous = {
        pk for pk, reasons in gravest if any(each["code"] in _FOUND_DANGEROUS for each in reasons)
    }
    names = ("school_id", "pk", "code", "name", "pupils", "action", "occupancy", "works")
    curve, place = ("collapse_median_g", "collapse_dispersion"), ("longitude", "latitude")
    for each in listed.order_by("code").values_list(*names, *curve, *place, named=True):
        is_empty = each.occupancy not in OCCUPIED
        if each.school_id not in rows or (
            each.occupancy == State.DEMOLISHED and each.pk not in displaced
        ):
            continue
        row = rows[each.school_id]
        row.buildings.append(
            BoardBuilding(
                each.pk,
                each.code,
                each.name,
                displaced.get(each.pk, 0) if is_empty else each.pupils,
                each.action,
                is_empty or each.works == State.UNDER_WORKS or each.pk in dangerous,
                CollapseCurve(each.collapse_median_g, each.collapse_dispersion),
                is_demolished=each.occupancy == State.DEMOLISHED,
                is_screened=True,
            )
        )
        if each.latitude is not None:
            row.position = each.longitude, each.latitude
            row.squares.add(square_of(*row.position))


def _add_unscreened(rows: dict[UUID, BoardSchool], subjects: QuerySet[InspectedBuilding]) -> None:
    """A withdrawn survey keeps its tag. It may be a double or condemned, so it opens nothing."""
    unlisted = subjects.filter(WITHOUT_SURVEY).select_related("school")
    for each in {each.listed_id: each for each in unlisted.order_by("code")}.values():
        if row := rows.get(each.school.merged_into_id or each.school_id):
            building = BoardBuilding(each.listed_id, each.code, each.name, each.pupils)
            if each.building_id:
                building.pupils, building.is_barred, building.is_withdrawn = 0, True, True
            row.buildings.append(building)


def _inspected_after(inspections: QuerySet[Inspection]) -> dict[UUID, _When]:
    """The place in time of the last earthquake after which each building was inspected."""
    when = "earthquake__occurred_on", "earthquake__created_at"
    found = inspections.order_by(*when).values_list(Coalesce("subject__building", "subject"), *when)
    return {pk: (day, declared) for pk, day, declared in found}


def _damaged_by(inspections: QuerySet[Inspection]) -> dict[UUID, _When]:
    """The last shock after which each building showed damage that it had not shown before."""
    when = "earthquake__occurred_on", "earthquake__created_at"
    found = inspections.filter(lift=None, tag__in=_ADVERSE).order_by(*when)
    what = Coalesce("subject__building", "subject"), "tag", "damage_grade", *Conditions._fields
    first_seen: dict[tuple[Any, ...], _When] = {}
    for day, declared, *damage in found.values_list(*when, *what):
        first_seen.setdefault(tuple(damage), (day, declared))
    return {pk: shock for (pk, *_), shock in first_seen.items()}


def _judge(
    row: BoardSchool,
    shocks: Sequence[_Shock],
    inspected_after: dict[UUID, _When],
    damaged_by: dict[UUID, _When],
) -> None:
    school = row.school
    felt = [(shock, shock.at_school(row)) for shock in shocks]
    strong = [
        shock.place_in_time for shock, pga_g in felt if pga_g is None or pga_g >= STRONG_PGA_G
    ]
    # Damage at a school shows that it was shaken, whatever the map says.
    strong += [damaged_by[each.id] for each in row.buildings if each.id in damaged_by]
    known = [pga_g for _, pga_g in felt if pga_g is not None]
    row.pga_g = max(known) if len(known) == len(felt) else None
    if school.latitude is not None and school.longitude is not None:
        row.position = school.longitude, school.latitude
    for each in row.buildings:
        seen = inspected_after.get(each.id)
        is_unseen = bool(strong) and (seen is None or seen < max(strong))
        each.is_due = is_unseen and each.tag != Tag.UNSAFE and not each.is_barred
        each.use = _use_of(each, was_inspected=seen is not None)
    if strong:
        standing = sum(not (each.is_demolished or each.is_withdrawn) for each in row.buildings)
        row.is_uncounted = school.buildings_expected is None
        row.unlisted = max((school.buildings_expected or 0) - standing, 0 if row.buildings else 1)
    row.opening = _opening_of(row, is_shaken=bool(strong))
    row.pupils_at_risk = _pupils_at_risk(row)


def _use_of(building: BoardBuilding, *, was_inspected: bool) -> Use:
    if building.tag in _ADVERSE:
        return Use(building.tag)
    if building.is_barred:
        return Use.OUT_OF_USE
    if building.is_due:
        return Use.TO_INSPECT
    return Use.USABLE if was_inspected else Use.NOT_SHAKEN


def _opening_of(row: BoardSchool, *, is_shaken: bool) -> Opening:
    if row.unlisted or row.is_uncounted or any(each.is_due for each in row.buildings):
        return Opening.TO_INSPECT
    uses = {each.use for each in row.buildings}
    if not is_shaken and uses <= {Use.NOT_SHAKEN, Use.OUT_OF_USE}:
        return Opening.NOT_SHAKEN
    if uses.isdisjoint(USABLE):
        return Opening.CLOSED
    # A building that stood empty already keeps nobody out of school.
    is_short = any(
        each.use not in USABLE and (each.counted_pupils or each.use is not Use.OUT_OF_USE)
        for each in row.buildings
    )
    return Opening.PARTLY_OPEN if is_short else Opening.OPEN


def _pupils_at_risk(row: BoardSchool) -> float:
    """A building that was never screened is taken to be of no known kind, which is among the weakest."""
    if row.opening is not Opening.TO_INSPECT:
        return 0
    pga_g, unknown = (
        row.pga_g or _ORDERING_PGA_G,
        home_country().calibration.class_curve(Structure.OTHER, 1),
    )
    due = (
        each.counted_pupils * (each.curve or unknown).chance(pga_g)
        for each in row.buildings
        if each.is_due
    )
    return sum(due) + row.unlisted * ASSUMED_PUPILS * unknown.chance(pga_g)


def _place_on_the_board(row: BoardSchool) -> tuple[Any, ...]:
    displaced = sum(each.counted_pupils for each in row.buildings if each.use not in USABLE)
    return (
        _OPENINGS.index(row.opening),
        -row.pupils_at_risk,
        -displaced,
        row.school.name,
        row.school.pk,
    )


def totals_of(rows: Iterable[BoardSchool]) -> tuple[dict[str, int], dict[District, dict[str, int]]]:
    """In all, and by district with the most pupils out of class first."""
    by_district = defaultdict[District, Counter[str]](Counter)
    for row in rows:
        by_district[row.school.district].update(row.counts)
    ordered = sorted(
        by_district.items(), key=lambda each: (-each[1]["pupils_without_classroom"], each[0].name)
    )
    return named_counts(sum(by_district.values(), Counter())), {
        district: named_counts(counts) for district, counts in ordered
    }


def named_counts(counts: Counter[str]) -> dict[str, int]:
    return {name: counts[name] for name in COUNTS}

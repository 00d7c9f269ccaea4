"""Finding the school that a survey belongs to, or adding it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import product
from uuid import UUID

from django.db.models import Q

from fragility.messages import Message
from screening.database import uuid7
from screening.database.bulk import insert_all
from screening.questions.record import SurveyRecord
from screening.register.models import Building, District, OfficialBuilding, School
from screening.register.near_names import NearNames
from screening.values.errors import Problem, RowRefused
from screening.values.text import match_key


class SchoolDirectory:
    """Holds additions in memory until `save`, so that a preview can run without writing."""

    def __init__(self, near_names: NearNames | None = None) -> None:
        self.districts = {district.code: district for district in District.objects.all()}
        self._district_by_id = {district.pk: district for district in self.districts.values()}
        self._by_id: dict[UUID, School] = {}
        self._numbered: list[School] = []
        self._by_census: dict[str, list[School]] = defaultdict(list)
        self._by_name: dict[tuple[int, str], list[School]] = defaultdict(list)
        self._added: list[School] = []
        self._near_names = near_names or NearNames()

    def load(self, records: Iterable[SurveyRecord], ids: Iterable[UUID] = ()) -> None:
        """One query for all the schools that these records could mean."""
        given = {(record.school, record.census_no) for record in records}
        wanted = (
            Q(name_key__in={match_key(name) or name for name, _ in given})
            | Q(census_no__in={census_no for _, census_no in given if census_no})
            | Q(pk__in=ids)
        )
        found = School.objects.filter(wanted).order_by("added_in_field")
        for school in found.prefetch_related("merged_into"):
            if school.pk not in self._by_id:
                self._index(school)

    @property
    def school_ids(self) -> list[UUID]:
        """Of those loaded so far."""
        return list(self._by_id)

    def by_id(self, school_id: UUID) -> School | None:
        return self._by_id.get(school_id)

    def district_of(self, record: SurveyRecord) -> District:
        problems = []
        if not record.school and not record.census_no:
            message = Message("To store a survey, give the school's name or census_no.")
            problems.append(Problem("school", message))
        if record.district not in self.districts:
            problems.append(Problem("district", Message("To store a survey, give its district.")))
        if problems:
            raise RowRefused(*problems)
        return self.districts[record.district]

    def find(self, record: SurveyRecord, likely: UUID | None = None) -> School | None:
        """`likely` is the school the building already has, which settles a repeated name."""
        district = self.district_of(record)
        matches = self._by_census.get(record.census_no, [])
        if matches:
            school = next((each for each in matches if each.pk == likely), matches[0])
            if school.district_id != district.pk:
                message = Message(
                    "Census number %(number)s belongs to a school in another district.",
                    number=record.census_no,
                )
                raise RowRefused.because("census_no", message)
            return school
        matches = self._by_name.get((district.id, match_key(record.school) or record.school), [])
        if record.census_no:
            matches = [each for each in matches if not each.census_no]
        if len(matches) > 1:
            matches = [each for each in matches if each.pk == likely] or matches
        if len(matches) > 1:
            message = Message(
                "Several schools in this district have this name. Give the census_no."
            )
            raise RowRefused.because("school", message)
        return matches[0] if matches else None

    def draft(self, record: SurveyRecord, field_id: UUID | None = None) -> School:
        """A new school, which is kept only if it is then passed to `use`."""
        district = self.district_of(record)
        school = School(id=uuid7(), district=district, census_no=record.census_no, provisional=True)
        school.set_name(record.school or record.census_no)
        if field_id:
            school.pk, school.added_in_field = field_id, True
        return school

    def use(self, school: School, record: SurveyRecord) -> None:
        if school.id not in self._by_id:
            self._index(school)
            self._added.append(school)
        elif record.census_no and not school.census_no and record.census_no not in self._by_census:
            school.census_no = record.census_no
            self._by_census[school.census_no].append(school)
            self._numbered.append(school)

    def save(self, now: datetime) -> None:
        """Stores the new schools, and the census numbers that surveys gave to others."""
        for school in (*self._added, *self._numbered):
            school.changed_at = now
        insert_all(self._added)
        School.objects.bulk_update(self._numbered, ["census_no", "changed_at"])
        for school, listed in product(self._numbered, (Building, OfficialBuilding)):
            listed.objects.filter(school=school).update(census_no=school.census_no, changed_at=now)
        self._added, self._numbered = [], []

    def doubts(self, record: SurveyRecord, school: School) -> Iterator[Problem]:
        """A mistyped name or number would otherwise file a building under another school unnoticed."""
        typed = match_key(record.school)
        if typed not in school.name_key and school.name_key not in typed:
            yield Problem(
                "school", Message("The register calls this school %(name)s.", name=school.name)
            )
        if school.provisional and (near := self._near_names.of(school)):
            message = Message(
                "The register has no such school, so it is kept as provisional. Is it %(schools)s? "
                "Give the census number, or link the two on the school's page.",
                schools=" / ".join(f"{each.name} {each.census_no}".strip() for each in near),
            )
            yield Problem("school", message)
        elif school.provisional and self._near_names.has_a_register(school.district_id):
            yield Problem(
                "school", Message("The register has no such school, so it is kept as provisional.")
            )

    def _index(self, school: School) -> None:
        """The name and number of a school that was merged lead to the one that took its place."""
        school.district = self._district_by_id[school.district_id]
        meant = self._by_id.setdefault(school.id, school)
        if target := school.merged_into_id and school.merged_into:
            if target.pk not in self._by_id:
                self._index(target)
            meant = school.merged_into = self._by_id[target.pk]
        names = self._by_name[school.district_id, school.name_key]
        if meant not in names and meant.district_id == school.district_id:
            names.append(meant)
        if school.census_no and meant not in self._by_census[school.census_no]:
            self._by_census[school.census_no].append(meant)

"""Importing the list of schools."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from itertools import chain, islice
from typing import Any

from django.db.models import Q

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.database.bulk import save_all
from screening.imports.hazard import made_better
from screening.imports.report import Change, Imported, ImportReport
from screening.register.lookup import areas_abroad
from screening.register.models import Building, District, School
from screening.register.tallies import count_schools, sum_up_schools
from screening.register.write_lock import Turns
from screening.sheets.formats.grid import SheetFile
from screening.sheets.reader import RefusedRow
from screening.sheets.schools import SchoolRow, SchoolSheet
from screening.sheets.table import NO_OPTIONS, SheetOptions
from screening.surveys.duplicates import flag_duplicates
from screening.surveys.list_rows import refresh_list_rows
from screening.surveys.models import Cause
from screening.surveys.reassess import reassess
from screening.surveys.records import batches_of
from screening.surveys.rule_changes import Effect
from screening.surveys.scorer import Scorer
from screening.surveys.submissions import OUTSIDE_AREA
from screening.values.errors import Problem, RowRefused
from screening.values.text import match_key


def import_schools(
    content: SheetFile,
    options: SheetOptions = NO_OPTIONS,
    *,
    name: str,
    by: User | None,
    dry_run: bool = False,
) -> ImportReport:
    require(by is None or by.can_administer)
    sheet = SchoolSheet(content, options, areas_abroad())
    report = ImportReport(sheet.header)
    rows = list(sheet)
    register = _Register(by, [row for row in rows if isinstance(row, SchoolRow)], options.confirmed)
    for row in rows:
        if isinstance(row, RefusedRow):
            report.refused.append(row)
            continue
        try:
            report.rows.append(register.take(row))
        except RowRefused as refusal:
            report.refused.append(RefusedRow.of(row.number, row.cells, refusal))
    if not dry_run and report.changes_something:
        register.save()
        message = Message("Imported %(file)s: %(counts)s", file=name, counts=report.summary)
        log(by, "imported_schools", message)
    return report


class _Register:
    def __init__(self, by: User | None, rows: list[SchoolRow], confirmed: bool) -> None:
        self.by, self.confirmed, self.scorer = by, confirmed, Scorer()
        self.districts = {district.code: district for district in District.objects.all()}
        self.surveyed = set(Building.objects.values_list("school", flat=True).distinct())
        self.by_census: dict[str, School] = {}
        self.by_name: dict[tuple[int, str], list[School]] = defaultdict(list)
        for school in School.objects.filter(merged_into=None).order_by("added_in_field"):
            self.by_census.setdefault(school.census_no, school)
            self.by_name[school.district_id, school.name_key].append(school)
        merged = (
            School.objects.filter(added_in_field=False)
            .exclude(merged_into=None)
            .exclude(census_no="")
        )
        self.merged_into = dict(merged.values_list("census_no", "merged_into__name"))
        self.numbers_by_name: dict[object, set[str]] = defaultdict(set)
        for row in rows:
            self.numbers_by_name[self._name_of(row)].add(row.values.get("census_no", ""))
        self.first_row_of: dict[object, int] = {}
        self.changed: list[tuple[School, list[str]]] = []
        """Each with the names of the fields that the sheet gives."""

    def take(self, row: SchoolRow) -> Imported:
        values = dict(row.values)
        district, name = self.districts[values.pop("district")], values.pop("school_name")
        first = self.first_row_of.setdefault(
            values.get("census_no") or self._name_of(row), row.number
        )
        if first != row.number:
            message = Message("This school is repeated from row %(row)s.", row=first)
            raise RowRefused.because("census_no", message)
        if "school_buildings" in values:
            values["buildings_expected"] = values.pop("school_buildings")
        census_no = values.get("census_no", "")
        if census_no in self.merged_into:
            message = Message(
                "This school was merged into %(other)s.", other=self.merged_into[census_no]
            )
            return Imported(
                row.number, census_no, name, Change.UNCHANGED, (Problem("census_no", message),)
            )
        stored = self._find(row)
        school = stored or School(district=district)
        if self.by and not (self.by.covers(school) and district.pk in self.by.district_ids):
            raise RowRefused.because("district", OUTSIDE_AREA)
        if school.district_id != district.pk and school.pk in self.surveyed:
            message = Message("This school has surveys in another district, so it cannot be moved.")
            raise RowRefused.because("district", message)

        # Being listed confirms a school, unless the list is our own export and says otherwise.
        values["provisional"] = school.provisional and values.get("provisional", False)
        wanted = {**values, "name": name, "district_id": district.pk}
        warnings = row.warnings + self._if_moved(school, wanted)
        if stored and all(getattr(stored, field) == value for field, value in wanted.items()):
            change = Change.UNCHANGED
        else:
            change = Change.UPDATED if stored else Change.NEW
            for field, value in wanted.items():
                setattr(school, field, value)
            school.set_name(name)
            self.changed.append((school, [*wanted, "name_key"]))
        return Imported(row.number, school.census_no, name, change, warnings)

    def _if_moved(self, school: School, wanted: Mapping[str, Any]) -> tuple[Problem, ...]:
        """A building with no position takes its school's, so a slip here could make it safe."""
        position = {name: wanted[name] for name in ("latitude", "longitude") if name in wanted}
        stays = position.items() <= vars(school).items()
        if stays or not self.scorer.hazard or school.pk not in self.surveyed:
            return ()
        effect = Effect()
        for survey in chain.from_iterable(batches_of(Q(building__school=school))):
            for score in survey.listed_scores:
                if score.revision.school_id == school.pk:
                    vars(score.revision.school).update(position)
            effect.note(survey, self.scorer)
        if not (better := {turn.building.code for turn in made_better(effect)}):
            return ()
        message = Message(
            "The hazard map is milder at this position, so these answers get better: "
            "%(buildings)s. Check the position before you confirm it.",
            buildings=", ".join(sorted(better)),
        )
        if not self.confirmed:
            raise RowRefused.because("latitude", message)
        return (Problem("latitude", message),)

    def save(self) -> None:
        turns, remaining = Turns(), iter(self.changed)
        while some := list(islice(remaining, turns.size)):
            with turns.lock() as now:
                self._save(some, now)

    def _save(self, changed: list[tuple[School, list[str]]], now: datetime) -> None:
        """Onto each school as it now stands, since others may have written after it was read."""
        ids = [school.pk for school, _ in changed]
        stored, scorer = School.objects.in_bulk(ids), Scorer()
        for school, names in changed:
            current = stored.setdefault(school.pk, school)
            vars(current).update({name: getattr(school, name) for name in names}, changed_at=now)
        save_all(list(stored.values()))
        for surveys in batches_of(Q(building__school__in=ids)):
            # On a map, a building with no position takes its school's.
            unchanged = reassess(surveys, scorer, now, Cause.HAZARD) if scorer.hazard else surveys
            refresh_list_rows(unchanged, now)
        flag_duplicates(set(), set(ids), now)
        sum_up_schools(ids, now)
        count_schools([district.pk for district in self.districts.values()])

    def _name_of(self, row: SchoolRow) -> tuple[int, str]:
        name = row.values["school_name"]
        return self.districts[row.values["district"]].pk, match_key(name) or name

    def _find(self, row: SchoolRow) -> School | None:
        census_no, name = row.values.get("census_no"), self._name_of(row)
        if census_no and census_no in self.by_census:
            return self.by_census[census_no]
        namesakes = self.by_name[name]
        unnumbered = [school for school in namesakes if not school.census_no]
        if census_no:
            # A school known from surveys alone gets its number, if only one could be meant.
            certain = len(unnumbered) == len(self.numbers_by_name[name]) == 1
            return unnumbered[0] if certain else None
        if len(unnumbered or namesakes) > 1:
            message = Message(
                "Several schools in this district have this name. Give the census_no."
            )
            raise RowRefused.because("school_name", message)
        return next(iter(unnumbered or namesakes), None)

"""Importing a survey sheet: read to its end, then stored a chunk at a time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from operator import attrgetter
from typing import NamedTuple
from uuid import UUID, uuid5

from django.db.models import Q
from django.utils import timezone

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.models import User
from screening.batches import batched
from screening.bulk.instances import built, link
from screening.imports.attachments import Attachments
from screening.imports.report import ROWS_SHOWN_IN_FULL, Change, Imported, ImportReport
from screening.imports.unanswered import Silence
from screening.imports.unfinished import Trail
from screening.imports.updating import Update, Updater, noting
from screening.questions.record import SurveyRecord
from screening.questions.rows import ReadRow
from screening.read_ahead import ReadAhead
from screening.register.changes import MOST_CHUNK, Turns
from screening.register.directory import SchoolDirectory
from screening.register.lookup import areas_abroad
from screening.register.models import Building, School
from screening.register.near_names import NearNames
from screening.sheets.reader import AcceptedRow, RefusedRow, SurveySheet
from screening.sheets.table import NO_OPTIONS, SheetOptions
from screening.surveys.listing import priority_of
from screening.surveys.models import Revision, Source, Survey
from screening.surveys.publishing import BATCH, Changes
from screening.surveys.records import histories_of
from screening.surveys.revising import (
    NOTHING_CARRIED,
    Content,
    Reviser,
    many_surveys_in_full,
    new_survey,
)
from screening.surveys.scorer import KeptScorer, packed
from screening.surveys.submitting import OUTSIDE_AREA, refuse_unread_place
from screening.values.errors import RowRefused
from screening.values.text import id_key

# A survey that a form's submission began has this ID for good, so an edit finds it again.
_SUBMISSIONS = UUID("6f1d2c0e-8a53-4b7e-9c41-52e0d7a3b9f6")
_MOST_VERSIONS = 10
_district_of, _photos_of = attrgetter("district"), attrgetter("photos")


def import_surveys(
    content: bytes,
    options: SheetOptions = NO_OPTIONS,
    *,
    name: str,
    by: User | None,
    dry_run: bool = False,
) -> ImportReport:
    """`by` is None only for the server's own command, which covers the whole country."""
    require(by is None or by.can_survey)
    sheet = SurveySheet(content, options, areas_abroad())
    # This reads the whole file, so a fault of the whole file is raised before anything is stored.
    uses = sheet.uses_of_ids()
    importer = _Importer(sheet, by, dry_run)
    report = importer.report
    buildings = _by_building(sheet, {key for key, count in uses.items() if count > 1}, report)
    if dry_run:
        for chunk in batched(buildings, BATCH):
            importer.take(chunk, timezone.now())
            importer.reviser.forget()
    else:
        _store_in_turns(importer, buildings, Trail(content, name, by, uses.total()))
    for rows in (report.rows, report.refused):
        rows.sort(key=lambda row: row.number)
    return report


def _store_in_turns(
    importer: "_Importer", buildings: Iterator[list[AcceptedRow]], trail: Trail
) -> None:
    """The next chunk is read while the database works, and between turns, when others write."""
    turns, report, ahead = Turns(), importer.report, ReadAhead(buildings, importer.prepare)
    while chunk := ahead.take(turns.size):
        with ahead.during_waits(MOST_CHUNK), turns.lock() as now:
            if turns.others_wrote:
                importer.read_register_again()
            importer.take(chunk, now)
            trail.mark(report, now)
        importer.reviser.forget(but=(row.record for rows in ahead.ready for row in rows))
    if not trail.is_finished:  # its last rows were refused as they were read
        with turns.lock():
            trail.finish(report)


def _by_building(
    sheet: SurveySheet, repeated: set[str], report: ImportReport
) -> Iterator[list[AcceptedRow]]:
    """Rows that share an ID wait until all of them have been read."""
    waiting = defaultdict(list)
    for row in sheet:
        if isinstance(row, RefusedRow):
            report.refused.append(row)
        elif (key := id_key(row.record.building_id)) in repeated:
            waiting[key].append(row)
        else:
            yield [row]
    yield from waiting.values()


class _Placed(NamedTuple):
    row: AcceptedRow
    content: Content
    survey: Survey | None


class _Importer:
    def __init__(self, sheet: SurveySheet, by: User | None, dry_run: bool):
        self.report, self.by, self.dry_run = ImportReport(sheet.header), by, dry_run
        self.near_names, self.scorers = NearNames(), KeptScorer()
        self.directory, self.attachments = SchoolDirectory(self.near_names), Attachments(sheet)
        self.changes = Changes(timezone.now())
        self.reviser = Reviser(self.changes, by, Source.SHEET, self.scorers.current())
        self.header, self.silence = sheet.header, Silence.of(sheet.header)
        self.by_key: dict[str, list[Survey]] = {}
        self.by_id: dict[UUID | None, Survey] = {}
        self.histories: dict[UUID, list[Revision]] = {}
        self.taken: set[UUID] = set()

    def prepare(self, buildings: list[list[AcceptedRow]]) -> None:
        """Assesses each row as a new building at a school with no zone of its own, as most are."""
        records = [row.record for rows in buildings for row in rows]
        districts = self.directory.districts
        schools = {code: built(School) for code in districts.keys() & map(_district_of, records)}
        for code, school in schools.items():
            link(school, "district", districts[code])
        self.reviser.scorer.look_up(records)
        for record in records:
            if record.district in schools:
                packed(self.reviser.assessed(record, schools[record.district], NOTHING_CARRIED))

    def read_register_again(self) -> None:
        self.directory = SchoolDirectory(self.near_names)
        self.reviser.scorer = self.scorers.current()

    def take(self, buildings: list[list[AcceptedRow]], now: datetime) -> None:
        self.changes.now = now
        self._load([row for rows in buildings for row in rows])
        for rows in buildings:
            placed: list[_Placed] = []
            for row in rows:
                try:
                    placed.append(self._place(row, placed))
                except RowRefused as refusal:
                    self._refuse(row, refusal)
            if placed:
                self._store(placed)
        if not self.dry_run:
            self.changes.add_schools(self.directory.save(now))
            self.changes.flush()

    def _load(self, rows: list[AcceptedRow]) -> None:
        self.directory.load(row.record for row in rows)
        named = Building.objects.filter(
            Q(code_key__among={id_key(row.record.building_id) for row in rows})
            | Q(pk__among=set(map(self._submission_id, rows)) - {None})
        )
        surveys = many_surveys_in_full(list(named.values_list("pk", flat=True)))
        self.by_key, self.by_id = defaultdict(list), {}
        for survey in surveys:
            self.by_key[survey.building.code_key].append(survey)
            self.by_id[survey.pk] = survey
        self.histories = histories_of(surveys)
        self.reviser.scorer.look_up(row.record for row in rows)

    def _submission_id(self, row: AcceptedRow) -> UUID | None:
        instance = self.header.form.instance_places and self.header.form.instance(row.cells)
        return uuid5(_SUBMISSIONS, instance) if instance else None

    def _refuse(self, row: AcceptedRow, refusal: RowRefused) -> None:
        self.report.refused.append(RefusedRow.of(row.number, row.cells, refusal))

    def _place(self, row: AcceptedRow, earlier: Sequence[_Placed]) -> _Placed:
        """`earlier` are the rows above that have the same ID."""
        record = row.record
        refuse_unread_place(ReadRow(record, row.warnings))
        same_id = self.by_key.get(id_key(record.building_id), [])
        if same_id:
            same_id = [each for each in same_id if not each.building.is_withdrawn] or same_id
        likely = same_id[0].building.school_id if len(same_id) == 1 else None
        school = self.directory.find(record, likely) or self.directory.draft(record)
        if self.by and not self.by.covers(school):
            raise RowRefused.because("district", OUTSIDE_AREA)
        content = Content(record, school, (*row.warnings, *self.directory.doubts(record, school)))
        content = self.attachments.added_to(content, row.cells)
        if earlier:
            self._check_is_a_version(row, content, earlier)
        survey = earlier[0].survey if earlier else self._survey_for(row, school, same_id)
        self.directory.use(school, record)
        return _Placed(row, content, survey)

    def _survey_for(self, row: AcceptedRow, school: School, same_id: list[Survey]) -> Survey | None:
        """An edit on a form's server may have mended the building's ID, or its school."""
        own = self.by_id.get(self._submission_id(row))
        if own is None or own.pk in self.taken or same_id not in ([], [own]):
            survey = _survey_at(school, same_id) if same_id else None
            if survey and survey.pk in self.taken:
                message = Message("Another row of this sheet has changed this building's ID.")
                raise RowRefused.because("building_id", message)
            return survey
        if self.by and not self.by.covers(own.revision.school):
            raise RowRefused.because("district", OUTSIDE_AREA)
        return own

    def _check_is_a_version(
        self, row: AcceptedRow, content: Content, earlier: Sequence[_Placed]
    ) -> None:
        """Another building needs its own ID, but refusing it must not hide the more urgent."""
        first, scorer = earlier[0], self.reviser.scorer
        ranks = [
            priority_of(scorer.stored_result(each.record, each.school), None)
            for each in (content, *(each.content for each in earlier))
        ]
        is_worst = ranks[0] < min(ranks[1:])
        is_copy = any(content.fingerprint == each.content.fingerprint for each in earlier)
        if is_copy and self._submission_id(row):
            return
        is_another = _are_two_buildings(row.record, first.row.record)
        unwanted = is_copy or is_another or len(earlier) >= _MOST_VERSIONS
        if content.school.pk != first.content.school.pk or (unwanted and not is_worst):
            message = Message(
                "%(id)s is repeated from row %(row)s. Give each building its own ID.",
                id=row.record.building_id,
                row=first.row.number,
            )
            raise RowRefused.because("building_id", message)

    def _store(self, placed: list[_Placed]) -> None:
        stored, scorer = placed[0].survey, self.reviser.scorer
        updater = Updater(stored, self.histories[stored.pk], scorer) if stored else None
        updates: list[Update] = []
        differ = len(placed) > 1 and any(
            each.content.fingerprint != placed[0].content.fingerprint for each in placed[1:]
        )
        for row, content, _ in placed:
            silence = self.silence.in_row(self.header, row.cells) if stored else self.silence
            try:
                update = _planned(updater, content, silence, updates, is_alone=not differ)
            except RowRefused as refusal:
                self._refuse(row, refusal)
                continue
            if differ:
                rows = ", ".join(str(each.row.number) for each in placed)
                update = update._replace(content=noting(update.content, _competing(rows)))
            updates.append(update)
            self._report(row, update, stored)
        submission_id = self._submission_id(placed[0].row)
        if submission_id in self.taken or submission_id in self.by_id:
            submission_id = None
        survey = stored or new_survey(submission_id)
        if self.header.form.instance_places:
            self.taken.add(survey.building.pk)
        changed = [update for update in updates if update.change is not Change.UNCHANGED]
        if changed and not self.dry_run:
            contents = [update.content for update in changed]
            self.reviser.revise(survey, contents[0], changed[0].based_on, competing=contents[1:])
            for content in filter(_photos_of, contents):
                self.attachments.store(survey, content)

    def _report(self, row: AcceptedRow, update: Update, survey: Survey | None) -> None:
        content, carried = update.content, survey.carried if survey else NOTHING_CARRIED
        self.report.rows.append(
            Imported(
                row.number,
                row.record.building_id,
                content.school.name,
                update.change,
                tuple(content.warnings),
                self.reviser.assessed(content.record, content.school, carried),
                content if len(self.report.rows) < ROWS_SHOWN_IN_FULL else None,
            )
        )


def _planned(
    updater: Updater | None,
    row: Content,
    silence: Silence,
    earlier: list[Update],
    *,
    is_alone: bool,
) -> Update:
    if updater is None:
        update = Update(Change.UPDATED if earlier else Change.NEW, row, [])
    else:
        update = updater.plan(row, silence) if is_alone else updater.plan_competing(row, silence)
    if earlier and any(update.content.fingerprint == each.content.fingerprint for each in earlier):
        return update._replace(change=Change.UNCHANGED)
    return update


def _competing(rows: str) -> str:
    return Message(
        "Rows %(rows)s have one ID. They are kept as competing versions, and the most urgent "
        "shows until someone chooses. If they are different buildings, give each its own ID.",
        rows=rows,
    )


def _are_two_buildings(one: SurveyRecord, other: SurveyRecord) -> bool:
    pairs = (one.year_built, other.year_built), (one.building_name, other.building_name)
    return any(all(pair) and str(pair[0]).casefold() != str(pair[1]).casefold() for pair in pairs)


def _survey_at(school: School, same_id: list[Survey]) -> Survey | None:
    here = [survey for survey in same_id if survey.building.school_id == school.pk]
    if len(here) > 1:
        message = Message("Two stored buildings have this ID. A reviewer must settle that first.")
        raise RowRefused.because("building_id", message)
    if not here and not all(survey.building.is_withdrawn for survey in same_id):
        message = Message("A building at another school has this ID. Check the ID and the school.")
        raise RowRefused.because("building_id", message)
    return here[0] if here else None
